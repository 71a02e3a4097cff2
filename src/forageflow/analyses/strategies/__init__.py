"""Harvest rules tested in a closed loop, with the best one under a limit on risk to predators."""

COMMANDS = {
    "strategies": ("command", "test harvest rules against variability and assessment error")
}
