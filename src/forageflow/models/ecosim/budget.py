"""From balanced webs to the coefficients of the Ecosim equations.

Nothing here multiplies matrices across webs, since BLAS rounds a row differently according to how
many rows there are.
"""

from dataclasses import dataclass

import numpy as np

from forageflow.errors import InputError
from forageflow.foodweb.detritus import pool_transfers
from forageflow.foodweb.draws import WebDraws, links
from forageflow.foodweb.feeding import Feeding, link_mask
from forageflow.foodweb.web import BalancedWeb
from forageflow.models.ecosim.layout import LANES, Coefficients, Topology, blank, index, to_blocks
from forageflow.support.arrays import Floats, Ints

FISHING_CEILING = 5.0
"""A catch is pursued with a fishing mortality of at most this, per year, plus the group's P/B."""


def stage_groups(web: BalancedWeb) -> list[int]:
    """List the groups that are life stages, stanza by stanza and youngest first."""
    return [web.index(stage.group) for stanza in web.stanzas for stage in stanza.stages]


def topology(web: BalancedWeb, feeding: Feeding, harvested: Ints) -> Topology:
    """Sort the links into arenas."""
    groups, stages = len(web.names), stage_groups(web)
    prey, predator = np.nonzero(link_mask(web))
    vulnerability = feeding.matrix(web)[prey, predator]
    order = np.lexsort((prey, vulnerability, predator))
    prey, predator, vulnerability = prey[order], predator[order], vulnerability[order]
    starts = np.flatnonzero(
        np.diff(predator, prepend=-1) | (np.diff(vulnerability, prepend=0) != 0)
    )
    appetite = np.arange(groups)
    appetite[stages] = groups + np.arange(len(stages))
    return Topology(
        prey=index(prey),
        arena_start=index([*starts, len(prey)]),
        arena_predator=index(predator[starts]),
        arena_appetite=index(appetite[predator[starts]]),
        arena_vulnerability=vulnerability[starts],
        handling=float(feeding.handling),
        pools=index(np.flatnonzero(web.is_detritus)),
        harvested=index(harvested),
        paced=index([*stages, *appetite[stages]]),
    )


def _ratio(top: Floats | float, bottom: Floats) -> Floats:
    """Divide, with 0 for a group that has no biomass or no food."""
    return np.divide(top, bottom, out=np.zeros_like(bottom), where=bottom > 0)


def _totals(values: Floats, group: Ints, groups: int) -> Floats:
    """Add up the columns of (webs, links) by group."""
    cells = np.arange(len(values))[:, None] * groups + group
    sums = np.bincount(cells.ravel(), values.ravel(), len(values) * groups)
    return np.asarray(sums, dtype=np.float64).reshape(-1, groups)


def _flows(draws: WebDraws, prey: Ints, predator: Ints) -> Floats:
    """(webs, links): Q0, with primary production and imports on the links from outside."""
    base, groups = draws.base, len(draws.base.names)
    linked = link_mask(base)
    if draws.diet_import[:, ~linked[groups]].any():
        raise InputError("A draw imports food for a group that imports none in the base web.")
    column = np.zeros(linked.shape, dtype=np.int64)
    column[links(base)] = np.arange(draws.link_shares.shape[1])
    column[groups] = draws.link_shares.shape[1] + np.arange(groups)
    shares = np.hstack([draws.link_shares, draws.diet_import + base.producer_share])
    throughput = draws.biomass * np.where(base.is_consumer, draws.qb, draws.pb)
    return shares[:, column[prey, predator]] * throughput[:, predator]


@dataclass(frozen=True, eq=False)
class Budget:
    """The coefficients of whole blocks of webs, and what is needed to change their effort."""

    draws: WebDraws
    coefficients: Coefficients
    natural_mortality: Floats
    """(webs, n): M0 and emigration, or the rate at which a pool's surplus leaves it."""
    natural_waste: Floats
    """(webs, pools, n): the flows to each pool that are in proportion to biomass, but discards."""

    def set_effort(self, effort: Floats) -> None:
        """Bring the coefficients into line with each fleet's effort."""
        draws, base = self.draws, self.draws.base
        caught = draws.catch_scale * ((base.landings + base.discards) @ effort)
        mortality = self.natural_mortality + _ratio(caught, draws.biomass)
        waste = self.natural_waste + _discarded(draws, effort)
        waste *= _ratio(1.0, draws.biomass)[:, base.is_detritus, None]
        self.coefficients.mortality[:] = to_blocks(mortality)
        self.coefficients.from_stock[:] = to_blocks(waste.reshape(len(draws), -1))


def _discarded(draws: WebDraws, effort: Floats) -> Floats:
    """(webs, pools, n): each group's discards that reach each pool, at its balanced biomass."""
    base = draws.base
    return draws.catch_scale[:, None, :] * ((base.discards * effort) @ base.discard_fate).T


def budget(draws: WebDraws, arenas: Topology) -> Budget:
    """Set every coefficient so that each group gains what it loses, but for its accumulation."""
    base, groups, pools = draws.base, len(draws.base.names), draws.base.is_detritus
    predator = np.repeat(arenas.arena_predator, np.diff(arenas.arena_start)).astype(np.int64)
    prey = arenas.prey.astype(np.int64)
    flow = _flows(draws, prey, predator)
    intake, eaten = _totals(flow, predator, groups), _totals(flow, prey, groups + 1)[:, :groups]

    fate = np.where(pools, 0.0, base.detritus_fate.T)
    # A pool that is eaten and has no inflow has an infinite EE.
    other_mortality = draws.pb * (1.0 - np.where(pools, 1.0, draws.ee))
    unassimilated = np.where(base.is_consumer, draws.biomass * draws.qb * base.unassimilated, 0.0)
    used = (eaten + draws.catch_scale * base.catch + draws.accumulation)[:, pools]
    passed_on = np.maximum((draws.biomass * draws.pb)[:, pools] - used, 0.0)
    waste = fate * (other_mortality * draws.biomass)[:, None, :]
    waste[:, :, pools] = pool_transfers(base).T * passed_on[:, None, :]

    effort = np.ones(len(base.fleets))
    inflows = waste + _discarded(draws, effort) + fate * unassimilated[:, None, :]
    surplus = np.ascontiguousarray(inflows).sum(axis=2) + base.detritus_input[pools] - used
    per_biomass, supply = _ratio(1.0, draws.biomass), np.tile(base.immigration, (len(draws), 1))
    other_mortality[:, pools] = np.maximum(surplus, 0.0) * per_biomass[:, pools]
    supply[:, pools] = base.detritus_input[pools] + np.maximum(-surplus, 0.0)
    from_food = fate * _ratio(unassimilated, intake)[:, None, :] * per_biomass[:, pools, None]

    blocks = len(draws) // LANES
    coefficients = Coefficients(
        flow=to_blocks(flow),
        growth=to_blocks(_ratio(draws.pb, intake)),
        per_biomass=to_blocks(per_biomass),
        supply=to_blocks(supply * per_biomass),
        from_food=to_blocks(from_food.reshape(len(draws), -1)),
        from_stock=blank(blocks, len(arenas.pools) * groups),
        mortality=blank(blocks, groups),
        fishing=blank(blocks, len(arenas.harvested)),
        demand=blank(blocks, len(arenas.harvested)),
        ceiling=to_blocks(FISHING_CEILING + draws.pb[:, arenas.harvested]),
        pace=blank(blocks, len(arenas.paced)),
    )
    result = Budget(draws, coefficients, other_mortality + base.emigration_rate, waste)
    result.set_effort(effort)
    return result
