"""Solved cases, read back one group at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from forageflow.analyses.tradeoffs.roles import Roles
from forageflow.ensemble.shards import Shards
from forageflow.models.equilibrium.responses import Responses, Stock
from forageflow.support.arrays import Floats, Ints

Elements = Callable[[str], Iterator[Floats]]
"""Yields each element of a vector column in turn, across all solved cases."""


@dataclass(frozen=True, eq=False)
class Outcome:
    """How one group responds to one target, in every solved case."""

    target: str
    group: int
    responses: Responses
    limit: float
    """The greatest size of response that is kept."""

    def kept(self, measure: str) -> Floats:
        """Give a measure, with NaN where the response that it comes from passes the limit.

        The depletion response is not a response for each tonne, so no limit applies to it.
        """
        if measure == "depletion_response":
            return self.responses.depletion_response
        source = "catch_response" if measure == "catch_response" else "biomass_response"
        too_large = abs(getattr(self.responses, source)) > self.limit
        return np.where(too_large, np.nan, getattr(self.responses, measure))


@dataclass(frozen=True, eq=False)
class Sample:
    """The solved cases of one batch."""

    cases: Ints
    webs: Ints
    failed: int
    elements: Elements

    @classmethod
    def read(cls, shards: Shards) -> "Sample":
        """Open a batch's shards."""
        solved = shards.frame(["case", "web"])
        cases, webs = (solved[name].to_numpy(np.int64) for name in ("case", "web"))
        return cls(cases, webs, shards.count() - cases.size, shards.elements)

    @cached_property
    def clusters(self) -> Ints:
        """Each case's web, numbered from 0."""
        return np.unique(self.webs, return_inverse=True)[1]

    def outcomes(self, roles: Roles, max_response: float | None) -> Iterator[Outcome]:
        """Yield every group's outcome for every target, holding only one group's cases at a time.

        The limit is for groups that the target feeds. The target itself, its prey and its
        competitors can move by more than a tonne for a tonne with nothing amiss.
        """
        count = len(roles.targets)
        totals = self._take(self.elements("forage"), 3 * count)
        forage = [Stock(*totals[i::count]) for i in range(count)]
        groups = self.elements("groups")
        for group in range(len(roles.network.names)):
            biomass, catch, *relative = self._take(groups, 2 + count)
            for i, (target, members) in enumerate(roles.targets.items()):
                found = Responses(Stock(biomass, catch, relative[i]), forage[i], group in members)
                limit = max_response if max_response and roles.fed[i, group] else np.inf
                yield Outcome(target, group, found, limit)

    def _take(self, elements: Iterator[Floats], count: int) -> list[Floats]:
        return [next(elements) if self.cases.size else np.empty(0) for _ in range(count)]
