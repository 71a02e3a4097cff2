"""The comparison of methods in the report."""
