"""The fishing rate that weighs yield against predators' breeding (Richerson et al. 2010)."""

COMMANDS = {
    "social-value": ("command", "the fishing rate that best weighs yield against predators")
}
