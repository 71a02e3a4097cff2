"""Which predators are commercial or non-commercial, and what the commercial ones sell for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from forageflow.foodweb.roles import warm_blooded
from forageflow.foodweb.stocks import FISHED_SHARE, is_fished, populations
from forageflow.foodweb.web import BalancedWeb
from forageflow.formats.dowd_prices import read_published_prices
from forageflow.formats.table import Table, read_table
from forageflow.support.arrays import Bools, Floats, Ints
from forageflow.support.names import name_key

KINDS = ("neither", "commercial", "non-commercial", "both")
NEITHER, COMMERCIAL, NONCOMMERCIAL, BOTH = range(4)
UNLISTED = -1
PRICE_COLUMNS = {"base": "price_per_lb", "low": "price_low", "high": "price_high"}
_GROUP, _VALUE = ("group", "species"), "value"
_WARM = "a bird or mammal"
GUESS_MARK = (
    "assumed: landed predators are commercial, but for birds, mammals and those landed at under "
    f"{FISHED_SHARE:.1%} of their production, and all others are non-commercial"
)


@dataclass(frozen=True, eq=False)
class Predators:
    """What is known of each of the target's predators."""

    kind: Ints
    """A position in `KINDS`, or `UNLISTED`, which counts as neither."""
    basis: Sequence[str]
    """Why each is of its kind."""
    prices: Mapping[str, Floats]
    """Dollars a pound, NaN where unknown: `base`, and `low` and `high` if they were given."""
    by_landings: bool
    """Whether no table gave the kinds."""

    @property
    def values(self) -> list[str]:
        """The name of each predator's kind."""
        return [KINDS[max(kind, NEITHER)] for kind in self.kind]

    @property
    def commercial(self) -> Bools:
        """Which predators are in the commercial sum."""
        return np.isin(self.kind, (COMMERCIAL, BOTH))

    @property
    def noncommercial(self) -> Bools:
        """Which predators are in the non-commercial sum."""
        return np.isin(self.kind, (NONCOMMERCIAL, BOTH))


def birds_and_mammals(web: BalancedWeb) -> Bools:
    """Tell them by their names and rates. One stage that is taken for one speaks for the rest."""
    warm = warm_blooded(web)
    for stages in map(list, populations(web).values()):
        warm[stages] = warm[stages].any()
    return warm


def _guess(web: BalancedWeb, target: Sequence[int]) -> tuple[Ints, list[str]]:
    """Class every group by its landings. A population's young follow the stages that are landed."""
    warm = birds_and_mammals(web)
    stages = {stage: stock for stock in populations(web).values() for stage in stock}

    def classed(group: int) -> tuple[int, str]:
        stock = stages.get(group, (group,))
        if warm[group]:
            return NONCOMMERCIAL, _WARM
        if is_fished(web, [group], landed=True):
            return COMMERCIAL, "landed"
        if any(is_fished(web, [stage], landed=True) for stage in stock):
            return COMMERCIAL, "another of its stages is landed"
        if group in target:
            return NEITHER, "the target itself"
        trace = web.landings[list(stock)].any()
        return NONCOMMERCIAL, "only a trace is landed" if trace else "not landed"

    kinds, basis = zip(*map(classed, range(len(web.names))), strict=True)
    return np.array(kinds), list(basis)


def _rows_and_groups(table: Table, web: BalancedWeb) -> tuple[Ints, Ints]:
    """Pair rows with groups. A row that names a population stands for each of its stages."""
    stocks = {name: (i,) for i, name in enumerate(web.names)} | populations(web)
    members = list(stocks.values())
    named = table.positions(table.require(_GROUP)[0], list(stocks))
    table.refuse_repeats(named, list(stocks))
    pairs = [(row, group) for row, i in enumerate(named) if i >= 0 for group in members[i]]
    for row, group in pairs:
        if named[row] != group and group in named:
            table.fault(f"its stage {web.names[group]!r} has a row too. Keep one.", row)
    rows, groups = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    return rows, groups


def read_predators(
    files: Mapping[str, Path],
    web: BalancedWeb,
    target: Sequence[int],
    eaters: Ints,
    *,
    guess_unlisted: bool = False,
) -> Predators:
    """Read the published `classes` and `prices` and the user's `predators`, where they are given.

    `guess_unlisted` is for a table that was written for another target's predators.
    """
    (kind, basis), by_landings = _guess(web, target), True
    prices = {"base": np.full(len(kind), np.nan)}
    if "prices" in files:
        prices = read_published_prices(files["prices"], web)
    for path in (files[key] for key in ("classes", "predators") if key in files):
        table = read_table(path, [*_GROUP, _VALUE, *PRICE_COLUMNS.values()])
        rows, groups = _rows_and_groups(table, web)
        if (column := table.find(_VALUE)) is not None:
            if not guess_unlisted:
                kind, basis = np.full(len(kind), UNLISTED), [f"not in {path.name}"] * len(kind)
            by_landings = guess_unlisted and not np.isin(eaters, groups).all()
            kind[groups] = table.positions(column, KINDS, "kind of value")[rows]
            basis = [f"in {path.name}" if i in groups else why for i, why in enumerate(basis)]
        listed = _prices(table)
        if column is None and not listed:
            table.fault(f"there is neither a column {_VALUE!r} nor {PRICE_COLUMNS['base']!r}.")
        table.check()
        for level, values in listed.items():
            prices[level] = np.full(len(kind), np.nan)
            prices[level][groups] = values[rows]
        unsold = np.isin(groups, eaters) & ~np.isin(kind[groups], (COMMERCIAL, BOTH))
        for row, group in np.transpose([rows, groups])[unsold & (prices["base"][groups] > 0)]:
            if by_landings and column is None and web.landings[groups[rows == row]].any():
                kind[group] = BOTH if basis[group] == _WARM else COMMERCIAL
                basis[group] = f"landed, and priced in {path.name}"
            elif not guess_unlisted:
                table.fault(f"it has a price, so give it the {_VALUE} 'commercial' or 'both'.", row)
        table.check()
    return Predators(
        kind[eaters],
        [basis[k] for k in eaters],
        {level: price[eaters] for level, price in prices.items()},
        by_landings,
    )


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
