"""The two kinds of stock, and what their manager knows and wants."""

import math
from itertools import accumulate
from operator import mul
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from forageflow.errors import InputError
from forageflow.support.settings import Settings

POLICIES = ("flexible", "escapement", "constant_f")
"""The paper's main policies, whose quotas are linear in the stock estimate."""
RAMPED = "ramped"
ALL_POLICIES = (*POLICIES, RAMPED)
MIN_SAMPLES = 100
_MAX_ERRORS = 250_000_000


def _persists(growth: float) -> float:
    if not 0 < growth < 3:
        raise ValueError("must be above 0 and below 3, or the stock cannot persist even unfished")
    return growth


Growth = Annotated[float, Field(strict=True), AfterValidator(_persists)]
Sigma = Annotated[float, Field(ge=0, le=3, strict=True)]
ShockSize = Annotated[float, Field(ge=0, lt=1, strict=True)]
Probability = Annotated[float, Field(ge=0, le=1, strict=True)]
Positive = Annotated[float, Field(gt=0, strict=True)]
Rate = Annotated[float, Field(ge=0, le=100, strict=True)]


class Horizon(Settings):
    """How far ahead the manager looks."""

    horizon: int = Field(default=100, ge=1, le=2000)
    """T: the last period that counts. The first is 0."""
    discount_factor: float = Field(default=0.95, gt=0, le=1)
    """δ: what a harvest keeps of its worth by coming one period later."""


class Attitude(Settings):
    """How good the forecast is, and how the manager values harvest."""

    accuracy: Probability = 1.0
    """The probability that the forecast names the next period's state."""
    risk_aversion: float = Field(default=0.0, ge=0, le=0.95)
    """ρ: a harvest h has utility h^(1 − ρ). 0 is risk neutral."""


class Manager(Horizon, Attitude):
    """Everything about the one who sets the quota."""

    sigma: Sigma = 0.0
    """σ: the standard deviation of the lognormal factor, with mean 1, on each stock estimate."""


class LogisticHabitat(Settings):
    """A logistic stock, all but its growth rate."""

    carrying_capacity: float = Field(default=150.0, gt=0)
    """K, in any unit of biomass."""
    shock_size: ShockSize = 0.1
    """w: the share of the growth rate and of K that a shock takes away."""
    shock_probability: Probability = 0.5
    """The chance of a shock in each period, whatever came before."""
    initial_stock: float = Field(default=0.5, gt=0, le=1)
    """Biomass before the first period's growth, as a share of K."""


class LogisticStock(LogisticHabitat):
    """Equation 5 of Miller et al. 2019."""

    growth: Growth
    """r: the intrinsic growth rate, per period."""

    @property
    def shock_chances(self) -> tuple[float, float]:
        """The chance of a shock after a normal period, and after a shock."""
        return self.shock_probability, self.shock_probability

    @model_validator(mode="after")
    def _outlives_a_shock(self) -> Self:
        largest = (1 + self.growth) ** 2 / (4 * self.growth) if self.growth > 1 else 1.0
        if self.shock_probability and self.growth * (largest - 1 + self.shock_size) >= 1:
            raise ValueError(
                f"With growth {self.growth:g} and shock_size {self.shock_size:g}, the stock cannot "
                "persist even unfished: one shock can take it from its peak to nothing."
            )
        return self


class Environment(Settings):
    """The vital rates of an age-structured stock in one state of the ocean."""

    recruitment: Positive
    """α: tonnes of recruits for each tonne of spawners, when spawners are few."""
    crowding: Positive
    """β: per tonne of spawners. Recruits are α·S·exp(−β·S)."""
    natural_mortality: tuple[Rate, ...]
    """M: per year, for each age but the last, whose fish die after spawning."""


class RickerStock(Settings):
    """An age-structured stock: equations 6–8 of Miller et al. 2019."""

    name: str = Field(min_length=1)
    """What tables and figures call it."""
    normal: Environment
    """Rates in a normal period."""
    shock: Environment
    """Rates in a period of shock."""
    weight_gain: tuple[Positive, ...] = (6.56, 1.87)
    """ω: the factor by which a fish's weight grows, for each age but the last."""
    spawns: tuple[bool, ...] = Field(default=(False, True, True), min_length=2, max_length=8)
    """Whether each age spawns. An age lasts one period."""
    fished: tuple[bool, ...] = (False, True, True)
    """η: whether the gear takes each age."""
    period: float = Field(default=0.5, gt=0, le=5)
    """Years in one period."""
    shock_onset: Probability = 0.07
    """The chance of a shock after a normal period."""
    shock_persistence: Probability = 0.5
    """The chance of a shock after a shock."""
    initial_stock: float = Field(default=0.5, gt=0, le=1)
    """Biomass before the first period's growth, as a share of the normal unfished equilibrium."""

    @property
    def shock_chances(self) -> tuple[float, float]:
        """The chance of a shock after a normal period, and after a shock."""
        return self.shock_onset, self.shock_persistence

    def carry_over(self, state: Environment) -> list[float]:
        """Return what a tonne of each age but the last weighs one period later."""
        pairs = zip(self.weight_gain, state.natural_mortality, strict=True)
        return [gain * math.exp(-self.period * mortality) for gain, mortality in pairs]

    def per_recruit(self, state: Environment) -> list[float]:
        """Return the unfished biomass of each age, for a tonne of recruits in every period."""
        return list(accumulate(self.carry_over(state), mul, initial=1.0))

    def replacement(self, state: Environment) -> float:
        """Return the tonnes of recruits that a tonne of recruits leaves, when fish are few."""
        return state.recruitment * sum(map(mul, self.per_recruit(state), self.spawns))

    def with_recruitment(self, factor: float) -> Self:
        """Multiply α in both states."""
        states = {
            key: state.model_copy(update={"recruitment": factor * state.recruitment})
            for key, state in (("normal", self.normal), ("shock", self.shock))
        }
        return self.checked(dict(self) | states, f"{self.name!r} with recruitment × {factor:g}")

    @model_validator(mode="after")
    def _ages_agree(self) -> Self:
        ages = len(self.spawns)
        for key, values, wanted in (
            ("fished", self.fished, ages),
            ("weight_gain", self.weight_gain, ages - 1),
            ("normal.natural_mortality", self.normal.natural_mortality, ages - 1),
            ("shock.natural_mortality", self.shock.natural_mortality, ages - 1),
        ):
            if len(values) != wanted:
                raise ValueError(
                    f"{key} of {self.name!r} has length {len(values)}, but the {ages} ages in "
                    f"spawns need length {wanted}."
                )
        if not any(self.fished):
            raise ValueError(f"fished of {self.name!r} names no age.")
        return self

    @model_validator(mode="after")
    def _can_persist(self) -> Self:
        normal, share = self.replacement(self.normal), shock_share(self.shock_chances)
        least = min(normal, normal ** (1 - share) * self.replacement(self.shock) ** share)
        if least <= 1:
            raise ValueError(
                f"The stock {self.name!r} cannot persist even unfished: a tonne of recruits leaves "
                f"{least:.3g} t of recruits. Check recruitment, natural_mortality and spawns."
            )
        return self


Stock = LogisticStock | RickerStock


def errors_in_a_path(stock: Stock, horizon: int) -> int:
    """Count the stock estimates that one sample path holds."""
    return (len(stock.spawns) if isinstance(stock, RickerStock) else 1) * (horizon + 1)


def require_samples(stock: Stock, horizon: int, samples: int, key: str = "samples") -> None:
    """Refuse too few paths to judge a rule by, or more than memory should have to hold."""
    most = _MAX_ERRORS // errors_in_a_path(stock, horizon)
    if not MIN_SAMPLES <= samples <= most:
        ages = f" and the ages of {stock.name!r}" if isinstance(stock, RickerStock) else ""
        raise InputError(
            f"{key} must be between {MIN_SAMPLES} and, for a horizon of {horizon}{ages}, "
            f"{most:,} (got {samples:,})."
        )


def shock_share(chances: tuple[float, float]) -> float:
    """Return the long-run share of periods with a shock. If none can begin, there are none."""
    onset, persistence = chances
    return onset / (onset + 1 - persistence) if onset else 0.0


def _anchoveta(years: str, normal: tuple[float, ...], shock: tuple[float, ...]) -> RickerStock:
    states = [
        Environment(recruitment=alpha, crowding=beta, natural_mortality=tuple(mortality))
        for alpha, beta, *mortality in (normal, shock)
    ]
    return RickerStock(name=f"anchoveta {years}", normal=states[0], shock=states[1])


ANCHOVETA = (
    _anchoveta("1961-1970", (0.71, 7.33e-8, 1.59, 1.53), (0.82, 1.28e-7, 1.89, 1.53)),
    _anchoveta("1971-1990", (0.58, 2.24e-7, 1.27, 0.94), (0.65, 3.86e-7, 1.50, 0.94)),
    _anchoveta("1992-2009", (0.56, 1.19e-7, 1.20, 1.06), (0.63, 2.05e-7, 1.42, 1.06)),
)
"""The three regimes in Table 1 of Miller et al. 2019."""
