"""Social value, its best rate, and the inverse: equations 10–11 of Richerson et al. 2010."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from forageflow.errors import InputError
from forageflow.models.social_value.outcomes import (
    BIOMASS,
    FIRST_PREDATOR,
    JOINT_SUCCESS,
    YIELD,
    Curves,
)
from forageflow.support.arrays import Floats

PROFIT = -1
"""Scores are stacked as outcomes are, with profit after the last predator."""
PREDATORS = slice(FIRST_PREDATOR, PROFIT)
BENEFITS = {"yield": YIELD, "profit": PROFIT}
MEANS = ("arithmetic", "geometric")

# Dense near 0, so that a slow stock is resolved as well as a fast one.
_SCAN = np.linspace(0, 1, 1025) ** 2
_ZOOM = np.linspace(0, 1, 17)
_ZOOMS = 6
_ROUNDING = 1e-13


def maximise(objective: Callable[[Floats], Floats], highest: float) -> Floats:
    """Find the global maximum on [0, `highest`] of each row of `objective`, ends included.

    `objective` takes points in one row, or in a row for each of its own. Ties go to the lowest.
    """
    points = highest * _SCAN[None]
    for _ in range(_ZOOMS):
        values = objective(points)
        points = np.broadcast_to(points, values.shape)
        rows, top = np.arange(len(values)), values.max(axis=1, keepdims=True)
        best = (values >= top - _ROUNDING * np.abs(top)).argmax(axis=1)
        found = points[rows, best]
        low = points[rows, np.maximum(best - 1, 0), None]
        high = points[rows, np.minimum(best + 1, values.shape[1] - 1), None]
        points = low * (1 - _ZOOM) + high * _ZOOM
    return found


def msy_rate(curves: Curves, highest: float) -> float:
    """Return F_MSY, which is `highest` if yield is still rising there."""
    return float(maximise(lambda rate: curves(rate)[YIELD], highest)[0])


def relative_scores(outcomes: Curves, highest: float, cost_share: float) -> Curves:
    """Scale yield and profit by their maxima, and the rest by their values with no fishing.

    Cost is in proportion to F, and is `cost_share` of the revenue at F_MSY.
    """
    rate = msy_rate(outcomes, highest)
    scale = outcomes(np.zeros(1))[:, 0]
    scale[YIELD] = outcomes(np.array([rate]))[YIELD, 0]
    if not scale[YIELD] > 1e-9 * scale[BIOMASS]:
        raise InputError(
            "The stock gives no yield at any fishing mortality. Check that selectivity_midpoint "
            "is in the unit of weight_at_age."
        )

    def profit(fishing_mortality: Floats, catch: Floats) -> Floats:
        return catch / scale[YIELD] - cost_share * fishing_mortality / rate

    best = maximise(lambda rates: profit(rates, outcomes(rates)[YIELD]), highest)
    most_profit = profit(best, outcomes(best)[YIELD])[0]

    def scores(fishing_mortality: Floats) -> Floats:
        absolute = outcomes(fishing_mortality)
        relative = (absolute.T / scale).T
        return np.array([*relative, profit(fishing_mortality, absolute[YIELD]) / most_profit])

    return scores


def _shares(name: str, given: ArrayLike) -> Floats:
    values = np.atleast_1d(np.asarray(given, float))
    for value in values[~((values >= 0) & (values <= 1))]:
        raise InputError(f"{name} must be between 0 and 1 (got {value:g}).")
    return values


@dataclass(frozen=True)
class SocialValue:
    """V = (1 − α)·benefit + α·conservation, where α is the conservation weight."""

    scores: Curves
    """From `relative_scores`, or the mean of several such."""
    highest: float
    """The highest fishing mortality, per year."""
    benefit: str = "yield"
    """`yield` as a share of MSY, or `profit` as a share of the profit at MEY."""
    mean: str = "arithmetic"
    """How predators are averaged: `arithmetic`, or `geometric` for risk aversion."""

    def __post_init__(self) -> None:
        for name, known in (("benefit", tuple(BENEFITS)), ("mean", MEANS)):
            if getattr(self, name) not in known:
                raise InputError(f"{name} is {' or '.join(known)}, not {getattr(self, name)!r}.")

    def __call__(self, fishing_mortality: Floats, weight: Floats) -> Floats:
        """Return the social value."""
        benefit, conservation = self._parts(fishing_mortality)
        return (1 - weight) * benefit + weight * conservation

    def best_rate(self, weights: ArrayLike) -> Floats:
        """Return F*(α) for each weight. It is exactly 0 where closing the fishery is best."""
        column = _shares("weight", weights)[:, None]
        return maximise(lambda rate: self(rate, column), self.highest)

    def closing_weight(self) -> float:
        """Return the least weight at which closing the fishery is best."""
        rates = self.highest * np.append(1e-7, _SCAN[1:])
        benefit, conservation = self._parts(rates)
        loss = self._parts(np.zeros(1))[1] - conservation
        gains = benefit > 0
        return float((benefit[gains] / (benefit + loss)[gains]).max())

    def implied_weight(self, fishing_mortality: ArrayLike) -> Floats:
        """Return the least weight that makes each rate the best, or NaN where none does."""
        rates = np.atleast_1d(np.asarray(fishing_mortality, float))
        for rate in rates[~(rates >= 0)]:
            raise InputError(f"fishing_mortality must not be below 0 (got {rate:g}).")
        inside = np.minimum(rates, self.highest)
        ahead = np.array(self._parts(np.minimum(inside * (1 + 1e-5), self.highest)))
        gain, change = ahead - np.array(self._parts(inside * (1 - 1e-5)))
        with np.errstate(divide="ignore", invalid="ignore"):
            weights = np.nan_to_num(gain / (gain - change)).clip(0, 1)
        weights[np.isclose(rates, self.best_rate(0), rtol=1e-5, atol=0)] = 0
        # A level slope is not enough: where F*(α) jumps, it passes over some rates.
        is_best = np.isclose(self.best_rate(weights), rates, rtol=1e-3, atol=1e-6)
        return np.where(rates == 0, self.closing_weight(), np.where(is_best, weights, np.nan))

    def rate_at_loss(self, yield_loss: ArrayLike) -> Floats:
        """Return the lowest rates that give up these shares of the greatest yield."""
        peak = msy_rate(self.scores, self.highest)
        kept = 1 - _shares("yield_loss", yield_loss)
        rates = peak * np.linspace(0, 1, 8193)
        curve = np.maximum.accumulate(self.scores(rates)[YIELD])
        return np.interp(kept * curve[-1], curve, rates)

    def _parts(self, fishing_mortality: Floats) -> tuple[Floats, Floats]:
        scores = self.scores(fishing_mortality)
        geometric = self.mean == "geometric"
        conservation = scores[JOINT_SUCCESS] if geometric else scores[PREDATORS].mean(axis=0)
        return scores[BENEFITS[self.benefit]], conservation
