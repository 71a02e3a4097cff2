"""The integrator: a Rosenbrock-W method in which each web chooses its own steps.

The method is ROS34PW2 of Rang and Angermann (2005). It is L-stable and of order 3 whatever matrix
stands in for the Jacobian, and an embedded result of order 2 estimates each step's error.
"""

import math

import numpy as np

from forageflow.models.ecosim.lanes import LOG_LIMIT, inner, rows_of, spread, where_less
from forageflow.models.ecosim.layout import LANES, blank
from forageflow.models.ecosim.rpath import layout as at
from forageflow.models.ecosim.rpath.implicit import FACTOR_SLOTS, factorise, solve
from forageflow.models.ecosim.rpath.layout import Stiffness, Topology, Web, Workspace
from forageflow.models.ecosim.rpath.rates import rates
from forageflow.support.arrays import Floats

GAMMA = 0.435866521508459
ALPHAS = np.array(
    [
        [0.0, 0.0, 0.0, 0.0],
        [0.871733043016918, 0.0, 0.0, 0.0],
        [0.8445706001536942, -0.11299064236484185, 0.0, 0.0],
        [0.0, 0.0, 1.0, 0.0],
    ]
)
GAMMAS = np.array(
    [
        [GAMMA, 0.0, 0.0, 0.0],
        [-0.871733043016918, GAMMA, 0.0, 0.0],
        [-0.9033805701304408, 0.054180672388095326, GAMMA, 0.0],
        [0.24212380706095346, -1.2232505839045147, 0.5452602553351021, GAMMA],
    ]
)
WEIGHTS = ALPHAS[-1] + GAMMAS[-1]
EMBEDDED_WEIGHTS = np.array([0.3781090314581937, -0.09604229221242318, 0.5, GAMMA / 2])

# The same method in variables that need no product with the Jacobian.
_STAGES = len(WEIGHTS)
_UNMIX = np.tril(np.linalg.inv(GAMMAS))
_REACH, _CARRY = ALPHAS @ _UNMIX, -GAMMA * _UNMIX
_RESULT, _ERROR = WEIGHTS @ _UNMIX, (WEIGHTS - EMBEDDED_WEIGHTS) @ _UNMIX

MOST_ATTEMPTS = 10_000
"""In one stretch of constant forcing."""

_SHORTEST_STEP = 1e-45
_TRIAL, _MISS, _MEAN, _STEP_SLOTS = range(_STAGES, _STAGES + 4)
_SIDES = np.column_stack([_CARRY, np.vstack([_REACH[1:], _RESULT])])
"""For each stage: what the increments so far add to its right-hand side, and to the next trial."""


def workspace(rows: int, fast: int) -> Workspace:
    """Make the arrays for a state of `rows` rows with `fast` fast groups."""
    return Workspace(
        state=blank(1, rows),
        clock=blank(1, at.CLOCK_ROWS),
        rates=blank(at.RATE_SLOTS, rows + 1),
        stages=blank(_STEP_SLOTS, rows),
        factors=blank(FACTOR_SLOTS, max(rows, fast * fast)),
    )


@inner
def _take_stages(
    links: Topology, web: Web, stiffness: Stiffness, work: Workspace, known: bool
) -> None:
    """Try a step. If the rates at its start are `known`, they are the first stage's increment."""
    state, trial, rows = rows_of(work.state, 0), rows_of(work.stages, _TRIAL), work.state.shape[1]
    scaled_step = GAMMA * rows_of(work.clock, 0)[at.STEP]
    level, mean = rows_of(work.rates, at.LEVEL), rows_of(work.stages, _MEAN)
    for stage in range(_STAGES):
        increment = rows_of(work.stages, stage)
        if stage or not known:
            rates(links, web, trial if stage else state, work.rates, increment)
        if stage == 0:
            factorise(stiffness, work.rates, scaled_step, work.factors)
        # The method's weights also give the mean of each biomass over the step, to its own order.
        for group in range(web.groups.shape[1]):
            mean[group] = WEIGHTS[stage] * level[group] + (mean[group] if stage else spread(0.0))
        for row in range(rows):
            side = scaled_step * increment[row]
            for earlier in range(stage):
                side += _SIDES[stage, earlier] * rows_of(work.stages, earlier)[row]
            increment[row] = side
        solve(stiffness, work.factors, increment)
        # After the last stage, the trial state is the step's result.
        for row in range(rows):
            ahead = state[row]
            for earlier in range(stage + 1):
                ahead += _SIDES[stage, _STAGES + earlier] * rows_of(work.stages, earlier)[row]
            trial[row] = ahead


@inner
def _judge(now: Floats, groups: int, work: Workspace) -> None:
    """Keep the step in the lanes whose largest error is within the tolerance."""
    state, trial, clock = (
        rows_of(work.state, 0),
        rows_of(work.stages, _TRIAL),
        rows_of(work.clock, 0),
    )
    level, miss = rows_of(work.rates, at.LEVEL), rows_of(work.stages, _MISS)
    worst = spread(0.0)
    for row in range(work.state.shape[1]):
        error = spread(0.0)
        for stage in range(_STAGES):
            error += _ERROR[stage] * rows_of(work.stages, stage)[row]
        # An error in the log is relative. Between 1 and 100 times the start, make it absolute.
        scale = where_less(level[row], 100.0, level[row], 100.0)
        error *= where_less(1.0, scale, scale, 1.0)
        error = where_less(error, 0.0, 0.0 - error, error)
        miss[row] = where_less(error, math.inf, error, math.inf)
        worst = where_less(worst, miss[row], miss[row], worst)
    worst /= clock[at.STEP_TOLERANCE]
    clock[at.VERDICT] = worst
    worst = where_less(0.0, clock[at.STEP], worst, math.inf)
    for row in range(work.state.shape[1]):
        result = where_less(trial[row], -LOG_LIMIT, -LOG_LIMIT, trial[row])
        state[row] = where_less(worst, 1.0, result, state[row])
    area, mean = rows_of(now, at.AREA), rows_of(work.stages, _MEAN)
    for group in range(groups):
        area[group] += where_less(worst, 1.0, clock[at.STEP] * mean[group], 0.0)


@inner
def _choose_steps(clock: Floats) -> bool:
    """Divide each lane's time left evenly. Return whether any lane has some."""
    running = False
    for lane in range(LANES):
        left, step = clock[0, at.TIME_LEFT, lane], 0.0
        if left > 0.0 and clock[0, at.STUCK_ROW, lane] < 0.0:
            step = left / np.ceil(0.95 * left / clock[0, at.NEXT_STEP, lane])
            running = True
        clock[0, at.STEP, lane] = step
    return running


@inner
def _move_clocks(clock: Floats, stages: Floats) -> None:
    for lane in range(LANES):
        step, error = clock[0, at.STEP, lane], clock[0, at.VERDICT, lane]
        if step == 0.0:
            continue
        clock[0, at.ATTEMPTS, lane] += 1.0
        clock[0, at.SPLITS, lane] += clock[0, at.ATTEMPTS, lane] == 2.0
        if error < 1.0:
            clock[0, at.TIME_LEFT, lane] -= step
        step *= 4.0 if error < 0.009 else min(4.0, max(0.1, 0.85 * error ** (-1.0 / 3.0)))
        clock[0, at.NEXT_STEP, lane] = min(step, clock[0, at.LONGEST_STEP, lane])
        spent = clock[0, at.ATTEMPTS, lane] >= MOST_ATTEMPTS or step < _SHORTEST_STEP
        if spent and clock[0, at.TIME_LEFT, lane] > 0.0:
            stuck = 0
            for row in range(stages.shape[1]):
                if stages[_MISS, row, lane] > stages[_MISS, stuck, lane]:
                    stuck = row
            clock[0, at.STUCK_ROW, lane] = stuck


@inner
def advance(
    links: Topology, web: Web, stiffness: Stiffness, work: Workspace, duration: float, known: bool
) -> None:
    """Move each web on by `duration` years, or until it is stuck."""
    clock, groups = rows_of(work.clock, 0), web.groups.shape[1]
    clock[at.TIME_LEFT], clock[at.ATTEMPTS] = duration, 0.0
    for group in range(groups):
        rows_of(web.now, at.AREA)[group] = 0.0
    while _choose_steps(work.clock):
        _take_stages(links, web, stiffness, work, known)
        _judge(web.now, groups, work)
        _move_clocks(work.clock, work.stages)
        known = False
