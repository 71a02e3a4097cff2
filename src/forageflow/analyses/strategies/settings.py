"""The `strategies` section of the config."""

import ast
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from forageflow.analyses.default_marks import MarkedDefaults
from forageflow.errors import InputError
from forageflow.models.strategies.parameters import Assessment, Costs, Nature
from forageflow.models.strategies.rules import parse_rule
from forageflow.support.settings import Distinct, InputFile, Marks, NullDrops, Settings

Share = Annotated[float, Field(ge=0, le=1)]
Names = Annotated[list[str], Distinct]
Stocks = Annotated[Names, Field(min_length=1, max_length=50)]
Family = Literal["constant", "hockey_stick", "escapement", "cutoff", "forecast"]

FAMILIES: dict[Family, tuple[str, ...]] = {
    "constant": tuple(f"constant:{f:g}msy" for f in (0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1, 1.2)),
    "hockey_stick": tuple(
        f"hockey_stick:{levels}:{f:g}msy"
        for levels in ("0.2:0.6", "0.4:0.8")
        for f in (0.15, 0.3, 0.5, 0.75, 1.1)
    ),
    "escapement": tuple(f"escapement:{level:g}:1.5msy" for level in (0.4, 0.6, 0.8, 1)),
    "cutoff": tuple(f"cutoff:0.4:{share:g}:1msy" for share in (0.1, 0.2, 0.4)),
    "forecast": tuple(
        f"constant:{f:g}msy,forecast={shift:g}"
        for f in (0.8, 1, 1.2)
        for shift in (-0.6, -0.3, 0.3)
    ),
}
"""The rules that are tried in a search. Those with a forecast are also in `constant` without."""


class Risk(Settings):
    """What a recommended rule may risk."""

    fall: float = Field(default=0.4, gt=0, le=1)
    """A predator has fallen if it ends this share below its level with the stocks closed."""
    chance: Share = 0.1
    """No predator may fall in more than this share of the runs. Nor may a stock spend more than
    this share of the years below `limit`."""
    limit: float = Field(default=0.4, ge=0, le=1)
    """A stock's limit, as a share of its biomass in the same year with the stocks closed."""
    predators: Names = Field(default_factory=list)
    """The predators that count. By default, all that eat the stocks."""


class LoopSettings(MarkedDefaults):
    """The keys that a study and a Python call share."""

    forage: Stocks
    """The stocks: groups, populations, or several joined by " + ". Nature varies all of them."""
    rules: Annotated[Names, Field(min_length=1, max_length=200)] = Field(
        default=["closed", "present", "lenfest", "40-10", "constant:1msy"]
    )
    """The rules to compare by name, such as `hockey_stick:0.4:0.8:0.5M,change=0.2`."""
    search: Annotated[list[Family], Distinct] = Field(default=list(FAMILIES))
    """The families in which to look for better rules. `[]` compares only `rules`."""
    risk: Risk = Risk()
    """The limit on risk."""
    weights: Annotated[list[Share], Distinct] = Field(default=[0.25, 0.5, 0.75], max_length=20)
    """The weights on predators, against catch, for each of which the best rule is given."""
    regimes: Annotated[list[Stocks], Distinct] = Field(default_factory=list, max_length=50)
    """Which stocks are under the rule, while the rest keep today's F. By default, all at once."""
    variability: Annotated[dict[str, Nature], NullDrops] = Field(
        default={"base": Nature()}, min_length=1
    )
    """The ways in which nature may vary, by name."""
    assessment: Assessment = Assessment()
    """What the manager knows."""
    sensitivities: Annotated[dict[str, Assessment], NullDrops] = Field(default_factory=dict)
    """Other assessments to try, by name. What one leaves out takes its default."""
    points: Literal["base", "own"] = "base"
    """Whether rules use the reference points of the base web, or the true ones of each draw."""
    values: InputFile | None = None
    """A table of prices, as for `tradeoffs`. With it, each fleet's NPV is a measure."""
    costs: Costs = Costs()
    """What fishing costs."""
    plan_runs: int = Field(default=0, ge=0, le=100)
    """In so many runs, also find the best plan with perfect foresight. It needs `values`."""
    runs: int = Field(default=100, ge=1, le=1_000_000)
    """The runs on which rules are scored. They are chosen on as many others."""
    years: int = Field(default=50, ge=2, le=1000)
    """The length of a run."""
    assumed: Marks = Field(
        default={
            "variability": "the size and persistence of natural variation",
            "assessment": "an assessment with a CV of 0.3",
            "costs": "a margin of 30% today, and how costs grow with F",
        }
    )
    """Settings that no source gives: the dotted key, and the words that results carry for it."""

    @model_validator(mode="after")
    def _parts_fit(self) -> Self:
        used = [name for regime in self.regimes for name in regime]
        used += [name for nature in self.variability.values() for name in nature.series]
        if strays := [name for name in used if name not in self.forage]:
            raise ValueError(f"{strays[0]!r} is not one of `forage`")
        if "forecast" in self.search and "constant" not in self.search:
            raise ValueError("`search` needs `constant` too, against which `forecast` is valued")
        if self.plan_runs and (self.values is None or self.plan_runs > self.runs):
            raise ValueError("`plan_runs` needs `values`, and may not exceed `runs`")
        if "base" in self.sensitivities:
            raise ValueError("`base` is the name of `assessment`, so no sensitivity may have it")
        for name, nature in self.variability.items():
            if nature.correlation * (len(self.forage) - 1) < -1:
                raise ValueError(f"so many stocks cannot all have the correlation of {name!r}")
        return self

    def loop_marks(self) -> tuple[str, ...]:
        """Word the marks, but for that on costs where there are no prices."""
        return self.marks(where=lambda key: self.values is not None or not key.startswith("costs"))


class StrategiesSettings(LoopSettings):
    """Harvest rules, each run on every regime, variability, sensitivity and draw."""

    functions: dict[str, InputFile] = Field(default_factory=dict)
    """Your own rules: the name of a Python function, for `rules`, and the file that defines it."""
    shard_size: int = Field(default=1000, ge=1, le=10_000)
    """Runs of one rule, or of one family, in one job."""

    @model_validator(mode="after")
    def _rules_can_be_read(self) -> Self:
        for name, path in self.functions.items():
            try:
                body = ast.parse(path.read_bytes(), str(path)).body
            except (OSError, SyntaxError, ValueError) as error:
                raise ValueError(f"{path} cannot be read as Python: {error}") from None
            defined = [each.name for each in body if isinstance(each, ast.FunctionDef)]
            if path.suffix != ".py" or name not in defined:
                raise ValueError(f"{path} must be a .py file that defines a function {name!r}")
        try:
            for text in self.rules:
                parse_rule(text, dict.fromkeys(self.functions))
        except InputError as error:
            raise ValueError(str(error)) from None
        return self
