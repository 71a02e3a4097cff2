"""Sample paths of the ocean, the forecasts and the errors in stock estimates.

Paths lie in blocks of `LANES`, as [block, period, lane], so that one block stays in the cache while
many rules are tried on it, and so that the processor steps several paths at once.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from forageflow.models.forecast.parameters import (
    Manager,
    RickerStock,
    Stock,
    require_samples,
    shock_share,
)
from forageflow.support.arrays import Floats

LANES = 128
Singles = NDArray[np.float32]
Flags = NDArray[np.uint8]
Entropy = tuple[int, ...]
"""Names a set of paths. Equal entropy gives common random numbers, whatever the parameters."""


@dataclass(frozen=True)
class Paths:
    """`count` sample paths. Lanes beyond them fill the last block, and never count."""

    count: int
    shocks: Flags
    """Q: whether each period has a shock. It runs one period past the horizon."""
    forecasts: Flags
    """q: whether a shock is forecast for the next period."""
    errors: Singles
    """Z: the factors on the stock estimates, as [block, period, age, lane]."""

    def first(self, count: int) -> "Paths":
        """Keep at most `count` paths."""
        blocks = slice(math.ceil(count / LANES))
        kept = self.shocks[blocks], self.forecasts[blocks], self.errors[blocks]
        return Paths(min(count, self.count), *kept)


def draw_paths(stock: Stock, manager: Manager, samples: int, entropy: Entropy) -> Paths:
    """Draw paths. The first ones are the same however many are drawn."""
    ages = len(stock.spawns) if isinstance(stock, RickerStock) else 1
    require_samples(stock, manager.horizon, samples)
    shape = math.ceil(samples / LANES), manager.horizon + 1
    variance = math.log1p(manager.sigma**2)
    errors = _normals(entropy, *shape, ages) * np.float32(math.sqrt(variance))
    errors -= np.float32(variance / 2)
    events = _events(entropy, *shape, stock.shock_chances, manager.accuracy)
    return Paths(samples, *events, np.exp(errors, out=errors))


# Drawing costs as much as optimising, and the cells of a map share their training and fresh draws.
@lru_cache(maxsize=2)
def _normals(entropy: Entropy, blocks: int, periods: int, ages: int) -> Singles:
    random = np.random.default_rng([*entropy, 1])
    return random.standard_normal((blocks, periods, ages, LANES), np.float32)


@lru_cache(maxsize=2)
def _events(
    entropy: Entropy, blocks: int, periods: int, chances: tuple[float, float], accuracy: float
) -> tuple[Flags, Flags]:
    luck = np.random.default_rng([*entropy, 2]).random((blocks, periods + 1, LANES), np.float32)
    shocks, after_shock = luck < chances[0], luck < chances[1]
    shocks[:, 0] = luck[:, 0] < shock_share(chances)
    if chances[0] != chances[1]:
        for period in range(1, periods + 1):
            np.copyto(shocks[:, period], after_shock[:, period], where=shocks[:, period - 1])
    forecasts = shocks[:, 1:].copy()
    if accuracy < 1:
        skill = np.random.default_rng([*entropy, 3]).random(forecasts.shape, np.float32)
        forecasts ^= skill >= accuracy
    return shocks.view(np.uint8), forecasts.view(np.uint8)


def standard_error(values: NDArray[np.floating]) -> float:
    """Return the Monte Carlo error of the mean of one value for each path."""
    return float(values.std(dtype=np.float64, ddof=1) / math.sqrt(len(values)))


def path_means(totals: Singles) -> Floats:
    """Average each row over its paths, in double precision."""
    return np.add.reduce(totals, axis=1, dtype=np.float64) / totals.shape[1]
