"""The `depletion` section of the config."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from forageflow.analyses.default_marks import MarkedDefaults
from forageflow.analyses.dynamics_settings import Dynamics
from forageflow.support.settings import Distinct, InputFile, Marks

MOST_DRAWS = 1_000_000

Rule = Literal["constant", "quota"]


class DepletionSettings(Dynamics, MarkedDefaults):
    """Fish each target at each rate under each rule, on the base web and on its draws."""

    targets: Annotated[tuple[str, ...], Distinct] = Field(min_length=1, max_length=100)
    """The groups or multi-stanza populations to fish, one at a time and on top of their present
    fishing."""
    harvest_rates: Annotated[tuple[Annotated[float, Field(ge=0, le=1000)], ...], Distinct] = Field(
        (0.25, 0.5), min_length=1, max_length=50
    )
    """Per year: the added fishing mortality, or the quota's share of the assessed biomass."""
    rules: Annotated[tuple[Rule, ...], Distinct] = Field(("constant", "quota"), min_length=1)
    """`constant` adds a fishing mortality. `quota` sets a catch from last year's biomass."""
    vulnerabilities: InputFile | None = None
    """A table of V by link, predator or prey."""
    predators: InputFile | None = None
    """A table that classes predators as commercial or not, as in `critical_value`. The default is
    that section's table, or else the California Current's published classes. Predators that it
    lacks are classed by their landings."""
    draws: int | None = Field(None, ge=1, le=MOST_DRAWS)
    """Use no more than this many of the study's food-web draws. The default is all of them."""
    assessment_draws: int = Field(200, ge=1, le=MOST_DRAWS)
    """How many series of assessment errors the base web is run with. Each draw gets one."""
    trajectory_draws: int = Field(500, ge=1, le=10_000)
    """Trajectories are kept for this many runs of each scenario, and final biomasses for all."""
    large_change: float = Field(0.1, gt=0, lt=1)
    """The change in biomass, as a fraction, from which a group counts as much affected."""
    shard_size: int = Field(5000, ge=1)
    """Webs in one job, which runs all the rates and rules of one target."""
    assumed: Marks = Field(
        default={
            "vulnerability": "Ecosim vulnerability of 2, unless set by table",
            "assessment_error": "quotas err by up to 50%, as in Dowd et al. 2022",
        }
    )
    """Settings that no source gives: the dotted key, and the words that results carry for it."""

    @model_validator(mode="after")
    def _quota_starts(self) -> Self:
        if "quota" in self.rules and self.quota_first_year > self.years:
            raise ValueError(
                f"the quota would start in year {self.quota_first_year}, after the last of "
                f"`years` ({self.years}). Change one of them, or set `rules` to [constant]."
            )
        return self
