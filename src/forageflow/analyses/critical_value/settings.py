"""The `critical_value` section of the config."""

from typing import Annotated

from pydantic import Field

from forageflow.analyses.default_marks import MarkedDefaults
from forageflow.support.settings import Distinct, InputFile, Marks, Settings

BATCH = "webs"
PRICE_MARK = "the target sells at the fishmeal price of Dowd et al. 2022 (Peru, 2016)"

Mortality = Annotated[float, Field(gt=0, le=1000)]


class Costs(Settings):
    """The shares of the market prices that fishing costs take."""

    predators: float = Field(ge=0, le=1)
    """For commercial predators."""
    target: float = Field(ge=0, le=1)
    """For the target."""


class CriticalValueSettings(MarkedDefaults):
    """What predators must be worth for a forage fish to be left in the water (Dowd et al. 2022)."""

    target: str = Field(min_length=1)
    """The forage group, or a multi-stanza population."""
    price: float = Field(0.68, ge=0)
    """P_s: the target's price, in dollars a pound."""
    predators: InputFile | None = None
    """A table with the column `group`, and any of `value` (commercial, non-commercial, both or
    neither), `price_per_lb`, `price_low` and `price_high`. With no `value` column, fished predators
    other than birds and mammals are commercial and the rest are not. The California Current's
    mesopelagics have published classes and prices, and need no table."""
    commercial_term: float | None = Field(None, ge=0)
    """In place of predators' prices: their sum of P a b on the base web, in dollars a pound. It is
    always marked as calibrated. With neither, the critical value is an upper bound."""
    mortality: Mortality | None = None
    """m: the target's predation mortality, per year. `null` takes it from each web."""
    mortalities: Annotated[list[Mortality], Distinct, Field(max_length=100)] = Field([])
    """Other values of m to try."""
    costs: Annotated[list[Costs], Distinct, Field(max_length=100)] = Field(
        [
            Costs(predators=0.5, target=0.75),
            Costs(predators=0.7, target=0.75),
            Costs(predators=0.7, target=0.85),
        ]
    )
    """Fishing costs to try. The baseline has none."""
    willingness_to_pay: dict[str, Annotated[float, Field(ge=0)]] = Field(default_factory=dict)
    """Values of non-commercial predators to compare with, by name, in dollars a pound."""
    shard_size: int = Field(50_000, ge=1, le=1_000_000)
    """Food webs in one job."""
    assumed: Marks = Field(
        {
            "price": PRICE_MARK,
            "costs": "the fishing costs that Dowd et al. 2022 tried for mesopelagic fish",
        }
    )
    """Settings that no source gives: the dotted key, and the words that results carry for it."""
