"""Harvest rules in the report."""
