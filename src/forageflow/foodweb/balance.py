"""Ecopath's mass balance: every unknown biomass, P/B, Q/B and EE of a web, solved together."""

import warnings
from dataclasses import fields, replace
from itertools import chain

import numpy as np

from forageflow.errors import ForageflowWarning, InputError, UnbalancedError
from forageflow.foodweb.appetites import anchors, with_appetites
from forageflow.foodweb.checks import diet_faults, group_faults, refuse
from forageflow.foodweb.detritus import with_detritus
from forageflow.foodweb.diagnose import cautions, imbalance, sized_by_prey
from forageflow.foodweb.stanzas import stanza_faults, with_stanzas
from forageflow.foodweb.unknowns import equations, with_ratios
from forageflow.foodweb.web import BalancedWeb, FoodWeb, gross_efficiency
from forageflow.support.arrays import Floats

SINGULAR = 1e-12
"""A solution over the inverse of this, against what drives it, comes of a singular system."""


def balance(web: FoodWeb, *, warn: bool = True) -> BalancedWeb:
    """Solve a web's unknowns. An EE may come out above 1: see `require_balanced`.

    With `warn`, doubtful results such as negative respiration raise a `ForageflowWarning`.
    """
    inputs = complete_inputs(web)
    solved = with_detritus(solve_living(inputs))
    if warn:
        for caution in chain(cautions(web, solved), sized_by_prey(inputs, solved)):
            warnings.warn(caution, ForageflowWarning, stacklevel=2)
    return solved


def require_balanced(web: BalancedWeb) -> BalancedWeb:
    """Return the web, or raise an `UnbalancedError` that says which groups fail and why."""
    if message := imbalance(web):
        raise UnbalancedError(message)
    return web


def derived_inputs(web: FoodWeb) -> FoodWeb:
    """Check the inputs, and derive what stanzas and ProdCons give."""
    refuse(fault.text for fault in chain(group_faults(web), diet_faults(web), stanza_faults(web)))
    web = with_stanzas(web)
    pb, qb = with_ratios(web)
    return replace(web, pb=pb, qb=qb)


def complete_inputs(web: FoodWeb) -> FoodWeb:
    """Check the inputs, and leave as many unknowns as there are living groups."""
    return needed_inputs(derived_inputs(web))


def needed_inputs(web: FoodWeb) -> FoodWeb:
    """Clear an `ee` that comes with `biomass` and `pb`, unless it fixes what a predator eats."""
    used = np.isnan(web.biomass) | np.isnan(web.pb) | anchors(web)
    return replace(web, ee=np.where(used, web.ee, np.nan))


def solve_living(web: FoodWeb) -> BalancedWeb:
    """Solve the living groups of a web from `complete_inputs`, leaving the pools as they are."""
    web = with_appetites(web)
    no_biomass, no_pb = web.is_living & np.isnan(web.biomass), web.is_living & np.isnan(web.pb)
    unknown = no_biomass | no_pb
    x = np.ones(len(web.names))
    x[unknown] = _solve(web, *equations(web))
    biomass, pb = np.where(no_biomass, x, web.biomass), np.where(no_pb, x, web.pb)
    qb = np.divide(pb, web.prod_cons, out=web.qb.copy(), where=np.isnan(web.qb))
    stock = np.where(web.is_living, biomass, 0.0)
    accumulation = web.accumulation_at(stock)
    used = web.diet @ (stock * qb) + web.catch + accumulation
    used += web.emigration_rate * stock - web.immigration
    ee = np.divide(used, stock * pb, out=web.ee.copy(), where=web.is_living & ~unknown)
    prod_cons = gross_efficiency(pb, qb)
    inputs = BalancedWeb(**{field.name: getattr(web, field.name) for field in fields(FoodWeb)})
    return replace(
        inputs, biomass=biomass, pb=pb, qb=qb, ee=ee, prod_cons=prod_cons, accumulation=accumulation
    )


def _solve(web: FoodWeb, supply: Floats, demand: Floats, appetite: Floats) -> Floats:
    """Solve `supply * x = diet @ (appetite * x) + demand` for the unknown biomasses and P/Bs."""
    rows = np.flatnonzero(web.is_living & (np.isnan(web.biomass) | np.isnan(web.pb)))
    subjects = [
        f"the {'Biomass' if np.isnan(web.biomass[i]) else 'PB'} of {web.names[i]!r}" for i in rows
    ]
    others_eat = np.count_nonzero(web.diet[rows], axis=1) > (web.diet[rows, rows] > 0)
    unused = ~others_eat & (demand[rows] == 0)
    refuse(
        f"EE cannot give {subjects[k]}: "
        + ("nothing else eats or catches it. " if unused[k] else "its EE is 0. ")
        + "Give that value, and leave EE unknown."
        for k in np.flatnonzero(unused | (supply[rows] == 0))
    )
    eaten = web.diet[np.ix_(rows, rows)] * appetite[rows] / supply[rows]
    system = np.eye(rows.size) - eaten
    try:
        used = np.linalg.solve(system, demand[rows])
    except np.linalg.LinAlgError:
        used = np.full(rows.size, np.inf)
    if not (np.abs(used) * SINGULAR <= np.abs(demand[rows]).sum()).all():
        left, _, right = np.linalg.svd(np.nan_to_num(system))
        weight = np.abs(left[:, -1] * right[-1])
        free = weight >= 1e-6 * weight.max()
        raise InputError(
            f"The inputs do not fix {' and '.join(np.array(subjects)[free])}: cannibalism or "
            "a loop takes all that EE allows. Give such a value, and leave its EE unknown."
        )
    x = used / supply[rows]
    refuse(
        f"The balance puts {subjects[k]} at {x[k]:.4g}. Cannibalism, a loop of groups with unknown "
        "biomass, migration or BioAcc outweighs its production. Give that value instead of EE."
        for k in np.flatnonzero(~(x > 0))
    )
    return x


def trophic_levels(web: FoodWeb) -> Floats:
    """Return 1 plus the mean level of each group's prey. Producers and detritus are at 1.

    Imported food is taken to be like the rest of the diet, or at level 1 where there is no other.
    """
    local = web.diet.any(axis=0) & (web.diet_import < 1)
    shares = np.divide(web.diet, 1 - web.diet_import, out=np.zeros_like(web.diet), where=local)
    grounded = ~local | (web.producer_share > 0)
    while (reached := ~grounded & (shares[grounded] > 0).any(axis=0)).any():
        grounded |= reached
    # Groups that eat only one another and imports have no level but that of their imports.
    shares[:, ~grounded] = web.diet[:, ~grounded]
    imported = np.where(local & grounded, 0.0, web.diet_import)
    try:
        return np.linalg.solve(np.eye(len(shares)) - shares.T, 1 + imported)
    except np.linalg.LinAlgError:
        names = ", ".join(repr(web.names[i]) for i in np.flatnonzero(~grounded))
        raise InputError(
            f"No food reaches {names} from a producer, detritus or imports. Check their diets."
        ) from None
