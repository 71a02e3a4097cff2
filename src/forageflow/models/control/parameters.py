"""The parameters of the harvest model. Defaults are those of Sanchirico and Essington (2021).

Stocks and catches are totals for the whole area, and the equations divide them by it. This module
is light: the config imports it.
"""

from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import BaseModel, Field, model_validator

from forageflow.errors import InputError, suggestion
from forageflow.support.settings import Settings

_MOST_DISCOUNTING = 12


class FishedStock(Settings):
    """What anchovy, sardine and halibut have in common."""

    price: float = Field(ge=0)
    """p, in $/t."""
    catchability: float = Field(gt=0)
    """q: fishing mortality for one unit of effort."""
    linear_cost: float = Field(ge=0)
    """c1, in $/km² a year for one unit of effort."""
    quadratic_cost: float = Field(gt=0)
    """c2, in $/km² a year for one unit of effort squared."""
    natural_mortality: float = Field(gt=0)
    """M, per year."""
    recruit_weight: float = Field(gt=0)
    """w_r, in t."""
    asymptotic_weight: float = Field(gt=0)
    """w∞, in t. For halibut, at the baseline feeding level."""
    initial_biomass: float = Field(gt=0)
    """X(0), in t."""
    initial_numbers: float = Field(gt=0)
    """N(0)."""


class ForageStock(FishedStock):
    """Anchovy or sardine."""

    mean_recruitment: float = Field(gt=0)
    """r̄, in fish a year."""
    growth_rate: float = Field(ge=0)
    """κ, per year."""
    baseline_biomass: float = Field(gt=0)
    """X0, in t: the biomass at which predators' diets hold."""
    halibut_diet_share: float = Field(ge=0, le=1)
    """D: this stock's share of the halibut's diet at the baseline."""
    pelican_diet_share: float = Field(ge=0, le=1)
    """Γ: this stock's share of the pelican's diet at the baseline."""


class Halibut(FishedStock):
    """The fished predator."""

    max_consumption: float = Field(gt=0)
    """Cmax, in body weights a year."""
    feeding_level: float = Field(gt=0, lt=1)
    """f: consumption over Cmax at the baseline."""
    assimilation: float = Field(gt=0, le=1)
    """The share of food that is available for growth."""
    mean_weight: float = Field(gt=0)
    """The weight at which consumption is measured, in t."""
    consumption_exponent: float = Field(gt=0, lt=1)
    """Consumption rises with weight to this power."""
    recruitment_slope: float = Field(gt=0)
    """Beverton-Holt a, in young for each tonne of adults a year."""
    recruitment_saturation: float = Field(gt=0)
    """Beverton-Holt b, per tonne."""
    juvenile_mortality: float = Field(ge=0)
    """Mortality before recruitment, per year."""


class PreyResponse(Settings):
    """How a vital rate of pelicans falls as prey, relative to the baseline, runs short."""

    threshold: float = Field(ge=0, lt=1)
    """θ1: the prey level at which the rate is zero."""
    shoulder: float = Field(ge=0, lt=1)
    """θ2: how far above the threshold the rate has recovered to `height`. 0 ignores prey."""
    height: float = Field(gt=0, lt=1)
    """θ3: the rate at the shoulder, relative to the baseline."""

    @model_validator(mode="after")
    def _saturates(self) -> Self:
        if self.shoulder > self.height * (1 - self.threshold):
            raise ValueError("shoulder must not exceed height * (1 - threshold)")
        return self


class Pelican(Settings):
    """The protected predator, counted as an index."""

    initial_numbers: float = Field(gt=0)
    """N(0)."""
    capacity: float = Field(gt=0)
    """K."""
    natural_mortality: float = Field(gt=0)
    """Mortality at the baseline prey level, per year."""
    fecundity: float = Field(gt=0)
    """Female chicks for each adult a year, at capacity."""
    max_fecundity_ratio: float = Field(ge=1)
    """Φ: fecundity when pelicans are rare over fecundity at capacity."""
    density_exponent: float = Field(ge=1)
    """z."""
    breeding: PreyResponse
    """The response of breeding success to prey."""
    survival: PreyResponse
    """The response of survival to prey."""


class HarvestGuideline(Settings):
    """The sardine catch rule that approximates United States practice."""

    cutoff: float = Field(default=150_000, ge=0)
    """Biomass that is never fished, in t."""
    max_catch: float = Field(default=200_000, ge=0)
    """In t a year."""
    distribution: float = Field(default=0.87, ge=0, le=1)
    """The share of the stock in United States waters."""
    base_fraction: float = Field(default=0.0465824, ge=0)
    """The harvest fraction with no recruitment, per year."""
    recruitment_fraction: float = Field(default=0.06224328, ge=0)
    """What mean recruitment adds to the harvest fraction, per year."""
    multiplier: float = Field(default=1.0, ge=0)
    """A factor on the catch before the cap. The authors' code has 0.833, and their paper none."""


class HockeyStick(Settings):
    """The sardine rule whose fishing mortality ramps up with biomass."""

    limit: float = Field(default=0.4, ge=0)
    """Fishing stops below this share of unfished biomass."""
    target: float = Field(default=0.8, gt=0)
    """Fishing is at its maximum above this share of unfished biomass."""
    max_mortality_ratio: float = Field(default=0.5, ge=0)
    """The highest fishing mortality over natural mortality."""
    unfished_biomass: float | None = Field(default=None, gt=0)
    """In t. By default, the simulated long-run mean with every fishery closed."""

    @model_validator(mode="after")
    def _ramps_up(self) -> Self:
        if self.limit >= self.target:
            raise ValueError("limit must be below target")
        return self


class Parameters(Settings):
    """The whole model. A part that is given incompletely keeps its other defaults."""

    horizon: int = Field(default=40, ge=1, le=200)
    """T, in whole years. Nothing values the stocks after it, so the last years mine them."""
    discount_rate: float = Field(default=0.04, ge=0, le=1)
    """δ, per year."""
    lag: int = Field(default=4, ge=1, le=20)
    """The age at which halibut and pelicans recruit, in whole years."""
    area: float = Field(default=302_000, gt=0)
    """In km²."""
    start: Literal["given", "unfished"] = "given"
    """Start from the initial values below, or from the unfished equilibrium of the fish."""
    initial_fish_scale: float = Field(default=1.0, gt=0)
    """A factor on the starting biomass and numbers of all three fish."""
    anchovy: ForageStock = ForageStock(
        price=254.2,
        catchability=0.2587,
        linear_cost=25.3256,
        quadratic_cost=4.485,
        natural_mortality=0.76,
        recruit_weight=1e-5,
        asymptotic_weight=0.097e-3,
        initial_biomass=400_000,
        initial_numbers=1e6,
        mean_recruitment=1.5e10,
        growth_rate=0.13,
        baseline_biomass=431_000,
        halibut_diet_share=0.1,
        pelican_diet_share=0.644,
    )
    """Northern anchovy."""
    sardine: ForageStock = ForageStock(
        price=206.3,
        catchability=0.2012,
        linear_cost=33.0334,
        quadratic_cost=4.485,
        natural_mortality=0.6,
        recruit_weight=1e-5,
        asymptotic_weight=0.22e-3,
        initial_biomass=750_000,
        initial_numbers=5e6,
        mean_recruitment=8.75e9,
        growth_rate=0.215,
        baseline_biomass=978_484,
        halibut_diet_share=0.3,
        pelican_diet_share=0.262,
    )
    """Pacific sardine."""
    halibut: Halibut = Halibut(
        price=7480,
        catchability=0.1725,
        linear_cost=36.75,
        quadratic_cost=6.5,
        natural_mortality=0.2,
        recruit_weight=0.0013,
        asymptotic_weight=0.0243552,
        initial_biomass=17_700,
        initial_numbers=3.0573e6,
        max_consumption=9.27,
        feeding_level=0.25,
        assimilation=0.652,
        mean_weight=0.0063,
        consumption_exponent=0.75,
        recruitment_slope=1251.1,
        recruitment_saturation=6.0552e-4,
        juvenile_mortality=0.2,
    )
    """California halibut."""
    pelican: Pelican = Pelican(
        initial_numbers=100,
        capacity=100,
        natural_mortality=0.22,
        fecundity=0.52,
        max_fecundity_ratio=1.1,
        density_exponent=2.39,
        breeding=PreyResponse(threshold=0.15, shoulder=0.2, height=0.95),
        survival=PreyResponse(threshold=0.0, shoulder=0.2, height=0.95),
    )
    """Brown pelican."""
    harvest_guideline: HarvestGuideline = HarvestGuideline()
    """The first sardine control rule."""
    hockey_stick: HockeyStick = HockeyStick()
    """The second sardine control rule."""

    @model_validator(mode="before")
    @classmethod
    def _keep_defaults(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        parts = {
            name: field.default.model_dump()
            for name, field in cls.model_fields.items()
            if isinstance(field.default, BaseModel)
        }
        return _merged(parts, given)

    @model_validator(mode="after")
    def _diets_fit(self) -> Self:
        for key in ("halibut_diet_share", "pelican_diet_share"):
            total = getattr(self.anchovy, key) + getattr(self.sardine, key)
            if total > 1 + 1e-9:
                raise ValueError(f"anchovy.{key} and sardine.{key} add up to {total:g}, above 1")
        return self

    @model_validator(mode="after")
    def _last_years_count(self) -> Self:
        if self.discount_rate * self.horizon > _MOST_DISCOUNTING:
            raise ValueError(
                f"discount_rate times horizon is above {_MOST_DISCOUNTING}, so the last years are "
                "worth too little for their harvest to be determined. Shorten the horizon."
            )
        return self

    def changed(self, overrides: Mapping[str, Any], source: str = "The parameters") -> Self:
        """Return a checked copy with some values replaced.

        Keys are nested or dotted, as in `{"sardine.price": 250}`. The value `{"times": 1.25}`
        multiplies the present one. `source` names the overrides in an error.
        """
        values = self.model_dump()
        try:
            _override(values, overrides, "")
        except InputError as error:
            raise InputError(f"{source} cannot be used: {error}") from None
        return self.checked(values, source)


def _merged(defaults: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    merged = dict(defaults)
    for key, value in given.items():
        nested = isinstance(value, dict) and isinstance(defaults.get(key), dict)
        merged[key] = _merged(defaults[key], value) if nested else value
    return merged


def _override(values: dict[str, Any], overrides: Mapping[str, Any], prefix: str) -> None:
    for dotted, given in overrides.items():
        key, _, rest = str(dotted).partition(".")
        value = {rest: given} if rest else given
        if key not in values:
            raise InputError(f"{prefix + key!r} is not a parameter.{suggestion(key, values)}")
        if not isinstance(value, Mapping):
            values[key] = value
        elif isinstance(values[key], dict):
            _override(values[key], value, f"{prefix}{key}.")
        elif set(value) == {"times"} and {type(value["times"]), type(values[key])} <= {int, float}:
            values[key] *= value["times"]
        else:
            raise InputError(f"{prefix + key!r} takes a value, or {{times: NUMBER}} on a number.")


ControlParameters = Parameters
"""Its name in the public API."""
