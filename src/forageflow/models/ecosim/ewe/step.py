"""The kernel of a scenario: one Runge-Kutta step a month, with fast groups set near their rest."""

import numpy as np

from forageflow.foodweb.forcing import MONTHS
from forageflow.models.ecosim import inputs as slot
from forageflow.models.ecosim.blocks import load, store, write
from forageflow.models.ecosim.cohorts import count
from forageflow.models.ecosim.ewe import layout as at
from forageflow.models.ecosim.ewe.cohorts import pass_month
from forageflow.models.ecosim.ewe.layout import Ages, Block, Mediators, Structure, Work
from forageflow.models.ecosim.ewe.rates import feed, fill_pools, grow_and_die, harvest, mediate
from forageflow.models.ecosim.inputs import Fleets, Timeline, set_fishing, set_inputs
from forageflow.models.ecosim.lanes import exp, inner, log, rows_of, spread, where_less
from forageflow.models.ecosim.layout import LANES, RUNAWAY, Items
from forageflow.support.arrays import Floats
from forageflow.support.compiled import kernel

MOST_VULNERABILITY = 1e8
LEAST_REFUGE = 1e-10
"""V - 1, which keeps a link with V = 1 defined when its predator does not search."""
FAST_LOSS = 24.0
"""A group with no stages is fast if its loss over its biomass starts above this, per year."""
STABLE_LOSS = 2.785 * MONTHS
"""Above this loss, a monthly step makes a group that is not fast grow where it should fall."""
LEAST_BIOMASS = 1e-20
"""t/km²"""
LEAST_RISK = 1e-10

_WEIGHTS = np.array([1.0, 2.0, 2.0, 1.0]) / 6.0
_REACH = np.array([0.5, 0.5, 1.0, 1.0]) / MONTHS


@inner
def _take_stage(constants: Floats, state: Floats, work: Work, stage: int) -> None:
    """Move the trial biomasses on to the next stage of the step, or after the last to its end."""
    rows, weight = work.rows, _WEIGHTS[stage]
    trial, slope = rows_of(rows, at.TRIAL), rows_of(rows, at.SLOPE)
    for group in range(constants.shape[1]):
        gain, loss = rows_of(rows, at.GAIN)[group], rows_of(rows, at.LOSS)[group]
        if stage == 0:
            slope[group] = rows_of(rows, at.MEAN_ADDED)[group] = 0.0
            rows_of(rows, at.FIRST_LOSS)[group] = loss
            rows_of(rows, at.FIRST_EATEN)[group] = rows_of(rows, at.EATEN)[group]
            ration = rows_of(rows, at.INTAKE)[group] * rows_of(constants, at.PER_INTAKE)[group]
            rows_of(rows, at.FIRST_RATION)[group] = ration / rows_of(rows, at.DRIVE)[group]
        added = rows_of(rows, at.ADDED)[group]
        rows_of(rows, at.MEAN_ADDED)[group] += weight * added
        rows_of(rows, at.ADDED_TOOK)[group] += weight * added * trial[group]
        rows_of(rows, at.FELL_SHORT)[group] += weight * rows_of(rows, at.SHORT)[group]
        loss += added * trial[group]
        slope[group] += weight * (gain - loss)
        level = rows_of(state, at.LEVEL)[group]
        ahead = level + _REACH[stage] * (slope[group] if stage == 3 else gain - loss)
        settled = 0.5 * (level + where_less(0.0, loss, gain * trial[group] / loss, 0.0))
        ahead = where_less(0.0, rows_of(state, at.FAST)[group], settled, ahead)
        least = LEAST_BIOMASS * rows_of(constants, at.PER_BIOMASS)[group]
        trial[group] = where_less(ahead, least, least, ahead)


@inner
def _end_step(web: Structure, constants: Floats, state: Floats, work: Work, month: int) -> None:
    """Keep the step's result, but for life stages, and adjust feeding times."""
    rows, level, time = work.rows, rows_of(state, at.LEVEL), rows_of(state, at.TIME)
    strained, least = rows_of(state, at.STRAINED), web.least_feeding_time
    for group in range(len(web.traits)):
        fast = rows_of(state, at.FAST)[group]
        if not web.traits[group, at.IS_STAGE]:
            mortality = rows_of(rows, at.FIRST_LOSS)[group] / level[group]
            mortality += rows_of(rows, at.MEAN_ADDED)[group]
            fall = rows_of(rows, at.SLOPE)[group] / level[group]
            since = where_less(strained[group], month, strained[group], month)
            since = where_less(0.0, fast, strained[group], since)
            unstable = where_less(STABLE_LOSS, mortality, since, strained[group])
            strained[group] = where_less(fall, -MONTHS, since, unstable)
            level[group] = rows_of(rows, at.TRIAL)[group]

        risk = rows_of(rows, at.FIRST_EATEN)[group] * rows_of(constants, at.PER_BIOMASS)[group]
        risk = risk / level[group] + rows_of(constants, at.OTHER_MORTALITY)[group] + LEAST_RISK
        aversion, rate = web.traits[group, at.RISK_AVERSION], web.traits[group, at.TIME_RATE]
        wanted = (
            1.0 - aversion + aversion * (rows_of(constants, at.RISK)[group] + LEAST_RISK) / risk
        )
        ration, most = rows_of(rows, at.FIRST_RATION)[group], web.traits[group, at.MAX_TIME]
        adjusted = least + (1.0 - least) * time[group] * (1.0 - rate + rate * wanted / ration)
        adjusted = where_less(fast, where_less(0.0, ration, 1.0, 0.0), adjusted, time[group])
        time[group] = where_less(most, adjusted, most, adjusted)


@inner
def _end_month(state: Floats, work: Work, month: int) -> None:
    level, failed = rows_of(state, at.LEVEL), rows_of(state, at.FAILED)
    for group in range(state.shape[1]):
        since = where_less(failed[group], month, failed[group], month)
        failed[group] = where_less(level[group], RUNAWAY, failed[group], since)
        fishing = rows_of(work.rows, at.FISHING)[group]
        rows_of(work.rows, at.FLEETS_TOOK)[group] += fishing * level[group]


@inner
def _record(ages: Ages, timeline: Timeline, own: Block, work: Work) -> None:
    """Fill in a row of `Records`, and start the catches afresh."""
    rows, level, out = work.rows, rows_of(own.state, at.LEVEL), rows_of(work.record, 0)
    groups, harvested, stages = own.state.shape[1], len(timeline.harvested), len(ages.group)
    biomass, spawners = rows_of(own.groups, at.BIOMASS), 2 * groups + 2 * harvested
    detail = spawners + stages
    for k in range(harvested):
        group = timeline.harvested[k]
        share = biomass[group] / MONTHS
        out[2 * groups + k] = rows_of(rows, at.ADDED_TOOK)[group] * share
        out[2 * groups + harvested + k] = rows_of(rows, at.FELL_SHORT)[group] * share
    for group in range(groups):
        out[group] = level[group]
        out[groups + group] = rows_of(rows, at.FLEETS_TOOK)[group] * biomass[group] / MONTHS
        rows_of(rows, at.FLEETS_TOOK)[group] = 0.0
        rows_of(rows, at.ADDED_TOOK)[group] = rows_of(rows, at.FELL_SHORT)[group] = 0.0
        if timeline.detailed:
            added = rows_of(rows, at.MEAN_ADDED)[group]
            out[detail + group] = rows_of(rows, at.FISHING)[group] + added
            loss = rows_of(rows, at.FIRST_LOSS)[group]
            out[detail + groups + group] = loss / level[group] + added
            out[detail + 2 * groups + group] = rows_of(own.state, at.TIME)[group]
    for stanza in range(len(ages.stanzas)):
        for stage in range(ages.first_stage[stanza], ages.first_stage[stanza + 1]):
            first, end = ages.first_cohort[stage], ages.first_cohort[stage + 1]
            mature, mean = count(own.cohorts, first, end, ages.stanzas[stanza, at.MATURITY])
            group, spawning = ages.group[stage], ages.spawning_share[stage]
            out[spawners + stage] = mature * level[group] * biomass[group] * spawning
            if timeline.detailed:
                out[detail + 3 * groups + stage] = mean


@inner
def _hold_biomass(own: Block, inputs: Floats) -> None:
    """Overwrite the biomasses that are forced in this month."""
    for group in range(own.state.shape[1]):
        forced = inputs[slot.FORCED_BIOMASS, group, 0]
        if forced > 0.0:
            per_biomass = rows_of(own.groups, at.PER_BIOMASS)[group]
            rows_of(own.state, at.LEVEL)[group] = forced * per_biomass


@inner
def _begin(
    web: Structure, flow: Floats, constants: Floats, items: Items, block: int, own: Block
) -> None:
    """Load a block's constants and its state, and work out its links from Q0 and V."""
    start, links = np.int64(0), own.links
    end = load(constants, items.draw, block, start, own.groups)
    end = load(constants, items.draw, block, end, own.stages)
    end = load(constants, items.draw, block, end, own.catchability)
    load(constants, items.draw, block, end, own.term_weights)
    end = load(items.states, items.place, block, start, own.state)
    load(items.states, items.place, block, end, own.cohorts)
    for lane in range(LANES):
        run = min(items.run[block * LANES + lane], len(items.vulnerabilities) - 1)
        for link in range(links.shape[1]):
            spare = min(
                max(items.vulnerabilities[run, link] - 1.0, LEAST_REFUGE), MOST_VULNERABILITY
            )
            links[at.MOST_FLOW, link, lane] = flow[items.draw[block * LANES + lane], link] * (
                1 + spare
            )
            links[at.REFUGE, link, lane] = spare / 2.0
    preference = rows_of(links, at.PREFERENCE)
    for group in range(len(web.traits)):
        power, whole = web.traits[group, at.SWITCHING], spread(0.0)
        first, last = web.first_link[group], web.first_link[group + (1 if power else 0)]
        for link in range(first, last):
            stock = rows_of(own.groups, at.BIOMASS)[web.prey[link]]
            search = rows_of(links, at.MOST_FLOW)[link] / rows_of(links, at.REFUGE)[link]
            preference[link] = search * exp((power - 1.0) * log(stock))
            whole += preference[link]
        for link in range(first, last):
            preference[link] = where_less(0.0, whole, preference[link] / whole, 1.0)


@inner
def _start_month(fleets: Fleets, timeline: Timeline, own: Block, work: Work, month: int) -> None:
    """Set the month's fishing at the biomasses of its start."""
    rows, inputs, level = work.rows, work.inputs, rows_of(own.state, at.LEVEL)
    usual, biomass = rows_of(own.catchability, 0), rows_of(own.groups, at.BIOMASS)
    set_fishing(fleets, inputs, usual, biomass, level, rows_of(rows, at.FISHING), work.discards)
    for k in range(len(timeline.harvested)):
        group = timeline.harvested[k]
        if month < 0 or month % MONTHS == 0:
            rows_of(rows, at.ASSESSED)[group] = level[group]
        quota = rows_of(inputs, slot.QUOTA)[group] * rows_of(rows, at.ASSESSED)[group]
        catch = rows_of(inputs, slot.ADDED_CATCH)[group] / biomass[group]
        rows_of(rows, at.DEMAND)[group] = quota + catch
    _hold_biomass(own, inputs)
    for group in range(own.state.shape[1]):
        rows_of(rows, at.TRIAL)[group] = level[group]


@kernel(_nrt=False)
def run_months(
    web: Structure,
    mediators: Mediators,
    ages: Ages,
    fleets: Fleets,
    timeline: Timeline,
    flow: Floats,
    constants: Floats,
    by_link: bool,
    items: Items,
    own: Block,
    work: Work,
) -> None:
    """Take each item through whole years, and leave its state in its row.

    A run from the balanced web first finds that web's rates, which say who is fast.
    """
    groups, state, inputs = len(web.traits), own.state, rows_of(work.inputs, 0)
    for block in range(len(items.place) // LANES):
        _begin(web, flow, constants, items, block, own)
        row = np.int64(0)
        for month in range(0 if timeline.first_year else -1, timeline.years * MONTHS):
            elapsed = timeline.first_year * MONTHS + month
            set_inputs(timeline, items.run, block, month, work.inputs)
            for k in range(len(mediators.targets)):
                rows_of(work.rows, at.UNMEDIATED)[k] = inputs[mediators.targets[k]]
            _start_month(fleets, timeline, own, work, month)
            for stage in range(4):
                mediate(mediators, rows_of(own.term_weights, 0), groups, work)
                feed(web, own.groups, own.links, state, work, by_link)
                grow_and_die(web, own.groups, state, work)
                fill_pools(web, own.groups, state, work, elapsed <= 0 and stage == 0)
                if month < 0:
                    break
                harvest(timeline.harvested, own.groups, work)
                _take_stage(own.groups, state, work, stage)
            if month < 0:
                for group in range(groups):
                    loss, slow = rows_of(work.rows, at.LOSS)[group], web.traits[group, at.IS_STAGE]
                    rows_of(state, at.FAST)[group] = where_less(FAST_LOSS, loss, 1.0 - slow, 0.0)
                continue
            _end_step(web, own.groups, state, work, elapsed)
            pass_month(ages, own.groups, own.stages, own.cohorts, state, work)
            _hold_biomass(own, work.inputs)
            _end_month(state, work, elapsed)
            if timeline.stops[month % MONTHS]:
                _record(ages, timeline, own, work)
                write(items.results, items.run, block, len(items.states), row, work.record)
                row += 1
        end = store(items.states, block, np.int64(0), state)
        store(items.states, block, end, own.cohorts)
