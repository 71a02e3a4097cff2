"""The trade-offs section of the report."""
