"""The `forecast` section of the config."""

from typing import Annotated, Any, Self, TypeVar

from pydantic import Field, field_validator, model_validator

from forageflow.analyses.default_marks import DistinctNames, MarkedDefaults
from forageflow.models.forecast.parameters import (
    ANCHOVETA,
    Attitude,
    Growth,
    Horizon,
    LogisticHabitat,
    Positive,
    RickerStock,
    ShockSize,
    Sigma,
)
from forageflow.support.settings import Distinct, Marks, Settings

BASE = "base"
"""The scenario that every fishery has: a perfect forecast and a risk-neutral manager."""
PAPER_SAMPLES = 100_000
T = TypeVar("T")


Axis = Annotated[tuple[T, ...], Distinct, Field(min_length=1)]


class _WithSensitivities(Settings):
    """A fishery whose named sensitivities add to its default ones."""

    ramped: bool = False
    """Whether the base scenario also tries a rule whose F falls to 0 below a threshold."""

    @field_validator("sensitivities", mode="before", check_fields=False)
    @classmethod
    def _over_defaults(cls, given: Any) -> Any:
        if not (isinstance(given, dict) and given):
            return given
        given = {k: v.model_dump() if type(v) is Attitude else v for k, v in given.items()}
        if BASE in given:
            raise ValueError(f"{BASE!r} names the scenario that is always run. Choose another name")
        merged = dict(given)
        for name, default in cls.model_fields["sensitivities"].default.items():
            if isinstance(own := merged.setdefault(name, default), dict):
                merged[name] = default.model_dump() | own
        return merged


class LogisticSensitivity(Attitude):
    """A variation on the logistic fishery."""

    shock_size: ShockSize | None = None
    """w, if it differs from the fishery's."""


class AgeStructuredSensitivity(Attitude):
    """A variation on the age-structured fishery."""

    recruitment_factor: Positive = 1.0
    """Multiplies α, the recruits of a few spawners, in normal periods and in shocks."""


class LogisticFishery(LogisticHabitat, _WithSensitivities):
    """A logistic stock, over a grid of growth rates and stock uncertainties."""

    growth: Axis[Growth] = (0.2, 0.4, 0.6, 0.8, 0.9, 1.0)
    """r: the intrinsic growth rates, per period."""
    sigma: Axis[Sigma] = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.75)
    """σ: the standard deviations of the stock estimate, as shares of the stock."""
    sensitivities: dict[str, LogisticSensitivity | None] = Field(
        default={
            "imperfect": LogisticSensitivity(accuracy=0.76),
            "uninformative": LogisticSensitivity(accuracy=0.5),
            "large_shock": LogisticSensitivity(shock_size=0.4),
            "risk_averse": LogisticSensitivity(risk_aversion=0.5),
        }
    )
    """Scenarios by name, besides the default ones. `null` leaves one out, and `{}` all."""


class AgeStructuredFishery(_WithSensitivities):
    """Age-structured stocks, over a range of stock uncertainties."""

    stocks: Annotated[tuple[RickerStock, ...], DistinctNames] = Field(
        default=ANCHOVETA, min_length=1
    )
    """A list here replaces the three regimes of the Peruvian anchoveta."""
    sigma: Axis[Sigma] = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5)
    """σ: the standard deviations of each age's estimate, as shares of its biomass."""
    sensitivities: dict[str, AgeStructuredSensitivity | None] = Field(
        default={"imperfect": AgeStructuredSensitivity(accuracy=0.76)}
    )
    """Scenarios by name, besides the default one. `null` leaves one out, and `{}` all."""


class ForecastSettings(MarkedDefaults, Horizon):
    """How a quota should respond to a forecast of a shock, and what the forecast is worth."""

    logistic: LogisticFishery | None = LogisticFishery()
    """The logistic fishery. `null` leaves it out. Results are marked while its shocks are the
    paper's. `assumed: {logistic: null}` takes that mark away."""
    age_structured: AgeStructuredFishery | None = AgeStructuredFishery()
    """The age-structured fishery. `null` leaves it out. Results are marked while a stock has any
    value of the paper's anchoveta. `assumed: {age_structured: null}` takes that mark away."""
    samples: int = Field(default=PAPER_SAMPLES, ge=100, le=1_000_000)
    """Sample paths on which rules are chosen. As many fresh ones score them."""
    shard_size: int = Field(default=60, ge=1)
    """Cells in one job. A cell is one stock at one σ, under every policy."""
    assumed: Marks = Field(
        default={
            "logistic.growth": "range of growth rates",
            "logistic.sigma": "range of stock uncertainty",
            "logistic.initial_stock": "initial stock",
            "logistic.sensitivities.risk_averse": "degree of risk aversion",
            "age_structured.sigma": "range of stock uncertainty",
            "age_structured.stocks": "initial stock",
        }
    )
    """Settings that no source gives: the dotted key, and the words that results carry for it."""

    @model_validator(mode="after")
    def _has_a_fishery(self) -> Self:
        if self.logistic is None and self.age_structured is None:
            raise ValueError("logistic and age_structured are both null, so there is no fishery.")
        return self
