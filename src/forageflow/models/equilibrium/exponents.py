"""The unknown exponents of the functional responses, drawn by inverting beta distributions."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import betaincinv, betaln

from forageflow.errors import InputError
from forageflow.models.equilibrium.budgets import Network
from forageflow.support.arrays import Floats
from forageflow.support.compiled import kernel

_CELLS = 8192
_TOLERANCE = 1e-8


@dataclass(frozen=True, eq=False)
class Exponents:
    """`k` draws of the functional responses."""

    predator_dependence: Floats
    """(k, links): ε, the power of predator biomass in each link's flow."""
    density_dependence: Floats
    """(k, n): γ, the power of a group's own biomass in its other mortality per head."""


def exponent_count(graph: Network) -> int:
    """Count the exponents in one draw."""
    return graph.prey.size + len(graph.names)


def exponents_at(
    levels: Floats,
    graph: Network,
    predator_dependence: Sequence[float],
    density_dependence: Sequence[float],
) -> Exponents:
    """Turn (k, `exponent_count`) uniform numbers into exponents with the given beta shapes.

    One number makes one exponent, so other shapes move every draw in step and add no noise.
    """
    split = graph.prey.size
    return Exponents(
        beta_quantiles(levels[:, :split], *predator_dependence),
        beta_quantiles(levels[:, split:], *density_dependence),
    )


def beta_quantiles(levels: Floats, a: float, b: float) -> Floats:
    """Invert the Beta(a, b) distribution at a matrix of levels in [0, 1), to within 1e-8."""
    if not (0 < a < np.inf and 0 < b < np.inf):
        raise InputError(f"The shapes of a beta distribution must be positive, not {a} and {b}.")
    if levels.size and not (levels.min() >= 0 and levels.max() < 1):
        raise InputError("The levels of a distribution must be at least 0 and below 1.")
    values = np.empty(levels.shape)
    _evaluate(_cubics(a, b), np.ascontiguousarray(levels).ravel(), values.ravel())
    exact = np.unravel_index(np.flatnonzero(np.isnan(values)), values.shape)
    values[exact] = betaincinv(a, b, levels[exact])
    return values


@lru_cache(maxsize=16)
def _cubics(a: float, b: float) -> Floats:
    """Fit a Hermite cubic to each cell of levels. A cell that misses the tolerance is NaN."""
    knots = betaincinv(a, b, np.arange(_CELLS + 1) / _CELLS)
    with np.errstate(all="ignore"):
        log_density = (a - 1) * np.log(knots) + (b - 1) * np.log1p(-knots) - betaln(a, b)
        slopes = np.exp(-log_density) / _CELLS
        rise, left, right = np.diff(knots), slopes[:-1], slopes[1:]
        cubics = np.column_stack(
            [knots[:-1], left, 3 * rise - 2 * left - right, left + right - 2 * rise]
        )
        middles = betaincinv(a, b, (np.arange(_CELLS) + 0.5) / _CELLS)
        close = abs(cubics @ 0.5 ** np.arange(4) - middles) < _TOLERANCE / 2
    return np.where(close[:, None], cubics, np.nan)


@kernel()
def _evaluate(cubics: Floats, levels: Floats, values: Floats) -> None:
    for i in range(levels.size):
        place = levels[i] * _CELLS
        cell = np.uint64(place)
        t = place - cell
        higher = cubics[cell, 2] + t * cubics[cell, 3]
        values[i] = cubics[cell, 0] + t * (cubics[cell, 1] + t * higher)
