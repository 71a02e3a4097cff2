"""Ecosim's vulnerabilities fitted to time series, or else drawn from a prior, on every draw."""

COMMANDS = {"fit": ("command", "fit a food web's dynamics to its time series")}
