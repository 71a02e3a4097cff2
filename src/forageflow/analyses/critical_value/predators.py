"""Which predators are commercial or non-commercial, and what the commercial ones sell for."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from forageflow.foodweb.web import BalancedWeb
from forageflow.formats.table import Table, read_table
from forageflow.support.arrays import Bools, Floats, Ints
from forageflow.support.names import name_key

KINDS = ("neither", "commercial", "non-commercial", "both")
COMMERCIAL, NONCOMMERCIAL, BOTH = range(1, 4)
UNLISTED = -1
PRICE_COLUMNS = {"base": "price_per_lb", "low": "price_low", "high": "price_high"}
_GROUP, _VALUE = ("group", "species"), "value"


@dataclass(frozen=True, eq=False)
class Predators:
    """What is known of each of the target's predators."""

    kind: Ints
    """A position in `KINDS`, or `UNLISTED`, which counts as neither."""
    prices: Mapping[str, Floats]
    """Dollars a pound, NaN where unknown: `base`, and `low` and `high` if they were given."""
    by_landings: bool
    """Whether no table gave the kinds."""

    @property
    def commercial(self) -> Bools:
        """Which predators are in the commercial sum."""
        return np.isin(self.kind, (COMMERCIAL, BOTH))

    @property
    def noncommercial(self) -> Bools:
        """Which predators are in the non-commercial sum."""
        return np.isin(self.kind, (NONCOMMERCIAL, BOTH))


def read_predators(files: Mapping[str, Path], web: BalancedWeb, eaters: Ints) -> Predators:
    """Read the published `classes` and then the user's `predators`, where there are such files."""
    kind = np.where(web.landings.any(axis=1), COMMERCIAL, NONCOMMERCIAL)
    prices, by_landings = {"base": np.full(len(kind), np.nan)}, True
    for path in (files[key] for key in ("classes", "predators") if key in files):
        table = read_table(path, [*_GROUP, _VALUE, *PRICE_COLUMNS.values()])
        groups = table.positions(table.require(_GROUP)[0], web.names)
        table.refuse_repeats(groups, web.names)
        if (column := table.find(_VALUE)) is not None:
            kind, by_landings = np.full(len(kind), UNLISTED), False
            kind[groups] = table.positions(column, KINDS, "kind of value")
        listed = _prices(table)
        if column is None and not listed:
            table.fault(f"there is neither a column {_VALUE!r} nor {PRICE_COLUMNS['base']!r}.")
        table.check()
        for level, values in listed.items():
            prices[level] = np.full(len(kind), np.nan)
            prices[level][groups] = values
        unsold = np.isin(groups, eaters) & ~np.isin(kind[groups], (COMMERCIAL, BOTH))
        for row in np.flatnonzero(unsold & (prices["base"][groups] > 0)).tolist():
            table.fault(f"it has a price, so give it the {_VALUE} 'commercial' or 'both'.", row)
        table.check()
    return Predators(kind[eaters], {key: p[eaters] for key, p in prices.items()}, by_landings)


def _prices(table: Table) -> dict[str, Floats]:
    """Return each level of price by row. An empty low or high price is the usual price."""
    columns = {level: table.find(heading) for level, heading in PRICE_COLUMNS.items()}
    for column, heading in enumerate(table.header):
        if "price" in name_key(heading) and column not in columns.values():
            known = ", ".join(PRICE_COLUMNS.values())
            table.fault(f"the column {heading!r} is none of {known}, which are dollars a pound.")
    found = {level: table.numbers(c) for level, c in columns.items() if c is not None}
    if not found:
        return {}
    usual = found.get("base", np.full(len(table), np.nan))
    prices = {"base": usual} | {key: np.where(np.isnan(p), usual, p) for key, p in found.items()}
    low, high = prices.get("low", usual), prices.get("high", usual)
    given = ~np.isnan([low, usual, high]).all(axis=0)
    ordered = (low >= 0) & (low <= usual) & (usual <= high) & (high < np.inf)
    for row in np.flatnonzero(given & ~ordered).tolist():
        table.fault(
            "prices must be finite, with 0 <= price_low <= price_per_lb <= price_high.", row
        )
    return prices
