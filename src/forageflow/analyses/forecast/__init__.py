"""How quotas should respond to environmental forecasts (Miller et al. 2019)."""

COMMANDS = {"forecast": ("command", "how a quota should respond to an environmental forecast")}
