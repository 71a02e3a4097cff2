"""The measurable inputs of a web, as one vector for each draw.

Ecotrophic efficiency is left out: it follows from the others, and no survey can measure it.
"""

from dataclasses import dataclass

import numpy as np

from forageflow.foodweb.draws import WebDraws, links
from forageflow.foodweb.web import BalancedWeb
from forageflow.models.equilibrium.budgets import network
from forageflow.support.arrays import Floats, Ints

_GROUP_INPUTS = {
    "biomass": ("biomass", "biomass of {}"),
    "pb": ("rate", "P/B of {}"),
    "qb": ("rate", "Q/B of {}"),
    "catch_scale": ("catch", "catch of {}"),
}


@dataclass(frozen=True)
class Input:
    """One uncertain input."""

    kind: str
    name: str


def web_input_values(draws: WebDraws) -> Floats:
    """Return (webs, inputs): logarithms of stocks and rates, and square roots of diet shares.

    On those scales the inputs are close to symmetric, and their effects close to linear.
    """
    living = network(draws.base).in_web
    amounts = np.hstack([getattr(draws, name)[:, living] for name in _GROUP_INPUTS])
    shares = np.hstack([draws.diet_import[:, living], draws.link_shares[:, _by_name(draws.base)]])
    return np.hstack([np.log(np.where(amounts > 0, amounts, 1.0)), np.sqrt(shares)])


def web_inputs(web: BalancedWeb) -> list[Input]:
    """Name the columns of `web_input_values`."""
    living = network(web).names
    prey, predator = (ends[_by_name(web)] for ends in links(web))
    return [
        *(
            Input(kind, text.format(name))
            for kind, text in _GROUP_INPUTS.values()
            for name in living
        ),
        *(Input("diet", f"imported food in the diet of {name}") for name in living),
        *(
            Input("diet", f"{web.names[i]} in the diet of {web.names[j]}")
            for i, j in zip(prey, predator, strict=True)
        ),
    ]


def _by_name(web: BalancedWeb) -> Ints:
    rank = np.argsort(sorted(range(len(web.names)), key=web.names.__getitem__))
    prey, predator = links(web)
    return np.lexsort((rank[predator], rank[prey]))
