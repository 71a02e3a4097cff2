"""A derivative-free climb for objectives with kinks and flat ridges.

Each step fits a quadratic to a stencil, and tries points along its Newton direction. The stencil's
frame then turns to the quadratic's axes, and stretches until each arm lowers the objective by the
same `drop`. So it grows long down a ridge and narrow across a kink, and it steps over the roughness
that single paths give to a sample mean. The best point seen is always kept.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np

from forageflow.support.arrays import Floats

Objective = Callable[[Floats], Floats]
"""Scores each row of a matrix of points."""

_LONGEST_ARM, _SHORTEST_ARM = 0.3, 1e-6
_REACH = np.array([0.4, 1.0, 2.5])[:, None]
_FASTEST_SHRINK = 0.06


@dataclass(frozen=True)
class Position:
    """Where a climb stands."""

    point: Floats
    value: float
    frame: Floats
    """Each column is one arm of the stencil."""
    drop: float
    """The fall in the objective that an arm is sized for."""

    def resized(self, drop: float) -> "Position":
        """Size the arms for another drop."""
        frame = _bounded(self.frame * np.sqrt(drop / self.drop))
        return Position(self.point, self.value, frame, drop)

    def stencil(self) -> Floats:
        """Return the points one arm ahead, then one arm behind, then two arms ahead."""
        return self.point + _offsets(len(self.point))[0] @ self.frame.T

    def quadratic(self, values: Floats) -> tuple[Floats, Floats]:
        """Return the gradient and minus the Hessian, in arms, from the values on the stencil."""
        size = len(self.point)
        first, second = _offsets(size)[1]
        rises = values - self.value
        ahead, behind, pairs = rises[:size], rises[size : 2 * size], rises[2 * size :]
        curvature = np.diag(-ahead - behind)
        curvature[first, second] = curvature[second, first] = ahead[first] + ahead[second] - pairs
        return (ahead - behind) / 2, curvature

    def refitted(self, curvature: Floats, drop: float) -> "Position":
        """Turn the arms to the axes of `curvature`, and move their lengths toward `drop`."""
        bends, axes = np.linalg.eigh(curvature)
        stretch = np.sqrt(2 * drop / np.maximum(np.abs(bends), drop / 3)).clip(min=0.15)
        return Position(self.point, self.value, _bounded(self.frame @ axes * stretch), drop)


@cache
def _offsets(size: int) -> tuple[Floats, Floats]:
    arms = np.eye(size)
    pairs = np.array(list(combinations(range(size), 2)), int).reshape(-1, 2).T
    return np.vstack([arms, -arms, arms[pairs[0]] + arms[pairs[1]]]), pairs


def _bounded(frame: Floats) -> Floats:
    directions, lengths, turn = np.linalg.svd(frame)
    return directions * lengths.clip(_SHORTEST_ARM, _LONGEST_ARM) @ turn


def climb(objective: Objective, start: Position, tolerance: float, steps: int) -> Position:
    """Climb until a stencil sized for `tolerance` gains less than that, or for `steps` steps."""
    here = start
    for _ in range(steps):
        points = here.stencil()
        values = objective(points)
        gradient, curvature = here.quadratic(values)
        trials = here.point + _REACH * (here.frame @ _newton(gradient, curvature, here.drop))
        points = np.vstack([here.point, points, trials])
        values = np.concatenate([[here.value], values, objective(trials)])
        best = values.argmax()
        gain, settled = values[best] - here.value, here.drop <= tolerance
        drop = max(tolerance, _FASTEST_SHRINK * here.drop, min(gain / 2, 4 * here.drop))
        here = Position(points[best], values[best], here.frame, here.drop).refitted(curvature, drop)
        if settled and gain <= tolerance:
            break
    return here


def _newton(gradient: Floats, curvature: Floats, drop: float) -> Floats:
    """Step uphill on every axis, even one that curves upward, and by a few arms at most."""
    bends, axes = np.linalg.eigh(curvature)
    step = gradient @ axes / np.maximum(np.abs(bends), drop / 20)
    return axes @ step.clip(-4, 4)
