"""The settings of the best plan on the study's own web."""

from itertools import combinations
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from forageflow.models.control.axes import VARIABILITY, require_known
from forageflow.models.strategies.parameters import Costs
from forageflow.support.settings import Distinct, InputFile, NullDrops, Settings

_Names = Annotated[list[str], Distinct, Field(min_length=1)]
_MOST_SUBSETS = 4
COSTS_MARK = "assumed: a margin of 30% today, and how costs grow with F"


class WebPlan(Settings):
    """The fishing rates through time that earn most over all the web's fleets."""

    manage: Annotated[_Names, Field(max_length=12)]
    """The stocks whose F is chosen: groups, populations, or several joined by " + "."""
    values: InputFile
    """A table of prices, as for `tradeoffs`."""
    protect: str | None = None
    """The predator under which a floor is put."""
    floors: Annotated[list[Annotated[float, Field(ge=0, le=10)]], Distinct] = Field(
        default=[0.0, 0.2]
    )
    """Values of ψ: the share of what closure would add that the predator is guaranteed."""
    regimes: Annotated[list[_Names], Distinct] = Field(default_factory=list)
    """Which stocks are managed, while the rest keep today's F. By default, every subset of up to
    four stocks, and of more each alone and all together."""
    variability: _Names = Field(default=["constant"])
    """Patterns of `control.variability`. Their cycles act on the first two stocks of `manage`."""
    costs: Costs = Costs()
    """What fishing costs."""
    sensitivities: Annotated[dict[str, Costs], NullDrops] = Field(default_factory=dict)
    """Other costs to try, by name. What one leaves out takes its default."""
    horizon: int = Field(default=40, ge=2, le=200)
    """The years in which F may change, and in which the floor holds."""
    tail: int = Field(default=30, ge=0, le=500)
    """The years after those, with a constant F. They stop a plan from mining its stocks."""
    knot_years: int = Field(default=2, ge=1, le=200)
    """F runs straight between values that are so many years apart."""
    draws: int = Field(default=0, ge=0, le=100_000)
    """Also solve every case on so many versions of the web and its dynamics."""

    @model_validator(mode="after")
    def _can_be_run(self) -> Self:
        for name in self.variability:
            require_known(name, VARIABILITY, "variability")
        if strays := [name for own in self.regimes for name in own if name not in self.manage]:
            raise ValueError(f"{strays[0]!r} is in a regime, but not in `manage`")
        if "base" in self.sensitivities:
            raise ValueError("`base` is the name of `costs`, so no sensitivity may have it")
        return self

    def cases(self) -> list[dict[str, Any]]:
        """Give the settings of each sensitivity and pattern, as plain values."""
        places = range(count := len(self.manage))
        sizes = range(1, count + 1) if count <= _MOST_SUBSETS else (1, count)
        regimes = [sorted(map(self.manage.index, own)) for own in self.regimes]
        regimes = regimes or [list(own) for size in sizes for own in combinations(places, size)]
        shared = self.model_dump(include={"manage", "protect", "horizon", "tail", "knot_years"})
        floors = sorted({0.0, *(self.floors if self.protect else ())})
        shared |= {"regimes": sorted(regimes, key=len), "floors": floors}
        return [
            shared | {"sensitivity": name, "variability": pattern, "costs": costs.model_dump()}
            for name, costs in [("base", self.costs), *sorted(self.sensitivities.items())]
            for pattern in self.variability
        ]

    def marks(self) -> tuple[str, ...]:
        """Word what results rest on that the user has not given."""
        cycles = "assumed: the recruitment cycles of Sanchirico and Essington 2021"
        usual = (self.costs.margin, self.costs.quadratic_share) == (
            Costs().margin,
            Costs().quadratic_share,
        )
        return (COSTS_MARK,) * usual + (cycles,) * (self.variability != ["constant"])
