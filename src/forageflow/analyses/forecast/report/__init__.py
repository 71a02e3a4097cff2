"""Harvest responses to forecasts, in the report."""
