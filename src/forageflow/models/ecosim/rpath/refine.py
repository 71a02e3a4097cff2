"""The check on each web's whole run.

Control of each step's error is not enough, since a web that oscillates or nears a tipping point
amplifies small errors. So every web is run beside a twin that takes looser steps. Where the two
disagree both are run again with tighter steps, and a web whose runs never settle fails.
"""

import numpy as np

from forageflow.errors import InputError
from forageflow.foodweb.draws import WebDraws
from forageflow.models.ecosim.layout import Items, index, padded
from forageflow.models.ecosim.results import OTHER_RUN, Task
from forageflow.models.ecosim.rpath import layout as at
from forageflow.models.ecosim.rpath.layout import Topology
from forageflow.models.ecosim.rpath.solver import Solver
from forageflow.models.ecosim.timeline import Timelines
from forageflow.support.arrays import Floats, Ints

STEP_SHARE = 0.2
"""The share of the tolerance that one step's error may take, at first."""
LOOSER = 8.0
"""The ratio of step tolerances between a twin and its web, and from one round to the next."""
ROUNDS = 4

SETTLED, UNSETTLED = 1.5, 3.0
"""Gaps from the twin, in tolerances. The twin's error is several times the web's, so the gap is
mostly the twin's. A web within the first is done. One left beyond the second fails."""

COARSE_FROM = 5e-4
"""From this tolerance on, the oldest cohorts are pooled and neighbouring ones share an appetite."""


class CheckedEngine:
    """Draws of a web without a scenario, set up to be run many times."""

    def __init__(
        self,
        draws: WebDraws,
        timelines: Timelines,
        links: tuple[Ints, Ints, Floats],
        handling: float,
        tolerance: float,
    ) -> None:
        self._given, self._tolerance = (draws, timelines, links, handling), tolerance
        self._solver = Solver(*self._given, tolerance >= COARSE_FROM)
        self.monthly = bool(draws.base.stanzas)

    def run(self, task: Task) -> tuple[Floats, list[str]]:
        """Fill in the task's results. Return the states of webs and twins, and the failures."""
        solver, rows, start = self._solver, task.plan.rows, task.start
        if start and start.values.shape[2] != solver.state_size:
            # The run began at a tolerance whose cohorts differ, and must keep them.
            solver = Solver(*self._given, self._tolerance < COARSE_FROM)
            if start.values.shape[2] != solver.state_size:
                raise InputError(OTHER_RUN)
        states = np.empty((len(rows), 1 + task.checked, solver.state_size))
        failures = list(start.failures) if start else [""] * len(rows)
        plain = np.ones(len(rows), dtype=bool)
        if len(task.plan.vulnerabilities) == len(rows):
            plain = solver.fits_arenas(task.plan.vulnerabilities)
        runs = _Runs(solver, task, states, failures, self._tolerance)
        runs.settle(solver.arenas, np.flatnonzero(plain))
        if not plain.all():
            runs.settle(solver.single_links, np.flatnonzero(~plain))
        return states, failures


class _Runs:
    """One task under way."""

    def __init__(
        self, solver: Solver, task: Task, states: Floats, failures: list[str], tolerance: float
    ) -> None:
        self._solver, self._task, self._tolerance = solver, task, tolerance
        self._states, self._failures = states, failures
        self._lost = np.array([bool(each) for each in failures])

    def settle(self, links: Topology, pending: Ints) -> None:
        """Run these until each agrees with its twin, or has failed."""
        task, step_tolerance = self._task, STEP_SHARE * self._tolerance
        for rounds_left in reversed(range(ROUNDS)):
            if not pending.size:
                return
            own, twin = self._with_twins(links, pending, step_tolerance)
            widest = twin[:, at.WIDEST_GAP] / self._tolerance
            # A failed web has no gap to close. One whose twin alone has failed has every round.
            widest[twin[:, at.STUCK_ROW] >= 0] = LOOSER * UNSETTLED
            stuck = own[:, at.STUCK_ROW] >= 0
            widest[stuck] = 0.0
            # Each round narrows a gap by about `LOOSER`, and costs twice as much as the one before.
            hopeless = widest > UNSETTLED * LOOSER**rounds_left
            for k in np.flatnonzero(stuck & ~self._lost[pending]):
                self._failures[pending[k]] = self._solver.failure(own[k], task.plan.harvested)
            for k in np.flatnonzero(hopeless):
                self._failures[pending[k]] = self._too_sensitive(twin[k])
            pending = pending[(widest > SETTLED) & ~hopeless]
            step_tolerance /= LOOSER

    def _with_twins(self, links: Topology, runs: Ints, tolerance: float) -> tuple[Floats, Floats]:
        """Return the clocks of the webs, and of their twins."""
        task, start = self._task, self._task.start
        if task.checked and task.timeline.periods == 1:
            clocks = self._make(links, runs, runs, tolerance)
            return clocks[: len(runs)], clocks[len(runs) :]
        own = self._make(links, runs, runs[:0], tolerance)
        twin = own.copy()
        if task.checked:
            # A web that took every month in one step has a twin that would do just the same.
            differs = own[:, at.SPLITS] > 0
            if start:
                differs |= (start.values[runs, 0] != start.values[runs, -1]).any(axis=1)
            self._states[runs[~differs], 1] = self._states[runs[~differs], 0]
            if differs.any():
                twin[differs] = self._make(links, runs[:0], runs[differs], tolerance)
        return own, twin

    def _make(self, links: Topology, own: Ints, twins: Ints, tolerance: float) -> Floats:
        task, solver, runs = self._task, self._solver, np.concatenate([own, twins])
        is_twin, lanes = (np.arange(len(runs)) >= len(own)).astype(np.int64), padded(len(runs))
        rows = task.plan.rows[runs]
        states = task.start.values[runs, -is_twin] if task.start else solver.balanced(rows)
        results = task.results.reshape(len(task.results), -1, task.results.shape[3])
        given = (lanes, index(runs[lanes]), index(rows[lanes]))
        items = Items(*given, states, task.plan.vulnerabilities, results)
        limits = (
            tolerance * LOOSER**is_twin,
            self._lost[runs],
            len(own),
            UNSETTLED * self._tolerance,
        )
        clocks = solver.run(links, task.timeline, items, *limits)
        self._states[runs, is_twin] = states
        return clocks

    def _too_sensitive(self, clock: Floats) -> str:
        task = self._task
        year = task.timeline.first_year + int(clock[at.GAP_YEAR]) // task.results.shape[2] + 1
        advice = "Run these years in one go" if task.start else "Run fewer years"
        return (
            f"{self._solver.web.names[int(clock[at.GAP_GROUP])]!r} is too sensitive to small "
            f"errors to be found within {self._tolerance:g}, {year} years into the run. "
            f"{advice}, or lower any high vulnerabilities."
        )
