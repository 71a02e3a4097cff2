"""A stock and its manager, ready to score harvest rules on sample paths."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from forageflow.models.forecast import kernels
from forageflow.models.forecast.parameters import LogisticStock, Manager, RickerStock, Stock
from forageflow.models.forecast.paths import LANES, Paths, Singles, path_means
from forageflow.support.arrays import Floats


def _row(values: Iterable[float]) -> kernels.Row:
    return tuple(map(np.float32, values))


class Fishery:
    """Scores rules [φ, γ for each age, λ], with φ and harvests in units of `scale`.

    If `ramped`, a rule has no φ. In its place is θ, the estimate of fishable biomass below which
    the quota's share of the stock falls in a straight line to nothing.
    """

    scale: float
    """The fishable biomass of the unfished stock in normal periods."""
    unfished: Floats
    """The biomass of each age then, in units of `scale`."""
    fished: Floats
    """1 for each age that the gear takes, and 0 for the others."""
    _stock_arguments: tuple[Any, ...]

    def __init__(self, stock: Stock, manager: Manager, ramped: bool = False) -> None:
        self.stock, self.manager, self.ramped = stock, manager, ramped
        self.power = 1 - manager.risk_aversion
        periods = np.arange(manager.horizon + 1)
        self._discounts = (manager.discount_factor**periods).astype(np.float32)
        if isinstance(stock, LogisticStock):
            self._set_logistic(stock)
        else:
            self._set_ricker(stock)

    def totals(self, rules: Floats, paths: Paths) -> Singles:
        """Return the discounted utility of each rule (rows) on each path (columns)."""
        totals = np.empty((len(rules), len(paths.errors), LANES), np.float32)
        self._kernel(
            np.ascontiguousarray(rules, np.float32),
            paths.shocks,
            paths.forecasts,
            paths.errors,
            self._discounts,
            np.float32(self.power),
            totals,
            self.ramped or None,
            *self._stock_arguments,
        )
        return totals.reshape(len(rules), -1)[:, : paths.count]

    def objective(self, rules: Floats, paths: Paths) -> Floats:
        """Return each rule's mean discounted utility."""
        return path_means(self.totals(rules, paths))

    def _set_logistic(self, stock: LogisticStock) -> None:
        self.scale, self.unfished, self.fished = stock.carrying_capacity, np.ones(1), np.ones(1)
        growth = stock.growth, stock.growth * (1 - stock.shock_size)
        self._kernel = kernels.logistic
        self._stock_arguments = np.float32(stock.initial_stock), _row(growth)

    def _set_ricker(self, stock: RickerStock) -> None:
        states = stock.normal, stock.shock
        shape = np.array(stock.per_recruit(stock.normal))
        spawners = math.log(stock.replacement(stock.normal)) / stock.normal.crowding
        biomass = shape * spawners / (shape @ stock.spawns)
        self.fished = np.array(stock.fished, float)
        self.scale = float(biomass @ self.fished)
        self.unfished = biomass / self.scale
        self._kernel = kernels.ricker
        self._stock_arguments = (
            _row(stock.initial_stock * self.unfished),
            _row(state.recruitment for state in states),
            _row(state.crowding * self.scale for state in states),
            tuple(_row([*stock.carry_over(state), 0]) for state in states),
            _row(stock.spawns),
            _row(stock.fished),
        )
