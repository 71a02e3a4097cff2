"""Another name for `forageflow.foodweb.forcing`."""

from forageflow.foodweb.forcing import LARGEST, MONTHS, Forcing, Quota

__all__ = ["LARGEST", "MONTHS", "Forcing", "Quota"]
