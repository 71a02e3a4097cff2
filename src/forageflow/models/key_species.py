"""Indices of how much a food web leans on a stock."""

import re
from collections.abc import Sequence

import numpy as np

from forageflow.foodweb.web import FoodWeb
from forageflow.support.arrays import Floats

THRESHOLDS = {"connectance": 0.04, "surf": 0.001, "consumer_share": 0.05}
"""A stock is key if it is above any of these."""


def link_indices(diet: Floats, groups: Sequence[int]) -> tuple[float, float]:
    """Return connectance and SURF, for a diet of prey by predator. The groups count as one."""
    own, rest = list(groups), np.setdiff1d(np.arange(len(diet)), groups)
    shares = diet[own].sum(axis=0)
    within = float(shares[own].mean())
    as_prey = np.count_nonzero(shares[rest]) + (within > 0)
    as_predator = np.count_nonzero(diet[:, own].sum(axis=1)[rest])
    links = np.count_nonzero(diet[np.ix_(rest, rest)]) + as_prey + as_predator
    if not links:
        return 0.0, 0.0
    # Cannibalism is a link as prey and a link as predator.
    connectance = (as_prey + as_predator + (within > 0)) / links
    return float(connectance), float(((shares[rest] ** 2).sum() + within**2) / links)


def key_indices(web: FoodWeb, groups: Sequence[int]) -> Floats:
    """Return the indices of `THRESHOLDS`. Imports, and pools named as discards, are no prey."""
    discards = web.is_detritus & [bool(re.search("discard", name, re.I)) for name in web.names]
    consumers = np.where(web.is_consumer, web.biomass, 0.0)
    share = consumers[list(groups)].sum() / (consumers.sum() or 1.0)
    return np.array([*link_indices(np.where(discards[:, None], 0.0, web.diet), groups), share])
