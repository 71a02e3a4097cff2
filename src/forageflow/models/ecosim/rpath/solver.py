"""Draws of a web, set up for the kernel."""

from functools import cached_property

import numpy as np

from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.run_limits import DEFAULT_TOLERANCE
from forageflow.models.ecosim import inputs as slot
from forageflow.models.ecosim.cohorts import COHORT_SLOTS
from forageflow.models.ecosim.inputs import Timeline
from forageflow.models.ecosim.layout import RUNAWAY, Items, blank, by_web, index, padded
from forageflow.models.ecosim.results import Records
from forageflow.models.ecosim.rpath import layout as at
from forageflow.models.ecosim.rpath.ages import STAGE_SLOTS, age_table, stable_cohorts
from forageflow.models.ecosim.rpath.coefficients import coefficients
from forageflow.models.ecosim.rpath.layout import Topology, Web
from forageflow.models.ecosim.rpath.periods import Scratch, Webs, run_periods
from forageflow.models.ecosim.rpath.stepper import workspace
from forageflow.models.ecosim.rpath.system import longest_step, stiffness, topology
from forageflow.models.ecosim.schedule import Schedule
from forageflow.models.ecosim.timeline import Timelines
from forageflow.support.arrays import Bools, Floats, Ints

FIRST_STEP = 0.02
"""Years. A run in months tries a whole one."""
_NUDGE = 1e-6


class Solver:
    """The coefficients of each draw. The links and the stiffness come from the base web alone.

    A state is a run's cohorts, its logs, and the length of its next step.
    """

    def __init__(
        self,
        draws: WebDraws,
        timelines: Timelines,
        links: tuple[Ints, Ints, Floats],
        handling: float,
        coarse: bool,
    ) -> None:
        web, (prey, predator, usual) = draws.base, links
        self.web, self.timelines, self._handling = web, timelines, handling
        self._order = np.lexsort((prey, usual, predator))
        self._prey, self._predator = prey[self._order], predator[self._order]
        changes = np.diff(self._predator, prepend=-1) | (
            np.diff(usual[self._order], prepend=0) != 0
        )
        self._starts = np.flatnonzero(changes)
        self.arenas = self._topology(self._starts)
        self._ages = age_table(web, coarse)
        self._stages = self.arenas.paced[: len(self.arenas.paced) // 2]
        self._logs = len(web.names) + len(self._stages)
        self._webs, self._cohorts = self._constants(draws, timelines.catchability)
        self.state_size = self._cohorts.shape[1] + self._logs + 1
        self._measure(usual)

    def _topology(self, starts: Ints) -> Topology:
        return topology(self.web, self._prey, self._predator, self._order, starts, self._handling)

    def _constants(self, draws: WebDraws, catchability: Floats) -> tuple[Webs, Floats]:
        cohorts, sums = stable_cohorts(self._ages, draws, self._stages)
        found = coefficients(draws, self._prey, self._predator, catchability)
        return Webs(*found, by_web(sums)), cohorts

    @cached_property
    def single_links(self) -> Topology:
        """An arena for each link, which is slower."""
        return self._topology(np.arange(len(self._order)))

    def fits_arenas(self, vulnerabilities: Floats) -> Bools:
        """Say for each row whether the links of each arena share one V."""
        first = np.repeat(self._order[self._starts], np.diff(self._starts, append=len(self._order)))
        return (vulnerabilities[:, self._order] == vulnerabilities[:, first]).all(axis=1)

    def _measure(self, usual: Floats) -> None:
        """Difference the rates of the base web, to find its stiffness."""
        web, groups, count = self.web, len(self.web.names), self._logs + 1
        self._stiffness = stiffness(self.arenas, np.zeros((groups, groups)), np.zeros(groups))
        webs, cohorts = self._constants(WebDraws.of(web), self.timelines.catchability[:1])
        nudged = by_web(np.repeat(cohorts, count, axis=0), _NUDGE * np.eye(count))
        plan = Schedule(np.zeros(count, dtype=np.int64), usual[None], {}, np.zeros(0, np.int64))
        timeline = self.timelines.of(plan, Records(web, plan.harvested, ()), range(1), False)
        found, lanes = np.empty((count, 1, 2 * groups)), padded(count)
        items = Items(lanes, lanes, 0 * lanes, nudged, plan.vulnerabilities, found)
        clocks = np.zeros((count, at.CLOCK_ROWS))
        self._call(self.arenas, timeline._replace(years=0), webs, items, clocks, count)
        gain, change = found[-1, 0, :groups], found[:, 0, :groups] - found[:, 0, groups:]
        jacobian = ((change[:-1] - change[-1]) / _NUDGE).T
        gain[self._stages] = 0.0  # Life stages are paced by their cohorts, so none is stiff.
        self._stiffness = stiffness(self.arenas, jacobian, gain)
        self._longest_step = longest_step(jacobian, gain)

    def balanced(self, rows: Ints) -> Floats:
        """Return the states of some draws before their first step."""
        states = np.zeros((len(rows), self.state_size))
        states[:, : self._cohorts.shape[1]] = self._cohorts[rows]
        return states

    def run(
        self,
        links: Topology,
        timeline: Timeline,
        items: Items,
        step_tolerance: Floats,
        failed: Bools,
        twins_from: int,
        too_wide: float,
    ) -> Floats:
        """Make the runs, and return their clocks. Those that had `failed` stand still."""
        clocks = np.zeros((len(items.states), at.CLOCK_ROWS))
        # The error of a step grows as the cube of its length.
        stretch = np.minimum(np.maximum(np.cbrt(step_tolerance / DEFAULT_TOLERANCE) * 2.0, 0.25), 2)
        longest = self._longest_step * stretch
        first = np.minimum(FIRST_STEP * stretch if timeline.periods == 1 else 1.0, longest)
        clocks[:, at.STEP_TOLERANCE], clocks[:, at.LONGEST_STEP] = step_tolerance, longest
        clocks[:, at.NEXT_STEP] = items.states[:, -1] if timeline.first_year else first
        clocks[:, at.STUCK_ROW] = clocks[:, at.STUCK_AT] = failed - 1.0
        clocks[:, at.TOO_WIDE] = too_wide
        self._call(links, timeline, self._webs, items, clocks, twins_from)
        items.states[:, -1] = clocks[:, at.NEXT_STEP]
        return clocks

    def _call(
        self,
        links: Topology,
        timeline: Timeline,
        webs: Webs,
        items: Items,
        clocks: Floats,
        twins_from: int,
    ) -> None:
        groups, pools, given = len(self.web.names), len(links.pools), self.timelines
        kinds, rows = np.divmod(timeline.shared_places, given.places.rows)
        web = Web(
            flow=blank(1, len(links.prey)),
            groups=blank(at.GROUP_SLOTS, groups),
            waste=blank(3 * pools, groups),
            catchability=blank(1, len(given.fleets.takes)),
            vulnerability=blank(1, len(links.arenas)),
            now=blank(at.NOW_SLOTS, 2 * groups),
            discards=blank(pools, groups),
            dead=blank(pools, groups),
            harvested=timeline.harvested,
            held=index(rows[kinds == slot.FORCED_BIOMASS] if timeline.years else []),
        )
        own = Scratch(
            inputs=given.scratch(),
            cohorts=blank(COHORT_SLOTS, len(self._ages.cohorts)),
            stages=blank(STAGE_SLOTS, len(self._stages)),
            record=blank(1, items.results.shape[2]),
        )
        work = workspace(self._logs + 2 * len(timeline.harvested), len(self._stiffness.fast))
        shared = (links, self._stiffness, self._ages, given.fleets, timeline, webs)
        run_periods(*shared, items, clocks, twins_from, slot.FORCED_Z in kinds, web, work, own)

    def failure(self, clock: Floats, harvested: Ints) -> str:
        """Word the failure that a clock holds."""
        owners = [*range(len(self.web.names)), *self._stages, *harvested, *harvested]
        cause = "changes too fast for the solver to keep to its tolerance"
        if clock[at.RAN_AWAY]:
            cause = f"has grown to over {RUNAWAY:g} times its balanced biomass"
        name = self.web.names[owners[int(clock[at.STUCK_ROW])]]
        return f"{name!r} {cause}, {clock[at.STUCK_AT]:.4g} years into the run."
