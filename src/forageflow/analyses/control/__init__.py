"""Optimal harvest under a floor on a predator (Sanchirico and Essington 2021)."""

COMMANDS = {
    "optimize": ("command", "the harvest that earns most, on a web or on the paper's model")
}
