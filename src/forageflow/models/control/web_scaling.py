"""Carrying the differences between two food webs into the harvest model."""

from typing import Any, NamedTuple

from forageflow.foodweb.web import BalancedWeb
from forageflow.models.control.parameters import Parameters

_SIZES = ("baseline_biomass", "mean_recruitment", "initial_biomass", "initial_numbers")
_FORAGE = ("anchovy", "sardine")
_PREDATORS = ("halibut", "pelican")
LEAST_SHARE = 0.01
"""A smaller share of a diet is a trace. It can change many times over between draws, which says
nothing of how a staple prey varies."""


class Groups(NamedTuple):
    """Where the model's four species are in a web."""

    anchovy: int
    sardine: int
    halibut: int
    pelican: int


def diet_shares(web: BalancedWeb, groups: Groups) -> dict[tuple[str, str], float]:
    """Return a web's diet share for each predator and prey of the model."""
    return {
        (predator, prey): float(web.diet[getattr(groups, prey), getattr(groups, predator)])
        for predator in _PREDATORS
        for prey in _FORAGE
    }


def scaled_parameters(
    parameters: Parameters, base: BalancedWeb, web: BalancedWeb, groups: Groups
) -> tuple[Parameters, bool]:
    """Scale forage stocks and predators' diets by the ratio of `web` to `base`.

    A diet whose two forage shares would pass 1 is scaled back to 1, and the flag says so. A link
    that is below `LEAST_SHARE` in the base web keeps its share.
    """
    overrides: dict[str, Any] = {}
    for prey in _FORAGE:
        group = getattr(groups, prey)
        size = {"times": float(web.biomass[group] / base.biomass[group])}
        overrides |= {f"{prey}.{key}": size for key in _SIZES}
    if parameters.hockey_stick.unfished_biomass is not None:
        overrides["hockey_stick.unfished_biomass"] = overrides["sardine.baseline_biomass"]
    before, after, capped = diet_shares(base, groups), diet_shares(web, groups), False
    for predator in _PREDATORS:
        key, shares = f"{predator}_diet_share", {}
        for prey in _FORAGE:
            link = predator, prey
            ratio = after[link] / before[link] if before[link] >= LEAST_SHARE else 1.0
            shares[f"{prey}.{key}"] = float(getattr(getattr(parameters, prey), key) * ratio)
        total = max(sum(shares.values()), 1.0)
        capped |= total > 1
        overrides |= {name: share / total for name, share in shares.items()}
    return parameters.changed(overrides), capped
