"""Fitting the dynamics of a web to its time series."""
