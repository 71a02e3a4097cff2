"""The `social_value` section of the config."""

from typing import Annotated, Literal

from pydantic import Field

from forageflow.analyses.default_marks import DistinctNames, MarkedDefaults
from forageflow.analyses.social_value.fishery import OWN, PARTLY_SHETLAND, SHETLAND
from forageflow.models.social_value.parameters import (
    SHETLAND_SEABIRDS,
    AgeStructuredStock,
    PredatorCurve,
    StockUncertainty,
)
from forageflow.support.settings import Distinct, Marks

Share = Annotated[float, Field(ge=0, le=1, strict=True)]

_TELLING = (
    *("predators", "stock.weight_at_age", "stock.natural_mortality"),
    *("stock.unfished_biomass", "stock.steepness"),
)
"""Settings that another fishery would not share with the paper's by chance."""


class SocialValueSettings(MarkedDefaults):
    """The fishing rate that best weighs yield against predators' breeding success."""

    stock: AgeStructuredStock = AgeStructuredStock()
    """The fished stock."""
    predators: Annotated[tuple[PredatorCurve, ...], DistinctNames] = Field(
        default=SHETLAND_SEABIRDS, min_length=1
    )
    """One response curve for each predator. A list here replaces the kittiwake and the tern."""
    weights: Annotated[tuple[Share, ...], Distinct] = Field(
        default=tuple(step / 100 for step in range(101)), min_length=1
    )
    """α: the weights on conservation at which to find the best fishing rate."""
    cost_share: float = Field(default=0.3, ge=0, lt=1)
    """For maximum economic yield: the cost of fishing at F_MSY, as a share of the revenue."""
    uncertainties: Annotated[tuple[Literal["recruitment", "parameters", "both"], ...], Distinct] = (
        "recruitment",
        "parameters",
        "both",
    )
    """What to take expectations over, besides the deterministic case. It may be empty."""
    recruitment_sigma: float = Field(default=0.6, ge=0, le=2)
    """The standard deviation of log recruitment."""
    parameter_sigma: StockUncertainty = StockUncertainty()
    """How far the parameter draws spread."""
    draws: int = Field(default=500, ge=2)
    """Draws of the parameters and of a run of recruitments."""
    years: int = Field(default=400, ge=50, le=5000)
    """Years averaged in each run of recruitments, after a burn-in."""
    shard_size: int = Field(default=2000, ge=1)
    """Draws in one job."""
    assumed: Marks = Field(
        default={
            "stock.weight_at_age": "sandeel weights at age",
            "stock.natural_mortality": "sandeel natural mortality",
            "stock.unfished_biomass": "unfished sandeel biomass",
            "stock.maturity_age": "sandeel age at maturity",
            "stock.plus_group": "sandeel plus group",
            "stock.selectivity_width": "width of sandeel selectivity",
            "predators": "Shetland seabirds' responses to sandeel, from Richerson et al. 2010",
            "cost_share": "cost of fishing",
            "recruitment_sigma": "recruitment noise",
            "parameter_sigma": "spread of the stock's parameters",
        }
    )
    """Settings that no source gives: the dotted key, and the words that results carry for it."""
    calibrated: Marks = Field(
        default={
            "stock.steepness": "sandeel steepness, to the paper's F_MSY",
            "stock.selectivity_midpoint": "sandeel selectivity, to the paper's biomass at F_MSY",
        }
    )
    """Settings that were fitted to a published result, in the same form."""

    def _default_mark_holds(self, key: str) -> bool:
        """A seabird's curve stays Shetland's in a longer list, and under another name."""
        if key != "predators":
            return self.has_defaults(key)
        ours, papers = (
            {tuple(curve.model_dump(exclude={"name"}).values()) for curve in curves}
            for curves in (self.predators, SHETLAND_SEABIRDS)
        )
        return bool(ours & papers)

    @property
    def fishery(self) -> str:
        """Say whose fishery the results describe, whatever marks the user has taken away."""
        if self.has_defaults("stock", "predators"):
            return SHETLAND
        kept = any(map(self._default_mark_holds, _TELLING))
        return PARTLY_SHETLAND if kept else OWN
