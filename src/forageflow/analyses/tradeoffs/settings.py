"""The `tradeoffs` section of the config."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from forageflow.support.settings import AnalysisSettings, Distinct, InputFile, Marks, Settings

BASE = "base"
"""The name of the batch with the study's own functional responses."""
WEB_INPUTS = "web inputs"
"""The batch that records each web's inputs, so that they can be ranked."""
RANKED_DRAWS = 10_000
"""The most draws that the ranking of inputs uses."""

Shape = Annotated[float, Field(ge=0.1, le=10_000)]
Names = Annotated[list[str], Field(min_length=1), Distinct]


class FunctionalResponse(Settings):
    """The two shapes of each beta distribution that exponents are drawn from."""

    predator_dependence: tuple[Shape, Shape] = (5.0, 5.0)
    """ε, for each link. At 1 predators feed independently, and at 0 they share a fixed total."""
    density_dependence: tuple[Shape, Shape] = (2.0, 8.0)
    """γ, for each group: how steeply its other mortality rises with its biomass."""


class Sensitivity(Settings):
    """Other shapes to try. One that is left out stays as in `functional_response`."""

    predator_dependence: tuple[Shape, Shape] | None = None
    """The beta shapes of ε."""
    density_dependence: tuple[Shape, Shape] | None = None
    """The beta shapes of γ."""


class TradeoffsSettings(AnalysisSettings):
    """How predators respond to more forage catch, at equilibrium (Koehn et al. 2017)."""

    forage: Names
    """The groups, or multi-stanza populations, that are fished harder, one at a time."""
    aggregate: bool = True
    """With two or more forage groups, also fish them as one merged group named `Aggregate`."""
    guilds: dict[str, Names] = Field(default_factory=dict)
    """The predators to report on, by guild. With none, all groups that the forage groups feed."""
    fleets: dict[str, Names] = Field(default_factory=dict)
    """The groups that each predator fleet lands. One named as in the web has its own landings of
    them, and any other has those of all fleets. With none, each landed predator is a fleet."""
    values: InputFile | None = None
    """A table with the columns `group`, `price_per_tonne`, `body_mass_kg` and `source`."""
    draws: int = Field(10_000, ge=1, le=10_000_000)
    """Draws of the functional responses. Each takes the next food web in turn."""
    functional_response: FunctionalResponse = FunctionalResponse()
    """The distributions of the exponents, which the paper does not give."""
    sensitivities: dict[str, Sensitivity | None] = Field(
        {
            "wider": Sensitivity(predator_dependence=(2, 2), density_dependence=(1, 4)),
            "narrower": Sensitivity(predator_dependence=(20, 20), density_dependence=(8, 32)),
            "less_interference": Sensitivity(predator_dependence=(7, 3)),
            "more_interference": Sensitivity(predator_dependence=(3, 7)),
            "less_crowding": Sensitivity(density_dependence=(1, 9)),
            "more_crowding": Sensitivity(density_dependence=(3, 7)),
        }
    )
    """Other distributions to run on the same draws, by name. `null` drops one, `{}` all."""
    max_response: float | None = Field(1.0, gt=0)
    """A predator's biomass or catch response of greater size is dropped. `null` keeps all."""
    rank_inputs: bool = True
    """Rank the inputs by their share of the variance of each predator's response."""
    shard_size: int = Field(10_000, ge=1, le=1_000_000)
    """Draws in one job. Memory grows with this, the groups and the forage groups."""
    assumed: Marks = Field(
        {
            "functional_response": "functional-response shapes "
            "(the defaults were chosen to agree with Koehn et al. 2017)"
        }
    )
    """Settings that no source gives: the dotted key, and the words that results carry for it."""

    @model_validator(mode="after")
    def _names_are_usable(self) -> Self:
        if BASE in self.sensitivities:
            raise ValueError(f"{BASE!r} names the main run. Give that sensitivity another name.")
        for key in ("guilds", "fleets", "sensitivities"):
            if not all(name.strip() for name in getattr(self, key)):
                raise ValueError(f"one of the {key} has no name")
        return self
