"""The points of a data set that a run is compared with, and what a run predicts for each."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from forageflow.errors import InputError
from forageflow.foodweb.forcing import MONTHS
from forageflow.foodweb.scenario import Scenario
from forageflow.foodweb.series import DataSet, TimeSeries
from forageflow.foodweb.series import SeriesKind as Kind
from forageflow.foodweb.web import BalancedWeb
from forageflow.models.ecosim.budget import ratio, stage_groups
from forageflow.models.ecosim.drivers import Drivers, Tracks, drivers
from forageflow.models.ecosim.results import Simulation
from forageflow.support.arrays import Bools, Floats, Ints
from forageflow.support.marks import caveat
from forageflow.support.names import find_name

SURVEY_MONTH = 5
"""As in EwE, a yearly value is compared with the state at the end of this month."""
RELATIVE = (
    Kind.RELATIVE_BIOMASS,
    Kind.MEAN_WEIGHT,
    Kind.RELATIVE_CATCH,
    Kind.RELATIVE_TOTAL_DISCARDS,
)
BIOMASS, CATCH, FISHING, MORTALITY, WEIGHT = range(5)
_MEASURES = {
    Kind.RELATIVE_BIOMASS: BIOMASS,
    Kind.BIOMASS: BIOMASS,
    Kind.FISHING: FISHING,
    Kind.TOTAL_MORTALITY: MORTALITY,
    Kind.MEAN_WEIGHT: WEIGHT,
}
_PARTS = (Kind.LANDINGS, Kind.DISCARDS, Kind.TOTAL_DISCARDS, Kind.RELATIVE_TOTAL_DISCARDS)


@dataclass(frozen=True, eq=False)
class Points:
    """Observations above 0, in order of series and then of time. Each array has one for each."""

    series: Ints
    """Its place among the data set's series."""
    month: Ints
    """Counted from 0, at the start of the run."""
    group: Ints
    measure: Ints
    share: Floats
    """The part of the group's catch that it counts, or 1."""
    value: Floats
    weight: Floats
    spread: Floats
    """The standard deviation of its log, or NaN if none is given."""
    relative: Bools
    forced: Bools

    def __len__(self) -> int:
        return len(self.series)

    def take(self, chosen: Bools) -> Self:
        """Keep some of the points."""
        return replace(self, **{f.name: getattr(self, f.name)[chosen] for f in fields(self)})

    @property
    def stops(self) -> list[int]:
        """The months of the year, from 1, at whose end a run must be recorded."""
        return (np.unique(self.month % MONTHS) + 1).tolist()

    def predicted(self, run: Simulation, biomass: Floats) -> Floats:
        """(runs, points), for runs of a web with this balanced biomass."""
        months = run.monthly
        assert months is not None
        at = np.s_[:, self.month // MONTHS, np.searchsorted(months.months, self.month % MONTHS + 1)]
        own = (*at, self.group)
        level, fishing = (
            months.relative_biomass[own] * biomass[self.group],
            months.fishing_mortality[own],
        )
        choices = [level, level * fishing * self.share, fishing, months.total_mortality[own]]
        if (self.measure == WEIGHT).any():
            stage = [run.stages.index(name) if name in run.stages else 0 for name in run.groups]
            choices.append(months.mean_weight[(*at, np.array(stage)[self.group])])
        return np.choose(self.measure, choices)

    def scales(self, z: Floats, weight: Floats | None = None) -> Floats:
        """Give each point of a relative series that series' mean `z`, and other points 0."""
        weight = np.ones(len(self)) if weight is None else weight
        _, first, own = np.unique(self.series, return_index=True, return_inverse=True)
        sums, totals = (np.add.reduceat(each, first, axis=-1) for each in (z * weight, weight))
        return np.where(self.relative, (sums / np.where(totals > 0, totals, 1.0))[..., own], 0.0)

    def sum_of_squares(self, z: Floats) -> Floats:
        """Return EwE's measure of fit, for `z` = ln(observed/predicted) along the last axis."""
        return (self.weight * (z - self.scales(z)) ** 2).sum(axis=-1)


def aicc(sum_of_squares: float, points: int, parameters: int) -> float:
    """Return Akaike's criterion for small samples, as EwE gives it."""
    if points <= parameters + 1 or not sum_of_squares > 0:
        return np.nan
    penalty = 2 * parameters + 2 * parameters * (parameters + 1) / (points - parameters - 1)
    return float(points * np.log(sum_of_squares / points) + penalty)


def points_of(web: BalancedWeb, scenario: Scenario | None, data: DataSet) -> Points:
    """Gather the references and the forced catches."""
    fishing = drivers(web, scenario or Scenario(), data, max(data.years, 1) * MONTHS)
    parts = []
    for number, each in enumerate(data.series):
        given = np.flatnonzero(each.values > 0)
        if (each.kind.drives and each.kind != Kind.FORCED_CATCH) or not given.size:
            continue
        group = _group(each, web)
        if each.kind == Kind.MEAN_WEIGHT and group not in stage_groups(web):
            caveat(f"a fit that leaves out {each.name!r}, since only life stages have a weight")
            continue
        month = given if each.monthly else given * MONTHS + SURVEY_MONTH - 1
        spread = np.nan if each.spreads is None else each.spreads[given]
        share = _share(each, group, web, fishing)[month] if each.kind in _PARTS else 1.0
        columns = (
            *(number, month, group, _MEASURES.get(each.kind, CATCH), share, each.values[given]),
            *(float(each.weight), np.where(spread > 0, spread, np.nan)),
            *(each.kind in RELATIVE, each.kind.drives),
        )
        parts.append(np.broadcast_arrays(*columns))
    if not any(part[6][0] > 0 for part in parts):
        raise InputError(
            f"The series {data.name!r} have no value to compare a run with. A fit needs biomass, "
            "catch, mortality or weight, above 0 and with a weight above 0."
        )
    return Points(*map(np.concatenate, zip(*parts, strict=True)))


def _group(each: TimeSeries, web: BalancedWeb) -> int:
    if each.group is None:
        raise InputError(f"The series {each.name!r} names no group.")
    try:
        return web.index(each.group)
    except InputError as error:
        raise InputError(f"The series {each.name!r}: {error}") from None


def _share(each: TimeSeries, group: int, web: BalancedWeb, given: Drivers) -> Floats:
    """(months,): the landings or discards that a series counts, over all that fishing kills."""
    takes = given.takes

    def by_month(usual: Floats, changes: Tracks) -> Floats:
        values = np.tile(usual, (len(changes.values), 1))
        values[:, changes.where] = np.where(
            changes.values < 0, usual[changes.where], changes.values
        )
        return values

    effort = by_month(np.ones(len(web.fleets)), given.effort)[:, takes.fleet]
    caught = by_month(ratio(takes.caught, web.biomass[takes.group]), given.catchability) * effort
    thrown = caught * by_month(takes.discarded, given.discarded)
    killed = caught - thrown * (1 - by_month(takes.lethal, given.lethal))
    own = counted = takes.group == group
    if each.fleet is not None:
        counted = own & (takes.fleet == find_name(each.fleet, web.fleets, "fleet"))
    part = caught - thrown if each.kind == Kind.LANDINGS else thrown
    return ratio(part[:, counted].sum(axis=1), killed[:, own].sum(axis=1))
