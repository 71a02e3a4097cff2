"""What all draws of a web share, and a handle on the kernel for blocks of them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.feeding import Feeding
from forageflow.foodweb.web import BalancedWeb
from forageflow.models.ecosim.budget import budget, topology
from forageflow.models.ecosim.layout import LANES, Stiffness, Topology, blank, from_blocks, index
from forageflow.models.ecosim.stepper import (
    ATTEMPTS,
    CLOCK_ROWS,
    STUCK_ROW,
    TIME_LEFT,
    advance,
    workspace,
)
from forageflow.support.arrays import Floats, Ints

FAST_TURNOVER = 2.4
"""Groups that turn over more often than this in a year are solved together, up to `MOST_FAST`."""
MOST_FAST = 32
NEGLIGIBLE = 1e-2
"""A fast group's dependence on another is left out below this share of its turnover."""

STEP_LIMIT = 2.0
LIGHT_DAMPING = 0.3
"""A cycle whose damping ratio is below this may be growing in some draw, or later in a run."""

_MOST_MODES = 200
_NUDGE = 1e-6


@dataclass(frozen=True, eq=False)
class System:
    """The links and the stiffness of a web. Both come from the base web, never from the draws."""

    links: Topology
    stiffness: Stiffness
    longest_step: float = STEP_LIMIT
    """In years, at the default tolerance."""

    @classmethod
    def of(cls, web: BalancedWeb, feeding: Feeding, harvested: Ints) -> Self:
        """Set up a web in which the groups `harvested` have added fishing."""
        links, groups = topology(web, feeding, harvested), len(web.names)
        explicit = _stiffness(links, np.zeros((groups, groups)), np.zeros(groups))
        copies = WebDraws.stack(web, [web], [0]).take([0] * LANES)
        jacobian, turnover = _jacobian(Blocks(cls(links, explicit), copies))
        return cls(links, _stiffness(links, jacobian, turnover), _longest_step(jacobian, turnover))


class Blocks:
    """Whole blocks of draws, with their state."""

    def __init__(self, system: System, draws: WebDraws) -> None:
        links, blocks = system.links, len(draws) // LANES
        self.system, self.budget = system, budget(draws, links)
        self.groups = len(draws.base.names)
        self.logs = self.groups + len(links.paced) // 2
        """How many rows of the state are logarithms. The rest are catches."""
        self.states = blank(blocks, self.logs + 2 * len(links.harvested))
        self.levels = blank(blocks, self.groups)
        """Relative biomass, as of the last `advance`."""
        self.clocks = blank(blocks, CLOCK_ROWS)
        self.clocks[:, STUCK_ROW] = -1
        self._work = workspace(self.states.shape[1], len(system.stiffness.fast))
        self._per_head, self._unwanted = blank(blocks, 2 * self.groups), blank(blocks, 0)

    def _call(self, duration: float, per_head: Floats) -> None:
        system, webs = self.system, self.budget.coefficients
        self.clocks[:, TIME_LEFT], self.clocks[:, ATTEMPTS] = duration, 0
        advance(
            system.links,
            webs,
            system.stiffness,
            self.states,
            self.clocks,
            self.levels,
            per_head,
            self._work,
        )

    def advance(self, duration: float) -> None:
        """Move on by `duration` years, under the present coefficients."""
        self._call(duration, self._unwanted)

    def per_head(self) -> tuple[Floats, Floats]:
        """Return each group's present gain and loss, per year, as (blocks, n, LANES)."""
        self._call(0.0, self._per_head)
        return self._per_head[:, : self.groups], self._per_head[:, self.groups :]


def _jacobian(copies: Blocks) -> tuple[Floats, Floats]:
    """Difference the rates of one block of equal webs. Return the Jacobian and the turnovers."""
    gain, loss = (rate[0, :, 0].copy() for rate in copies.per_head())
    columns = []
    for first in range(0, copies.logs, LANES):
        copies.states[0, : copies.logs] = _NUDGE * np.eye(copies.logs, LANES, -first)
        columns.append((from_blocks(np.subtract(*copies.per_head())) - (gain - loss)) / _NUDGE)
    # Life stages are paced by their cohorts, so nothing in them is stiff.
    paced = copies.system.links.paced
    gain[paced[: len(paced) // 2]] = 0.0
    return np.vstack(columns)[: copies.logs].T, gain


def _longest_step(jacobian: Floats, turnover: Floats) -> float:
    """Resolve lightly damped cycles. Long implicit steps would flatten one that is growing."""
    fastest = np.argsort(-turnover, kind="stable")[: min(_MOST_MODES, np.count_nonzero(turnover))]
    modes = np.linalg.eigvals(jacobian[np.ix_(fastest, fastest)])
    speed = np.abs(modes)[modes.real > -LIGHT_DAMPING * np.abs(modes)].max(initial=1e-9)
    # A power of two, so that rounding in the eigenvalues cannot change a result.
    return min(STEP_LIMIT, 2.0 ** np.floor(np.log2(0.7 / speed)))


def _stiffness(links: Topology, jacobian: Floats, turnover: Floats) -> Stiffness:
    scaled = jacobian / np.where(turnover > 0, turnover, np.inf)[:, None]
    fastest = np.argsort(-turnover, kind="stable")[:MOST_FAST]
    fast = fastest[turnover[fastest] > FAST_TURNOVER]
    diagonal, outer = np.minimum(scaled.diagonal(), 0.0), scaled[fast]
    diagonal[fast], outer[:, fast] = 0.0, 0.0
    column, row = np.nonzero(np.abs(outer.T) > NEGLIGIBLE)
    among_fast = np.ascontiguousarray(scaled[np.ix_(fast, fast)])
    fades = np.ones(jacobian.shape[1])
    fades[links.pools] = 0.0
    return Stiffness(
        fades, diagonal, index(fast), among_fast, index(row), index(column), outer[row, column]
    )
