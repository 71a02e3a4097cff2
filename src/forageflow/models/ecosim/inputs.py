"""All that can change from one period of a run to the next, as the kernels of both engines see it.

A period is a month, or a year if nothing changes within one. An input is named by its place: its
slot times the rows of a slot, plus its row.
"""

from typing import NamedTuple

from forageflow.models.ecosim.drivers import MOST_FORCED_FISHING
from forageflow.models.ecosim.lanes import Rows, inner, rows_of, where_less
from forageflow.models.ecosim.layout import LANES, Index
from forageflow.support.arrays import Floats

(
    ADDED_F,
    ADDED_CATCH,
    QUOTA,
    PRODUCTION,
    SUPPLY,
    DEATHS,
    HAZARD,
    NUTRIENT,
    EGGS,
    EFFORT,
    CATCHABILITY,
    KILLED,
    DUMPED,
    FORCED_F,
    FORCED_CATCH,
    FORCED_Z,
    FORCED_BIOMASS,
    FORCED_SCALE,
    FIXED_F,
    FLEET_SCALE,
    BY_LINK,
) = range(21)
"""`PRODUCTION` is the factor on all of a group's production, and `SUPPLY` that on primary
production or a pool's import. `DEATHS` is that on other mortality, to which `HAZARD` is added.
`KILLED` and `DUMPED` are the shares of a take that die, and that are discarded dead. `FIXED_F`
replaces all the fishing before it. `BY_LINK` runs on to the end of the array, with the factors on
each link's search rate and vulnerability in turn."""


class Timeline(NamedTuple):
    """The inputs of the years that are run."""

    first_year: int
    """Counted from 0."""
    years: int
    periods: int
    """In a year."""
    usual: Floats
    """By place: the value of every input in the balanced web."""
    shared_places: Index
    shared: Floats
    """(months, places): values that all runs take. Past its end, its last year repeats."""
    own_places: Index
    own: Floats
    """(runs, years, periods, places): factors on those, or else values. Any axis but the last may
    have length 1."""
    harvested: Index
    stops: Index
    """For each period of a year: 1 if a record is written at its end."""
    detailed: bool
    changes_rates: bool
    """Whether any input beyond added fishing, catches and quotas is set."""


class Fleets(NamedTuple):
    """What the fleets take, alike in all draws."""

    takes: Index
    """(takes, 2): the group and the fleet."""
    discard_fate: Floats
    """(fleets, pools)"""
    most: Floats
    """By group: catchability when it is scarce, over its balanced value."""


@inner
def set_inputs(timeline: Timeline, runs: Index, block: int, step: int, inputs: Floats) -> None:
    """Set the inputs of a period of this call, or for period -1 those of the balanced web."""
    values, own, rows = rows_of(inputs, 0), timeline.own, inputs.shape[1]
    year, period = step // timeline.periods, step % timeline.periods
    month = min(timeline.first_year + year, len(timeline.shared) // 12 - 1) * 12 + period
    for k in range(len(timeline.own_places)):
        place = timeline.own_places[k]
        values[place] = timeline.usual[place] if step < 0 else 1.0
    for k in range(len(timeline.shared_places)):
        place = timeline.shared_places[k]
        values[place] = timeline.usual[place] if step < 0 else timeline.shared[month, k]
    year, period = min(year, own.shape[1] - 1), min(period, own.shape[2] - 1)
    for k in range(len(timeline.own_places) if step >= 0 else 0):
        slot, row = timeline.own_places[k] // rows, timeline.own_places[k] % rows
        for lane in range(LANES):
            run = min(runs[block * LANES + lane], len(own) - 1)
            inputs[slot, row, lane] *= own[run, year, period, k]


@inner
def set_fishing(
    fleets: Fleets,
    inputs: Floats,
    catchability: Rows,
    biomass: Rows,
    level: Rows,
    fishing: Rows,
    discards: Floats,
) -> None:
    """Write the fleets' F at the period's start, and their discards for each unit of biomass."""
    scale = rows_of(inputs, FLEET_SCALE)
    for group in range(len(fleets.most)):
        fishing[group] = 0.0
        for k in range(len(discards)):
            rows_of(discards, k)[group] = 0.0
    for take in range(len(fleets.takes)):
        group, fleet = fleets.takes[take, 0], fleets.takes[take, 1]
        given = rows_of(inputs, CATCHABILITY)[take]
        caught = where_less(given, 0.0, catchability[take], given) * rows_of(inputs, EFFORT)[fleet]
        fishing[group] += caught * rows_of(inputs, KILLED)[take]
        dumped = caught * rows_of(inputs, DUMPED)[take] * scale[group] * biomass[group]
        for k in range(len(discards)):
            rows_of(discards, k)[group] += dumped * fleets.discard_fate[fleet, k]

    for group in range(len(fleets.most)):
        most, usual = fleets.most[group], fishing[group]
        if most != 1.0:
            usual *= most / (1.0 + (most - 1.0) * level[group])
        forced, catch = rows_of(inputs, FORCED_F)[group], rows_of(inputs, FORCED_CATCH)[group]
        if inputs[FORCED_CATCH, group, 0] > 0.0:
            forced = catch / (biomass[group] * level[group])
            forced = where_less(forced, MOST_FORCED_FISHING, forced, MOST_FORCED_FISHING)
        usual = where_less(forced, 0.0, usual, forced * rows_of(inputs, FORCED_SCALE)[group])
        fixed = rows_of(inputs, FIXED_F)[group]
        fishing[group] = where_less(fixed, 0.0, usual, fixed) * scale[group]
