"""The fishing and biomasses that a scenario and its time series impose, month by month."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from forageflow.errors import InputError
from forageflow.foodweb.forcing import LARGEST
from forageflow.foodweb.scenario import Scenario
from forageflow.foodweb.series import DataSet, SeriesKind, TimeSeries
from forageflow.foodweb.web import FoodWeb
from forageflow.support.arrays import Floats, Ints
from forageflow.support.names import find_name

UNSET = -1.0
"""In a month for which nothing is forced."""
MOST_FORCED_FISHING = 3.0
"""A series' forced catch is pursued with at most this F, per year."""

_SHARES = (SeriesKind.DISCARD_SHARE, SeriesKind.DISCARD_MORTALITY)
_BY_TAKE = (*_SHARES, SeriesKind.CATCHABILITY)
_ZERO_COUNTS = (*_SHARES, SeriesKind.EFFORT, SeriesKind.FORCED_FISHING)
"""In the other drivers, as in references, 0 is a missing value."""


class Tracks(NamedTuple):
    """Values that change over time, for some groups, fleets or takes."""

    where: Ints
    values: Floats
    """(months, where)"""


class Takes(NamedTuple):
    """Each pair of a fleet and a group that it catches, in the balanced web."""

    group: Ints
    fleet: Ints
    caught: Floats
    """Landings and discards, dead or alive."""
    discarded: Floats
    """The share of that which is discarded."""
    lethal: Floats
    """The share of discards that die."""


@dataclass(frozen=True, eq=False)
class Drivers:
    """A history, checked against a web. Tracks of groups, and catchability, may be `UNSET`."""

    takes: Takes
    effort: Tracks
    catchability: Tracks
    """By take, as are the next two: F for each unit of effort."""
    discarded: Tracks
    lethal: Tracks
    fishing: Tracks
    """By group, as are the rest."""
    catch: Tracks
    mortality: Tracks
    biomass: Tracks


def drivers(web: FoodWeb, scenario: Scenario, series: DataSet, months: int) -> Drivers:
    """Lay out the first `months` months. A series overrides the scenario where it has a value."""
    takes = _takes(web, scenario, series)
    found: dict[SeriesKind, dict[int, Floats]] = {kind: {} for kind in SeriesKind}
    for kind, shapes, known, noun in (
        (SeriesKind.EFFORT, scenario.effort, web.fleets, "fleet"),
        (SeriesKind.FORCED_FISHING, scenario.fishing, web.names, "group"),
    ):
        for name, shape in shapes.items():
            values = within_bounds(shape.over(months), f"The scenario's fishing of {name!r}")
            found[kind][find_name(name, known, noun)] = values
    usual = {
        SeriesKind.EFFORT: np.ones(len(web.fleets)),
        SeriesKind.DISCARD_SHARE: takes.discarded,
        SeriesKind.DISCARD_MORTALITY: takes.lethal,
    }
    for each in series.drivers:
        values = each.over(months)
        given = values >= 0 if each.kind in _ZERO_COUNTS else values > 0
        within_bounds(
            values[given], f"The series {each.name!r}", 1 if each.kind in _SHARES else None
        )
        for place in _places(each, web, takes):
            before = usual[each.kind][place] if each.kind in usual else UNSET
            found[each.kind][place] = np.where(given, values, found[each.kind].get(place, before))
    for values in found[SeriesKind.FORCED_MORTALITY].values():
        # In EwE a forced Z stays until the series gives another.
        values[:] = values[np.maximum.accumulate(np.where(values > 0, np.arange(months), 0))]
    return Drivers(
        takes,
        effort=tracks(found[SeriesKind.EFFORT], months),
        catchability=tracks(found[SeriesKind.CATCHABILITY], months),
        discarded=tracks(found[SeriesKind.DISCARD_SHARE], months),
        lethal=tracks(found[SeriesKind.DISCARD_MORTALITY], months),
        fishing=tracks(found[SeriesKind.FORCED_FISHING], months),
        catch=tracks(found[SeriesKind.FORCED_CATCH], months),
        mortality=tracks(found[SeriesKind.FORCED_MORTALITY], months),
        biomass=tracks(found[SeriesKind.FORCED_BIOMASS], months),
    )


def tracks(given: Mapping[int, Floats], months: int) -> Tracks:
    """Put monthly values side by side."""
    values = np.array(list(given.values())).reshape(len(given), months)
    return Tracks(np.array(list(given), dtype=np.int64), values.T)


def within_bounds(values: Floats, label: str, most: float | None = None) -> Floats:
    """Return the values, or refuse them if any is negative or too large."""
    if (wrong := ~((values >= 0) & (values <= (most or LARGEST)))).any():
        raise InputError(
            f"{label} must be from 0 to {most or LARGEST:g}, not {values[wrong][0]:g}."
        )
    return values


def _position(each: TimeSeries, web: FoodWeb, noun: str) -> int:
    name, known = (each.fleet, web.fleets) if noun == "fleet" else (each.group, web.names)
    if name is None:
        raise InputError(f"The series {each.name!r} names no {noun}.")
    try:
        return find_name(name, known, noun)
    except InputError as error:
        raise InputError(f"The series {each.name!r}: {error}") from None


def _places(each: TimeSeries, web: FoodWeb, takes: Takes) -> Iterable[int]:
    """List the groups, fleets or takes that a series drives."""
    if each.kind == SeriesKind.FORCING:
        return []
    if each.kind not in _BY_TAKE:
        return [_position(each, web, "fleet" if each.kind == SeriesKind.EFFORT else "group")]
    chosen = takes.fleet == _position(each, web, "fleet")
    if each.group is not None:
        chosen &= takes.group == _position(each, web, "group")
    return map(int, np.flatnonzero(chosen))


def _takes(web: FoodWeb, scenario: Scenario, series: DataSet) -> Takes:
    thrown = web.discards.copy()
    for (name, fleet_name), alive in scenario.live_discards.items():
        thrown[web.index(name), find_name(fleet_name, web.fleets, "fleet")] += alive
    caught = web.landings + thrown
    taken = caught > 0
    for each in series.drivers:
        if each.kind == SeriesKind.CATCHABILITY:
            taken[_position(each, web, "group"), _position(each, web, "fleet")] = True
    group, fleet = np.nonzero(taken)
    caught, thrown = caught[taken], thrown[taken]
    return Takes(
        group,
        fleet,
        caught,
        discarded=np.divide(thrown, caught, out=np.zeros(len(group)), where=caught > 0),
        lethal=np.divide(web.discards[taken], thrown, out=np.ones(len(group)), where=thrown > 0),
    )
