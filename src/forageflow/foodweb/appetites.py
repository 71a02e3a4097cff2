"""A predator's Q/B or biomass, solved from the EE that is given for one of its prey."""

from dataclasses import replace

import numpy as np

from forageflow.foodweb.checks import open_fault, refuse
from forageflow.foodweb.unknowns import Equations, equations, open_appetites, spare_equations
from forageflow.foodweb.web import FoodWeb
from forageflow.support.arrays import Bools, Floats

LEAST_SHARE = 1e-12
"""A prey that loses less than this for each unit that a predator eats says nothing about it."""


def anchors(web: FoodWeb) -> Bools:
    """Choose one spare equation for each open appetite: those whose EE the appetites move most."""
    chosen, predators = np.zeros(len(web.names), bool), np.flatnonzero(open_appetites(web))
    if not predators.size:
        return chosen
    prey = np.flatnonzero(spare_equations(web))
    production = (web.biomass * web.pb)[prey, None]
    slope, fixed = _losses(web, equations(web))[1][prey], np.zeros(predators.size, bool)
    # Gaussian elimination, always on the largest effect that is left.
    while (effect := np.abs(slope) * (np.abs(slope) > LEAST_SHARE) / production).any():
        row, column = np.unravel_index(effect.argmax(), effect.shape)
        chosen[prey[row]] = fixed[column] = True
        slope = slope - np.outer(slope[:, column] / slope[row, column], slope[row])
        slope[:, column] = 0.0
    refuse(open_fault(web, j).text for j in predators[~fixed])
    return chosen


def with_appetites(web: FoodWeb) -> FoodWeb:
    """Solve the open appetites of a web that has one spare equation for each."""
    predators, prey = open_appetites(web), spare_equations(web)
    if not predators.any():
        return web
    system = equations(web)
    base, slope = _losses(web, system)
    eaten = np.linalg.solve(slope[prey], (system.supply - base)[prey])
    biomass, qb = web.biomass.copy(), web.qb.copy()
    for j, food in zip(np.flatnonzero(predators), eaten, strict=True):
        if not np.isnan(qb[j]):
            biomass[j] = food / qb[j]
            continue
        with np.errstate(divide="ignore", invalid="ignore"):  # Refused below.
            if np.isnan(biomass[j]):
                biomass[j] = (base[j] + slope[j] @ eaten) / system.supply[j]
            qb[j] = food / biomass[j]
    given = ", ".join(repr(web.names[i]) for i in np.flatnonzero(prey)[:10])
    refuse(
        f"The EE of {given} puts the {label} of {web.names[j]!r} at {values[j]:.4g}. Check that "
        "EE against the prey's other losses, or give this value and leave that EE unknown."
        for label, values in (("Biomass", biomass), ("QB", qb))
        for j in np.flatnonzero(predators & ~((values > 0) & (values < np.inf)))
    )
    return replace(web, biomass=biomass, qb=qb)


def _losses(web: FoodWeb, system: Equations) -> tuple[Floats, Floats]:
    """Return each group's losses as `base + slope @ eaten`, with `eaten` the open appetites.

    A predator also takes prey through those of its prey whose biomass is solved from its demand.
    """
    growing = system.appetite > 0
    direct = np.column_stack([system.demand, web.diet[:, open_appetites(web)]])
    feeding = (web.diet * system.appetite)[:, growing]
    among = np.diag(system.supply[growing]) - feeding[growing]
    # Least squares only lets a singular system pass, to be refused with its groups' names.
    losses = direct + feeding @ np.linalg.lstsq(among, direct[growing])[0]
    return losses[:, 0], losses[:, 1:]
