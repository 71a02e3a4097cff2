"""What all draws of a web share: its arenas, and how stiff it is."""

import numpy as np

from forageflow.foodweb.web import BalancedWeb
from forageflow.models.ecosim.budget import stage_groups
from forageflow.models.ecosim.layout import index
from forageflow.models.ecosim.rpath.layout import Stiffness, Topology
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


def topology(
    web: BalancedWeb, prey: Ints, predator: Ints, columns: Ints, starts: Ints, handling: float
) -> Topology:
    """Describe arenas that begin at `starts`. `columns` says where each link's V is given."""
    groups, stages = len(web.names), stage_groups(web)
    appetite = np.arange(groups)
    appetite[stages] = groups + np.arange(len(stages))
    arenas = np.column_stack(
        [starts, predator[starts], appetite[predator[starts]], columns[starts]]
    )
    return Topology(
        prey=index(prey),
        arenas=index(np.vstack([arenas, [len(prey), 0, 0, 0]])),
        handling=handling,
        pools=index(np.flatnonzero(web.is_detritus)),
        paced=index([*stages, *appetite[stages]]),
    )


def longest_step(jacobian: Floats, turnover: Floats) -> float:
    """Resolve lightly damped cycles. Long implicit steps would flatten one that is growing."""
    fastest = np.argsort(-turnover, kind="stable")[: min(_MOST_MODES, np.count_nonzero(turnover))]
    modes = np.linalg.eigvals(jacobian[np.ix_(fastest, fastest)])
    speed = np.abs(modes)[modes.real > -LIGHT_DAMPING * np.abs(modes)].max(initial=1e-9)
    # A power of two, so that rounding in the eigenvalues cannot change a result.
    return min(STEP_LIMIT, 2.0 ** np.floor(np.log2(0.7 / speed)))


def stiffness(links: Topology, jacobian: Floats, turnover: Floats) -> Stiffness:
    """Choose the part of the Jacobian that steps treat implicitly."""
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
