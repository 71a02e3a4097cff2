"""What a fishing rate gives to the fleet and to each predator, in their own units.

Outcomes are stacked on the first axis: yield, biomass, the geometric mean of the predators'
breeding success, and then each predator's success.
"""

from collections.abc import Callable, Sequence

import numpy as np

from forageflow.errors import InputError
from forageflow.models.social_value.parameters import AgeStructuredStock, PredatorCurve
from forageflow.models.social_value.stock import Population
from forageflow.support.arrays import Floats

YIELD, BIOMASS, JOINT_SUCCESS, FIRST_PREDATOR = range(4)
BURN_IN = 100
"""Years that a noisy stock runs before its outcomes count."""

Curves = Callable[[Floats], Floats]
"""Takes fishing mortalities of any shape, and stacks its results on a new first axis."""


def breeding_success(predator: PredatorCurve, biomass: Floats) -> Floats:
    """Return young per pair at a prey biomass in tonnes."""
    if predator.half_saturation is not None:
        food = biomass / (predator.half_saturation + biomass)
    elif predator.form == "logarithmic":
        with np.errstate(divide="ignore"):
            food = np.log(biomass)
    else:
        food = biomass
    return np.maximum(predator.slope * food + predator.intercept, 0)


def _stack(catch: Floats, biomass: Floats, predators: Sequence[PredatorCurve]) -> Floats:
    success = np.array([breeding_success(predator, biomass) for predator in predators])
    joint = (success ** (1 / len(predators))).prod(axis=0)
    return np.array([catch, biomass, joint, *success])


def require_breeding(stock: AgeStructuredStock, predators: Sequence[PredatorCurve]) -> None:
    """Refuse predators whose success with no fishing is 0, since nothing can be relative to it."""
    if not predators:
        raise InputError("predators is empty. Give at least one response curve.")
    for predator in predators:
        if breeding_success(predator, np.array(stock.unfished_biomass)) <= 0:
            raise InputError(
                f"The predator {predator.name!r} raises no young even at the unfished_biomass of "
                f"{stock.unfished_biomass:,.6g} t. Check that its curve takes tonnes."
            )


def steady_outcomes(stock: AgeStructuredStock, predators: Sequence[PredatorCurve]) -> Curves:
    """Return the outcomes at equilibrium, as a function of fishing mortality."""
    require_breeding(stock, predators)
    population = Population(stock)
    return lambda fishing_mortality: _stack(*population.equilibrium(fishing_mortality), predators)


def mean_outcomes(
    stock: AgeStructuredStock,
    predators: Sequence[PredatorCurve],
    fishing_mortality: Floats,
    luck: Floats,
) -> Floats:
    """Average the outcomes over the years of `luck` that follow the first `BURN_IN`."""
    require_breeding(stock, predators)
    catch, biomass = Population(stock).simulate(fishing_mortality, luck)
    return _stack(catch[BURN_IN:], biomass[BURN_IN:], predators).mean(axis=1)
