"""The critical value in the report."""
