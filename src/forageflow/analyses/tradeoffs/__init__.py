"""Equilibrium responses of predators to forage catch (Koehn et al. 2017)."""

COMMANDS = {"tradeoffs": ("command", "how predators respond to more forage catch, at equilibrium")}
