"""A stock and the predators that live on it. The defaults describe Shetland sandeel."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from forageflow.support.settings import Settings

Positive = Annotated[float, Field(gt=0, strict=True)]
REPLACEMENT_STEEPNESS = 0.2
"""At this steepness spawners only just replace themselves, with no fishing."""


class AgeStructuredStock(Settings):
    """An age-structured stock with Beverton–Holt recruitment."""

    weight_at_age: tuple[Positive, ...] = Field(
        default=(0.75, 3.1, 5.4, 8.6, 11.1, 13.7, 15.6, 21.3), min_length=2, max_length=200
    )
    """W(a): grams at each age, from age 0."""
    natural_mortality: tuple[Positive, ...] = (0.8, 1.2, 0.6, 0.6, 0.6, 0.6, 0.6, 0.6)
    """M(a): per year at each age, from age 0."""
    maturity_age: int = Field(default=2, ge=0)
    """The first age that spawns."""
    plus_group: bool = True
    """Whether the last age also holds all older fish. If not, they die."""
    selectivity_midpoint: float = Field(default=3.0, ge=0)
    """W50: the weight in grams at which half of the fish are open to the gear."""
    selectivity_width: float = Field(default=0.5, gt=0)
    """σ_f: the scale in grams of the logistic selectivity curve."""
    unfished_biomass: float = Field(default=185_000.0, gt=0)
    """B(0): tonnes of all ages with no fishing."""
    steepness: float = Field(default=0.9286, lt=1)
    """Recruitment at a fifth of the unfished spawning biomass, as a share of unfished
    recruitment. It must be above 0.2."""
    max_fishing_mortality: float = Field(default=6.0, gt=0, le=50)
    """The highest F that the fleet could exert, per year."""

    @field_validator("steepness")
    @classmethod
    def _persists(cls, steepness: float) -> float:
        if steepness <= REPLACEMENT_STEEPNESS:
            raise ValueError(
                f"must be above {REPLACEMENT_STEEPNESS}, or the stock cannot persist even unfished"
            )
        return steepness

    @model_validator(mode="after")
    def _ages_agree(self) -> Self:
        ages = len(self.weight_at_age)
        if len(self.natural_mortality) != ages:
            raise ValueError(
                f"weight_at_age has {ages} ages and natural_mortality has "
                f"{len(self.natural_mortality)}. They must be of equal length."
            )
        if self.maturity_age >= ages:
            raise ValueError(
                f"maturity_age is {self.maturity_age} and the last age is {ages - 1}, "
                "so no fish spawns and the stock cannot persist."
            )
        return self


class PredatorCurve(Settings):
    """Breeding success at a prey biomass of B tonnes: slope·f(B) + intercept, never below 0."""

    name: str = Field(min_length=1)
    """The predator."""
    form: Literal["linear", "logarithmic", "saturating"]
    """f(B) is B, ln B, or B / (half_saturation + B)."""
    slope: float = Field(gt=0)
    """Young per pair for each unit of f(B)."""
    intercept: float = 0.0
    """Young per pair where f(B) is 0."""
    half_saturation: Positive | None = None
    """Tonnes at which a saturating curve has made half of its rise."""

    @model_validator(mode="after")
    def _form_has_its_parameters(self) -> Self:
        if (self.form == "saturating") != (self.half_saturation is not None):
            raise ValueError("half_saturation belongs to the saturating form, which needs it.")
        return self


SHETLAND_SEABIRDS = (
    PredatorCurve(name="kittiwake", form="logarithmic", slope=0.3467, intercept=-2.9341),
    PredatorCurve(name="tern", form="linear", slope=4e-6, intercept=-0.0659),
)
"""Equations 8 and 9 of Richerson et al. 2010."""


class StockUncertainty(Settings):
    """Standard deviations of the logs of the factors that a parameter draw applies."""

    natural_mortality: float = Field(default=0.1, ge=0, le=1)
    """One factor for all ages."""
    unfished_biomass: float = Field(default=0.2, ge=0, le=1)
    """The factor on B(0)."""
    selectivity_midpoint: float = Field(default=0.1, ge=0, le=1)
    """The factor on W50."""
    steepness: float = Field(default=0.2, ge=0, le=1)
    """The factor on the odds (h − 0.2) / (1 − h), so that every draw can persist."""
