"""The part that each group plays in a study: forage, predator, or a fleet's catch."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from forageflow.errors import InputError
from forageflow.foodweb.stocks import is_fished
from forageflow.foodweb.web import BalancedWeb
from forageflow.models.equilibrium.budgets import Network, network
from forageflow.support.arrays import Bools

AGGREGATE = "Aggregate"
UNNAMED_GUILD = "predators"


@dataclass(frozen=True, eq=False)
class Roles:
    """A study's names, as positions in `network`."""

    web: BalancedWeb
    network: Network
    targets: Mapping[str, tuple[int, ...]]
    """The groups that are fished harder in each scenario."""
    fed: Bools
    """(targets, n): whether the target feeds the group, directly or through other groups."""
    guild: tuple[str, ...]
    """Each group's guild, or "" if it is not among the predators reported on."""
    fleets: Mapping[str, Mapping[int, float]]
    """What each fleet lands of each of its groups in the base web."""

    def guild_in(self, target: str, group: int) -> str:
        """Name a group's guild in one scenario. The target itself has none."""
        return "" if group in self.targets[target] else self.guild[group]

    def in_web(self, groups: Sequence[int]) -> list[int]:
        """Give the positions of groups in the web."""
        return self.network.in_web[list(groups)].tolist()

    def landings(self, group: int) -> float:
        """Give what all fleets land of a group in the base web."""
        return float(self.web.landings[self.network.in_web[group]].sum())

    def has_catch(self, target: str) -> bool:
        """Say whether a target is caught at all, so that it has an elasticity."""
        return bool(self.web.catch[self.in_web(self.targets[target])].any())

    def is_fished(self, target: str) -> bool:
        """Say whether a target's catch is more than a trace, so that 1% more of it is a change."""
        return is_fished(self.web, self.in_web(self.targets[target]))

    def headline(self, target: str) -> str:
        """Name the measure whose inputs and sensitivities are traced for a target."""
        return "elasticity" if self.is_fished(target) else "depletion_response"

    def diet_share(self, target: str, group: int) -> float:
        """Give a target's share of a group's diet in the base web."""
        prey = self.in_web(self.targets[target])
        return float(self.web.diet[prey, self.network.in_web[group]].sum())

    def population_of(self, target: str) -> str:
        """Name the population of which a target is only a part, or give ""."""
        members = set(self.targets[target])
        whole = self.network.populations.items()
        return next((name for name, stages in whole if members < set(stages)), "")


def roles(web: BalancedWeb, settings: Mapping[str, Any]) -> Roles:
    """Resolve `forage`, `aggregate`, and any `guilds` and `fleets`."""
    graph = network(web)
    targets = _stocks(web, graph, settings["forage"], "forage")
    if settings["aggregate"] and len(targets) > 1:
        if AGGREGATE in targets:
            raise InputError(f"A forage group is named {AGGREGATE!r}, so set `aggregate: false`.")
        targets[AGGREGATE] = _groups(targets)
    fed = np.array([graph.fed_by(members) for members in targets.values()])
    if settings.get("guilds"):
        guild = _guilds(web, graph, settings["guilds"])
    else:
        reported = np.asarray(fed.any(axis=0))
        for members in targets.values():
            reported[[i for i in graph.with_all_stages(members) if i not in members]] = True
        guild = [UNNAMED_GUILD if is_reported else "" for is_reported in reported]
    fleets = {
        name: _landings(web, graph, name, members)
        for name, members in sorted(settings.get("fleets", {}).items())
    }
    if not fleets:
        landed = web.landings[graph.in_web].sum(axis=1).tolist()
        fleets = {n: {i: landed[i]} for i, n in enumerate(graph.names) if guild[i] and landed[i]}
    return Roles(web, graph, targets, fed, tuple(guild), fleets)


def _landings(
    web: BalancedWeb, graph: Network, fleet: str, members: Sequence[str]
) -> dict[int, float]:
    """Give a fleet of the web its own landings, and any other name those of all fleets."""
    own = [f for f, name in enumerate(web.fleets) if name == fleet]
    landed = (web.landings[:, own] if own else web.landings).sum(axis=1)[graph.in_web]
    return {i: float(landed[i]) for i in _groups(_stocks(web, graph, members, f"fleets.{fleet}"))}


def _stocks(
    web: BalancedWeb, graph: Network, names: Sequence[str], key: str
) -> dict[str, tuple[int, ...]]:
    found: dict[str, tuple[int, ...]] = {}
    for name in names:
        try:
            exact, groups = graph.stock(web, name)
        except InputError as error:
            raise InputError(f"{key}: {error}") from None
        if exact in found:
            raise InputError(f"{key} lists {exact!r} more than once.")
        found[exact] = groups
    return found


def _groups(stocks: Mapping[str, Sequence[int]]) -> tuple[int, ...]:
    return tuple(sorted({i for groups in stocks.values() for i in groups}))


def _guilds(web: BalancedWeb, graph: Network, guilds: Mapping[str, Sequence[str]]) -> list[str]:
    guild = [""] * len(graph.names)
    for name, members in sorted(guilds.items()):
        for i in _groups(_stocks(web, graph, members, f"guilds.{name}")):
            if guild[i]:
                raise InputError(f"{graph.names[i]!r} is in the guilds {guild[i]!r} and {name!r}.")
            guild[i] = name
    return guild
