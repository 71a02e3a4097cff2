"""Whether a stock is a key species, and the fishing rates that leave enough for its predators."""

COMMANDS = {
    "key-species": ("key_command", "how much the food web leans on each group"),
    "reference-points": ("command", "the fishing rates that matter for a stock and its predators"),
}
