"""The integrator: a Rosenbrock-W method in which each web chooses its own steps.

The method is ROS34PW2 of Rang and Angermann (2005). It is L-stable and of order 3 whatever matrix
stands in for the Jacobian, and an embedded result of order 2 estimates each step's error.
"""

import math
from typing import NamedTuple

import numpy as np

from forageflow.models.ecosim.implicit import FACTOR_SLOTS, factorise, solve
from forageflow.models.ecosim.lanes import LOG_LIMIT, Lanes, exp, inner, rows_of, spread, where_less
from forageflow.models.ecosim.layout import LANES, Coefficients, Stiffness, Topology, blank
from forageflow.models.ecosim.rates import GAIN, LEVEL, LOSS, RATE_SLOTS, rates
from forageflow.support.arrays import Floats
from forageflow.support.compiled import kernel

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

STEP_TOLERANCE, LONGEST_STEP, NEXT_STEP, TIME_LEFT, ATTEMPTS, STUCK_ROW, CLOCK_ROWS = range(7)
"""The rows of a web's clock. `STUCK_ROW` is -1, or the state row that no step could resolve."""

MOST_ATTEMPTS = 10_000
"""In one stretch of constant forcing."""

_SHORTEST_STEP = 1e-45
_TRIAL, _MISS, _STEP_SLOTS = range(_STAGES, _STAGES + 3)
_STEP, _VERDICT = range(2)


class Workspace(NamedTuple):
    """Scratch arrays, which blocks use in turn."""

    rates: Floats
    stages: Floats
    factors: Floats
    attempt: Floats


def workspace(rows: int, fast: int) -> Workspace:
    """Make the scratch arrays for a state of `rows` rows with `fast` fast groups."""
    return Workspace(
        rates=blank(RATE_SLOTS, rows + 1),
        stages=blank(_STEP_SLOTS, rows),
        factors=blank(FACTOR_SLOTS, max(rows, fast * fast)),
        attempt=blank(1, 2),
    )


@inner
def _take_stages(
    links: Topology,
    webs: Coefficients,
    stiffness: Stiffness,
    block: int,
    states: Floats,
    work: Workspace,
) -> None:
    state, trial = rows_of(states, block), rows_of(work.stages, _TRIAL)
    scaled_step, rows = GAMMA * rows_of(work.attempt, 0)[_STEP], states.shape[1]
    for stage in range(_STAGES):
        increment = rows_of(work.stages, stage)
        rates(links, webs, block, trial if stage else state, work.rates, increment)
        if stage == 0:
            factorise(stiffness, work.rates, scaled_step, work.factors)
        for row in range(rows):
            side = scaled_step * increment[row]
            for earlier in range(stage):
                side += _CARRY[stage, earlier] * rows_of(work.stages, earlier)[row]
            increment[row] = side
        solve(stiffness, work.factors, increment)
        # After the last stage, the trial state is the step's result.
        reach = _RESULT if stage == _STAGES - 1 else _REACH[stage + 1]
        for row in range(rows):
            ahead = state[row]
            for earlier in range(stage + 1):
                ahead += reach[earlier] * rows_of(work.stages, earlier)[row]
            trial[row] = ahead


@inner
def _judge(states: Floats, block: int, tolerance: Lanes, work: Workspace) -> None:
    """Keep the step in the lanes whose largest error is within the tolerance."""
    state, trial = rows_of(states, block), rows_of(work.stages, _TRIAL)
    level, miss = rows_of(work.rates, LEVEL), rows_of(work.stages, _MISS)
    worst = spread(0.0)
    for row in range(states.shape[1]):
        error = spread(0.0)
        for stage in range(_STAGES):
            error += _ERROR[stage] * rows_of(work.stages, stage)[row]
        # An error in the log is relative. Between 1 and 100 times the start, make it absolute.
        scale = where_less(level[row], 100.0, level[row], 100.0)
        error *= where_less(1.0, scale, scale, 1.0)
        error = where_less(error, 0.0, 0.0 - error, error)
        miss[row] = where_less(error, math.inf, error, math.inf)
        worst = where_less(worst, miss[row], miss[row], worst)
    worst /= tolerance
    rows_of(work.attempt, 0)[_VERDICT] = worst
    worst = where_less(0.0, rows_of(work.attempt, 0)[_STEP], worst, math.inf)
    for row in range(states.shape[1]):
        result = where_less(trial[row], -LOG_LIMIT, -LOG_LIMIT, trial[row])
        state[row] = where_less(worst, 1.0, result, state[row])


@inner
def _choose_steps(clocks: Floats, block: int, work: Workspace) -> bool:
    """Divide each lane's time left evenly. Return whether any lane has some."""
    running = False
    for lane in range(LANES):
        left, step = clocks[block, TIME_LEFT, lane], 0.0
        if left > 0.0 and clocks[block, STUCK_ROW, lane] < 0.0:
            step = left / np.ceil(0.95 * left / clocks[block, NEXT_STEP, lane])
            running = True
        work.attempt[0, _STEP, lane] = step
    return running


@inner
def _move_clocks(clocks: Floats, block: int, work: Workspace) -> None:
    for lane in range(LANES):
        step, error = work.attempt[0, _STEP, lane], work.attempt[0, _VERDICT, lane]
        if step == 0.0:
            continue
        clocks[block, ATTEMPTS, lane] += 1.0
        if error < 1.0:
            clocks[block, TIME_LEFT, lane] -= step
        step *= min(4.0, max(0.1, 0.85 * error ** (-1.0 / 3.0)))
        clocks[block, NEXT_STEP, lane] = min(step, clocks[block, LONGEST_STEP, lane])
        spent = clocks[block, ATTEMPTS, lane] >= MOST_ATTEMPTS or step < _SHORTEST_STEP
        if spent and clocks[block, TIME_LEFT, lane] > 0.0:
            stuck = 0
            for row in range(work.stages.shape[1]):
                if work.stages[_MISS, row, lane] > work.stages[_MISS, stuck, lane]:
                    stuck = row
            clocks[block, STUCK_ROW, lane] = stuck


@kernel(_nrt=False)
def advance(
    links: Topology,
    webs: Coefficients,
    stiffness: Stiffness,
    states: Floats,
    clocks: Floats,
    levels: Floats,
    per_head: Floats,
    work: Workspace,
) -> None:
    """Move each web on by the time left on its clock, or until it is stuck.

    `levels` then receives the relative biomasses. Where `per_head` has rows, it receives each
    group's gain, and each group's loss.
    """
    groups = per_head.shape[1] // 2
    for block in range(len(states)):
        while _choose_steps(clocks, block, work):
            _take_stages(links, webs, stiffness, block, states, work)
            _judge(states, block, rows_of(clocks, block)[STEP_TOLERANCE], work)
            _move_clocks(clocks, block, work)
        for group in range(levels.shape[1]):
            rows_of(levels, block)[group] = exp(rows_of(states, block)[group])
        if groups:
            rates(links, webs, block, rows_of(states, block), work.rates, rows_of(work.stages, 0))
        for group in range(groups):
            rows_of(per_head, block)[group] = rows_of(work.rates, GAIN)[group]
            rows_of(per_head, block)[groups + group] = rows_of(work.rates, LOSS)[group]
