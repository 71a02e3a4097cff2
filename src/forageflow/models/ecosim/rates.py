"""The Ecosim equations, as rates of change of log biomass, for one block of webs."""

from forageflow.models.ecosim.lanes import Rows, exp, inner, rows_of, spread, where_less
from forageflow.models.ecosim.layout import Coefficients, Topology
from forageflow.support.arrays import Floats

LEVEL, EXPOSED, PRESSURE, INTAKE, GAIN, LOSS, RATE_SLOTS = range(7)
"""The slots of the work array. `LEVEL` is relative biomass. `GAIN` and `LOSS` are per head."""


@inner
def _feed(links: Topology, flow: Rows, work: Floats) -> None:
    """Sum Q0 · pred · V/(V - 1 + pred) by prey, and the whole flow Q by predator."""
    level, exposed = rows_of(work, LEVEL), rows_of(work, EXPOSED)
    pressure, intake = rows_of(work, PRESSURE), rows_of(work, INTAKE)
    for arena in range(len(links.arena_predator)):
        vulnerability = links.arena_vulnerability[arena]
        appetite = level[links.arena_appetite[arena]]
        search = vulnerability * appetite / (vulnerability - 1.0 + appetite)
        available = spread(0.0)
        for link in range(links.arena_start[arena], links.arena_start[arena + 1]):
            prey, balanced = links.prey[link], flow[link]
            available += balanced * exposed[prey]
            pressure[prey] += balanced * search
        intake[links.arena_predator[arena]] += search * available


@inner
def rates(
    links: Topology, webs: Coefficients, block: int, state: Rows, work: Floats, change: Rows
) -> None:
    """Write the rate of change of every row of `state` into `change`."""
    level, exposed = rows_of(work, LEVEL), rows_of(work, EXPOSED)
    pressure, intake = rows_of(work, PRESSURE), rows_of(work, INTAKE)
    gain, loss = rows_of(work, GAIN), rows_of(work, LOSS)
    groups, harvested = webs.growth.shape[1], len(links.harvested)
    logs = groups + len(links.paced) // 2

    for row in range(logs):
        level[row] = exp(state[row])
    for group in range(groups):
        loss[group] = links.handling / (links.handling - 1.0 + level[group])
        exposed[group] = level[group] * loss[group]
        pressure[group] = intake[group] = 0.0
    exposed[groups], pressure[groups] = 1.0, 0.0
    _feed(links, rows_of(webs.flow, block), work)

    growth, supply = rows_of(webs.growth, block), rows_of(webs.supply, block)
    per_biomass, mortality = rows_of(webs.per_biomass, block), rows_of(webs.mortality, block)
    for group in range(groups):
        gain[group] = (growth[group] * intake[group] + supply[group]) / level[group]
        loss[group] = loss[group] * pressure[group] * per_biomass[group] + mortality[group]

    from_food, from_stock = rows_of(webs.from_food, block), rows_of(webs.from_stock, block)
    for k in range(len(links.pools)):
        unassimilated, dead = spread(0.0), spread(0.0)
        for group in range(groups):
            unassimilated += from_food[k * groups + group] * intake[group]
            dead += from_stock[k * groups + group] * level[group]
        gain[links.pools[k]] += (unassimilated + dead) / level[links.pools[k]]

    fishing, demand = rows_of(webs.fishing, block), rows_of(webs.demand, block)
    ceiling = rows_of(webs.ceiling, block)
    for k in range(harvested):
        stock = level[links.harvested[k]]
        most = ceiling[k] * stock
        supplied = where_less(demand[k], most, demand[k], most)
        loss[links.harvested[k]] += fishing[k] + supplied / stock
        change[logs + k] = fishing[k] * stock + supplied
        change[logs + harvested + k] = where_less(demand[k], most, 0.0, demand[k] - most)

    for group in range(groups):
        change[group] = gain[group] - loss[group]
    pace = rows_of(webs.pace, block)
    for k in range(len(links.paced)):
        change[links.paced[k]] = pace[k]
