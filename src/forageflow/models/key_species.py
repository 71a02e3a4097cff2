"""Indices of how much a food web leans on a stock."""

import re
from collections.abc import Sequence

import numpy as np

from forageflow.foodweb.web import FoodWeb
from forageflow.support.arrays import Bools, Floats

THRESHOLDS = {"connectance": 0.04, "surf": 0.001, "consumer_share": 0.05}
"""A stock is key if it is above any of these."""


def link_indices(diet: Floats, groups: Sequence[int], outside: Bools) -> tuple[float, float]:
    """Return connectance and SURF, for a diet of prey by predator. The groups count as one.

    As in Seafood Watch's tables, a link from a row that is `outside` the web counts for its
    predator, but neither for that row nor among all links.
    """
    own, rest = list(groups), np.setdiff1d(np.arange(len(diet)), groups)
    shares, inside = diet[own].sum(axis=0), not outside[own].all()
    within = float(shares[own].mean())
    as_prey = (np.count_nonzero(shares[rest]) + (within > 0)) * inside
    prey, counted = diet[:, own].sum(axis=1) > 0, rest[~outside[rest]]
    links = np.count_nonzero(diet[np.ix_(counted, rest)]) + as_prey + prey[counted].sum()
    if not links:
        return 0.0, 0.0
    # Cannibalism is a link as prey and a link as predator.
    connectance = (as_prey + prey[rest].sum() + (within > 0)) / links
    return float(connectance), float(((shares[rest] ** 2).sum() + within**2) / links)


def key_indices(web: FoodWeb, groups: Sequence[int]) -> Floats:
    """Return the indices of `THRESHOLDS`. A pool named for discards or imports is outside."""
    named = [bool(re.search("discard|import", name, re.I)) for name in web.names]
    consumers = np.where(web.is_consumer, web.biomass, 0.0)
    share = consumers[list(groups)].sum() / (consumers.sum() or 1.0)
    return np.array([*link_indices(web.diet, groups, web.is_detritus & named), share])
