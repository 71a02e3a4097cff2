"""The `agreement` section of the config."""

from typing import Annotated

from pydantic import Field

from forageflow.analyses.tradeoffs.settings import FunctionalResponse, Names
from forageflow.foodweb.run_limits import MOST_YEARS
from forageflow.support.settings import AnalysisSettings, Distinct

EQUILIBRIUM, ECOSIM = "equilibrium", "ecosim"
"""The names of the methods, and of their batches."""

Depletion = Annotated[float, Field(ge=0.01, le=0.95)]


class AgreementSettings(AnalysisSettings):
    """The equilibrium model beside Ecosim, which feeds as it does in the `depletion` section."""

    forage: Names | None = None
    """The groups or populations to fish harder, in turn. `null` takes those of `tradeoffs`."""
    guilds: dict[str, Names] | None = None
    """The predators to report on, by guild. `null` takes those of `tradeoffs`."""
    functional_response: FunctionalResponse | None = None
    """The distributions of the equilibrium model's exponents. `null` takes those of `tradeoffs`."""
    depletions: Annotated[list[Depletion], Distinct] = Field(
        [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8], max_length=30
    )
    """The shares of the forage group's biomass that fishing removes, beside a marginal change."""
    webs: int = Field(200, ge=1, le=100_000)
    """Use no more than this many of the study's food webs."""
    draws: int = Field(2000, ge=1, le=1_000_000)
    """The fewest draws of the exponents. If `webs` leaves some webs out, the rest get one each."""
    years: int = Field(500, ge=5, le=MOST_YEARS)
    """The length of an Ecosim run. Long-lived predators need centuries to reach equilibrium."""
    tolerance: float = Field(0.25, gt=0)
    """An answer holds while it is within this share of Ecosim's."""
    negligible: float = Field(0.01, gt=0)
    """A response of less than this many percent, for each percent of forage lost, is negligible."""
    shard_size: int = Field(500, ge=1, le=10_000)
    """Food webs in one job."""
