"""The defaults and bounds of a run. This module is light: settings import it."""

DEFAULT_YEARS = 50
MOST_YEARS = 1000
QUOTA_FIRST_YEAR = 2

DEFAULT_TOLERANCE = 1e-3
TOLERANCES = (1e-9, 1e-2)

DEFAULT_VULNERABILITY = 2.0
DEFAULT_HANDLING = 1000.0
MOST_FACTOR = 1e12
"""The largest V or D."""
