"""The best rule of each policy on the training paths.

The search runs from coarse to fine: a scatter of rules and several climbs on a few paths, then the
best of them on more and more paths. On each set of paths the stencil is sized for that set's Monte
Carlo error, since a smaller one would see only the steps where single paths collapse. Climbs with
smaller stencils then polish the result.

Each family also starts from, and must beat, the optima of the families inside it. So a forecast
cannot have negative value, nor a restriction positive value.
"""

from dataclasses import dataclass, replace

import numpy as np

from forageflow.errors import SolverError
from forageflow.models.forecast.fishery import Fishery
from forageflow.models.forecast.parameters import RAMPED
from forageflow.models.forecast.paths import Paths, path_means, standard_error
from forageflow.models.forecast.policies import Family
from forageflow.models.forecast.search import Objective, Position, climb
from forageflow.support.arrays import Floats

_SCATTER_PATHS, _COARSE_PATHS, _MEDIUM_PATHS = 128, 256, 4096
_SCATTER_POINTS, _STARTS, _FINALISTS = 100, 3, 2
_FIRST_ARM, _FIRST_DROP = 0.05, 1e-2
_CLOSE = 0.005
"""A peak within this share of the best on some paths may be the best on all."""
_TOLERANCE = 1e-6
"""The least Monte Carlo error assumed, as a share of the objective."""
_POLISH = np.array([3e-2, 1e-2, 3e-3, 1e-3, 3e-4])
"""The drops of the last climbs, as shares of the Monte Carlo error."""
_NOTHING = 0.03
_FEW_COORDINATES = 3
"""With more, stencils are costly, and polishing stops after one."""
_STEPS, _POLISH_STEPS = 60, 8


@dataclass(frozen=True)
class Fit:
    """The best rule found in one family."""

    family: Family
    rule: Floats
    position: Position
    """The rule's coordinates and training objective, with arms sized for Monte Carlo error."""
    rivals: Floats
    """The other rules that were candidates, for judging how sure the choice is."""


@dataclass(frozen=True)
class _Level:
    """One family on one set of paths."""

    family: Family
    paths: Paths

    @property
    def objective(self) -> Objective:
        return lambda points: self.family.fishery.objective(self.family.rules(points), self.paths)

    def score(self, points: Floats) -> tuple[Floats, float]:
        """Return the objective of each point, and the Monte Carlo error of the best."""
        totals = self.family.fishery.totals(self.family.rules(points), self.paths)
        values = path_means(totals)
        error = standard_error(totals[values.argmax()])
        return values, max(error, _TOLERANCE * values.max(), 1e-12)

    def refine(self, peaks: list[Position], keep: int) -> list[Position]:
        """Climb from the `keep` peaks that are best on these paths."""
        values, error = self.score(np.array([peak.point for peak in peaks]))
        starts = [replace(peaks[i], value=values[i]) for i in _ranks(values)[:keep]]
        return [climb(self.objective, start.resized(error), error, _STEPS) for start in starts]

    def summits(self, peaks: list[Position]) -> list[Position]:
        """Keep the best peak, and each close rival that a valley parts from those kept."""
        best, *rivals = sorted(peaks, key=lambda peak: -peak.value)
        kept = [best]
        for peak in rivals:
            between = self.objective(np.array([(peak.point + other.point) / 2 for other in kept]))
            if peak.value >= (1 - _CLOSE) * best.value and (between < peak.value).all():
                kept.append(peak)
        return kept

    def polish(self, peak: Position) -> Position:
        """Climb with ever smaller stencils, until one gains next to nothing."""
        cheap = len(peak.point) <= _FEW_COORDINATES
        drops, steps = (_POLISH, _POLISH_STEPS) if cheap else (_POLISH[:1], 1)
        for drop in peak.drop * drops:
            start, peak = peak, climb(self.objective, peak.resized(drop), drop, steps)
            if peak.value - start.value <= _NOTHING * drop:
                break
        return peak


def _ranks(values: Floats) -> list[int]:
    return np.argsort(-values, kind="stable").tolist()


class Fitter:
    """Fits families on one set of paths, each at most once."""

    def __init__(self, fishery: Fishery, paths: Paths) -> None:
        self._fishery, self._paths = fishery, paths
        self._warning_share = float(np.clip(paths.first(1024).forecasts.mean(), 0.05, 0.95))
        self._fits: dict[tuple[str, bool], Fit] = {}

    def fit(self, policy: str, responds: bool) -> Fit:
        """Return the best rule of a policy, with λ free or held at 0."""
        if (policy, responds) not in self._fits:
            inner = [self.fit(policy, False)] if responds else []
            if policy == "flexible":
                inner += [self.fit(name, responds) for name in ("escapement", "constant_f")]
            fishery = self._fishery
            if policy == RAMPED:
                inner.append(self.fit("constant_f", responds))
                fishery = Fishery(fishery.stock, fishery.manager, ramped=True)
            family = Family(fishery, policy, responds, self._warning_share)
            self._fits[policy, responds] = self._search(family, inner)
        return self._fits[policy, responds]

    def _search(self, family: Family, inner: list[Fit]) -> Fit:
        seeds = [family.points(fit.rule[None])[0] for fit in inner]
        coarse = self._explore(family, seeds)
        level = _Level(family, self._paths.first(_MEDIUM_PATHS))
        medium = level.refine(coarse, _FINALISTS)
        if family.policy == "flexible":
            medium += level.refine([self._fixed_quota(family)], 1)
        full = _Level(family, self._paths)
        summits = level.summits(medium)
        peaks = full.refine(summits, len(summits))
        broad = max(peaks, key=lambda peak: peak.value)
        if not np.isfinite(broad.value):
            raise SolverError(f"The harvest of the {family.policy} policy is not finite.")
        found = full.polish(broad)
        candidates = [(fit.position.value, fit.rule) for fit in inner]
        candidates.append((found.value, family.rules(found.point[None])[0]))
        value, rule = max(candidates, key=lambda candidate: candidate[0])
        position = replace(broad, point=family.points(rule[None])[0], value=value)
        rivals = family.rules(np.array([*seeds, *(peak.point for peak in peaks)]))
        return Fit(family, rule, position, rivals)

    def _fixed_quota(self, family: Family) -> Position:
        """Climb from the best fixed quota. That peak is on the edge of collapse, and too narrow
        for a scatter to find, yet it is the highest where estimates are poor and growth is fast.
        """
        grid = family.fixed_quotas()
        point = grid[_Level(family, self._paths.first(_SCATTER_PATHS)).objective(grid).argmax()]
        level = _Level(family, self._paths.first(_COARSE_PATHS))
        (value,), error = level.score(point[None])
        start = Position(point, value, _FIRST_ARM / 20 * np.eye(len(point)), 2 * error)
        return climb(level.objective, start, error / 2, _STEPS)

    def _explore(self, family: Family, seeds: list[Floats]) -> list[Position]:
        """Climb from the best of a fixed scatter, and from the best inner optimum."""
        scatter = family.scatter(_SCATTER_POINTS, np.random.default_rng(0))
        ranks = _ranks(_Level(family, self._paths.first(_SCATTER_PATHS)).objective(scatter))
        level = _Level(family, self._paths.first(_COARSE_PATHS))
        starts = list(scatter[ranks[:_STARTS]])
        if seeds:
            starts.append(seeds[level.objective(np.array(seeds)).argmax()])
        values, error = level.score(np.array(starts))
        frame, drop = _FIRST_ARM * np.eye(scatter.shape[1]), max(_FIRST_DROP * values.max(), error)
        return [
            climb(level.objective, Position(point, value, frame, drop), error / 2, _STEPS)
            for point, value in zip(starts, values, strict=True)
        ]
