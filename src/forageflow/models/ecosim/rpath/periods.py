"""The kernel: taking blocks of runs through the periods of a timeline."""

from typing import NamedTuple

import numpy as np

from forageflow.foodweb.forcing import MONTHS
from forageflow.models.ecosim import inputs as slot
from forageflow.models.ecosim.blocks import load, store, write
from forageflow.models.ecosim.budget import FISHING_CEILING
from forageflow.models.ecosim.cohorts import NUMBERS, count
from forageflow.models.ecosim.inputs import Fleets, Timeline, set_fishing, set_inputs
from forageflow.models.ecosim.lanes import LOG_LIMIT, exp, inner, log, rows_of, spread, where_less
from forageflow.models.ecosim.layout import LANES, RUNAWAY, Items
from forageflow.models.ecosim.rpath import layout as at
from forageflow.models.ecosim.rpath.ages import MATURITY, AgeTable, pass_month
from forageflow.models.ecosim.rpath.layout import Stiffness, Topology, Web, Workspace
from forageflow.models.ecosim.rpath.rates import rates
from forageflow.models.ecosim.rpath.stepper import advance
from forageflow.support.arrays import Floats
from forageflow.support.compiled import kernel

_LOG_RUNAWAY = float(np.log(RUNAWAY))


class Webs(NamedTuple):
    """Each has a row for each draw."""

    flow: Floats
    constants: Floats
    stages: Floats


class Scratch(NamedTuple):
    """A block's arrays that the integrator does not see."""

    inputs: Floats
    cohorts: Floats
    stages: Floats
    record: Floats


@inner
def _hold(links: Topology, web: Web, ages: AgeTable, work: Workspace, own: Scratch) -> None:
    """Set the biomasses that are forced in this period. A stage's cohorts keep their mix."""
    state, stages = rows_of(work.state, 0), len(links.paced) // 2
    for k in range(len(web.held)):
        group = web.held[k]
        forced = own.inputs[slot.FORCED_BIOMASS, group, 0]
        rows_of(web.now, at.FREE)[k] = 0.0 if forced > 0.0 else 1.0
        if forced > 0.0:
            level = log(forced * rows_of(web.groups, at.PER_BIOMASS)[group])
            jump, state[group] = level - state[group], level
            for stage in range(stages):
                if links.paced[stage] == group:
                    state[links.paced[stages + stage]] += jump
                    first = ages.first_cohort[ages.first_class[stage]]
                    for cohort in range(first, ages.first_cohort[ages.first_class[stage + 1]]):
                        rows_of(own.cohorts, NUMBERS)[cohort] *= exp(jump)


@inner
def _set_rates(links: Topology, fleets: Fleets, web: Web, work: Workspace, inputs: Floats) -> None:
    """Bring growth, mortality and the inflow of the dead into line with the inputs."""
    groups, now, pools = web.groups, web.now, len(links.pools)
    level, fishing = rows_of(work.rates, at.LEVEL), rows_of(now, at.FISHING)
    biomass, deaths = rows_of(groups, at.BIOMASS), rows_of(inputs, slot.DEATHS)
    set_fishing(fleets, inputs, rows_of(web.catchability, 0), biomass, level, fishing, web.discards)
    for group in range(groups.shape[1]):
        factor = rows_of(inputs, slot.PRODUCTION)[group]
        rows_of(now, at.GROWTH)[group] = rows_of(groups, at.EFFICIENCY)[group] * factor
        natural = rows_of(groups, at.OTHER_MORTALITY)[group] * deaths[group]
        natural += rows_of(groups, at.LEAVING)[group]
        rows_of(now, at.MORTALITY)[group] = natural + fishing[group]
    for k in range(pools):
        per_biomass = rows_of(groups, at.PER_BIOMASS)[links.pools[k]]
        for group in range(groups.shape[1]):
            remains = rows_of(web.waste, 2 * pools + k)[group] * deaths[group]
            rows_of(web.dead, k)[group] = remains + rows_of(web.discards, k)[group] * per_biomass


@inner
def _force_mortality(web: Web, work: Workspace, inputs: Floats) -> None:
    """Fish what a forced Z leaves, from the rates with no added fishing."""
    fishing, mortality = rows_of(web.now, at.FISHING), rows_of(web.now, at.MORTALITY)
    for group in range(web.groups.shape[1]):
        if inputs[slot.FORCED_Z, group, 0] > 0.0:
            natural = rows_of(work.rates, at.LOSS)[group] - fishing[group]
            left = rows_of(inputs, slot.FORCED_Z)[group] - natural
            left *= rows_of(inputs, slot.FORCED_SCALE)[group]
            left = where_less(left, 0.0, 0.0, left * rows_of(inputs, slot.FLEET_SCALE)[group])
            mortality[group] += left - fishing[group]
            fishing[group] = left


@inner
def _pace_stages(links: Topology, web: Web, ages: AgeTable, work: Workspace, own: Scratch) -> None:
    """Take the cohorts through a month at today's rates, and set the stages to follow them."""
    state, level = rows_of(work.state, 0), rows_of(work.rates, at.LEVEL)
    pace, stages = rows_of(web.now, at.PACE), len(links.paced) // 2
    for stage in range(stages):
        group = links.paced[stage]
        # Immigrants have their stage's mix of ages. They add numbers, and are no part of a ration.
        arriving = rows_of(web.groups, at.SUPPLY)[group]
        joined = log(1.0 + (exp(arriving / MONTHS) - 1.0) / level[group])
        pace[stage] = rows_of(work.rates, at.LOSS)[group] - MONTHS * joined
        growth = rows_of(work.rates, at.GAIN)[group] * level[group] - arriving
        usual = level[links.paced[stages + stage]] * rows_of(web.groups, at.PB)[group]
        pace[stages + stage] = where_less(growth, 0.0, 0.0, growth / usual)
    pass_month(ages, own.cohorts, own.stages, pace, rows_of(own.inputs, slot.EGGS))
    for k in range(2 * stages):
        ahead = where_less(pace[k], -LOG_LIMIT, -LOG_LIMIT, pace[k])
        pace[k] = (where_less(LOG_LIMIT, ahead, LOG_LIMIT, ahead) - state[links.paced[k]]) * MONTHS
        rows_of(work.stages, 0)[links.paced[k]] = pace[k]


@inner
def _note_failures(groups: int, work: Workspace, time: float) -> None:
    clock, largest = work.clock, spread(-np.inf)
    for group in range(groups):
        own = rows_of(work.state, 0)[group]
        largest = where_less(largest, own, own, largest)
    rows_of(clock, 0)[at.VERDICT] = largest
    for lane in range(LANES):
        ran_away = clock[0, at.VERDICT, lane] >= _LOG_RUNAWAY
        if (ran_away or clock[0, at.STUCK_ROW, lane] >= 0.0) and clock[0, at.STUCK_AT, lane] < 0.0:
            clock[0, at.STUCK_AT, lane] = time - clock[0, at.TIME_LEFT, lane]
            clock[0, at.RAN_AWAY, lane] = ran_away
            for group in range(groups if ran_away else 0):
                if work.state[0, group, lane] == clock[0, at.VERDICT, lane]:
                    clock[0, at.STUCK_ROW, lane] = group


@inner
def _record(
    links: Topology, web: Web, ages: AgeTable, work: Workspace, own: Scratch, detailed: bool
) -> None:
    """Fill in a row of `Records`, and start the catches afresh."""
    out, state, now = rows_of(own.record, 0), rows_of(work.state, 0), web.now
    groups, harvested, stages = web.groups.shape[1], len(web.harvested), len(links.paced) // 2
    biomass, spawners = rows_of(web.groups, at.BIOMASS), 2 * groups + 2 * harvested
    detail = spawners + stages
    for group in range(groups):
        out[group] = exp(state[group])
        out[groups + group] = rows_of(now, at.TAKEN)[group] * biomass[group]
        rows_of(now, at.TAKEN)[group] = 0.0
        if detailed:
            out[detail + group] = rows_of(now, at.FISHING)[group]
            out[detail + groups + group] = rows_of(work.rates, at.LOSS)[group]
            out[detail + 2 * groups + group] = 1.0
    for k in range(2 * harvested):
        caught, state[groups + stages + k] = state[groups + stages + k], 0.0
        caught *= biomass[web.harvested[k % harvested]]
        out[2 * groups + k] = where_less(caught, 0.0, 0.0, caught)
    for k in range(harvested if detailed else 0):
        group = web.harvested[k]
        pursued = rows_of(now, at.DEMAND)[k] / out[group]
        most = FISHING_CEILING + rows_of(web.groups, at.PB)[group]
        out[detail + group] += rows_of(now, at.ADDED)[k] + where_less(pursued, most, pursued, most)
    for stanza in range(len(ages.stanzas)):
        for stage in range(ages.first_stage[stanza], ages.first_stage[stanza + 1]):
            first = ages.first_cohort[ages.first_class[stage]]
            end = ages.first_cohort[ages.first_class[stage + 1]]
            mature, mean = count(own.cohorts, first, end, ages.stanzas[stanza, MATURITY])
            out[spawners + stage] = mature * out[links.paced[stage]] * biomass[links.paced[stage]]
            if detailed:
                out[detail + 3 * groups + stage] = mean


@inner
def _compare(
    items: Items, block: int, first: int, row: int, record: Floats, clock: Floats, groups: int
) -> None:
    """Note how far each twin, the items from `first` on, is from its web."""
    for lane in range(max(first - block * LANES, 0), LANES):
        run, widest, where = items.run[block * LANES + lane], clock[0, at.WIDEST_GAP, lane], -1
        for group in range(groups):
            found = items.results[run, np.uint64(row), group]
            gap = abs(found - record[0, group, lane])
            if gap > widest and gap > widest * found:
                widest, where = gap / max(found, 1.0), group
        if where >= 0 and clock[0, at.WIDEST_GAP, lane] <= clock[0, at.TOO_WIDE, lane]:
            clock[0, at.GAP_YEAR, lane], clock[0, at.GAP_GROUP, lane] = row, where
        clock[0, at.WIDEST_GAP, lane] = widest


@inner
def _begin(
    links: Topology, webs: Webs, items: Items, block: int, web: Web, work: Workspace, own: Scratch
) -> None:
    """Load a block's constants and its state."""
    groups, pools, start = web.groups, len(links.pools), np.int64(0)
    load(webs.flow, items.draw, block, start, web.flow)
    end = load(webs.constants, items.draw, block, start, groups)
    end = load(webs.constants, items.draw, block, end, web.waste)
    load(webs.constants, items.draw, block, end, web.catchability)
    load(webs.stages, items.draw, block, start, own.stages)
    load(items.states, items.place, block, start, own.cohorts)
    logs = groups.shape[1] + len(links.paced) // 2
    for lane in range(LANES):
        place = items.place[block * LANES + lane]
        for row in range(work.state.shape[1]):
            work.state[0, row, lane] = (
                items.states[place, 2 * own.cohorts.shape[1] + row] if row < logs else 0.0
            )
        run = min(items.run[block * LANES + lane], len(items.vulnerabilities) - 1)
        for arena in range(len(links.arenas) - 1):
            web.vulnerability[0, arena, lane] = items.vulnerabilities[run, links.arenas[arena, 3]]
    for group in range(groups.shape[1]):
        fleets = rows_of(groups, at.FLEETS)[group]
        natural = rows_of(groups, at.OTHER_MORTALITY)[group] + rows_of(groups, at.LEAVING)[group]
        rows_of(web.now, at.GROWTH)[group] = rows_of(groups, at.EFFICIENCY)[group]
        rows_of(web.now, at.FISHING)[group] = fleets
        rows_of(web.now, at.MORTALITY)[group] = natural + fleets
        for k in range(pools):
            rows_of(web.dead, k)[group] = rows_of(web.waste, pools + k)[group]


@kernel(_nrt=False)
def run_periods(
    links: Topology,
    stiffness: Stiffness,
    ages: AgeTable,
    fleets: Fleets,
    timeline: Timeline,
    webs: Webs,
    items: Items,
    clocks: Floats,
    twins_from: int,
    forces_mortality: bool,
    web: Web,
    work: Workspace,
    own: Scratch,
) -> None:
    """Take each item through the years, and leave its state and its clock in their rows.

    A state is the cohorts and then the logs. A timeline of no years gives the gain and the loss of
    each group as the one record.
    """
    groups, periods, inputs = web.groups.shape[1], timeline.periods, own.inputs
    state, now, start = rows_of(work.state, 0), web.now, np.int64(0)
    level, first_rates = rows_of(work.rates, at.LEVEL), rows_of(work.stages, 0)
    for block in range(len(items.place) // LANES):
        _begin(links, webs, items, block, web, work, own)
        load(clocks, items.place, block, start, work.clock)
        row = start
        if not timeline.years:
            rates(links, web, state, work.rates, first_rates)
            for group in range(groups):
                rows_of(own.record, 0)[group] = rows_of(work.rates, at.GAIN)[group]
                rows_of(own.record, 0)[groups + group] = rows_of(work.rates, at.LOSS)[group]
            write(items.results, items.run, block, twins_from, row, own.record)
        for step in range(timeline.years * periods):
            set_inputs(timeline, items.run, block, np.int64(step), inputs)
            for k in range(len(web.harvested) if step % periods == 0 else 0):
                rows_of(now, at.ASSESSED)[k] = exp(state[web.harvested[k]])
            _hold(links, web, ages, work, own)
            if timeline.changes_rates:
                for group in range(groups):
                    level[group] = exp(state[group])
                _set_rates(links, fleets, web, work, inputs)
            if forces_mortality:
                for k in range(len(web.harvested)):
                    rows_of(now, at.ADDED)[k] = rows_of(now, at.DEMAND)[k] = 0.0
                rates(links, web, state, work.rates, first_rates)
                _force_mortality(web, work, inputs)
            for k in range(len(web.harvested)):
                group = web.harvested[k]
                catch = rows_of(inputs, slot.ADDED_CATCH)[group]
                quota = rows_of(inputs, slot.QUOTA)[group] * rows_of(now, at.ASSESSED)[k]
                rows_of(now, at.ADDED)[k] = rows_of(inputs, slot.ADDED_F)[group]
                rows_of(now, at.DEMAND)[k] = quota + catch / rows_of(web.groups, at.BIOMASS)[group]
            if len(links.paced):
                rates(links, web, state, work.rates, first_rates)
                _pace_stages(links, web, ages, work, own)
            advance(links, web, stiffness, work, 1.0 / periods, len(links.paced) > 0)
            _hold(links, web, ages, work, own)
            _note_failures(groups, work, timeline.first_year + (step + 1) / periods)
            for group in range(groups):
                taken = rows_of(now, at.AREA)[group] * rows_of(now, at.FISHING)[group]
                rows_of(now, at.TAKEN)[group] += where_less(0.0, taken, taken, 0.0)
            if timeline.stops[step % periods]:
                if timeline.detailed:
                    rates(links, web, state, work.rates, first_rates)
                _record(links, web, ages, work, own, timeline.detailed)
                write(items.results, items.run, block, twins_from, row, own.record)
                if step % periods == periods - 1 and twins_from < len(items.states):
                    _compare(items, block, twins_from, row, own.record, work.clock, groups)
                row += 1
        store(clocks, block, start, work.clock)
        end = store(items.states, block, start, own.cohorts)
        for lane in range(min(LANES, len(items.states) - block * LANES)):
            for k in range(groups + len(links.paced) // 2):
                items.states[block * LANES + lane, end + k] = work.state[0, k, lane]
