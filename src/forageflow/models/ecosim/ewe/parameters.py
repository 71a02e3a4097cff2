"""From balanced webs and a scenario to the constants of the kernel."""

from dataclasses import astuple

import numpy as np

from forageflow.foodweb.detritus import pool_transfers
from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.scenario import GroupDynamics, Scenario
from forageflow.foodweb.web import BalancedWeb
from forageflow.models.ecosim.budget import (
    FISHING_CEILING,
    discards_to_pools,
    flows,
    ratio,
    stage_groups,
)
from forageflow.models.ecosim.ewe import layout as at
from forageflow.models.ecosim.ewe.layout import Structure
from forageflow.models.ecosim.layout import index
from forageflow.support.arrays import Floats, Ints

LEAST_FREE_NUTRIENT = 0.1


def _dynamics(web: BalancedWeb, scenario: Scenario) -> list[GroupDynamics]:
    given = {web.index(name): each for name, each in scenario.groups.items()}
    return [given.get(group, GroupDynamics()) for group in range(len(web.names))]


def structure(web: BalancedWeb, scenario: Scenario, prey: Ints, predator: Ints) -> Structure:
    """Gather what draws share. The links must be sorted by predator."""
    groups, pools = len(web.names), web.is_detritus
    traits = np.zeros((groups, at.TRAITS))
    traits[:, 1:] = [astuple(each) for each in _dynamics(web, scenario)]
    traits[stage_groups(web), at.IS_STAGE] = 1.0
    traits[~web.is_consumer, at.MAX_TIME] = 1.0
    fate = web.detritus_fate.T.copy()
    fate[:, pools] = pool_transfers(web).T
    return Structure(
        traits=traits,
        first_link=index(np.searchsorted(predator, np.arange(groups + 1))),
        prey=index(prey),
        pools=index(np.flatnonzero(pools)),
        fate=fate,
        free_nutrient_share=max(float(scenario.free_nutrient_share), LEAST_FREE_NUTRIENT),
        least_feeding_time=float(scenario.least_feeding_time),
    )


def group_constants(
    draws: WebDraws, scenario: Scenario, prey: Ints, predator: Ints
) -> tuple[Floats, Floats]:
    """Return each web's Q0 by link, and its constants as (webs, slots, n).

    Rates are per year, and flows are over balanced biomass unless noted.
    """
    base, biomass, pools = draws.base, draws.biomass, draws.base.is_detritus
    groups, per_biomass = len(base.names), ratio(1.0, draws.biomass)
    flow, intake, eaten = flows(draws, prey, predator)
    consumption = np.where(base.is_consumer, biomass * draws.qb, 0.0)
    imports = draws.diet_import * consumption
    intake, eaten = intake + imports, eaten[:, :groups]
    # A pool that is eaten and has no inflow has an infinite EE.
    other_mortality = draws.pb * (1.0 - np.where(pools, 1.0, draws.ee))
    used = eaten + draws.catch_scale * base.catch + draws.accumulation
    surplus = np.maximum(biomass * draws.pb - used, 0.0)
    spare = base.detritus_input - draws.catch_scale * base.catch - draws.accumulation
    spare -= draws.net_emigration
    discards = discards_to_pools(draws)
    spare[:, pools] += np.ascontiguousarray(discards).sum(axis=2)
    additive = np.array([each.additive_predation for each in _dynamics(base, scenario)])
    predation = eaten * per_biomass

    found = np.empty((len(draws), at.GROUP_SLOTS, groups))
    found[:, at.BIOMASS], found[:, at.PER_BIOMASS] = biomass, per_biomass
    found[:, at.NUTRIENT_SHARE] = biomass / biomass.sum(axis=1, keepdims=True)
    found[:, at.GROWTH] = ratio(draws.pb * (1.0 - base.producer_share), intake)
    found[:, at.IMPORTS] = imports  # t/km²
    found[:, at.PER_INTAKE], found[:, at.PER_EATEN] = ratio(1.0, intake), ratio(1.0, eaten)
    found[:, at.PRODUCTION] = draws.pb * base.producer_share
    found[:, at.IMMIGRATION] = base.immigration * per_biomass
    found[:, at.POOL_INPUT] = base.detritus_input * per_biomass
    found[:, at.POOL_SPARE] = spare * per_biomass  # A pool's net gain, but for waste and feeding.
    found[:, at.OTHER_MORTALITY] = other_mortality
    found[:, at.PER_OTHER_MORTALITY] = ratio(1.0, other_mortality)
    found[:, at.COMPENSATION] = ratio((1.0 - additive) * predation, other_mortality)
    found[:, at.RISK] = predation + other_mortality
    found[:, at.EMIGRATION] = base.emigration_rate
    found[:, at.UNASSIMILATED] = ratio(consumption * base.unassimilated, intake)  # Of intake.
    found[:, at.REMAINS] = np.where(pools, surplus, other_mortality * biomass)  # t/km²
    found[:, at.CEILING] = FISHING_CEILING + draws.pb
    return flow, found
