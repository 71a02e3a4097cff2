"""A food web as its author entered it, and the same web with its unknowns solved."""

from dataclasses import dataclass, field, fields

import numpy as np

from forageflow.support.arrays import Bools, Floats
from forageflow.support.names import find_name

USUAL_GROWTH_EXPONENT = 2 / 3
"""The von Bertalanffy d that Ecopath always uses, and that is Rpath's default."""

OPTIONAL_ARRAYS = ("immigration", "emigration_rate", "accumulation_rate")
"""The arrays of a web that are 0 for every group unless they are given."""


def _none() -> Floats:
    return np.zeros(0)


@dataclass(frozen=True)
class LifeStage:
    """One group of a multi-stanza population, from age `first_month` to `last_month`."""

    group: str
    first_month: int
    last_month: int
    mortality: float
    """Total mortality Z, per year."""
    leading: bool
    """Whether this stage's biomass and Q/B are the inputs that scale the other stages."""


@dataclass(frozen=True)
class Stanza:
    """A population whose life stages are linked groups, youngest first."""

    name: str
    stages: tuple[LifeStage, ...]
    growth_rate: float
    """von Bertalanffy K, per year."""
    growth_exponent: float
    """von Bertalanffy d."""
    maturity_weight: float
    """Weight at maturity over asymptotic weight."""
    recruitment_power: float
    accumulation_rate: float
    """Biomass accumulation over biomass, per year."""


@dataclass(frozen=True, eq=False)
class FoodWeb:
    """The inputs of an Ecopath model. NaN marks an unknown.

    The `n` groups are the living groups and the `d` detritus pools, in the user's order. The `f`
    fleets are not groups. Biomass is in t/km², flows are in t/km² a year, and rates are per year.
    Arrays are copied and made read-only.
    """

    names: tuple[str, ...]
    is_detritus: Bools
    producer_share: Floats
    """1 for a producer, 0 for a consumer or detritus, and between them for a mixotroph."""
    biomass: Floats
    pb: Floats
    """Production over biomass, P/B."""
    qb: Floats
    """Consumption over biomass, Q/B."""
    ee: Floats
    """Ecotrophic efficiency."""
    prod_cons: Floats
    """Production over consumption, which may stand in for P/B or Q/B."""
    accumulation: Floats
    unassimilated: Floats
    """The share of food that is not assimilated."""
    detritus_input: Floats
    """The flow into each detritus pool from outside the web. 0 for living groups."""
    diet: Floats
    """(n, n): `diet[i, j]` is the share of prey `i` in the food of predator `j`.

    A column, its `diet_import` and its `producer_share` sum to 1, to within 0.001.
    """
    diet_import: Floats
    """The share of each predator's food that comes from outside the web."""
    detritus_fate: Floats
    """(n, d): the share of each group's waste, or of a pool's surplus, that enters each pool."""
    fleets: tuple[str, ...]
    landings: Floats
    """(n, f)"""
    discards: Floats
    """(n, f)"""
    discard_fate: Floats
    """(f, d): the share of each fleet's discards that enters each pool."""
    stanzas: tuple[Stanza, ...] = ()
    immigration: Floats = field(default_factory=_none)
    """A constant inflow of each living group from outside the web."""
    emigration_rate: Floats = field(default_factory=_none)
    """The share of each living group's biomass that leaves the web, per year."""
    accumulation_rate: Floats = field(default_factory=_none)
    """Accumulation over biomass. Where it is not 0, the balance sets `accumulation` from it."""

    def __post_init__(self) -> None:
        """Detach the arrays from the caller's, so that neither can change the other."""
        for item in fields(self):
            if item.type in (Floats, Bools):
                kind = bool if item.type == Bools else float
                own = np.array(getattr(self, item.name), dtype=kind)
                if item.name in OPTIONAL_ARRAYS and not own.any():
                    own = np.zeros(len(self.names))
                own.flags.writeable = False
                object.__setattr__(self, item.name, own)

    def index(self, name: str) -> int:
        """Return a group's position. Case, spaces and punctuation are ignored."""
        return find_name(name, self.names)

    def accumulation_at(self, biomass: Floats) -> Floats:
        """Return each group's accumulation at these biomasses, from its rate if it has one."""
        rate = self.accumulation_rate
        return np.where(rate == 0, self.accumulation, rate * biomass)

    @property
    def is_living(self) -> Bools:
        """Which groups are not detritus."""
        return ~self.is_detritus

    @property
    def is_consumer(self) -> Bools:
        """Which groups eat: consumers and mixotrophs."""
        return self.is_living & (self.producer_share < 1)

    @property
    def diet_total(self) -> Floats:
        """What each diet sums to: a mixotroph's eaten share, and 1 for every other group."""
        return np.where(self.is_consumer, 1 - self.producer_share, 1.0)

    @property
    def catch(self) -> Floats:
        """Landings plus discards of each group, over all fleets."""
        return np.asarray(self.landings.sum(axis=1) + self.discards.sum(axis=1))


@dataclass(frozen=True, eq=False)
class BalancedWeb(FoodWeb):
    """A web whose `biomass`, `pb`, `qb` and `ee` are all known. `qb` is 0 where nothing is eaten.

    The mass-balance equations hold, but some `ee` may exceed 1: analyses refuse such a web.
    """

    @property
    def consumption(self) -> Floats:
        """What each group eats in a year, imports included."""
        return self.biomass * self.qb

    @property
    def flows(self) -> Floats:
        """(n, n): `flows[i, j]` is what predator `j` eats of prey `i` in a year."""
        return self.diet * self.consumption

    @property
    def net_emigration(self) -> Floats:
        """What leaves each group for other seas in a year, less what arrives from them."""
        return self.emigration_rate * self.biomass - self.immigration

    @property
    def other_mortality(self) -> Floats:
        """M0 = P/B (1 - EE), and 0 for detritus."""
        # A pool that is eaten and has no inflow has a P/B of 0 and an infinite EE.
        return np.multiply(self.pb, 1.0 - self.ee, np.zeros_like(self.pb), where=self.is_living)

    @property
    def waste(self) -> Floats:
        """What each living group leaves in a year: other mortality and unassimilated food."""
        return self.biomass * self.other_mortality + self.consumption * self.unassimilated


def gross_efficiency(pb: Floats, qb: Floats) -> Floats:
    """Return production over consumption, and NaN for a group that eats nothing."""
    return np.divide(pb, qb, out=np.full_like(pb, np.nan), where=qb > 0)
