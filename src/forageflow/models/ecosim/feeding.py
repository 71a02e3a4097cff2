"""Another name for `forageflow.foodweb.feeding`."""

from forageflow.foodweb.feeding import Feeding, link_mask, prey_names

__all__ = ["Feeding", "link_mask", "prey_names"]
