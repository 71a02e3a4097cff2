"""The social value of a fishery, in the report."""
