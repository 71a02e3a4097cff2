"""The fishing rates that matter, read off one draw's curves.

A rate of infinity is a point that the ladder never reaches. Minus infinity is a level that the
predator stays below even with no fishing.
"""

from dataclasses import dataclass

import numpy as np

from forageflow.support.arrays import Floats

GONE = 0.01
"""A group below this share of its balanced biomass has died out."""


@dataclass(frozen=True)
class Impact:
    """How much other groups may change."""

    share: float
    change: float
    fall: float


def falls_to(rates: Floats, values: Floats, level: float) -> float:
    """Return the rate at which `values` first fall to `level`."""
    if np.isnan(values).any():
        return np.nan
    if not (below := values < level).any():
        return np.inf
    if not (k := int(below.argmax())):
        return -np.inf
    return float(np.interp(level, values[[k, k - 1]], rates[[k, k - 1]]))


def peak(rates: Floats, values: Floats) -> float:
    """Return the rate at which `values` are highest, by a parabola through the nearest three."""
    k = int(values.argmax())
    if k in (0, len(rates) - 1):
        return np.inf if k else 0.0
    curvature, slope, _ = np.polyfit(rates[k - 1 : k + 2] - rates[k], values[k - 1 : k + 2], 2)
    return float(rates[k] - (slope / (2 * curvature) if curvature < 0 else 0.0))


def impact_rate(rates: Floats, others: Floats, limits: Impact) -> float:
    """Return the rate up to which both limits hold. `others` is (rates, groups), over unfished."""
    others = others[:, np.isfinite(others[0])]
    allowed = int(limits.share * others.shape[1] + 1e-9)
    margins = [others.min(axis=1, initial=1.0) - (1 - limits.fall)]
    if allowed < others.shape[1]:
        margins.append(limits.change - np.sort(np.abs(others - 1), axis=1)[:, -1 - allowed])
    return falls_to(rates, np.min(margins, axis=0), 0.0)


def social_rate(rates: Floats, catch: Floats, predators: Floats, weight: float) -> float:
    """Maximise (1 - weight) × relative yield + weight × the predators' mean relative biomass."""
    predators = predators[:, np.isfinite(predators[0])]
    if not (predators.size and catch.max() > 0):
        return np.nan
    if catch.argmax() == len(catch) - 1:
        return np.inf
    return peak(rates, (1 - weight) * catch / catch.max() + weight * predators.mean(axis=1))
