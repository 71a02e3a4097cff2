"""Harvest rules in a closed loop, and the best plan, on any web."""
