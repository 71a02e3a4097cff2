"""From balanced webs to the coefficients of the equations."""

import numpy as np

from forageflow.foodweb.detritus import pool_transfers
from forageflow.foodweb.draws import WebDraws
from forageflow.models.ecosim.budget import discards_to_pools, flows, ratio
from forageflow.models.ecosim.layout import by_web
from forageflow.models.ecosim.rpath import layout as at
from forageflow.support.arrays import Floats, Ints


def coefficients(
    draws: WebDraws, prey: Ints, predator: Ints, catchability: Floats
) -> tuple[Floats, Floats]:
    """Set them so that each group gains what it loses, but for its accumulation.

    Return each web's flows, and then its other constants in the order of `Web`.
    """
    base, pools = draws.base, draws.base.is_detritus
    flow, intake, eaten = flows(draws, prey, predator)
    fate = np.where(pools, 0.0, base.detritus_fate.T)
    # A pool that is eaten and has no inflow has an infinite EE.
    other_mortality = draws.pb * (1.0 - np.where(pools, 1.0, draws.ee))
    unassimilated = np.where(base.is_consumer, draws.biomass * draws.qb * base.unassimilated, 0.0)
    caught = draws.catch_scale * base.catch
    used = (eaten[:, :-1] + caught + draws.accumulation)[:, pools]
    passed_on = np.maximum((draws.biomass * draws.pb)[:, pools] - used, 0.0)
    remains = fate * (other_mortality * draws.biomass)[:, None, :]
    remains[:, :, pools] = pool_transfers(base).T * passed_on[:, None, :]
    dead = remains + discards_to_pools(draws)

    inflows = dead + fate * unassimilated[:, None, :]
    surplus = np.ascontiguousarray(inflows).sum(axis=2) + base.detritus_input[pools] - used
    per_biomass = ratio(1.0, draws.biomass)
    groups = np.empty((len(draws), at.GROUP_SLOTS, len(base.names)))
    groups[:, at.BIOMASS], groups[:, at.PER_BIOMASS] = draws.biomass, per_biomass
    groups[:, at.PB], groups[:, at.EFFICIENCY] = draws.pb, ratio(draws.pb, intake)
    groups[:, at.SUPPLY], groups[:, at.LEAVING] = base.immigration, base.emigration_rate
    groups[:, at.SUPPLY, pools] = base.detritus_input[pools] + np.maximum(-surplus, 0.0)
    groups[:, at.SUPPLY] *= per_biomass
    groups[:, at.LEAVING, pools] += np.maximum(surplus, 0.0) * per_biomass[:, pools]
    groups[:, at.OTHER_MORTALITY], groups[:, at.FLEETS] = other_mortality, caught * per_biomass
    from_food = fate * ratio(unassimilated, intake)[:, None, :]
    waste = (each * per_biomass[:, pools, None] for each in (from_food, dead, remains))
    return flow, by_web(groups, *waste, catchability)
