"""Running a web under constant fishing until it stops changing."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from forageflow.foodweb.forcing import Variants
from forageflow.models.ecosim.projection import Projection
from forageflow.models.ecosim.stock import Stock
from forageflow.support.arrays import Floats, Ints

SETTLED, CYCLES, DRIFTS, FAILED = range(4)
LEG = 50
"""Years between two looks at a run."""
_STILL = 1e-3
"""A web has settled if no group moves by more than this share in the second half of a leg."""
_SAME_CYCLE = 0.01
_SCARCE = 0.05
"""Below this share of its balanced biomass, a group's change counts as a share of that."""


@dataclass(frozen=True, eq=False)
class Equilibria:
    """Where runs end. One that cycles gives its mean over its last leg, and one that fails NaN."""

    biomass: Floats
    """(runs, groups), in t/km²."""
    spawning: Floats
    """(runs, stocks)"""
    catch: Floats
    """(runs,): of the first stock."""
    state: Ints

    def __getitem__(self, runs: Any) -> Self:
        return replace(self, **{f.name: getattr(self, f.name)[runs] for f in fields(self)})


def settle(
    projection: Projection, rows: Ints, fishing: Sequence[tuple[Stock, Floats | None]], years: int
) -> Equilibria:
    """Run the draws in `rows` from the present, for at most `years`, with an F on some stocks.

    A stock with no F is only watched. Each run stops by itself, whatever the others do.
    """
    count = len(rows)
    found = Equilibria(
        np.full((count, len(projection.web.names)), np.nan),
        np.full((count, len(fishing)), np.nan),
        np.full(count, np.nan),
        np.full(count, DRIFTS),
    )
    going, start, before = np.arange(count), None, np.full(found.biomass.shape, np.nan)
    for _ in range(-(-years // LEG)):
        variants = Variants(rows=rows[going])
        for stock, rates in fishing:
            variants = variants if rates is None else stock.fished(variants, rates[going])
        run = projection.run(LEG, variants, start=start, checked=False)
        level = run.relative_biomass
        late, mean, size = (
            level[:, LEG // 2 :],
            level.mean(axis=1),
            np.maximum(level[:, -1], _SCARCE),
        )
        swing = np.ptp(late, axis=1)
        moving = swing > _STILL * size
        # A group that goes to and fro travels much further than it gets.
        travel = np.abs(np.diff(level, axis=1)).sum(axis=1)
        swinging = (moving & (travel > 2.5 * np.ptp(level, axis=1))).any(axis=1)
        steady = np.abs(mean - before[going]) <= np.maximum(_SAME_CYCLE * size, 0.1 * swing)
        failed = np.isnan(mean).any(axis=1)
        state = np.select(
            [failed, ~moving.any(axis=1), swinging], [FAILED, SETTLED, CYCLES], DRIFTS
        )

        def ending(values: Floats, cycles: Any = state == CYCLES) -> Floats:
            means = np.ascontiguousarray(values.swapaxes(1, -1)).mean(axis=-1)
            return np.where(cycles, means.T, values[:, -1].T).T

        found.biomass[going] = ending(level) * projection.draws.biomass[rows[going]]
        found.spawning[going] = np.transpose([ending(s.spawning_biomass(run)) for s, _ in fishing])
        found.catch[going], found.state[going] = ending(fishing[0][0].catch(run)), state
        before[going] = mean
        more = np.flatnonzero((state == DRIFTS) | (state == CYCLES) & ~steady.all(axis=1))
        if not more.size:
            break
        going, start = going[more], run.state.take(more)
    return found
