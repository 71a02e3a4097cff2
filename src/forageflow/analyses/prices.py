"""The user's table of prices and body masses."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from forageflow.foodweb.stocks import is_fished, populations
from forageflow.foodweb.web import BalancedWeb
from forageflow.formats.table import read_table
from forageflow.support.names import name_key

PRICE, BODY_MASS, SOURCE = "price_per_tonne", "body_mass_kg", "source"


@dataclass(frozen=True)
class Values:
    """What is known of the groups, by exact name."""

    price: dict[str, float] = field(default_factory=dict)
    """Ex-vessel price, in dollars a tonne."""
    body_mass: dict[str, float] = field(default_factory=dict)
    """The mass of one individual, in kg."""
    assumed: frozenset[str] = frozenset()
    """The groups whose source is blank or begins with "assumed"."""

    def lacks_price(self, names: Iterable[str]) -> str:
        """Say which of these groups have no price, or "" if all have one."""
        unpriced = [name for name in names if name not in self.price]
        return f"no price for {', '.join(unpriced)}" if unpriced else ""

    def mark(self, names: Iterable[str], what: str) -> str:
        """Word the assumption behind these groups' values, or "" if all have a source."""
        return f"assumed: {what}" if self.assumed & set(names) else ""


def read_values(path: Path, web: BalancedWeb) -> Values:
    """Read a table with a row for any of the web's groups. An empty cell is an unknown value.

    A population's row gives its values to each of its stages that has none of its own.
    """
    table = read_table(path, ["group", PRICE, BODY_MASS, SOURCE])
    # Prices alone will do, unless another column could be the body masses under a wrong name.
    prices_alone = len(table.header) <= 2 + (table.find(SOURCE) is not None)
    group, *columns = table.require("group", PRICE, *[BODY_MASS] * (not prices_alone))
    stocks = {name: (i,) for i, name in enumerate(web.names)} | populations(web)
    known = list(stocks)
    positions = table.positions(group, known)
    table.refuse_repeats(positions, known)
    numbers = table.matrix(columns)
    for row, column in np.argwhere((numbers <= 0) | np.isinf(numbers)):
        heading = (PRICE, BODY_MASS)[column]
        table.fault(f"{heading} must be above 0. Leave it empty if it is not known.", int(row))
    table.check()
    source = table.find(SOURCE)
    sources = [""] * len(positions) if source is None else table.texts(source)
    found: tuple[dict[str, float], ...] = ({}, {})
    assumed = set()
    for row in np.argsort(positions):  # groups come before populations
        text = sources[row]
        for name in (web.names[i] for i in stocks[known[positions[row]]]):
            for values, number in zip(found, numbers[row], strict=False):
                if number > 0 and name not in values:
                    values[name] = float(number)
                    if not text or name_key(text).startswith("assumed"):
                        assumed.add(name)
    return Values(found[0], found[1], frozenset(assumed))


@dataclass(frozen=True)
class ForagePrice:
    """The price of a tonne of a target's catch."""

    amount: float
    """NaN if `missing` says why."""
    missing: str
    mark: str


def forage_price(known: Values, web: BalancedWeb, members: Sequence[int]) -> ForagePrice:
    """Average the prices of the groups at `members` by catch, or by biomass if it is a trace."""
    weights = web.catch if is_fished(web, members) else web.biomass
    shares = {web.names[i]: weights[i] for i in members if weights[i] > 0}
    prices = [known.price.get(name, np.nan) for name in shares]
    mean = float(np.average(prices, weights=list(shares.values())))
    return ForagePrice(mean, known.lacks_price(shares), known.mark(shares, "forage price"))
