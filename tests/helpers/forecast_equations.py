"""Miller et al.'s equations 1–7 as printed: in double precision and the stock's own units."""

import numpy as np

from forageflow.models.forecast.parameters import LogisticStock


def by_path(blocks, count):
    """Turn [block, period, ..., lane] into [period, path, ...]."""
    lanes_second = np.moveaxis(blocks, -1, 1)
    return lanes_second.reshape(-1, *lanes_second.shape[2:])[:count].swapaxes(0, 1).astype(float)


def grow(stock, left, shock):
    if isinstance(stock, LogisticStock):
        kept = 1 - stock.shock_size * shock[:, None]
        rate, capacity = stock.growth * kept, stock.carrying_capacity * kept
        return np.maximum(left + rate * left * (1 - left / capacity), 0)
    spawners = left @ np.array(stock.spawns)
    normal, shocked = (
        np.column_stack(
            [
                state.recruitment * spawners * np.exp(-state.crowding * spawners),
                left[:, :-1]
                * stock.weight_gain
                * np.exp(-stock.period * np.array(state.natural_mortality)),
            ]
        )
        for state in (stock.normal, stock.shock)
    )
    return np.where(shock[:, None], shocked, normal)


def unfished(stock):
    """The normal equilibrium, by running the stock forward."""
    left = np.ones((1, len(getattr(stock, "spawns", [1]))))
    for _ in range(3000):
        left = grow(stock, left, np.zeros(1))
    return left[0]


def utility(stock, manager, paths, intercept, slopes, response, threshold=0):
    shocks, forecasts, errors = (
        by_path(part, paths.count) for part in (paths.shocks, paths.forecasts, paths.errors)
    )
    fished = np.array(getattr(stock, "fished", [1]), float)
    left, total = np.tile(stock.initial_stock * unfished(stock), (paths.count, 1)), 0
    for period in range(manager.horizon + 1):
        biomass = grow(stock, left, shocks[period])
        quota = (intercept + (errors[period] * biomass) @ slopes) * (
            1 + response * forecasts[period]
        )
        if threshold:
            quota *= np.minimum((errors[period] * biomass) @ fished / threshold, 1)
        shares = fished * biomass / np.maximum(biomass @ fished, 1e-300)[:, None]
        left = np.maximum(biomass - np.maximum(quota, 0)[:, None] * shares, 0)
        harvest = (biomass - left).sum(axis=1)
        total += manager.discount_factor**period * harvest ** (1 - manager.risk_aversion)
    return total
