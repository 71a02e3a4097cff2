"""The inputs of an Ecopath with Ecosim model that take a balance to restate as a web's."""

from dataclasses import replace

import numpy as np

from forageflow.foodweb.balance import derived_inputs, needed_inputs, solve_living
from forageflow.foodweb.unknowns import equations, open_appetites, spare_equations
from forageflow.foodweb.web import FoodWeb
from forageflow.support.arrays import Bools, Floats

SAME_EE = 1e-6
"""Ecopath's single precision cannot tell EEs that are closer than this."""
NOTICED_EE = 1e-3


def settled(web: FoodWeb, leaving: Floats) -> tuple[FoodWeb, list[str]]:
    """Return the web with the EEs that Ecopath ends on, and what to tell its author of them.

    `leaving` is emigration as a flow. It becomes a rate of the biomass, which may be an unknown.
    """
    # While the biomasses are being solved, a flow out is a smaller flow in.
    net = web.immigration - leaving
    flows = replace(derived_inputs(web), immigration=net)
    ee = _compromise(flows)
    moved = np.abs(ee - web.ee)
    listed = [
        f"{web.names[i]!r} ({web.ee[i]:.4g} to {ee[i]:.4g})"
        for i in np.argsort(-np.nan_to_num(moved), kind="stable")[:10]
        if moved[i] > NOTICED_EE
    ]
    note = (
        f"{_spare_names(flows)} Biomass, PB and EE, and the EEs that are given cannot all hold. "
        "As in Ecopath with Ecosim, the unknowns are a compromise, which moves the EE of "
        f"{', '.join(listed)}. Clearing an EE that is not meant can change biomasses greatly."
    )
    web = replace(web, ee=ee)
    if leaving.any() or web.accumulation_rate.any():
        solved = solve_living(needed_inputs(replace(flows, ee=ee)))
        rate = np.divide(leaving, solved.biomass, np.zeros_like(leaving), where=leaving > 0)
        web = replace(
            web, accumulation=solved.accumulation, emigration_rate=web.emigration_rate + rate
        )
    return web, [note] if listed else []


def _spare_names(web: FoodWeb) -> str:
    names = [repr(web.names[i]) for i in np.flatnonzero(spare_equations(web))]
    more = f" and {len(names) - 10} more" if len(names) > 10 else ""
    return f"{', '.join(names[:10])}{more} {'has' if len(names) == 1 else 'have'}"


def _compromise(web: FoodWeb) -> Floats:
    """Return the EEs that Ecopath shows for a web that gives more than its unknowns need.

    A spare EE usually goes unused. Ecopath uses it where it bears on an unknown that does not
    follow from the top of the web downwards, and then works out every EE again.
    """
    no_biomass, no_qb = web.is_living & np.isnan(web.biomass), np.isnan(web.qb)
    spare, stated = spare_equations(web), web.is_living & ~np.isnan(web.pb * web.ee)
    is_open = open_appetites(web)
    if spare.sum() <= is_open.sum() or (no_biomass & (no_qb | ~stated) | no_qb & ~is_open).any():
        return web.ee
    supply, demand, appetite = equations(web)
    matrix = np.diag(np.where(no_biomass, supply, 0.0))
    matrix -= web.diet * np.where(no_qb, web.biomass, appetite)
    target = demand - np.where(no_biomass, 0.0, supply)
    entangled = _entangled(matrix, no_biomass, no_qb)
    if not matrix[np.ix_(spare, entangled)].any():
        return web.ee
    x = _estimates(matrix, target, no_biomass & ~entangled, entangled, spare, stated)
    if not (x[no_biomass | no_qb] > 0).all():
        return web.ee
    known = replace(
        web, biomass=np.where(no_biomass, x, web.biomass), qb=np.where(no_qb, x, web.qb)
    )
    ee = solve_living(known).ee
    return np.where(stated & (np.abs(ee - web.ee) > SAME_EE), ee, web.ee)


def _entangled(matrix: Floats, no_biomass: Bools, no_qb: Bools) -> Bools:
    """Say which unknowns are left once each biomass with known predators has been solved."""
    eaten_by = (matrix != 0) & ~np.eye(len(matrix), dtype=bool)
    left = no_biomass | no_qb
    while (ready := left & no_biomass & ~eaten_by[:, left].any(axis=1)).any():
        left = left & ~ready
    return left


def _estimates(
    matrix: Floats, target: Floats, plain: Bools, entangled: Bools, spare: Bools, stated: Bools
) -> Floats:
    """Solve `matrix @ x = target`: exactly where one equation stands out, then by least squares."""
    x, left = np.zeros(len(target)), entangled.copy()
    x[plain] = np.linalg.lstsq(matrix[np.ix_(plain, plain)], target[plain])[0]
    for prey in np.flatnonzero(spare):
        predators = np.flatnonzero(left & (matrix[prey] != 0))
        if predators.size == 1:
            value = (target[prey] - matrix[prey] @ x) / matrix[prey, predators[0]]
            if value > 0:
                x[predators], left[predators] = value, False
    x[left] = np.linalg.lstsq(matrix[np.ix_(stated, left)], (target - matrix @ x)[stated])[0]
    return x
