"""What a run returns."""

from dataclasses import dataclass, fields, replace
from itertools import accumulate, pairwise
from typing import Any, Self, TypeVar

import numpy as np

from forageflow.foodweb.forcing import MONTHS
from forageflow.foodweb.web import BalancedWeb
from forageflow.models.ecosim.budget import stage_groups
from forageflow.models.ecosim.inputs import Timeline
from forageflow.models.ecosim.schedule import Schedule
from forageflow.support.arrays import Floats, Ints

T = TypeVar("T", "Months", "Simulation")

OTHER_RUN = "`start` is the state of a run with another scenario, or with none."


@dataclass(frozen=True, eq=False)
class State:
    """Where a run stopped. Pass it as `start` to go on. Its contents are no part of the API."""

    year: int
    """How many years have been run."""
    origin: Floats
    """(webs, n): the balanced biomasses, which tell whose state this is."""
    values: Floats
    """(webs, 1 or 2, any): of each web, and of any twin that checks it."""
    failures: tuple[str, ...]

    def take(self, rows: Ints) -> Self:
        """Return the state of the webs in `rows`, which may repeat, so that a run can branch."""
        failures = tuple(self.failures[row] for row in rows)
        return replace(self, origin=self.origin[rows], values=self.values[rows], failures=failures)


@dataclass(frozen=True, eq=False)
class Months:
    """A run within its years. Each array is (years, months, columns), as in `Simulation`.

    States are those of the month's end. Catches are summed from the month kept before.
    """

    months: Ints
    """The months that were kept, from 1 to 12."""
    relative_biomass: Floats
    fleet_catch: Floats
    catch: Floats
    shortfall: Floats
    spawning_biomass: Floats
    fishing_mortality: Floats
    """Of each group, per year: the fleets' and all that was added."""
    total_mortality: Floats
    """Of each group, per year."""
    feeding_time: Floats
    """Of each group, over its balanced value. It is 1 without a scenario."""
    mean_weight: Floats
    """Of each of `stages`, over the asymptotic weight."""


@dataclass(frozen=True, eq=False)
class Simulation:
    """A run of one web. From `simulate_draws`, every `Floats` has one row for each web in front."""

    groups: tuple[str, ...]
    years: Ints
    """The years that were run, counted from 1."""
    relative_biomass: Floats
    """(years, groups): biomass at the end of each year, over the balanced biomass."""
    harvested: tuple[str, ...]
    """The groups with added fishing, a catch or a quota in the `Forcing`."""
    catch: Floats
    """(years, harvested): what those took, in t/km². The catch of the fleets is not included."""
    shortfall: Floats
    """(years, harvested): the forced catch and quota that the stock could not supply, in t/km²."""
    failures: tuple[str, ...]
    """For each web, "" or the group and time at which it failed. All its years are then NaN."""
    state: State
    fleet_catch: Floats
    """(years, groups): landings and dead discards in t/km², or what a series forces instead."""
    stages: tuple[str, ...]
    """The groups that are life stages."""
    spawning_biomass: Floats
    """(years, stages): the animals heavier than `Wmat` at the end of each year, in t/km²."""
    monthly: Months | None = None
    unmodelled: tuple[str, ...] = ()
    """What the scenario and the series hold that the run left out."""


def first_web(result: T) -> T:
    """Drop the axis of webs from a run of one."""
    own: dict[str, Any] = {
        field.name: getattr(result, field.name)[0]
        for field in fields(result)
        if field.type == Floats
    }
    if isinstance(result, Simulation) and result.monthly:
        own["monthly"] = first_web(result.monthly)
    return replace(result, **own)


@dataclass(frozen=True, eq=False)
class Records:
    """The rows that a run writes at each stop. Their columns are the arrays of `Months`."""

    web: BalancedWeb
    harvested: Ints
    months: tuple[int, ...]
    """Those that were asked for. With none, a run stops at each year's end and writes less."""

    @property
    def stops(self) -> tuple[int, ...]:
        """The months at whose end a row is written."""
        return tuple(sorted({*self.months, MONTHS}))

    @property
    def widths(self) -> list[int]:
        """How many columns each array has."""
        groups, harvested = len(self.web.names), len(self.harvested)
        stages = sum(len(stanza.stages) for stanza in self.web.stanzas)
        detail = [groups, groups, groups, stages] if self.months else []
        return [groups, groups, harvested, harvested, stages, *detail]

    def simulation(self, rows: Floats, state: State, unmodelled: tuple[str, ...]) -> Simulation:
        """Name the columns of (webs, years, stops, any)."""
        arrays = [rows[..., a:b] for a, b in pairwise(accumulate(self.widths, initial=0))]
        names = self.web.names
        fleet_catch, catch, shortfall = (
            each.sum(axis=2) if self.months else each[:, :, 0] for each in arrays[1:4]
        )
        return Simulation(
            groups=names,
            years=np.arange(state.year - rows.shape[1], state.year) + 1,
            relative_biomass=arrays[0][:, :, -1],
            harvested=tuple(names[group] for group in self.harvested),
            catch=catch,
            shortfall=shortfall,
            failures=state.failures,
            state=state,
            fleet_catch=fleet_catch,
            stages=tuple(names[group] for group in stage_groups(self.web)),
            spawning_biomass=arrays[4][:, :, -1],
            monthly=Months(np.array(self.stops), *arrays) if self.months else None,
            unmodelled=unmodelled,
        )


@dataclass(frozen=True, eq=False)
class Task:
    """One call of a simulator, as its engine sees it."""

    plan: Schedule
    timeline: Timeline
    start: State | None
    checked: bool
    results: Floats
    """(runs, years, stops, any), to be filled in."""
