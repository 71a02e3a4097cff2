"""The prices and the costs of fishing that a model's authors gave it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from forageflow.foodweb.web import FoodWeb


@dataclass(frozen=True)
class Costs:
    """A fleet's costs in the balanced web, as shares of the value that it lands."""

    fixed: float
    effort: float
    sailing: float


@dataclass(frozen=True, eq=False)
class Economy:
    """What is known, by name. What is left out is unknown."""

    prices: Mapping[tuple[str, str], float] = field(default_factory=dict)
    """By (group, fleet), as typed. No model says whether that is for a tonne or a kilogram."""
    costs: Mapping[str, Costs] = field(default_factory=dict)
    """By fleet."""
    non_market: Mapping[str, float] = field(default_factory=dict)
    """By group: the value of a unit of its biomass in the sea."""
    currency: str = ""

    def group_prices(self, web: FoodWeb) -> dict[str, float]:
        """Return each group's mean price over the fleets that have one, weighted by landings."""
        totals: dict[str, tuple[float, float]] = {}
        for (group, fleet), price in self.prices.items():
            if landed := float(web.landings[web.index(group), web.fleets.index(fleet)]):
                value, weight = totals.get(group, (0.0, 0.0))
                totals[group] = value + price * landed, weight + landed
        return {name: totals[name][0] / totals[name][1] for name in web.names if name in totals}
