"""Equations 1–7 of Miller et al. 2019, for many rules on many paths.

A rule is a row [φ, γ for each age, λ]. Each kernel fills `totals[rule, block, lane]` with that
path's discounted utility. Pairs hold a normal period's value and then a shock's. The innermost
loops run over lanes and have no branches, so that they compile to vector instructions.

With `ramped`, a row starts with the threshold θ in place of φ. Numba drops the branches on it when
it is None, so the linear rules pay nothing for the ramp.
"""

import numpy as np

from forageflow.models.forecast.paths import LANES, Flags, Singles
from forageflow.models.forecast.vector_math import FAST, HALF, ONE, ZERO, exp, log
from forageflow.support.compiled import kernel

Row = tuple[np.float32, ...]
_TINY = np.float32(1e-30)


@kernel(fastmath=FAST, forceinline=True)
def _harvest(
    usual_quota: np.float32, response: np.float32, forecast: np.uint8, fishable: np.float32
) -> np.float32:
    return min(max(usual_quota, ZERO) * (ONE + response * np.float32(forecast)), fishable)


@kernel(fastmath=FAST, forceinline=True)
def _ramp(estimate: np.float32, threshold: np.float32) -> np.float32:
    return min(estimate / max(threshold, _TINY), ONE)


@kernel(fastmath=FAST, forceinline=True)
def _add_utility(work: Singles, discount: np.float32, power: np.float32) -> None:
    """Add the utility of the harvests, in the second row of `work`, to the sums in its first."""
    if power == ONE:
        for lane in range(LANES):
            work[lane] += discount * work[LANES + lane]
    elif power == HALF:
        for lane in range(LANES):
            work[lane] += discount * np.sqrt(work[LANES + lane])
    else:
        for lane in range(LANES):
            harvest = work[LANES + lane]
            utility = exp(power * log(max(harvest, _TINY)))
            work[lane] += discount * (utility if harvest > ZERO else ZERO)


@kernel(fastmath=FAST)
def logistic(
    rules: Singles,
    shocks: Flags,
    forecasts: Flags,
    errors: Singles,
    discounts: Singles,
    power: np.float32,
    totals: Singles,
    ramped: bool | None,
    initial: np.float32,
    growth: Row,
) -> None:
    """Simulate a logistic stock, in units of K. A shock leaves r/K as it was."""
    work = np.empty(3 * LANES, np.float32)
    normal, change = ONE + growth[0], growth[1] - growth[0]
    for block in range(len(errors)):
        for rule in range(len(rules)):
            intercept, slope, response = rules[rule, 0], rules[rule, 1], rules[rule, 2]
            for lane in range(LANES):
                work[lane], work[2 * LANES + lane] = ZERO, initial
            for period in range(len(discounts)):
                for lane in range(LANES):
                    left = work[2 * LANES + lane]
                    uncrowded = normal + change * np.float32(shocks[block, period, lane])
                    biomass = max(left * (uncrowded - growth[0] * left), ZERO)
                    if ramped is None:
                        quota = intercept + slope * errors[block, period, 0, lane] * biomass
                    else:
                        estimate = errors[block, period, 0, lane] * biomass
                        quota = slope * estimate * _ramp(estimate, intercept)
                    harvest = _harvest(quota, response, forecasts[block, period, lane], biomass)
                    work[LANES + lane], work[2 * LANES + lane] = harvest, biomass - harvest
                _add_utility(work, discounts[period], power)
            for lane in range(LANES):
                totals[rule, block, lane] = work[lane]


@kernel(fastmath=FAST)
def ricker(
    rules: Singles,
    shocks: Flags,
    forecasts: Flags,
    errors: Singles,
    discounts: Singles,
    power: np.float32,
    totals: Singles,
    ramped: bool | None,
    initial: Row,
    recruitment: Row,
    crowding: Row,
    carry_over: tuple[Row, Row],
    spawns: Row,
    fished: Row,
) -> None:
    """Simulate an age-structured stock. Tuples fix the number of ages, so their loops unroll."""
    ages, taken, stock = len(initial), 2 * LANES, 3 * LANES
    work = np.empty((3 + ages) * LANES, np.float32)
    for block in range(len(errors)):
        for rule in range(len(rules)):
            intercept, response = rules[rule, 0], rules[rule, ages + 1]
            for age in range(ages):
                for lane in range(LANES):
                    work[lane], work[stock + age * LANES + lane] = ZERO, initial[age]
            for period in range(len(discounts)):
                for lane in range(LANES):
                    shock, spawners = shocks[block, period, lane], ZERO
                    for age in range(ages):
                        spawners += spawns[age] * work[stock + age * LANES + lane]
                    survival = exp(-(crowding[1] if shock else crowding[0]) * spawners)
                    eggs = (recruitment[1] if shock else recruitment[0]) * spawners
                    work[LANES + lane] = eggs * survival
                for lane in range(LANES):
                    shock, here = shocks[block, period, lane], stock + lane
                    biomass, fishable, quota = work[LANES + lane], ZERO, intercept
                    if ramped is not None:
                        quota, estimate = ZERO, ZERO
                    for age in range(ages):
                        left, work[here + age * LANES] = work[here + age * LANES], biomass
                        fishable += fished[age] * biomass
                        quota += rules[rule, 1 + age] * errors[block, period, age, lane] * biomass
                        if ramped is not None:
                            estimate += fished[age] * errors[block, period, age, lane] * biomass
                        biomass = left * (carry_over[1][age] if shock else carry_over[0][age])
                    if ramped is not None:
                        quota *= _ramp(estimate, intercept)
                    harvest = _harvest(quota, response, forecasts[block, period, lane], fishable)
                    work[LANES + lane] = harvest
                    work[taken + lane] = harvest / max(fishable, _TINY)
                # Apart, since LLVM runs some lanes one by one if a loop holds two loops over ages.
                for age in range(ages):
                    if fished[age]:
                        for lane in range(LANES):
                            work[stock + age * LANES + lane] *= ONE - work[taken + lane]
                _add_utility(work, discounts[period], power)
            for lane in range(LANES):
                totals[rule, block, lane] = work[lane]
