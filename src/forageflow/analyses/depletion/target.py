"""A target's place in the web: its predators, its prey, and the pools that Figure 4 follows."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from forageflow.foodweb.stocks import find_stock
from forageflow.foodweb.web import BalancedWeb
from forageflow.support.arrays import Bools, Floats

HIGH_SHARE = 0.05
"""The share of a diet from which a predator relies on a prey."""
POOLS = ("target", "reliant_predators", "shared_prey", "other_prey")
NO_CHANGE = 1e-9
"""A change below this is rounding, and counts as none."""


def change_of(relative_biomass: Floats) -> Floats:
    """Turn relative biomass into a change, with rounding taken out."""
    return np.where(np.abs(relative_biomass - 1) < NO_CHANGE, 0.0, relative_biomass - 1)


@dataclass(frozen=True, eq=False)
class Target:
    """A fished group or population. Each array has one value for each group of the base web."""

    web: BalancedWeb
    name: str
    stages: Bools

    @classmethod
    def named(cls, web: BalancedWeb, name: str) -> Self:
        """Find a group, or all the stages of a population."""
        exact, stages = find_stock(web, name)
        return cls(web, exact, np.isin(np.arange(len(web.names)), stages))

    @property
    def diet_share(self) -> Floats:
        """The target's share of each diet."""
        return self.web.diet[self.stages].sum(axis=0)

    @property
    def predators(self) -> Bools:
        """The groups that eat it, but for itself."""
        return (self.diet_share > 0) & ~self.stages

    @property
    def prey(self) -> Bools:
        """The groups that it eats."""
        return self.web.diet[:, self.stages].sum(axis=1) > 0

    @property
    def roles(self) -> list[str]:
        """The first role that applies to each group."""
        roles = {
            "target": self.stages,
            "predator": self.predators,
            "detritus": self.web.is_detritus,
            "prey": self.prey,
        }
        return np.select(list(roles.values()), list(roles), "other").tolist()

    def staples_of(self, predators: Bools) -> Bools:
        """Pick the groups that any of these predators relies on."""
        return self.web.diet[:, predators].max(axis=1, initial=0) >= HIGH_SHARE

    @property
    def pools(self) -> Bools:
        """(pools, groups): the members of each of `POOLS`. Only the first holds the target."""
        reliant = self.predators & (self.diet_share >= HIGH_SHARE)
        staples = self.staples_of(reliant) & ~self.stages & self.web.is_living
        return np.array([self.stages, reliant, staples & self.prey, staples & ~self.prey])
