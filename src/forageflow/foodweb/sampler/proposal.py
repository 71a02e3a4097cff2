"""The distribution of proposals, as flat arrays in an order that does not depend on the user's."""

from typing import NamedTuple

import numpy as np

from forageflow.foodweb.pedigree import Pedigree
from forageflow.foodweb.unknowns import fixed_losses, loss_rate, open_appetites, spare_equations
from forageflow.foodweb.web import FoodWeb
from forageflow.support.arrays import Bools, Floats, Ints

BIOMASS, PB, QB, EE, CATCH = range(5)
"""The rows of the arrays that hold one value for each input of each group."""
ANCHOR = 5
"""In place of the row of a group's unknown: it has none, and its balance fixes an open appetite."""


class Proposal(NamedTuple):
    """The `n` living groups in order of name, and their links by predator and then by prey.

    A group's one unknown `x` has the centre 1, so that its balance is always
    `x · B · PB · EE = losses`, and it eats `B · QB`, times `x` if it `grows`. What a group with an
    open appetite eats is instead the `x` of its `anchor`.
    """

    lognormal: bool
    centre: Floats
    """(5, n): an input is its centre times a random factor with mean 1."""
    spread: Floats
    """(5, n): the factor's `sdlog` if it is lognormal, or else its half-width."""
    leader: Ints
    """Whose factors on biomass and Q/B each group takes: its own, or its leading life stage's."""
    unknown: Ints
    """The row of each group's unknown."""
    grows: Bools
    anchor: Ints
    """For each group with an open appetite, a group whose unknown is `ANCHOR`. Else -1."""
    sized: Bools
    """Whether the biomass is what an open appetite eats, over its Q/B."""
    fixed_losses: Floats
    loss_rate: Floats
    first_link: Ints
    """(n + 1): where each predator's links start."""
    predator: Ints
    prey: Ints
    """`n` stands for detritus and imports, whose losses do not bear on the balance."""
    share: Floats
    diet_total: Floats
    concentration: Floats
    """Each predator's Dirichlet parameters over its shares, and 0 for a fixed diet."""


class Layout(NamedTuple):
    """Where a proposal's groups and links are in the user's web."""

    groups: Ints
    prey: Ints
    """The row of each link in the diet matrix, with imports as one more row."""
    predator: Ints


def describe(web: FoodWeb, pedigree: Pedigree) -> tuple[Proposal, Layout]:
    """Set out the proposals around a web from `complete_inputs`."""
    by_name = np.array(sorted(range(len(web.names)), key=web.names.__getitem__))
    groups = by_name[web.is_living[by_name]]
    n = len(groups)
    place = np.full(len(by_name) + 1, n)
    place[groups] = np.arange(n)

    foods = np.append(by_name, len(by_name))
    diets = np.vstack([web.diet, web.diet_import])[np.ix_(foods, groups)].T
    predator, food = (np.ascontiguousarray(index) for index in np.nonzero(diets))
    share = diets[predator, food]

    leader, staged = _leaders(web)
    is_open, spare = open_appetites(web), spare_equations(web)
    sized = is_open & ~np.isnan(web.qb)
    no_biomass = np.isnan(web.biomass) & ~sized
    unknown = np.select([spare, no_biomass, np.isnan(web.pb)], [ANCHOR, BIOMASS, PB], EE)
    grows = (np.isnan(web.biomass) | np.isnan(web.qb)) & ~is_open
    anchor = np.full(n, -1)
    anchor[is_open[groups]] = np.flatnonzero(spare[groups])
    centre, spread = _inputs(web, pedigree)
    spread[PB, staged] = 0.0
    proposal = Proposal(
        lognormal=pedigree.convention == "koehn",
        centre=centre.take(groups, axis=1),
        spread=spread.take(groups, axis=1),
        leader=place[leader[groups]],
        unknown=unknown[groups],
        grows=grows[groups],
        anchor=anchor,
        sized=sized[groups],
        fixed_losses=fixed_losses(web)[groups],
        loss_rate=loss_rate(web)[groups],
        first_link=np.searchsorted(predator, np.arange(n + 1)),
        predator=predator,
        prey=place[foods[food]],
        share=share,
        diet_total=np.bincount(predator, share, n).astype(float),
        concentration=pedigree.concentration[groups],
    )
    return proposal, Layout(groups, foods[food], groups[predator])


def _leaders(web: FoodWeb) -> tuple[Ints, Bools]:
    """Return each group's leading life stage (or itself), and whether it is a life stage."""
    leader = np.arange(len(web.names))
    staged = np.zeros(len(leader), bool)
    for stanza in web.stanzas:
        stages = [web.index(stage.group) for stage in stanza.stages]
        leader[stages] = next(web.index(stage.group) for stage in stanza.stages if stage.leading)
        staged[stages] = True
    return leader, staged


def _inputs(web: FoodWeb, pedigree: Pedigree) -> tuple[Floats, Floats]:
    """Return the centre and the spread of every input."""
    ranged = ~np.isnan(pedigree.ee_low)
    ee = np.where(ranged, (pedigree.ee_low + pedigree.ee_high) / 2, web.ee)
    ee_spread = np.where(ranged, pedigree.ee_high / ee - 1, 0.0)
    centre = np.array([web.biomass, web.pb, web.qb, ee, web.catch])
    spread = np.array([pedigree.biomass, pedigree.pb, pedigree.qb, ee_spread, pedigree.catch])
    tied = np.isnan(web.qb) & (web.prod_cons > 0)
    centre[EE, np.isnan(web.ee)] = np.nan
    solved = np.isnan(centre)
    centre[solved], spread[solved] = 1.0, 0.0
    centre[QB, tied] = 1 / web.prod_cons[tied]
    spread[centre == 0] = 0.0
    return centre, spread
