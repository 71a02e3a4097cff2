"""The prices that Dowd et al. (2022) give the commercial predators of mesopelagic fish."""

from pathlib import Path

import numpy as np

from forageflow.foodweb.web import FoodWeb
from forageflow.formats.table import read_table
from forageflow.support.arrays import Floats

EXTREME = 1.54
"""How many standard deviations from their mean the extremes of ten normal values lie, on average.

The file has the mean and the standard deviation of the prices of 2007 to 2016, and not the lowest
and the highest, which the paper's scenario 4 uses.
"""
RANGE_MARK = f"assumed: low and high prices are {EXTREME} standard deviations from the mean"

_COLUMNS = ("group", "mean", "stdev", "biomass.share")
_GROUPS = {
    "cephalopods": "Other cephal.",
    "yellowtail rockfish": "Yellowtail rock.",
    "greenstriped rockfish": "Greenstriped",
    "shelf rockfish": "Shelf rock.",
    "arrowtooth flounder": "Arrowtooth",
    "canary rockfish": "Canary rock.",
    "pacific ocean perch": "P. Ocean Perch",
    "widow rockfish": "Widow rock.",
    "splitnose rockfish": "Splitnose rock.",
    "slope rockfish": "Slope rock.",
    "shortspine thornyhead rockfish": "Shortspine thorny.",
    "longspine thornyhead rockfish": "Longspine thorny.",
}
"""The web's name for each group that the file names otherwise."""


def read_published_prices(path: Path, web: FoodWeb) -> dict[str, Floats]:
    """Return each group's `base`, `low` and `high` price in dollars a pound, or NaN.

    Where only some of a group's species are sold, its price is scaled by their share of its
    biomass, as in the authors' own calculation.
    """
    table = read_table(path, _COLUMNS)
    label, *columns = table.require(*_COLUMNS)
    names = [_GROUPS.get(name.strip().casefold(), name) for name in table.texts(label)]
    groups = table.match(names, web.names, "group", in_rows=True)
    mean, deviation, sold = table.matrix(columns).T
    table.check()
    prices = {}
    for level, shift in (("base", 0), ("low", -EXTREME), ("high", EXTREME)):
        prices[level] = np.full(len(web.names), np.nan)
        prices[level][groups] = sold * np.maximum(mean + shift * deviation, 0)
    return prices
