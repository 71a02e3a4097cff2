"""The gain and loss of every group under a scenario, for one block of webs."""

from forageflow.models.ecosim import inputs as slot
from forageflow.models.ecosim.ewe import layout as at
from forageflow.models.ecosim.ewe.layout import Mediators, Structure, Work
from forageflow.models.ecosim.lanes import Lanes, Rows, exp, inner, log, rows_of, spread, where_less
from forageflow.models.ecosim.layout import LANES, Index
from forageflow.support.arrays import Floats

LEAST_NUTRIENT = 0.00101
"""Free nutrient, over its balanced value."""


@inner
def mediate(mediators: Mediators, weights: Rows, groups: int, work: Work) -> None:
    """Multiply the mediated inputs by their curves, at the trial biomasses."""
    inputs, effort = rows_of(work.inputs, 0), rows_of(work.inputs, slot.EFFORT)
    level, factor = rows_of(work.rows, at.TRIAL), rows_of(work.rows, at.MEDIATOR)
    spans, points = mediators.spans, mediators.curves.shape[1]
    for target in range(len(mediators.targets)):
        inputs[mediators.targets[target]] = rows_of(work.rows, at.UNMEDIATED)[target]
    for curve in range(len(mediators.curves)):
        total = spread(0.0)
        for term in range(spans[curve, 0], spans[curve + 1, 0]):
            source = mediators.terms[term]
            total += weights[term] * (level[source] if source < groups else effort[source - groups])
        point = total * spans[curve, 2] + 0.01
        factor[0] = where_less(1.0, point, where_less(point, points, point, points), 1.0)
        for lane in range(LANES):
            place = int(work.rows[at.MEDIATOR, 0, lane]) - 1
            work.rows[at.MEDIATOR, 0, lane] = mediators.curves[curve, place]
        for target in range(spans[curve, 1], spans[curve + 1, 1]):
            inputs[mediators.targets[target]] *= factor[0]


@inner
def feed(
    web: Structure, constants: Floats, links: Floats, state: Floats, work: Work, by_link: bool
) -> None:
    """Sum the flows by predator and by prey, and move each handling term towards its value."""
    level, logs = rows_of(work.rows, at.TRIAL), rows_of(work.rows, at.LOGS)
    eaten, liking = rows_of(work.rows, at.EATEN), rows_of(work.rows, at.LIKING)
    sought, hidden = rows_of(work.rows, at.SOUGHT), rows_of(work.rows, at.HIDDEN)
    pressure, time = rows_of(work.rows, at.PRESSURE), rows_of(state, at.TIME)
    factors = rows_of(work.inputs, slot.BY_LINK)
    most_flow, refuge = rows_of(links, at.MOST_FLOW), rows_of(links, at.REFUGE)
    groups, curved = len(web.traits), False
    for group in range(groups):
        eaten[group] = 0.0
        curved |= web.traits[group, at.SWITCHING] != 0.0 and web.traits[group, at.SWITCHING] != 1.0
    for group in range(groups if curved else 0):
        logs[group] = log(level[group])

    for group in range(groups):
        first, end = web.first_link[group], web.first_link[group + 1]
        power, max_ration = web.traits[group, at.SWITCHING], web.traits[group, at.MAX_RATION]
        appetite = level[group]
        if web.traits[group, at.IS_STAGE]:
            forced = rows_of(work.inputs, slot.FORCED_BIOMASS)[group]
            appetite = where_less(0.0, forced, appetite, rows_of(state, at.APPETITE)[group])
        effort = appetite * time[group] * (max_ration / (max_ration - 1.0))
        if power:
            total = spread(1e-300)
            for link in range(first, end):
                prey = web.prey[link]
                liking[link - first] = level[prey] if power == 1.0 else exp(power * logs[prey])
                total += rows_of(links, at.PREFERENCE)[link] * liking[link - first]
            effort /= total

        handling, intake = rows_of(state, at.HANDLING)[group], spread(0.0)
        for link in range(first, end):
            prey, k = web.prey[link], link - first
            exposed, search = time[prey], effort * liking[k] if power else effort
            if by_link:
                exposed, search = exposed * factors[2 * link + 1], search * factors[2 * link]
            wanted, safe = (
                most_flow[link] * level[prey] * exposed * search,
                refuge[link] * (1.0 + exposed),
            )
            sought[k], hidden[k], pressure[k] = wanted, safe, search
            intake += wanted / (safe * handling + search)
        ration = intake * rows_of(constants, at.PER_INTAKE)[group] / appetite
        handling = 0.5 * (1.0 + handling + handling * ration * (1.0 / max_ration))

        intake = rows_of(constants, at.IMPORTS)[group] * level[group]
        for link in range(first, end):
            flow = sought[link - first] / (hidden[link - first] * handling + pressure[link - first])
            eaten[web.prey[link]] += flow
            intake += flow
        rows_of(state, at.HANDLING)[group] = handling
        rows_of(work.rows, at.INTAKE)[group] = intake
        rows_of(work.rows, at.DRIVE)[group] = appetite


@inner
def _fertility(web: Structure, constants: Floats, work: Work) -> Lanes:
    """Return the factor that free nutrient puts on primary production."""
    bound, share = spread(0.0), web.free_nutrient_share
    for group in range(len(web.traits)):
        bound += rows_of(constants, at.NUTRIENT_SHARE)[group] * rows_of(work.rows, at.TRIAL)[group]
    free = (rows_of(work.inputs, slot.NUTRIENT)[0] - (1.0 - share) * bound) / share
    free = where_less(free, LEAST_NUTRIENT, LEAST_NUTRIENT, free)
    return 2.0 * free / (free + 1.0)


@inner
def grow_and_die(web: Structure, constants: Floats, state: Floats, work: Work) -> None:
    """Write each group's gain, its loss but for added fishing, and its waste."""
    fertility, inputs, rows = _fertility(web, constants, work), work.inputs, work.rows
    for group in range(len(web.traits)):
        level, intake = rows_of(rows, at.TRIAL)[group], rows_of(rows, at.INTAKE)[group]
        most, exposed = web.traits[group, at.MAX_PB], web.traits[group, at.EXPOSED_SHARE]
        supply = rows_of(constants, at.POOL_INPUT)[group]
        if constants[at.PRODUCTION, group, 0]:
            primary = rows_of(constants, at.PRODUCTION)[group] * fertility * most * level
            supply += primary / (1.0 + (most - 1.0) * level)
        made = rows_of(constants, at.GROWTH)[group] * intake
        made += rows_of(inputs, slot.SUPPLY)[group] * supply
        made *= rows_of(inputs, slot.PRODUCTION)[group]
        rows_of(rows, at.GAIN)[group] = made + rows_of(constants, at.IMMIGRATION)[group]

        hazard = rows_of(inputs, slot.HAZARD)[group]
        hazard *= rows_of(constants, at.PER_OTHER_MORTALITY)[group]
        deaths = rows_of(inputs, slot.DEATHS)[group] * (1.0 + hazard)
        rows_of(rows, at.WASTE)[group] = (
            rows_of(constants, at.UNASSIMILATED)[group] * intake
            + rows_of(constants, at.REMAINS)[group] * deaths * level
        )
        deaths *= rows_of(constants, at.OTHER_MORTALITY)[group]
        deaths *= 1.0 - exposed + exposed * rows_of(state, at.TIME)[group]
        eaten = rows_of(rows, at.EATEN)[group]
        predation = eaten * rows_of(constants, at.PER_BIOMASS)[group]
        leaving = rows_of(constants, at.EMIGRATION)[group]
        if inputs[slot.FORCED_Z, group, 0] > 0.0:
            left = rows_of(inputs, slot.FORCED_Z)[group] - predation / level - deaths - leaving
            left *= (
                rows_of(inputs, slot.FORCED_SCALE)[group] * rows_of(inputs, slot.FLEET_SCALE)[group]
            )
            rows_of(rows, at.FISHING)[group] = where_less(left, 0.0, 0.0, left)
        if web.traits[group, at.ADDITIVE] != 1.0:
            slack, usual = (
                rows_of(constants, at.COMPENSATION)[group],
                rows_of(constants, at.PER_EATEN),
            )
            deaths *= (1.0 + slack) / (1.0 + slack * eaten * usual[group])
        mortality = deaths + leaving + rows_of(rows, at.FISHING)[group]
        rows_of(rows, at.LOSS)[group] = predation + mortality * level


@inner
def fill_pools(web: Structure, constants: Floats, state: Floats, work: Work, settle: bool) -> None:
    """Add the flows of detritus. With `settle`, first set the outflows that hold pools steady."""
    level, waste = rows_of(work.rows, at.TRIAL), rows_of(work.rows, at.WASTE)
    for k in range(len(web.pools)):
        pool, remains, discards = web.pools[k], spread(0.0), spread(0.0)
        for group in range(len(web.traits)):
            remains += web.fate[k, group] * waste[group]
            discards += rows_of(work.discards, k)[group] * level[group]
        per_biomass = rows_of(constants, at.PER_BIOMASS)[pool]
        if settle:
            spare = (remains - rows_of(work.rows, at.EATEN)[pool]) * per_biomass
            spare = (spare + rows_of(constants, at.POOL_SPARE)[pool]) / level[pool]
            rows_of(state, at.OUTFLOW)[pool] = where_less(spare, 0.0, 0.0, spare)
        rows_of(work.rows, at.GAIN)[pool] += (remains + discards) * per_biomass
        rows_of(work.rows, at.LOSS)[pool] += rows_of(state, at.OUTFLOW)[pool] * level[pool]


@inner
def harvest(harvested: Index, constants: Floats, work: Work) -> None:
    """Find the F of added fishing and catches, and the catch that a stock cannot supply."""
    for k in range(len(harvested)):
        group = harvested[k]
        stock, demand = rows_of(work.rows, at.TRIAL)[group], rows_of(work.rows, at.DEMAND)[group]
        most = rows_of(constants, at.CEILING)[group] * stock
        supplied = where_less(demand, most, demand, most)
        added = rows_of(work.inputs, slot.ADDED_F)[group] + supplied / stock
        rows_of(work.rows, at.ADDED)[group] = added
        rows_of(work.rows, at.SHORT)[group] = demand - supplied
