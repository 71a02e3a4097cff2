"""What each group's fishery earns, and which fleets earn it."""

from collections.abc import Mapping

import numpy as np

from forageflow.foodweb.stocks import find_stock
from forageflow.models.ecosim.budget import ratio
from forageflow.models.strategies.fishery import Fishery
from forageflow.models.strategies.parameters import Costs
from forageflow.support.arrays import Floats, Ints

NEW_FLEET = "new fishery"
_NEW_RATE = 0.5
"""A stock that is not fished today earns the margin at this multiple of its M."""


class Profit:
    """Landings at their prices, less costs. A group with no price earns and costs nothing."""

    def __init__(self, fishery: Fishery, prices: Mapping[str, float], costs: Costs) -> None:
        projection, web, self._fishery = fishery.projection, fishery.projection.web, fishery
        self._costs, landings = costs, web.landings.sum(axis=1)
        margin = np.full(len(web.names), costs.margin)
        for name, own in costs.margins.items():
            margin[list(find_stock(web, name)[1])] = own
        landed = np.tile(ratio(landings, web.catch), (len(projection.draws), 1))
        rates, self._usual = projection.fishing.copy(), list[Floats]()
        new = np.zeros(len(web.names), dtype=bool)
        for stock in fishery.stocks:
            usual = np.where(stock.is_fished, stock.present, _NEW_RATE * stock.natural_mortality)
            rates[:, stock.groups] = usual[:, None] * stock.pattern
            self._usual.append(usual)
            new[stock.groups] = landings[stock.groups] == 0
            landed[np.ix_(~stock.is_fished, stock.groups)] = 1.0
        landed[:, new] = 1.0
        self._worth = landed * [prices.get(name, 0.0) for name in web.names]
        self._cost = (1 - margin) * self._worth * rates * projection.biomass
        shares = ratio(web.landings, np.broadcast_to(landings[:, None], web.landings.shape))
        priced = np.array([name in prices for name in web.names])
        by_fleet = dict(zip((*web.fleets, NEW_FLEET), (*shares.T, new * 1.0), strict=True))
        self.fleets = {name: own for name, own in by_fleet.items() if own[priced].any()}
        """Each fleet's share of each group's profit, which is its share of the landings."""

    def weights(self, years: int) -> Floats:
        """Give today's worth of a dollar that is earned evenly through each year."""
        rate = self._costs.discount_rate
        return np.exp(-rate * np.arange(years)) * (-np.expm1(-rate) / rate if rate else 1.0)

    def npv(self, rows: Ints, catch: Floats, fishing: Floats) -> Floats:
        """(runs, groups), in $/km². `catch` is by run, year and group, and `fishing` by stock."""
        weights, square = self.weights(catch.shape[1]), self._costs.quadratic_share
        effort = np.full(self._cost[rows].shape, weights.sum())
        for k, stock in enumerate(self._fishery.stocks):
            level = fishing[..., k] / self._usual[k][rows, None]
            spent = ((1 - square) * level + square * level**2) * weights
            effort[:, stock.groups] = spent.sum(axis=1)[:, None]
        landed = (catch * weights[:, None]).sum(axis=1)
        return self._worth[rows] * landed - self._cost[rows] * effort
