"""Optimal harvest of anchovy, sardine and halibut (Sanchirico and Essington 2021)."""

COMMANDS = {
    "optimize": ("command", "optimal harvest of anchovy, sardine and halibut, with pelicans")
}
