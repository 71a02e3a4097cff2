"""An Ecosim scenario: the dynamics that a model's authors gave it in Ecopath with Ecosim (EwE).

Groups and fleets go by name, and every value is relative to the balanced web, so one scenario
applies to any draw of that web.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Self

import numpy as np

from forageflow.errors import InputError
from forageflow.support.arrays import Floats

MEDIATION_POINTS = 1200


@dataclass(frozen=True)
class GroupDynamics:
    """One row of EwE's "Group info". Each docstring starts with the column in a model file."""

    max_relative_pb: float = 2.0
    """`Pbmaxs`: a producer's P/B when it is scarce, over its balanced P/B."""
    max_feeding_time: float = 2.0
    """`FtimeMax`: over the balanced feeding time."""
    feeding_time_rate: float = 0.0
    """`FtimeAdjust`: how fast feeding time follows the ration, from 0 (never) to 1."""
    exposed_mortality: float = 1.0
    """`MoPred`: the share of other mortality that grows with feeding time."""
    risk_aversion: float = 0.0
    """`RiskTime`: how far the target ration falls as mortality rises, from 0 to 1."""
    max_catchability: float = 1.0
    """`QmQo`: catchability when the group is scarce, over its balanced value."""
    max_ration: float = 1000.0
    """`CmCo`: the most that one animal can eat, over its balanced ration."""
    switching_power: float = 0.0
    """`SwitchPower`: from 0 (no switching) to 2."""
    additive_predation: float = 1.0
    """`AdditivePredMort`: the share of predation that adds to other mortality."""


@dataclass(frozen=True, eq=False)
class Shape:
    """Raw monthly values, from the first month of a run."""

    name: str
    values: Floats
    seasonal: bool = False
    """Whether the first twelve values repeat every year."""
    number: int = 0
    """A forcing shape's place in EwE's list, from 1, by which a time series may replace it."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", _points(self.values, self.name))

    def over(self, months: int) -> Floats:
        """Return the first `months` values. Past its end a shape holds its last value."""
        month = np.arange(months) % 12 if self.seasonal else np.arange(months)
        return self.values[np.minimum(month, len(self.values) - 1)]


@dataclass(frozen=True, eq=False)
class Mediation:
    """A multiplier that follows a weighted sum of biomasses and efforts."""

    name: str
    values: Floats
    """The raw curve, which in EwE has `MEDIATION_POINTS` points."""
    base_point: int
    """`IMedBase`: the point of the curve, from 1, at which the balanced web stands."""
    groups: Mapping[str, float] = field(default_factory=dict)
    """The weight on each group's biomass."""
    fleets: Mapping[str, float] = field(default_factory=dict)
    """The weight on each fleet's effort."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", _points(self.values, self.name))


class Effect(IntEnum):
    """What a shape multiplies. The numbers are EwE's `FunctionType`."""

    SEARCH_RATE = 1
    VULNERABILITY = 2
    ARENA_AREA = 3
    VULNERABILITY_AND_AREA = 4
    PRODUCTION = 6
    DETRITUS_IMPORT = 7
    OTHER_MORTALITY = 8


@dataclass(frozen=True, eq=False)
class Influence:
    """A forcing or mediation shape, applied to a link. For one group, both names are that group's.

    As in EwE, `SEARCH_RATE` means `PRODUCTION` on a producer, and `DETRITUS_IMPORT` on a pool.
    """

    shape: Shape | Mediation
    effect: Effect
    prey: str
    predator: str


@dataclass(frozen=True, eq=False)
class Response:
    """A group's response to an environmental driver, such as temperature."""

    group: str
    driver: Shape
    values: Floats
    """The raw multiplier, at even steps of the driver from `lowest` to `highest`."""
    lowest: float
    highest: float
    effect: Effect = Effect.SEARCH_RATE
    """`SEARCH_RATE` multiplies the group's feeding or production. With `OTHER_MORTALITY`, the
    values are the share of the group that dies in a month."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", _points(self.values, f"response of {self.group}"))


@dataclass(frozen=True, eq=False)
class Scenario:
    """All that EwE needs, beside the balanced web and any time series, to run it."""

    name: str = ""
    years: int | None = None
    """`TotalTime`: how long its authors ran it."""
    groups: Mapping[str, GroupDynamics] = field(default_factory=dict)
    """A group that is left out has the defaults."""
    vulnerabilities: Mapping[tuple[str, str], float] = field(default_factory=dict)
    """By (prey, predator). A link that is left out has 2. A pair that is no link is ignored."""
    free_nutrient_share: float = 0.9999
    """`NutBaseFreeProp`: the share of all nutrient that is not bound in biomass, at the start."""
    nutrient_forcing: Shape | None = None
    least_feeding_time: float = 0.01
    """`ForagingTimeLowerLimit`"""
    effort: Mapping[str, Shape] = field(default_factory=dict)
    """By fleet. 1 is the balanced effort."""
    fishing: Mapping[str, Shape] = field(default_factory=dict)
    """By group: a forced F, per year, which replaces that of the fleets."""
    eggs: Mapping[str, Shape] = field(default_factory=dict)
    """By the name of a multi-stanza population: the factor on its recruitment."""
    influences: tuple[Influence, ...] = ()
    responses: tuple[Response, ...] = ()
    fixed_fecundity: tuple[str, ...] = ()
    """The populations whose eggs follow numbers at age, whatever the animals come to weigh."""
    spawning_share: Mapping[str, float] = field(default_factory=dict)
    """`SpawnProp`, by life stage. A stage that is left out has 1."""
    live_discards: Mapping[tuple[str, str], float] = field(default_factory=dict)
    """By (group, fleet): the balanced discards that survive, which the web leaves out."""
    unmodelled: tuple[str, ...] = ()
    """What the file sets and a run leaves out, each a short phrase such as "variable P/Q"."""

    def without_history(self) -> Self:
        """Keep the dynamics and the seasons, and drop all forcing that belongs to past years."""

        def lasting(shape: Shape | Mediation) -> bool:
            return isinstance(shape, Mediation) or shape.seasonal

        def seasonal(shapes: Mapping[str, Shape]) -> dict[str, Shape]:
            return {name: shape for name, shape in shapes.items() if shape.seasonal}

        nutrient = self.nutrient_forcing
        return replace(
            self,
            nutrient_forcing=nutrient if nutrient and nutrient.seasonal else None,
            effort=seasonal(self.effort),
            fishing=seasonal(self.fishing),
            eggs=seasonal(self.eggs),
            influences=tuple(each for each in self.influences if lasting(each.shape)),
            responses=tuple(each for each in self.responses if each.driver.seasonal),
        )


def _points(values: Floats, name: str) -> Floats:
    own = np.array(values, dtype=np.float64)
    if own.ndim != 1 or not own.size or not np.isfinite(own).all():
        raise InputError(f"The shape {name!r} must be a list of one or more finite numbers.")
    own.flags.writeable = False
    return own
