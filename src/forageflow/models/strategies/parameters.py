"""How nature varies, how stocks are assessed, and what fishing earns. This module is light."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from forageflow.models.control.axes import VARIABILITY, require_known
from forageflow.support.settings import Settings

RECRUIT_SPREAD, PRODUCTION_SPREAD = 0.6, 0.3
_Factors = Annotated[list[Annotated[float, Field(ge=0)]], Field(min_length=2)]
_Margin = Annotated[float, Field(gt=-10, lt=1)]


class Nature(Settings):
    """A yearly factor with mean 1 on each stock's recruits, or without stages on its production."""

    spread: float | None = Field(default=None, ge=0, le=2)
    """The standard deviation of its log. The default is 0.6 on recruits and 0.3 on production, and
    0 with `cycles` or `series`."""
    biomass_cv: float | None = Field(default=None, ge=0, le=2)
    """In place of `spread`: the CV that each stock's unfished biomass is to have."""
    autocorrelation: float = Field(default=0.5, gt=-1, lt=1)
    """Of that log, from one year to the next."""
    correlation: float = Field(default=0.0, ge=-1, le=1)
    """Of that log, between any two stocks."""
    cycles: str | None = None
    """A pattern of `control.variability`. Stocks take its anchovy's and its sardine's in turn."""
    series: dict[str, _Factors] = Field(default_factory=dict)
    """Yearly factors by stock. They are scaled to a mean of 1. A run starts at a random one."""

    @model_validator(mode="after")
    def _can_be_run(self) -> Self:
        if self.spread is not None and self.biomass_cv is not None:
            raise ValueError("give either `spread` or `biomass_cv`")
        if self.cycles is not None:
            require_known(self.cycles, VARIABILITY, "pattern of cycles")
        if not all(map(any, self.series.values())):
            raise ValueError("a series must have a factor above 0")
        return self


class Assessment(Settings):
    """What the manager knows, and how exactly the fleet takes its quota."""

    cv: float = Field(default=0.3, ge=0, le=3)
    """The CV of the estimate of biomass, which is lognormal and right on average."""
    autocorrelation: float = Field(default=0.5, gt=-1, lt=1)
    """Of the log of that error, from one year to the next."""
    lag: int = Field(default=1, ge=1, le=10)
    """A year's quota rests on the biomass at the end of the year that is so many before it."""
    interval: int = Field(default=1, ge=1, le=20)
    """Years between assessments. The estimate stands until the next."""
    quota_cv: float = Field(default=0.0, ge=0, le=3)
    """The CV of the catch around the quota."""
    poor_share: float = Field(default=0.25, gt=0, lt=1)
    """The share of years that count as poor, for rules that use a forecast."""
    forecast_accuracy: float = Field(default=0.8, ge=0, le=1)
    """The chance that a year's forecast is right. At 0.5 it says nothing."""


class Costs(Settings):
    """The cost of fishing is linear and quadratic in F, and is set by today's margin."""

    margin: _Margin = 0.3
    """Today's profit, as a share of revenue."""
    margins: dict[str, _Margin] = Field(default_factory=dict)
    """The same for some groups or populations."""
    quadratic_share: float = Field(default=0.2, ge=0, le=1)
    """The share of today's cost that grows with the square of F."""
    discount_rate: float = Field(default=0.04, ge=0, le=1)
    """Per year, continuous."""
