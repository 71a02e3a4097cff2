"""Releases of a study: one file that can be checked, unpacked and rerun."""
