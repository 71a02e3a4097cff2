"""The fit in the report."""
