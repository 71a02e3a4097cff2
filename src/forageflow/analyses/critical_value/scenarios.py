"""The paper's five scenarios, and the priced sums that they are worked out from."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from forageflow.analyses.predator_values import Predators
from forageflow.models.critical_value import critical_value
from forageflow.support.arrays import Floats


@dataclass(frozen=True)
class Case:
    """One set of inputs."""

    mortality: float | None
    """None takes it from the web."""
    biomass: str = "base"
    prices: str = "base"
    predator_cost: float = 0.0
    target_cost: float = 0.0


@dataclass(frozen=True, eq=False)
class Sums:
    """Sums of the predators' production, with one value for each web."""

    mortality: Floats
    commercial: Mapping[str, Floats]
    """Weighted by each level of price."""
    noncommercial: Floats

    @classmethod
    def of(cls, mortality: Floats, production: Iterable[Floats], predators: Predators) -> "Sums":
        """Add up `production`, which yields one predator at a time. Unknown prices count as 0."""
        commercial = {level: np.zeros_like(mortality) for level in predators.prices}
        noncommercial = np.zeros_like(mortality)
        for k, produced in enumerate(production):
            noncommercial += predators.noncommercial[k] * produced
            for level, prices in predators.prices.items():
                commercial[level] += predators.commercial[k] * np.nan_to_num(prices[k]) * produced
        return cls(mortality, commercial, noncommercial)

    def value(self, price: float, case: Case) -> Floats:
        """Return the critical value in each web."""
        return critical_value(
            price * (1 - case.target_cost),
            self.commercial[case.prices] * (1 - case.predator_cost),
            self.noncommercial,
            case.mortality or self.mortality,
        )


def scenarios(settings: Mapping[str, Any]) -> Iterator[tuple[int, str, Case]]:
    """Yield the number, label and inputs of each row, varying one thing at a time as in Table 2."""
    baseline = Case(settings["mortality"])
    yield 1, "baseline", baseline
    for mortality in settings["mortalities"]:
        yield 2, f"mortality {mortality:.12g}", Case(mortality)
    for level in ("low", "high"):
        yield 3, f"{level}est predator biomass", replace(baseline, biomass=level)
    for level in ("low", "high"):
        yield 4, f"{level} predator prices", replace(baseline, prices=level)
    for costs in settings["costs"]:
        predators, target = costs["predators"], costs["target"]
        label = f"costs {100 * predators:.8g}% for predators, {100 * target:.8g}% for target"
        yield 5, label, replace(baseline, predator_cost=predators, target_cost=target)


def grid(settings: Mapping[str, Any], price_levels: Iterable[str]) -> Iterator[Case]:
    """Yield every combination of mortality, predators' prices and costs."""
    mortalities = dict.fromkeys([settings["mortality"], *settings["mortalities"]])
    costs = dict.fromkeys([(0.0, 0.0), *((c["predators"], c["target"]) for c in settings["costs"])])
    for mortality, prices, cost in product(mortalities, price_levels, costs):
        yield Case(mortality, "base", prices, *cost)
