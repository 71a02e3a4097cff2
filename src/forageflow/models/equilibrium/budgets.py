"""What the equilibrium model needs of a web: who eats whom, and each group's gains and losses."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from forageflow.errors import ForageflowWarning, InputError
from forageflow.foodweb.draws import WebDraws, links
from forageflow.foodweb.stocks import find_stock, populations
from forageflow.foodweb.web import BalancedWeb
from forageflow.support.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Network:
    """The `n` living groups and the links between them.

    Groups are in order of name, and links in order of prey and then of predator, so that the order
    of a web's groups changes no result. Detritus and imports, in constant supply, are not here.
    """

    names: tuple[str, ...]
    in_web: Ints
    """Each group's position in the web."""
    prey: Ints
    predator: Ints
    populations: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    """The life stages of each multi-stanza population. They move as one stock."""

    def with_all_stages(self, groups: Sequence[int]) -> list[int]:
        """Add to `groups` the other stages of their populations."""
        linked = (stages for stages in self.populations.values() if set(stages) & set(groups))
        return sorted(set(groups).union(*linked))

    def fed_by(self, groups: Sequence[int]) -> Bools:
        """Say which other stocks eat `groups`, directly or through a chain of prey."""
        own = reached = self.with_all_stages(groups)
        while eaters := set(self.predator[np.isin(self.prey, reached)].tolist()) - set(reached):
            reached = self.with_all_stages([*reached, *eaters])
        return np.isin(np.arange(len(self.names)), np.setdiff1d(reached, own))

    def stock(self, web: BalancedWeb, name: str) -> tuple[str, tuple[int, ...]]:
        """Find a living group or a population, and return its exact name and its groups."""
        exact, groups = find_stock(web, name)
        if web.is_detritus[list(groups)].any():
            raise InputError(f"{exact!r} is detritus, which the equilibrium model holds constant.")
        return exact, tuple(sorted(self.names.index(web.names[i]) for i in groups))


def network(web: BalancedWeb) -> Network:
    """List a web's living groups and their links."""
    living = np.array(sorted(np.flatnonzero(web.is_living), key=web.names.__getitem__), np.int64)
    prey, predator = np.nonzero(web.diet[np.ix_(living, living)])
    stages = {
        name: tuple(np.flatnonzero(np.isin(living, groups)).tolist())
        for name, groups in populations(web).items()
    }
    names = tuple(web.names[i] for i in living)
    return Network(names, living, prey.copy(), predator.copy(), stages)


@dataclass(frozen=True, eq=False)
class Budgets:
    """The stocks (t/km²) and flows (t/km² a year) of `w` webs. Arrays are (w, n) unless marked."""

    network: Network
    biomass: Floats
    catch: Floats
    """Landings plus discards."""
    flows: Floats
    """(w, links): what each link's predator eats of its prey."""
    food: Floats
    """All that each group eats, detritus and imports included."""
    growth: Floats
    """The production that comes from `food`. The rest is primary production, constant per head."""
    other_deaths: Floats
    """M0 times biomass."""
    immigration: Floats
    """A constant inflow. Emigration is a constant loss per head, so it moves no response."""


def budgets(draws: WebDraws) -> Budgets:
    """Work out the budgets of balanced webs."""
    base = draws.base
    graph = network(base)
    living = graph.in_web
    prey, predator = links(base)
    link_number = np.zeros(base.diet.shape, dtype=np.int64)
    link_number[prey, predator] = np.arange(prey.size)
    consumption = draws.biomass * draws.qb
    flows = draws.link_shares * consumption.take(predator, axis=1)
    food = sum_by(predator, flows, len(base.names)) + draws.diet_import * consumption
    production = draws.biomass * draws.pb
    return Budgets(
        network=graph,
        biomass=draws.biomass.take(living, axis=1),
        catch=(base.catch * draws.catch_scale).take(living, axis=1),
        flows=flows.take(link_number[living[graph.prey], living[graph.predator]], axis=1),
        food=food.take(living, axis=1),
        growth=(production * (1 - base.producer_share)).take(living, axis=1),
        other_deaths=(production * (1 - draws.ee)).take(living, axis=1),
        immigration=np.tile(base.immigration[living], (len(draws), 1)),
    )


@dataclass(frozen=True, eq=False)
class Merger:
    """How a network's groups and links map to those of the network with some groups merged."""

    network: Network
    """The merged network. A merged group takes the name and place of its first member."""
    group: Ints
    """The merged position of each original group."""
    link: Ints
    """The merged position of each original link."""
    first_group: Ints
    """The first original group in each merged group."""
    first_link: Ints
    """The first original link in each merged link."""

    def merge(self, parts: Budgets) -> Budgets:
        """Add up budgets, which keeps biomass, production, consumption, catch and every flow."""
        totals = {
            name: sum_by(self.group, getattr(parts, name), self.first_group.size)
            for name in ("biomass", "catch", "food", "growth", "other_deaths", "immigration")
        }
        flows = sum_by(self.link, parts.flows, self.first_link.size)
        return Budgets(network=self.network, flows=flows, **totals)


def merger(graph: Network, members: Sequence[int] = ()) -> Merger:
    """Plan the merging of each population's stages, and of the stocks that hold `members`."""
    labels = np.arange(len(graph.names))
    for groups in (*graph.populations.values(), graph.with_all_stages(members)):
        labels[list(groups)] = min(groups, default=0)
    kept, group = np.unique(labels, return_inverse=True)
    pairs = group[graph.prey] * kept.size + group[graph.predator]
    distinct, first_link, link = np.unique(pairs, return_index=True, return_inverse=True)
    names = tuple(graph.names[i] for i in kept)
    merged = Network(names, graph.in_web[kept], distinct // kept.size, distinct % kept.size)
    return Merger(merged, group, link, kept, first_link)


def sum_by(labels: Ints, values: Floats, size: int) -> Floats:
    """Add the columns that share a label. A row's sums do not depend on the other rows."""
    return np.array([np.bincount(labels, row, size) for row in values], dtype=np.float64)


def caveats(web: BalancedWeb) -> list[str]:
    """Say what is done with the features of a web that the model has no place for."""
    said = []
    if web.stanzas:
        said.append(
            "the equilibrium model moves all life stages of a population in step, as one stock"
        )
    if np.any(web.accumulation[web.is_living]):
        said.append("the equilibrium model treats biomass accumulation as a constant loss per head")
    return said


def warn_of_caveats(web: BalancedWeb) -> None:
    """Issue each of `caveats` as a warning."""
    for caveat in caveats(web):
        warnings.warn(f"{caveat.capitalize()}.", ForageflowWarning, stacklevel=2)
