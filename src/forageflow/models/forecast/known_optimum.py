"""The best that any manager of a logistic stock can do, when the stock is known exactly.

It is a check on the compiled simulator and on the search, so it shares no code with them. The best
rule leaves a target in the water. That target is K_Q/2·(1 − (1/δ − 1)/r_Q) for the coming state Q
only while the stock can always grow to the next one, so it is found by dynamic programming.
"""

import numpy as np

from forageflow.models.forecast.parameters import LogisticStock, Manager
from forageflow.models.forecast.paths import Paths
from forageflow.support.arrays import Floats

_LEVELS = np.linspace(0, 1.5, 6001)
"""Stocks as shares of K. None can grow beyond 4/3."""


def _grown(stock: LogisticStock, left: Floats, shocks: Floats) -> Floats:
    kept = 1 - stock.shock_size * shocks
    return np.maximum(left + stock.growth * kept * left * (1 - left / kept), 0)


def escapement_targets(stock: LogisticStock, manager: Manager) -> Floats:
    """Return the share of K to leave in each period, after a normal and a shock forecast."""
    right, shock = manager.accuracy, stock.shock_probability
    joint = np.array([[right, 1 - right], [1 - right, right]]) * (1 - shock, shock)
    heard = joint.sum(axis=1, keepdims=True)
    grown = _grown(stock, _LEVELS, np.array([[0.0], [1.0]]))
    targets, value = np.zeros((manager.horizon + 1, 2)), _LEVELS
    for period in reversed(range(manager.horizon)):
        # What leaving each level gains over catching it, times the chance of each forecast.
        gain = manager.discount_factor * joint @ np.interp(grown, _LEVELS, value) - heard * _LEVELS
        targets[period] = _LEVELS[gain.argmax(axis=1)]
        value = _LEVELS + np.maximum.accumulate(gain, axis=1).sum(axis=0)
    return targets


def optimal_harvest(stock: LogisticStock, manager: Manager, paths: Paths) -> Floats:
    """Return each path's discounted harvest under those targets, in units of K."""
    left, total = np.full(paths.count, stock.initial_stock), np.zeros(paths.count)
    for period, targets in enumerate(escapement_targets(stock, manager)):
        shocks = paths.shocks[:, period].ravel()[: paths.count].astype(float)
        biomass = _grown(stock, left, shocks)
        left = np.minimum(biomass, targets[paths.forecasts[:, period].ravel()[: paths.count]])
        total += manager.discount_factor**period * (biomass - left)
    return total
