"""The value at which predators make a forage fish worth more in the water (Dowd et al. 2022)."""

from dataclasses import dataclass

import numpy as np

from forageflow.errors import InputError
from forageflow.foodweb.draws import WebDraws, links
from forageflow.foodweb.stocks import find_stock
from forageflow.foodweb.web import BalancedWeb
from forageflow.support.arrays import Floats, Ints


def predators_of(web: BalancedWeb, target: str) -> Ints:
    """Return the positions of the groups that eat any stage of `target`, in order of name."""
    name, stages = find_stock(web, target)
    if web.is_detritus[stages[0]]:
        raise InputError(f"{name!r} is detritus. The target must be a living group.")
    eaten = web.diet[list(stages)].any(axis=0)
    eaters = sorted(np.flatnonzero(eaten), key=web.names.__getitem__)
    if not eaters:
        raise InputError(f"Nothing eats {name!r}, so it has no value as forage.")
    return np.array(eaters, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Predation:
    """How the `k` groups of `predators_of` use the target in `w` webs. Arrays are (w, k)."""

    mortality: Floats
    """The mortality that each predator causes, per year: a_k m."""
    efficiency: Floats
    """b_k: the predator's production over its consumption."""

    @property
    def total_mortality(self) -> Floats:
        """(w,): the m at which the shares a_k sum to 1."""
        return self.mortality.sum(axis=1)

    @property
    def production(self) -> Floats:
        """a_k b_k m: what each predator produces in a year from each unit of the target's stock."""
        return self.mortality * self.efficiency


def predation(draws: WebDraws, target: str) -> Predation:
    """Work out equation 1 for each web. A population's stages are summed."""
    base = draws.base
    stages, eaters = list(find_stock(base, target)[1]), predators_of(base, target)
    link_prey, link_predator = links(base)
    shares = np.zeros((len(draws), len(base.names)))
    for stage in stages:
        on_stage = link_prey == stage
        shares[:, link_predator[on_stage]] += draws.link_shares[:, on_stage]
    biomass, pb, qb, shares = (
        values.take(eaters, 1) for values in (draws.biomass, draws.pb, draws.qb, shares)
    )
    stock = draws.biomass[:, stages].sum(axis=1, keepdims=True)
    return Predation(qb * biomass * shares / stock, pb / qb)


def critical_value(
    price: float, commercial: Floats, noncommercial: Floats, mortality: Floats | float
) -> Floats:
    """Solve equation 2 for v, in the unit of `price`, which is the target's P_s.

    `commercial` is the sum of price times `Predation.production` over commercial predators, and
    `noncommercial` the sum of production over non-commercial ones. v is NaN where that is 0.
    """
    surplus = price * mortality - commercial
    unknown = np.full(np.broadcast(surplus, noncommercial).shape, np.nan)
    return np.divide(surplus, noncommercial, unknown, where=noncommercial > 0)
