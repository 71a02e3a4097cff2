"""Draws of a web, set up under a scenario to be run many times."""

from functools import partial

import numpy as np

from forageflow.errors import InputError
from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.forcing import MONTHS
from forageflow.foodweb.scenario import Scenario
from forageflow.foodweb.series import DataSet
from forageflow.models.ecosim import inputs as slot
from forageflow.models.ecosim.cohorts import COHORT_SLOTS
from forageflow.models.ecosim.ewe import layout as at
from forageflow.models.ecosim.ewe.cohorts import age_table, stable_cohorts
from forageflow.models.ecosim.ewe.layout import Block, Work
from forageflow.models.ecosim.ewe.parameters import group_constants, structure
from forageflow.models.ecosim.ewe.shapes import Targets, mediators, shape_inputs
from forageflow.models.ecosim.ewe.step import run_months
from forageflow.models.ecosim.layout import RUNAWAY, Items, blank, by_web, index, padded
from forageflow.models.ecosim.results import OTHER_RUN, Task
from forageflow.models.ecosim.timeline import Timelines
from forageflow.support.arrays import Floats, Ints


class ScenarioEngine:
    """All that does not depend on a run's forcing, vulnerabilities or start."""

    monthly = True

    def __init__(
        self,
        draws: WebDraws,
        timelines: Timelines,
        scenario: Scenario,
        series: DataSet,
        prey: Ints,
        predator: Ints,
    ) -> None:
        web, self._names, self._timelines = draws.base, draws.base.names, timelines
        targets = Targets(web, prey, predator, timelines.places)
        timelines.shapes = partial(shape_inputs, targets, scenario, series)
        self._structure, self._ages = (
            structure(web, scenario, prey, predator),
            age_table(web, scenario),
        )
        self._mediators, weights = mediators(targets, scenario, draws.biomass)
        self._flow, groups = group_constants(draws, scenario, prey, predator)
        cohorts, stages = stable_cohorts(self._ages, draws)
        self._constants = by_web(groups, stages, timelines.catchability, weights)
        start = np.ones((len(draws), at.STATE_SLOTS, len(web.names)))
        start[:, [at.FAST, at.OUTFLOW]], start[:, [at.STRAINED, at.FAILED]] = 0.0, at.NEVER
        # EwE starts the handling term here, and not at its balanced value of Cm/(Cm - 1).
        max_ration = self._structure.traits[:, at.MAX_RATION]
        start[:, at.HANDLING] = max_ration / (max_ration + 1.0)
        self._balanced = by_web(start, cohorts)

    def run(self, task: Task) -> tuple[Floats, list[str]]:
        """Fill in the task's results. Return the states and the failures."""
        web, given, rows, groups = (
            self._structure,
            self._timelines,
            task.plan.rows,
            len(self._names),
        )
        states = task.start.values[:, 0].copy() if task.start else self._balanced[rows]
        if states.shape[1] != self._balanced.shape[1]:
            raise InputError(OTHER_RUN)
        lanes, results = (
            padded(len(rows)),
            task.results.reshape(len(rows), -1, task.results.shape[3]),
        )
        own = Block(
            groups=blank(at.GROUP_SLOTS, groups),
            stages=blank(at.STAGE_SLOTS, len(self._ages.group)),
            catchability=blank(1, len(given.fleets.takes)),
            term_weights=blank(1, len(self._mediators.terms)),
            links=blank(at.LINK_SLOTS, len(web.prey)),
            state=blank(at.STATE_SLOTS, groups),
            cohorts=blank(COHORT_SLOTS, len(self._ages.cohorts)),
        )
        work = Work(
            inputs=given.scratch(),
            rows=blank(at.WORK_SLOTS, max(groups, len(self._mediators.targets))),
            discards=blank(len(web.pools), groups),
            record=blank(1, results.shape[2]),
        )
        items = Items(lanes, lanes, index(rows[lanes]), states, task.plan.vulnerabilities, results)
        by_link = bool((task.timeline.shared_places >= slot.BY_LINK * given.places.rows).any())
        shared = (web, self._mediators, self._ages, given.fleets, task.timeline)
        run_months(*shared, self._flow, self._constants, by_link, items, own, work)

        failures, failed = [""] * len(rows), self._first_months(states, at.FAILED)
        for run in np.flatnonzero(failed.min(axis=1) < at.NEVER):
            failures[run] = (
                f"{self._names[failed[run].argmin()]!r} has grown to over {RUNAWAY:g} times "
                f"its balanced biomass, {(failed[run].min() + 1) / MONTHS:.4g} years into the run."
            )
        return states[:, None], failures

    def _first_months(self, states: Floats, kind: int) -> Floats:
        return states[:, kind * len(self._names) : (kind + 1) * len(self._names)]

    def strained(self, states: Floats) -> dict[str, int]:
        """Name the groups that monthly steps cannot follow in some run, and the first such year."""
        months = self._first_months(states[:, 0], at.STRAINED).min(axis=0)
        found = np.flatnonzero(months < at.NEVER)
        return {
            self._names[i]: int(months[i]) // MONTHS + 1 for i in found[np.argsort(months[found])]
        }
