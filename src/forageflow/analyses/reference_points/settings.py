"""The `reference_points` section of the config."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from forageflow.analyses.default_marks import MarkedDefaults
from forageflow.support.settings import Distinct, Marks, Settings

Share = Annotated[float, Field(ge=0, le=1)]
Stocks = Annotated[list[str], Distinct, Field(min_length=1, max_length=50)]


class ImpactLimits(Settings):
    """The limits behind the `impact` point. No standard has confirmed the defaults."""

    share: Share = 0.15
    """At most this share of the other groups may change by more than `change`."""
    change: float = Field(default=0.4, gt=0)
    """A change, up or down, as a share of a group's biomass with the stock unfished."""
    fall: float = Field(default=0.7, gt=0, le=1)
    """No group may fall by more than this share."""


class PredatorTarget(Settings):
    """A level at which to keep a predator."""

    name: str
    """A group or a whole population."""
    level: float = Field(default=0.75, gt=0)
    """The least biomass to keep, as a multiple of `of`."""
    of: Literal["unfished", "present"] = "unfished"
    """The predator's biomass with the forage stock closed, or its biomass today."""
    measure: Literal["biomass", "spawning_biomass"] = "biomass"
    """Spawning biomass needs a population with life stages."""
    probability: float = Field(default=0.5, gt=0, lt=1)
    """The share of draws in which the predator must stay at that level."""
    fishing_mortality: float | None = Field(default=None, ge=0, le=20)
    """The predator's own F, if it is not to stay as it is today."""
    fishing_factor: float | None = Field(default=None, ge=0, le=100)
    """The same, as a multiple of today's."""

    @model_validator(mode="after")
    def _one_rate(self) -> Self:
        if self.fishing_mortality is not None and self.fishing_factor is not None:
            raise ValueError("give either `fishing_mortality` or `fishing_factor`")
        return self


class ReferencePointsSettings(MarkedDefaults):
    """Reference points for each stock, from where each draw of the web settles."""

    forage: Stocks
    """The stocks, each in turn: a group, a population, or several joined by " + "."""
    predators: Annotated[list[PredatorTarget], Distinct] = Field(
        default_factory=list, max_length=10
    )
    """Each gives a `predator` point, and a map of that predator over both fishing rates."""
    impact: ImpactLimits = ImpactLimits()
    """How much the other groups may change."""
    weights: Annotated[list[Share], Distinct] = Field(default=[0.25, 0.5, 0.75], max_length=20)
    """The weights on predators, against yield, for the `social_value` points."""
    draws: int = Field(default=100, ge=1, le=1_000_000)
    """Use no more than this many versions of the web and its dynamics."""
    years: int = Field(default=500, ge=50, le=5000)
    """The longest that a run may take to settle."""
    shard_size: int = Field(default=100, ge=1, le=10_000)
    """Draws of one stock in one job."""
    assumed: Marks = Field(default={"impact": "limits on other groups of 15%, 40% and 70%"})
    """Settings that no source gives: the dotted key, and the words that results carry for it."""
