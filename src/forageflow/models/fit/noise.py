"""The errors of the series, as one autoregressive process for each, and new errors like them."""

from dataclasses import dataclass

import numpy as np

from forageflow.foodweb.forcing import MONTHS
from forageflow.models.fit.observations import Points
from forageflow.models.fit.problem import Objective
from forageflow.support.arrays import Floats, Ints

MOST_CORRELATION = 0.95
_ROUNDS, _TRIALS = 8, 64
_FEWEST = 4
"""A series with fewer points says too little of its errors, and takes those of all series."""


def _layout(points: Points) -> tuple[Ints, Ints, Ints, Floats]:
    """Give each series' start and length, each point's series, and the steps since the last."""
    _, first, own, count = np.unique(
        points.series, return_index=True, return_inverse=True, return_counts=True
    )
    gaps = np.diff(points.month, prepend=0).astype(float)
    gaps[first] = np.inf
    step = np.minimum(np.minimum.reduceat(gaps, first), 10 * MONTHS)
    return first, count, own, gaps / step[own]


@dataclass(frozen=True, eq=False)
class Noise:
    """For each series that has points, in units of each point's spread."""

    size: Floats
    """The standard deviation."""
    correlation: Floats
    """Between neighbouring points."""

    def sample(self, points: Points, rng: np.random.Generator, count: int) -> Floats:
        """(count, points): new errors. Each row has its own draw of the sizes and correlations."""
        lengths, shape = _layout(points)[1], (count, len(self.size))
        doubt = np.sqrt((1 - self.correlation**2) / lengths)
        correlation = (self.correlation + doubt * rng.normal(size=shape)).clip(0, MOST_CORRELATION)
        freedom = np.maximum(lengths * (1 - self.correlation**2) / (1 + self.correlation**2), 4)
        size = self.size * np.sqrt(freedom / rng.chisquare(freedom, shape))
        return _series(points, rng.normal(size=(count, len(points))), size, correlation)


def _series(points: Points, shocks: Floats, size: Floats, correlation: Floats) -> Floats:
    first, count, own, gaps = _layout(points)
    kept, values = correlation[..., own] ** gaps, shocks.copy()
    for step in range(1, count.max()):
        at = first[count > step] + step
        values[:, at] = (
            kept[..., at] * values[:, at - 1] + np.sqrt(1 - kept[..., at] ** 2) * shocks[:, at]
        )
    return values * size[..., own]


def _moments(points: Points, residuals: Floats) -> tuple[Floats, Floats]:
    """Return the mean square and the correlation of each series, averaged over the rows."""
    first, count, _, gaps = _layout(points)
    products = residuals * np.roll(residuals, 1, axis=1) * np.isfinite(gaps)
    squares, products = (np.add.reduceat(each, first, axis=1) for each in (residuals**2, products))
    return (squares / count).mean(axis=0), (products / (squares + 1e-300)).mean(axis=0)


class Linearised:
    """A fit near its optimum, where each change to data or priors moves it in proportion."""

    def __init__(self, points: Points, objective: Objective, slopes: Floats, prior: Floats) -> None:
        self._points, self._objective, self._prior = points, objective, prior
        self._slopes = objective.standardised(points, slopes)
        self._inverse = np.linalg.inv(self._slopes @ self._slopes.T + np.diag(prior**-2))

    def _centred(self, noise: Floats) -> Floats:
        return self._objective.standardised(self._points, self._objective.in_logs(noise))

    def moves(self, noise: Floats, centres: Floats | float) -> Floats:
        """(rows, free): how far the optimum moves, for errors in units of each point's spread."""
        return (centres / self._prior**2 - noise @ self._slopes.T) @ self._inverse

    def noise(self, errors: Floats) -> Noise:
        """Find the process that would leave residuals like these once it had been fitted.

        A fit absorbs the slow part of the errors, so residuals understate their size and their
        correlation. A point's given spread is the least that its error can have.
        """
        points = self._points
        first, count, _, _ = _layout(points)
        squares, seen = _moments(points, self._objective.standardised(points, errors)[None])
        shocks = np.random.default_rng(0).normal(size=(_TRIALS, len(points)))
        size, correlation = np.sqrt(squares), seen.clip(0, MOST_CORRELATION)
        for _ in range(_ROUNDS):
            made = self._centred(_series(points, shocks, size, correlation))
            left, theirs = _moments(points, made + self.moves(made, 0.0) @ self._slopes)
            size = np.minimum(size * np.sqrt(squares / (left + 1e-300)), 3 * np.sqrt(squares))
            correlation = (correlation + seen - theirs).clip(0, MOST_CORRELATION)
        known, forced = count >= _FEWEST, points.forced[first]
        if (telling := known & ~forced & (squares > 0)).any():
            size = np.where(known, size, np.maximum(size, np.median(size[telling])))
            correlation = np.where(known, correlation, np.median(correlation[telling]))
        given = np.isfinite(points.spread[first]) & ~forced
        return Noise(np.where(given, np.maximum(size, 1.0), size), correlation)
