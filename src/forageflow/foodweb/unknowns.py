"""Which unknowns a web has, and its balance as equations that are linear in them."""

from typing import NamedTuple

import numpy as np

from forageflow.foodweb.web import FoodWeb
from forageflow.support.arrays import Bools, Floats


def with_ratios(web: FoodWeb) -> tuple[Floats, Floats]:
    """Return P/B and Q/B, each from the other through ProdCons where it is unknown."""
    ratio = np.where(web.is_consumer & (web.prod_cons > 0), web.prod_cons, np.nan)
    with np.errstate(all="ignore"):  # Inputs that are out of range are refused by name.
        pb = np.where(np.isnan(web.pb), web.qb * ratio, web.pb)
        return pb, np.where(web.is_consumer, np.where(np.isnan(web.qb), pb / ratio, web.qb), 0.0)


def spare_equations(web: FoodWeb) -> Bools:
    """Say which groups have biomass, P/B and EE, so that their balance has no unknown of theirs."""
    return web.is_living & ~(np.isnan(web.biomass) | np.isnan(web.pb) | np.isnan(web.ee))


def open_appetites(web: FoodWeb) -> Bools:
    """Say which consumers' own balance cannot give what they eat, though a prey's could."""
    count = np.isnan([web.biomass, web.pb, web.ee]).sum(axis=0)
    no_ration = np.isnan(web.qb) & ~(web.prod_cons > 0) & (count < 2)
    no_size = np.isnan(web.biomass) & ~np.isnan(web.qb) & (count == 2)
    return web.is_consumer & (no_ration | no_size)


def fixed_losses(web: FoodWeb) -> Floats:
    """Return accumulation that is given as a flow, less immigration."""
    return np.where(web.accumulation_rate == 0, web.accumulation, 0.0) - web.immigration


def loss_rate(web: FoodWeb) -> Floats:
    """Return the accumulation and emigration that are given per unit of biomass."""
    return web.accumulation_rate + web.emigration_rate


class Equations(NamedTuple):
    """Each group's balance, `supply * x = demand + diet @ (appetite * x)`.

    `x` is the group's unknown biomass or P/B, and 1 if it has neither. What the groups with open
    appetites eat is left out.
    """

    supply: Floats
    demand: Floats
    appetite: Floats


def equations(web: FoodWeb) -> Equations:
    """Set out the balance of a web whose stanzas and ProdCons have been applied."""
    no_biomass, tied = np.isnan(web.biomass), np.isnan(web.qb) & (web.prod_cons > 0)
    # With 1 in place of the unknown x, a product is either its value or its coefficient on x.
    biomass, pb = np.where(no_biomass, 1.0, web.biomass), np.where(np.isnan(web.pb), 1.0, web.pb)
    qb = np.divide(pb, web.prod_cons, out=web.qb.copy(), where=tied)
    eats = np.where(open_appetites(web), 0.0, biomass * qb)
    loss = loss_rate(web) * biomass
    demand = web.diet @ np.where(no_biomass | tied, 0.0, eats) + web.catch + fixed_losses(web)
    return Equations(
        supply=biomass * pb * web.ee - np.where(no_biomass, loss, 0.0),
        demand=demand + np.where(no_biomass, 0.0, loss),
        appetite=np.where(no_biomass | tied, eats, 0.0),
    )
