"""Yield and biomass of an age-structured stock: equations 1–7 of Richerson et al. 2010.

Arrays have age as their last axis, after whatever shape the fishing mortalities have.
"""

from dataclasses import dataclass

import numpy as np

from forageflow.models.social_value.parameters import (
    REPLACEMENT_STEEPNESS,
    AgeStructuredStock,
    StockUncertainty,
)
from forageflow.support.arrays import Floats


@dataclass(frozen=True)
class _Schedule:
    """What becomes of a fish of each age in one year."""

    survival: Floats
    catch: Floats
    """Weight landed for each fish alive at the start of the year."""
    per_recruit: Floats
    """The stable age distribution, for one recruit a year."""


class Population:
    """The dynamics of one stock. Numbers are in millions, so that grams give tonnes."""

    def __init__(self, stock: AgeStructuredStock) -> None:
        self._plus_group = stock.plus_group
        self._weight = np.array(stock.weight_at_age)
        self._mortality = np.array(stock.natural_mortality)
        self._mature_weight = self._weight * (np.arange(len(self._weight)) >= stock.maturity_age)
        scaled = (self._weight - stock.selectivity_midpoint) / stock.selectivity_width
        self._selectivity = np.exp(-np.logaddexp(0, -scaled))
        unfished = self._schedule(np.zeros(())).per_recruit
        recruits = stock.unfished_biomass / (unfished @ self._weight)
        spawners = recruits * (unfished @ self._mature_weight)
        self._max_recruits = 4 * stock.steepness * recruits / (5 * stock.steepness - 1)
        self._half_saturation = spawners * (1 - stock.steepness) / (5 * stock.steepness - 1)

    def equilibrium(self, fishing_mortality: Floats) -> tuple[Floats, Floats]:
        """Return the steady yield (t/year) and biomass (t). Both are 0 once the stock collapses."""
        schedule = self._schedule(fishing_mortality)
        numbers = self._steady_numbers(schedule)
        return (numbers * schedule.catch).sum(-1), (numbers * self._weight).sum(-1)

    def simulate(self, fishing_mortality: Floats, luck: Floats) -> tuple[Floats, Floats]:
        """Return yield and biomass by year, from equilibrium. `luck` scales the recruits."""
        schedule = self._schedule(fishing_mortality)
        numbers = np.empty((len(luck) + 1, *schedule.survival.shape))
        numbers[0] = self._steady_numbers(schedule)
        for now, following, factor in zip(numbers[:-1], numbers[1:], luck, strict=True):
            spawners = now @ self._mature_weight
            survivors = now * schedule.survival
            following[..., 0] = (
                factor * self._max_recruits * spawners / (self._half_saturation + spawners)
            )
            following[..., 1:] = survivors[..., :-1]
            if self._plus_group:
                following[..., -1] += survivors[..., -1]
        catch = np.einsum("t...a,...a->t...", numbers[1:], schedule.catch)
        return catch, numbers[1:] @ self._weight

    def _schedule(self, fishing_mortality: Floats) -> _Schedule:
        fishing = np.asarray(fishing_mortality)[..., None] * self._selectivity
        total = self._mortality + fishing
        dying = -np.expm1(-total)
        per_recruit = np.exp(total - total.cumsum(-1))
        if self._plus_group:
            per_recruit[..., -1] /= dying[..., -1]
        return _Schedule(np.exp(-total), dying * fishing / total * self._weight, per_recruit)

    def _steady_numbers(self, schedule: _Schedule) -> Floats:
        spawners_per_recruit = (schedule.per_recruit * self._mature_weight).sum(-1, keepdims=True)
        with np.errstate(divide="ignore", over="ignore"):
            recruits = self._max_recruits - self._half_saturation / spawners_per_recruit
        return np.maximum(recruits, 0) * schedule.per_recruit


def recruitment_luck(sigma: float, years: int, random: np.random.Generator) -> Floats:
    """Draw lognormal factors with mean 1, whose logs have standard deviation `sigma`."""
    return np.exp(sigma * random.standard_normal(years) - sigma**2 / 2)


def draw_stock(
    stock: AgeStructuredStock, spread: StockUncertainty, random: np.random.Generator
) -> AgeStructuredStock:
    """Draw a stock whose uncertain parameters have their medians at those of `stock`."""
    factor = {name: float(np.exp(sd * random.standard_normal())) for name, sd in spread}
    odds = factor["steepness"] * (stock.steepness - REPLACEMENT_STEEPNESS) / (1 - stock.steepness)
    mortality = tuple(rate * factor["natural_mortality"] for rate in stock.natural_mortality)
    return stock.model_copy(
        update={
            "natural_mortality": mortality,
            "unfished_biomass": stock.unfished_biomass * factor["unfished_biomass"],
            "selectivity_midpoint": stock.selectivity_midpoint * factor["selectivity_midpoint"],
            "steepness": (odds + REPLACEMENT_STEEPNESS) / (odds + 1),
        }
    )
