"""Files, text and compiled code, with no ecology."""
