"""One web's history as a least-squares problem, and its solution from one starting point."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from forageflow.errors import InputError, SolverError
from forageflow.foodweb.forcing import Variants
from forageflow.foodweb.web import BalancedWeb
from forageflow.models.ecosim.budget import ratio
from forageflow.models.ecosim.layout import LANES
from forageflow.models.ecosim.projection import Setup
from forageflow.models.ecosim.simulator import Simulator
from forageflow.models.fit.observations import CATCH, FISHING, Points, points_of
from forageflow.models.fit.parameters import Choice, Parameters
from forageflow.support.arrays import Floats, Ints
from forageflow.support.marks import caveat

NUDGE = 0.01
"""Large enough that the solver's own error does not show in a derivative."""
_LEAST = 1e-20
_BATCH = 128
"""The most runs whose records are held at once."""


class History:
    """Runs of one web through the years of its series."""

    def __init__(
        self, web: BalancedWeb, setup: Setup, choice: Choice, points: Points | None = None
    ) -> None:
        self.web, self.years = web, setup.series.years if setup.series else 0
        self.simulator = Simulator(
            web, feeding=setup.feeding, scenario=setup.scenario, series=setup.series
        )
        self.parameters = Parameters(self.simulator, choice, self.years)
        self.runs = 0
        """How many have been made."""
        if points is not None:
            self.points = points
        elif setup.series:
            self.points = points_of(web, setup.scenario, setup.series)
            self._drop_unfished(setup)

    def _drop_unfished(self, setup: Setup) -> None:
        """As EwE does, leave out a catch in a year when the run has no fishing to compare."""
        first = self.predicted(np.zeros((1, len(self.parameters))))[0]
        unfished = (first == 0) & np.isin(self.points.measure, (CATCH, FISHING))
        if unfished.all():
            raise InputError("The series are all of catches that the model's fleets do not take.")
        if unfished.any() and setup.series:
            name = setup.series.series[self.points.series[unfished][0]].name
            caveat(
                f"a fit that leaves out {unfished.sum()} catches in years when the model has no "
                f"fishing, such as in {name!r}"
            )
            self.points = self.points.take(~unfished)

    def predicted(self, shifts: Floats) -> Floats:
        """(runs, points), with NaN throughout a run that fails."""
        found = []
        for start in range(0, len(shifts), _BATCH):
            tuning = self.parameters.tuning(shifts[start : start + _BATCH])
            same = Variants(rows=np.zeros(len(tuning.mortality), dtype=np.int64))
            variants = tuning.added_to(same, self.web, past=True)
            run = self.simulator.run(
                None, self.years, variants=variants, monthly=self.points.stops, checked=False
            )
            found.append(self.points.predicted(run, self.web.biomass))
        self.runs += len(shifts)
        return np.concatenate(found)

    def errors(self, shifts: Floats) -> Floats:
        """(runs, points): ln(observed/predicted)."""
        return np.log(self.points.value / np.maximum(self.predicted(shifts), _LEAST))

    def slopes(self, shifts: Floats, free: Ints) -> tuple[Floats, Floats]:
        """Return the errors, and their derivatives as (free, points), from one batch of runs."""
        batch = np.tile(shifts, (1 + len(free), 1))
        batch[1 + np.arange(len(free)), free] += NUDGE
        z = self.errors(batch)
        return z[0], np.nan_to_num((z[1:] - z[0]) / NUDGE)


@dataclass(frozen=True, eq=False)
class Objective:
    """Minus twice the log of a lognormal likelihood times the normal priors."""

    free: Ints
    """The parameters that may move."""
    precision: Floats
    """For each point: one over the variance of its error. With 0 it is left out."""
    noise: Floats | float = 0.0
    """Added to the log of each observation."""
    centre: Floats | float = 0.0
    """The mean of each free parameter's prior."""

    def in_logs(self, noise: Floats) -> Floats:
        """Multiply by each point's spread, or by 0 if it is left out."""
        return ratio(noise, np.broadcast_to(np.sqrt(self.precision), noise.shape))

    def standardised(self, points: Points, z: Floats) -> Floats:
        """Take out each relative series' scale, and divide by each point's spread."""
        return (z - points.scales(z, self.precision)) * np.sqrt(self.precision)


@dataclass(frozen=True, eq=False)
class Solution:
    """Where a search ended."""

    shifts: Floats
    errors: Floats
    cost: float
    converged: bool


def search(
    history: History, objective: Objective, start: Floats, tolerance: float, most_steps: int
) -> Solution:
    """Descend from `start` until a step gains less than `tolerance` of the cost.

    A step whose run fails is taken again, shorter. If the first run fails, so does the search.
    """
    free, points = objective.free, history.points
    prior = history.parameters.prior[free]
    known: dict[bytes, tuple[Floats, Floats | None]] = {}

    def whole(step: Floats) -> Floats:
        shifts = start.copy()
        shifts[free] += step
        return shifts

    def evaluated(step: Floats, with_slopes: bool) -> tuple[Floats, Floats | None]:
        found = known.get(key := step.tobytes())
        if found is None or (with_slopes and found[1] is None):
            # Runs come in blocks, so a few nudged ones cost nothing beside a single run.
            both = with_slopes or len(free) < LANES
            shifts = whole(step)
            found = (
                history.slopes(shifts, free) if both else (history.errors(shifts[None])[0], None)
            )
            known[key] = found
        return found

    def residuals(step: Floats) -> Floats:
        data = objective.standardised(points, evaluated(step, False)[0] + objective.noise)
        return np.append(data, (start[free] + step - objective.centre) / prior)

    def jacobian(step: Floats) -> Floats:
        z, slopes = evaluated(step, True)
        assert slopes is not None
        known.clear()
        known[step.tobytes()] = z, None
        return np.vstack([objective.standardised(points, slopes).T, np.diag(1 / prior)])

    step, converged = np.zeros(len(free)), True
    if not np.isfinite(first := residuals(step)).all():
        raise SolverError("The history cannot be run from the starting values.")
    cost = float(first @ first)
    if len(free):
        result = least_squares(
            residuals, step, jacobian, x_scale=2.0, ftol=tolerance, xtol=1e-3, max_nfev=most_steps
        )
        step, cost, converged = result.x, 2 * float(result.cost), bool(result.success)
    return Solution(whole(step), evaluated(step, False)[0], cost, converged)
