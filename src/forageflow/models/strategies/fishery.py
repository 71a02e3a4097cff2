"""The stocks that a study names, on the draws of a web."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from forageflow.errors import InputError
from forageflow.foodweb.forcing import Variants
from forageflow.foodweb.stocks import populations
from forageflow.models.ecosim.projection import Projection
from forageflow.models.ecosim.stock import Stock
from forageflow.support.arrays import Floats, Ints


class Fishery:
    """Stocks that share no group, and what nature's factor on each of them acts on."""

    def __init__(self, projection: Projection, names: Sequence[str]) -> None:
        self.projection, web = projection, projection.web
        self.stocks = [Stock(projection, name) for name in names]
        self.groups = [int(group) for stock in self.stocks for group in stock.groups]
        for group in self.groups:
            if self.groups.count(group) > 1:
                raise InputError(f"{web.names[group]!r} is part of two of the stocks.")
        oldest = {i: own[-1] for own in populations(web).values() for i in own}
        self.staged = np.array([stock.groups[0] in oldest for stock in self.stocks])
        self._recruits, self._production = dict[str, int](), dict[str, int]()
        for k, stock in enumerate(self.stocks):
            for group in stock.groups:
                kind = self._recruits if group in oldest else self._production
                kind.setdefault(web.names[oldest.get(group, group)], k)

    def varied(self, rows: Ints, factors: Floats) -> Variants:
        """Start the variants of runs on these draws, with factors of (runs, stocks, years)."""
        recruits, production = (
            {name: factors[:, k] for name, k in kind.items()}
            for kind in (self._recruits, self._production)
        )
        return Variants(rows=rows, recruitment=recruits, production=production)

    def closed(self, variants: Variants, managed: Sequence[int]) -> Variants:
        """Take the fleets off the stocks at these places."""
        names = [self.projection.web.names[i] for k in managed for i in self.stocks[k].groups]
        return replace(
            variants, fleets=dict.fromkeys(names, np.zeros(np.asarray(variants.rows).size))
        )

    def fished_parts(self, k: int, biomass: Floats, rows: Ints) -> Floats:
        """(runs, groups): each part of a stock, times its share of the stock's F."""
        return self.stocks[k].pattern[rows] * biomass[:, self.stocks[k].groups]
