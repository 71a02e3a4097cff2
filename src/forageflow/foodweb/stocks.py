"""Stocks: what can be named and fished as one. A stock is a group, or a multi-stanza population."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from forageflow.errors import InputError
from forageflow.foodweb.web import BalancedWeb, FoodWeb
from forageflow.support.arrays import Floats
from forageflow.support.names import find_name, name_key

FISHED_SHARE = 0.001
"""The least share of a stock's production that makes its catch a fishery, and not a trace."""
RELIANT_SHARE = 0.05
JOIN = " + "
_WHOLE = "{} (all stages)"


def populations(web: FoodWeb) -> dict[str, tuple[int, ...]]:
    """Give the positions of each multi-stanza population's stages, youngest first, by its name.

    A population that shares its name with a group is called "NAME (all stages)". One with no name
    of its own is called that after its oldest stage.
    """
    groups = set(map(name_key, web.names))
    uses = Counter(name_key(stanza.name) for stanza in web.stanzas)
    found = {}
    for stanza in web.stanzas:
        name, key = stanza.name, name_key(stanza.name)
        if not key or uses[key] > 1:
            name = _WHOLE.format(stanza.stages[-1].group)
        elif key in groups:
            name = _WHOLE.format(name)
        found[name] = tuple(web.index(stage.group) for stage in stanza.stages)
    return found


def whole_stocks(web: FoodWeb) -> dict[str, list[int]]:
    """Give the groups of each population, oldest stage last, and each other living group alone."""
    whole = {name: list(stages) for name, stages in populations(web).items()}
    staged = {i for stages in whole.values() for i in stages}
    alone = (int(i) for i in np.flatnonzero(web.is_living) if i not in staged)
    return whole | {web.names[i]: [i] for i in alone}


def find_stock(web: FoodWeb, name: str) -> tuple[str, tuple[int, ...]]:
    """Return the exact name of a group or a population, and the positions of its groups.

    The name of a life stage means that stage alone. Case, spaces and punctuation are ignored.
    """
    known = populations(web) | {group: (i,) for i, group in enumerate(web.names)}
    kind = "group or population" if web.stanzas else "group"
    return list(known.items())[find_name(name, list(known), kind)]


def find_groups(web: FoodWeb, name: str) -> tuple[str, tuple[int, ...]]:
    """Do as `find_stock` does, for a name that may also join several, as in "Sardine + Anchovy"."""
    if JOIN not in name or name in web.names:
        return find_stock(web, name)
    names, parts = zip(*(find_stock(web, part) for part in name.split(JOIN)), strict=True)
    groups = tuple(group for part in parts for group in part)
    if len(set(groups)) < len(groups):
        raise InputError(f"The stock {name!r} names a group twice.")
    return JOIN.join(names), groups


def find_stanza(web: FoodWeb, name: str) -> int:
    """Return the place among `web.stanzas` of a population, by its name or that of a stage."""
    for number, stanza in enumerate(web.stanzas):
        if name == stanza.name:
            return number
    exact, groups = find_stock(web, name)
    for number, stages in enumerate(populations(web).values()):
        if groups[0] in stages:
            return number
    raise InputError(f"{exact!r} is no multi-stanza population.")


def is_fished(web: BalancedWeb, groups: Sequence[int], *, landed: bool = False) -> bool:
    """Say whether the catch of `groups`, or with `landed` their landings, is more than a trace."""
    rows = list(groups)
    taken = web.landings[rows].sum() if landed else web.catch[rows].sum()
    return bool(taken > 0 and taken >= FISHED_SHARE * np.dot(web.biomass[rows], web.pb[rows]))


class Neighbours:
    """The living groups beside some stocks, with each population as one."""

    def __init__(self, web: BalancedWeb, groups: Sequence[int]) -> None:
        own = list(groups)
        rest = {name: [i for i in each if i not in own] for name, each in whole_stocks(web).items()}
        self.members = {name: each for name, each in rest.items() if web.biomass[each].sum() > 0}
        self.names = list(self.members)
        eaten = web.flows[own].sum(axis=0)
        self.reliance = np.array(
            [
                eaten[each].sum() / (web.consumption[each].sum() or 1)
                for each in self.members.values()
            ]
        )
        """The share of each one's food that the stocks make up."""
        self.predators = np.flatnonzero(self.reliance > 0)
        reliant = np.flatnonzero(self.reliance >= RELIANT_SHARE)
        self.reliant = reliant if reliant.size else self.predators
        """The predators that eat much of the stocks, or all of them if none does."""

    def total(self, biomass: Floats) -> Floats:
        """Add up (..., groups) to (..., neighbours)."""
        sums = [sum(biomass[..., i] for i in each) for each in self.members.values()]
        return np.stack(sums, axis=-1) if sums else biomass[..., :0]
