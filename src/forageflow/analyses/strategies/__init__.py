"""Harvest rules tested in a closed loop, with the best one under a limit on risk to predators."""

AXES = ("regime", "variability", "sensitivity")
"""The columns that say under which conditions rules were compared."""

COMMANDS = {
    "strategies": ("command", "test harvest rules against variability and assessment error")
}
