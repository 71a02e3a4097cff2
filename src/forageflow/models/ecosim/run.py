"""Taking blocks of draws through the years of a schedule."""

import numpy as np

from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.forcing import MONTHS
from forageflow.foodweb.run_limits import DEFAULT_TOLERANCE
from forageflow.models.ecosim.ages import age_table, pass_month, stable_cohorts
from forageflow.models.ecosim.lanes import LOG_LIMIT
from forageflow.models.ecosim.layout import LANES, blank, from_blocks, to_blocks
from forageflow.models.ecosim.schedule import Schedule
from forageflow.models.ecosim.stepper import (
    LONGEST_STEP,
    NEXT_STEP,
    STEP_TOLERANCE,
    STUCK_ROW,
    TIME_LEFT,
)
from forageflow.models.ecosim.system import Blocks, System
from forageflow.support.arrays import Floats

FIRST_STEP = 0.02
"""Years."""
RUNAWAY = 1e9
"""A web fails once a group has grown to this many times its balanced biomass."""


class Run:
    """Whole blocks of draws, from the balanced state or from a saved one."""

    def __init__(
        self, system: System, draws: WebDraws, plan: Schedule, step_tolerance: Floats
    ) -> None:
        self._blocks, self._plan, self._web = Blocks(system, draws), plan, draws.base
        clocks, by_lane = self._blocks.clocks, step_tolerance.reshape(-1, LANES)
        # The error of a step grows as the cube of its length.
        stretch = np.clip(np.cbrt(by_lane / DEFAULT_TOLERANCE) * 2.0, 0.25, 2.0)
        clocks[:, STEP_TOLERANCE], clocks[:, LONGEST_STEP] = by_lane, system.longest_step * stretch
        clocks[:, NEXT_STEP] = np.minimum(FIRST_STEP * stretch, clocks[:, LONGEST_STEP])
        self._effort = np.ones(len(draws.base.fleets))
        self._biomass = to_blocks(draws.biomass[:, plan.harvested])
        self._biomass_twice = np.tile(self._biomass, (1, 2, 1))
        self._carried = [
            self._blocks.states[:, : self._blocks.logs],
            self._blocks.clocks[:, NEXT_STEP : NEXT_STEP + 1],
        ]
        self.failures = [""] * len(draws)
        if draws.base.stanzas:
            self._ages = age_table(draws.base)
            self._cohorts = stable_cohorts(self._ages, draws)
            self._stages, self._appetites = np.split(system.links.paced, 2)
            self._stage_pb = to_blocks(draws.pb[:, self._stages])
            self._conditions, self._ahead = (
                blank(len(clocks), 2 * len(self._stages)) for _ in range(2)
            )
            self._carried += [self._cohorts.numbers, self._cohorts.weight]

    def save(self) -> Floats:
        """Return all that carries from one year to the next, with one row for each web."""
        return from_blocks(np.concatenate(self._carried, axis=1))

    def restore(self, saved: Floats, failures: list[str]) -> None:
        """Go on from what `save` gave. Webs that had failed stay so."""
        ends = np.cumsum([each.shape[1] for each in self._carried])
        for each, values in zip(self._carried, np.split(saved, ends[:-1], axis=1), strict=True):
            each[:] = to_blocks(values)
        self.failures = failures
        self._blocks.clocks[:, STUCK_ROW] = np.where(np.reshape(failures, (-1, LANES)) == "", -1, 0)

    def year(self, year: int, quota: Floats, result: Floats) -> None:
        """Run the year that follows `year` whole ones, with (webs, harvested) shares as quotas.

        `result`, of shape (blocks, LANES, any), receives the relative biomasses, the added catches
        and the shortfalls.
        """
        blocks, plan = self._blocks, self._plan
        webs, states = blocks.budget.coefficients, blocks.states
        allowed = to_blocks(quota) * np.exp(states[:, plan.harvested])
        states[:, blocks.logs :] = 0.0
        for period in range(plan.periods):
            if not np.array_equal(plan.effort[year, period], self._effort):
                self._effort = plan.effort[year, period]
                blocks.budget.set_effort(self._effort)
            webs.fishing[:] = plan.fishing[year, period, :, None]
            webs.demand[:] = allowed + plan.catch[year, period, :, None] / self._biomass
            if self._web.stanzas:
                self._pace_stages()
            blocks.advance(1.0 / plan.periods)
            self._note_failures(year + (period + 1) / plan.periods)
        result[..., : blocks.groups] = blocks.levels.swapaxes(1, 2)
        caught = np.maximum(states[:, blocks.logs :], 0.0) * self._biomass_twice
        result[..., blocks.groups :] = caught.swapaxes(1, 2)
        result[blocks.clocks[:, STUCK_ROW] >= 0] = np.nan

    def _pace_stages(self) -> None:
        """Take the cohorts through a month at today's rates, and set the stages to follow them."""
        blocks, stages = self._blocks, self._stages
        gain, loss = blocks.per_head()
        mass_per_appetite = np.exp(blocks.states[:, stages] - blocks.states[:, self._appetites])
        conditions, logs = self._conditions, self._ahead
        # Immigrants have their stage's mix of ages. They add numbers, and are no part of a ration.
        arriving = blocks.budget.coefficients.supply[:, stages]
        mortality, growth = loss[:, stages], gain[:, stages]
        if arriving.any():
            per_level = np.exp(-blocks.states[:, stages])
            mortality -= MONTHS * np.log1p(np.expm1(arriving / MONTHS) * per_level)
            growth = np.maximum(growth - arriving * per_level, 0.0)
        conditions[:, : len(stages)] = mortality
        conditions[:, len(stages) :] = growth * mass_per_appetite / self._stage_pb
        pass_month(self._ages, self._cohorts, conditions, logs)
        ahead = np.clip(logs, -LOG_LIMIT, LOG_LIMIT) - blocks.states[:, blocks.system.links.paced]
        blocks.budget.coefficients.pace[:] = ahead * MONTHS

    def _note_failures(self, now: float) -> None:
        blocks = self._blocks
        levels, stuck = blocks.levels, blocks.clocks[:, STUCK_ROW]
        if stuck.max() < 0 and levels.max() < RUNAWAY:
            return
        largest = levels.max(axis=1)
        for block, lane in np.argwhere((stuck >= 0) | (largest >= RUNAWAY)):
            if self.failures[block * LANES + lane]:
                continue
            if largest[block, lane] >= RUNAWAY:
                stuck[block, lane] = levels[block, :, lane].argmax()
                cause = f"has grown to over {RUNAWAY:g} times its balanced biomass"
            else:
                cause = "changes too fast for the solver to keep to its tolerance"
            time = now - blocks.clocks[block, TIME_LEFT, lane]
            name = self._name(int(stuck[block, lane]))
            self.failures[block * LANES + lane] = (
                f"{name!r} {cause}, {time:.4g} years into the run."
            )

    def _name(self, row: int) -> str:
        """Name the group that a row of the state belongs to."""
        links = self._blocks.system.links
        stages = links.paced[: len(links.paced) // 2]
        owners = [*range(self._blocks.groups), *stages, *links.harvested, *links.harvested]
        return self._web.names[owners[row]]
