"""The Ecosim equations, as rates of change of log biomass, for one block of webs."""

from forageflow.models.ecosim.budget import FISHING_CEILING
from forageflow.models.ecosim.lanes import Rows, exp, inner, rows_of, spread, where_less
from forageflow.models.ecosim.rpath import layout as at
from forageflow.models.ecosim.rpath.layout import Topology, Web
from forageflow.support.arrays import Floats


@inner
def _feed(links: Topology, flow: Rows, vulnerabilities: Rows, work: Floats) -> None:
    """Sum Q0 · pred · V/(V - 1 + pred) by prey, and the whole flow Q by predator."""
    level, exposed = rows_of(work, at.LEVEL), rows_of(work, at.EXPOSED)
    pressure, intake, arenas = rows_of(work, at.PRESSURE), rows_of(work, at.INTAKE), links.arenas
    for arena in range(len(arenas) - 1):
        vulnerability, appetite = vulnerabilities[arena], level[arenas[arena, 2]]
        search = vulnerability * appetite / (vulnerability - 1.0 + appetite)
        available = spread(0.0)
        for link in range(arenas[arena, 0], arenas[arena + 1, 0]):
            prey, balanced = links.prey[link], flow[link]
            available += balanced * exposed[prey]
            pressure[prey] += balanced * search
        intake[arenas[arena, 1]] += search * available


@inner
def rates(links: Topology, web: Web, state: Rows, work: Floats, change: Rows) -> None:
    """Write the rate of change of every row of `state` into `change`."""
    level, exposed = rows_of(work, at.LEVEL), rows_of(work, at.EXPOSED)
    pressure, intake = rows_of(work, at.PRESSURE), rows_of(work, at.INTAKE)
    gain, loss = rows_of(work, at.GAIN), rows_of(work, at.LOSS)
    groups, harvested, pools = web.groups.shape[1], len(web.harvested), len(links.pools)
    logs = groups + len(links.paced) // 2

    for row in range(logs):
        level[row] = exp(state[row])
    for group in range(groups):
        loss[group] = links.handling / (links.handling - 1.0 + level[group])
        exposed[group] = level[group] * loss[group]
        pressure[group] = intake[group] = 0.0
    exposed[groups], pressure[groups] = 1.0, 0.0
    _feed(links, rows_of(web.flow, 0), rows_of(web.vulnerability, 0), work)

    growth, supply = rows_of(web.now, at.GROWTH), rows_of(web.groups, at.SUPPLY)
    per_biomass, mortality = rows_of(web.groups, at.PER_BIOMASS), rows_of(web.now, at.MORTALITY)
    for group in range(groups):
        gain[group] = (growth[group] * intake[group] + supply[group]) / level[group]
        loss[group] = loss[group] * pressure[group] * per_biomass[group] + mortality[group]

    for k in range(pools):
        unassimilated, dead = spread(0.0), spread(0.0)
        for group in range(groups):
            unassimilated += rows_of(web.waste, k)[group] * intake[group]
            dead += rows_of(web.dead, k)[group] * level[group]
        gain[links.pools[k]] += (unassimilated + dead) / level[links.pools[k]]

    fishing, demand = rows_of(web.now, at.ADDED), rows_of(web.now, at.DEMAND)
    for k in range(harvested):
        group = web.harvested[k]
        most = (FISHING_CEILING + rows_of(web.groups, at.PB)[group]) * level[group]
        supplied = where_less(demand[k], most, demand[k], most)
        loss[group] += fishing[k] + supplied / level[group]
        change[logs + k] = fishing[k] * level[group] + supplied
        change[logs + harvested + k] = where_less(demand[k], most, 0.0, demand[k] - most)

    for group in range(groups):
        change[group] = gain[group] - loss[group]
    for k in range(len(web.held)):
        change[web.held[k]] *= rows_of(web.now, at.FREE)[k]
    for k in range(len(links.paced)):
        change[links.paced[k]] = rows_of(web.now, at.PACE)[k]
