"""The delay equations, written once as CasADi expressions for the optimiser and the simulator.

Stocks are in t/km² or numbers per km², and money is in $/km². `p` is a `Parameters` whose numbers
are symbols, so that one function serves every set of values.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import casadi as ca
import numpy as np

from forageflow.models.control.axes import Harvest, Policy, Variability
from forageflow.support.arrays import Floats

Ramp = Callable[[Any], Any]
"""`max(0, x)`, or a smooth stand-in for it."""

_LEAST_SURVIVAL = 1e-6
"""Starving pelicans die at a large rate, where the published form has an infinite one."""


class State(NamedTuple):
    """The state variables. The first three are in the order of `STOCKS`."""

    anchovy: Any
    sardine: Any
    halibut: Any
    anchovy_numbers: Any
    sardine_numbers: Any
    halibut_numbers: Any
    pelican: Any


class Rates(NamedTuple):
    """What the model gives at one moment."""

    change: State
    fishing_mortality: list[Any]
    profit: list[Any]


def relative_recruitment(variability: Variability, times: Floats) -> Floats:
    """Return r(t)/r̄ with a row for each time, and columns for anchovy and sardine."""
    amplitude = np.array(variability.amplitudes)
    angle = 2 * np.pi * times[:, None] / variability.periods + np.radians(variability.phases)
    return np.exp(amplitude * np.sin(angle) - amplitude**2 / 4)


def discount(discount_rate: float, times: Floats) -> Floats:
    """Return the present value of a dollar earned at each time."""
    return np.exp(-discount_rate * times)


def ramp(value: Any) -> Any:
    """Return `max(0, value)`."""
    return ca.fmax(0, value)


def rates(
    p: Any, policy: Policy, now: State, past: State, recruitment: Any, planned: Any, ramp: Ramp
) -> Rates:
    """Evaluate the model.

    `past` is the state one lag ago, `recruitment` holds r/r̄ of the two forage stocks, and `planned`
    holds the fishing mortality of the three stocks, of which `policy` may use any.
    """
    stocks = (p.anchovy, p.sardine, p.halibut)
    fishing = [
        planned[i] if harvest == "planned" else _rule(p, harvest, stock, now[i], recruitment, ramp)
        for i, (harvest, stock) in enumerate(zip(policy, stocks, strict=True))
    ]
    predation, consumption = _halibut_feeding(p, now)
    anchovy, sardine = (
        _forage(stocks[i], now[i], now[i + 3], recruitment[i], predation[i] + fishing[i], p.area)
        for i in range(2)
    )
    halibut = _halibut(p, now, past, consumption, fishing[2])
    biomass, numbers = zip(anchovy, sardine, halibut, strict=True)
    profit = [
        0 if harvest == "open_access" else _profit(stocks[i], now[i], fishing[i])
        for i, harvest in enumerate(policy)
    ]
    return Rates(State._make([*biomass, *numbers, _pelican(p, now, past, ramp)]), fishing, profit)


def typical_state(p: Any) -> State:
    """Return the size of each variable in an unfished sea, roughly."""
    forage = (p.anchovy, p.sardine)
    halibut = p.halibut.recruitment_slope / p.halibut.recruitment_saturation / p.area
    halibut *= ca.exp(-p.halibut.juvenile_mortality * p.lag) / p.halibut.natural_mortality
    return State._make(
        [
            *(stock.baseline_biomass / p.area for stock in forage),
            halibut * p.halibut.mean_weight,
            *(stock.mean_recruitment / p.area / stock.natural_mortality for stock in forage),
            halibut,
            p.pelican.capacity,
        ]
    )


def _margin(stock: Any, biomass: Any) -> Any:
    """Return what the first unit of effort earns: p q X - c1."""
    return stock.price * stock.catchability * biomass - stock.linear_cost


def _profit(stock: Any, biomass: Any, fishing_mortality: Any) -> Any:
    effort = fishing_mortality / stock.catchability
    return (_margin(stock, biomass) - stock.quadratic_cost * effort) * effort


def _rule(p: Any, harvest: Harvest, stock: Any, biomass: Any, recruitment: Any, ramp: Ramp) -> Any:
    """Return the fishing mortality of a stock that follows a rule."""
    if harvest == "open_access":
        return ramp(stock.catchability / stock.quadratic_cost * _margin(stock, biomass))
    if harvest == "harvest_guideline":
        rule = p.harvest_guideline
        fraction = rule.base_fraction + rule.recruitment_fraction * recruitment[1]
        surplus = ramp(biomass - rule.cutoff / p.area)
        catch = rule.multiplier * rule.distribution * fraction * surplus
        return ca.fmin(rule.max_catch / p.area, catch) / biomass
    if harvest == "hockey_stick":
        rule = p.hockey_stick
        level = biomass / (rule.unfished_biomass / p.area)
        share = ca.fmin(1, ramp((level - rule.limit) / (rule.target - rule.limit)))
        return rule.max_mortality_ratio * stock.natural_mortality * share
    return 0


def _relative_forage(p: Any, state: State) -> list[Any]:
    """Return X/X0 of anchovy and sardine."""
    return [
        p.area / p.anchovy.baseline_biomass * state.anchovy,
        p.area / p.sardine.baseline_biomass * state.sardine,
    ]


def _food(p: Any, state: State, anchovy_share: Any, sardine_share: Any) -> Any:
    """Return a predator's food relative to the baseline. Its other prey is constant."""
    anchovy, sardine = _relative_forage(p, state)
    return anchovy_share * anchovy + sardine_share * sardine + (1 - anchovy_share - sardine_share)


def _halibut_feeding(p: Any, now: State) -> tuple[list[Any], Any]:
    """Return the predation mortality P of each forage stock, and the halibut's consumption C."""
    most, level = p.halibut.max_consumption, p.halibut.feeding_level
    baseline = most * level / (1 - level)
    encountered = baseline * _food(
        p, now, p.anchovy.halibut_diet_share, p.sardine.halibut_diet_share
    )
    eaten_share = most / (most + encountered)
    search_rates = [
        baseline * stock.halibut_diet_share * p.area / stock.baseline_biomass
        for stock in (p.anchovy, p.sardine)
    ]
    hunting = eaten_share * now.halibut
    return [rate * hunting for rate in search_rates], eaten_share * encountered


def _forage(
    stock: Any, biomass: Any, numbers: Any, recruitment: Any, removal: Any, area: Any
) -> tuple[Any, Any]:
    recruits = stock.mean_recruitment / area * recruitment
    mortality = stock.natural_mortality + removal
    growth = stock.growth_rate * stock.asymptotic_weight * numbers
    return (
        stock.recruit_weight * recruits + growth - mortality * biomass,
        recruits - mortality * numbers,
    )


def _halibut(p: Any, now: State, past: State, consumption: Any, fishing: Any) -> tuple[Any, Any]:
    fish = p.halibut
    power = 1 - fish.consumption_exponent
    baseline = fish.feeding_level * fish.max_consumption
    catabolism = fish.assimilation * baseline * (fish.mean_weight / fish.asymptotic_weight) ** power
    growth_rate = power * ca.exp(-catabolism)
    asymptotic_weight = fish.asymptotic_weight * (consumption / baseline) ** (1 / power)
    crowding = 1 + fish.recruitment_saturation * p.area * past.halibut
    survival = ca.exp(-fish.juvenile_mortality * p.lag)
    recruits = survival * fish.recruitment_slope * past.halibut / crowding
    mortality = fish.natural_mortality + fishing
    growth = growth_rate * (asymptotic_weight * now.halibut_numbers - now.halibut)
    return (
        fish.recruit_weight * recruits + growth - mortality * now.halibut,
        recruits - mortality * now.halibut_numbers,
    )


def _prey_response(response: Any, food: Any, ramp: Ramp) -> Any:
    """Return φ, which is 1 at the baseline."""
    low, shoulder, height = response.threshold, response.shoulder, response.height
    excess = ramp(food - low)
    half_saturation = (1 - low) * shoulder * (1 - height)
    saturating = excess / (half_saturation + (height * (1 - low) - shoulder) * excess)
    return ca.if_else(shoulder == 0, 1, (1 - low - shoulder) * height * saturating)


def _pelican(p: Any, now: State, past: State, ramp: Ramp) -> Any:
    bird = p.pelican
    food, past_food = (
        _food(p, state, p.anchovy.pelican_diet_share, p.sardine.pelican_diet_share)
        for state in (now, past)
    )
    mortality, chick_mortality = (
        bird.natural_mortality
        - ca.log(ca.fmax(_LEAST_SURVIVAL, _prey_response(bird.survival, level, ramp)))
        for level in (food, past_food)
    )
    breeders = _prey_response(bird.breeding, past_food, ramp) * past.pelican
    room = 1 - (breeders / bird.capacity) ** bird.density_exponent
    chicks = bird.fecundity * breeders * ramp(1 + (bird.max_fecundity_ratio - 1) * room)
    return chicks * ca.exp(-p.lag * chick_mortality) - mortality * now.pelican
