"""Reference points in the report."""
