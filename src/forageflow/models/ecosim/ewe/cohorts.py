"""Multi-stanza populations under a scenario: monthly cohorts that end in a plus group."""

from itertools import pairwise

import numpy as np

from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.forcing import MONTHS
from forageflow.foodweb.scenario import Scenario
from forageflow.foodweb.stocks import find_stanza
from forageflow.foodweb.web import BalancedWeb, Stanza
from forageflow.models.ecosim import inputs as slot
from forageflow.models.ecosim.accumulation import stanza_accumulation
from forageflow.models.ecosim.budget import stage_groups
from forageflow.models.ecosim.cohorts import COHORT_SLOTS, NUMBERS, WEIGHT, retained_weight
from forageflow.models.ecosim.ewe import layout as at
from forageflow.models.ecosim.ewe.layout import Ages, Work
from forageflow.models.ecosim.lanes import Lanes, exp, inner, log, rows_of, spread, where_less
from forageflow.models.ecosim.layout import index
from forageflow.support.arrays import Floats

GROWN_AGE = 40.3978
"""Over K, the month in which an animal reaches 90% of its asymptotic weight."""
OLDEST_AGE = 400
_FEW = 1e-30


def _weights(stanza: Stanza) -> Floats:
    """Return the weight at each age, over asymptotic weight."""
    adult, d = stanza.stages[-1].first_month, stanza.growth_exponent
    last = max(round(GROWN_AGE / stanza.growth_rate), adult + MONTHS)
    age = np.arange(stanza.stages[0].first_month, min(last, max(OLDEST_AGE, adult + 2)) + 1)
    return np.power(-np.expm1(-3 * stanza.growth_rate * (1 - d) * age / MONTHS), 1 / (1 - d))


def _gradient(values: Floats) -> float:
    """Return the slope of each value on the one before, through the last three."""
    before, last = np.diff(values[-3:])
    return float(last / before) if before > 0 else 0.0


def age_table(web: BalancedWeb, scenario: Scenario) -> Ages:
    """Describe the growth that keeps each stanza of a balanced web on its curve."""
    fixed = {find_stanza(web, name) for name in scenario.fixed_fecundity}
    shares = {web.index(name): share for name, share in scenario.spawning_share.items()}
    traits, tables, starts, count = [], [np.zeros((0, 3))], [], 0
    for number, stanza in enumerate(web.stanzas):
        weight, retained = _weights(stanza), retained_weight(stanza)
        gain = np.append(weight[1:] - retained * weight[:-1], 0.0)
        tables.append(np.column_stack([weight, gain, weight**stanza.growth_exponent]))
        starts += [count + s.first_month - stanza.stages[0].first_month for s in stanza.stages]
        count += len(weight)
        recruits, gradient = np.exp(stanza.accumulation_rate / MONTHS), _gradient(weight)
        spawning = (stanza.maturity_weight, recruits, stanza.recruitment_power, number in fixed)
        traits.append([retained, *spawning, weight[-1] - gradient * weight[-2], gradient])
    return Ages(
        stanzas=np.array(traits, dtype=np.float64).reshape(-1, at.STANZA_TRAITS),
        first_stage=index(np.cumsum([0, *(len(stanza.stages) for stanza in web.stanzas)])),
        first_cohort=index([*starts, count]),
        group=index(stage_groups(web)),
        spawning_share=np.array([shares.get(i, 1.0) for i in stage_groups(web)], dtype=np.float64),
        cohorts=np.vstack(tables),
    )


def stable_cohorts(ages: Ages, draws: WebDraws) -> tuple[Floats, Floats]:
    """Return each draw's cohorts and its `Block.stages`, in the stable age mix of its own P/B."""
    stage = np.repeat(np.arange(len(ages.group)), np.diff(ages.first_cohort))
    decline = (draws.pb + stanza_accumulation(draws.base))[:, ages.group[stage]] / MONTHS
    decline = np.ascontiguousarray(decline)
    cohorts = np.empty((len(draws), COHORT_SLOTS, len(stage)))
    constants = np.zeros((len(draws), at.STAGE_SLOTS, len(ages.group)))
    numbers, weight = cohorts[:, NUMBERS], cohorts[:, WEIGHT]
    weight[:] = ages.cohorts[:, at.USUAL_WEIGHT]
    appetite = np.tile(ages.cohorts[:, at.USUAL_APPETITE], (len(draws), 1))
    for stanza, (first, end) in enumerate(pairwise(ages.first_cohort[ages.first_stage])):
        own, traits = decline[:, first:end], ages.stanzas[stanza]
        numbers[:, first:end] = np.exp(own - np.cumsum(own, axis=1))
        survival = np.exp(-np.maximum(own[:, -1], 1e-6))
        numbers[:, end - 1] /= 1.0 - survival
        # Appetite has a line of its own, whose intercept comes from the gradient of weight.
        for values, kept in ((weight, at.OLDEST_WEIGHT), (appetite, at.OLDEST_APPETITE)):
            curve = values[0, end - 3 : end].copy()
            intercept = curve[-1] - traits[at.GRADIENT] * curve[-2]
            mean = survival * intercept + (1.0 - survival) * curve[-1]
            values[:, end - 1] = mean / (1.0 - _gradient(curve) * survival)
            constants[:, kept, stanza] = values[:, end - 1]
        spare = np.maximum(weight[:, first:end] - traits[at.MATURITY], 0.0)
        eggs = numbers[:, first:end] * spare * ages.spawning_share[stage[first:end]]
        constants[:, at.EGGS_AT_START, stanza] = eggs.sum(axis=1)
    if len(stage):
        for values, kept in ((weight, at.MASS_AT_START), (appetite, at.APPETITE_AT_START)):
            constants[:, kept] = np.add.reduceat(numbers * values, ages.first_cohort[:-1], axis=1)
    return cohorts, constants


@inner
def _eggs(weight: Lanes, maturity: float) -> Lanes:
    return where_less(maturity, weight, weight - maturity, 0.0)


@inner
def _age_stanza(
    ages: Ages, stanza: int, usual: Floats, cohorts: Floats, state: Floats, work: Work
) -> None:
    """Take a stanza through a month, oldest first, so that one pass can also move each cohort up.

    The slots `LOSS` and `GAIN` hold each stage's survival and its relative ration.
    """
    numbers, weight = rows_of(cohorts, NUMBERS), rows_of(cohorts, WEIGHT)
    retained, maturity = ages.stanzas[stanza, at.RETAINED], ages.stanzas[stanza, at.MATURITY]
    fixed, table = ages.stanzas[stanza, at.FIXED] > 0.0, ages.cohorts
    youngest, oldest = np.int64(ages.first_stage[stanza]), ages.first_stage[stanza + 1] - 1
    last = ages.first_cohort[oldest + 1] - 1

    survival = rows_of(work.rows, at.LOSS)[ages.group[oldest]]
    ration = rows_of(work.rows, at.GAIN)[ages.group[oldest]]
    plus_weight = rows_of(usual, at.OLDEST_WEIGHT)[stanza]
    gain = ration * (plus_weight - retained * table[last - 1, at.USUAL_WEIGHT])
    joining, staying = retained * weight[last - 1] + gain, retained * weight[last] + gain
    laid = numbers[last] * _eggs(plus_weight if fixed else staying, maturity)
    usual_weight = spread(table[last - 1, at.USUAL_WEIGHT])
    laid += numbers[last - 1] * _eggs(usual_weight if fixed else joining, maturity)
    eggs = laid * survival * ages.spawning_share[oldest]
    numbers[last] = (numbers[last] + numbers[last - 1]) * survival
    mean = survival * ages.stanzas[stanza, at.INTERCEPT] + (1.0 - survival) * joining
    weight[last] = mean / (1.0 - ages.stanzas[stanza, at.GRADIENT] * survival)
    mass = numbers[last] * weight[last]
    appetite = numbers[last] * rows_of(usual, at.OLDEST_APPETITE)[stanza]

    for stage in range(oldest, youngest - 1, -1):
        first = np.int64(ages.first_cohort[stage])
        top, laying = min(np.int64(ages.first_cohort[stage + 1]), last) - 1, spread(0.0)
        survival = rows_of(work.rows, at.LOSS)[ages.group[stage]]
        ration = rows_of(work.rows, at.GAIN)[ages.group[stage]]
        for older in range(top - first):
            cohort, before = np.uint32(top - older), np.uint32(top - older - 1)
            alive = numbers[before] * survival
            grown = retained * weight[before] + ration * table[before, at.USUAL_GAIN]
            size = spread(table[before, at.USUAL_WEIGHT]) if fixed else grown
            laying += alive * _eggs(size, maturity)
            numbers[cohort], weight[cohort] = alive, grown
            mass += alive * grown
            appetite += alive * table[cohort, at.USUAL_APPETITE]
        eggs += laying * ages.spawning_share[stage]
        if stage > youngest:  # The first cohort of a stage has spent the month in the stage before.
            alive = numbers[first - 1] * rows_of(work.rows, at.LOSS)[ages.group[stage - 1]]
            ration = rows_of(work.rows, at.GAIN)[ages.group[stage - 1]]
            grown = retained * weight[first - 1] + ration * table[first - 1, at.USUAL_GAIN]
            size = spread(table[first - 1, at.USUAL_WEIGHT]) if fixed else grown
            eggs += alive * (_eggs(size, maturity) * ages.spawning_share[stage - 1])
        else:
            balanced = rows_of(usual, at.EGGS_AT_START)[stanza]
            spawn = log(where_less(0.0, balanced, eggs / balanced, 1.0))
            alive = exp(ages.stanzas[stanza, at.RECRUITMENT_POWER] * spawn)
            alive *= ages.stanzas[stanza, at.RECRUITS] * rows_of(work.inputs, slot.EGGS)[stanza]
            grown = spread(table[first, at.USUAL_WEIGHT])
        numbers[first], weight[first] = alive, grown
        mass += alive * grown
        appetite += alive * table[first, at.USUAL_APPETITE]
        group = ages.group[stage]
        mass /= rows_of(usual, at.MASS_AT_START)[stage]
        rows_of(state, at.MASS)[group] = where_less(mass, _FEW, _FEW, mass)
        appetite /= rows_of(usual, at.APPETITE_AT_START)[stage]
        rows_of(state, at.APPETITE)[group] = appetite + _FEW
        mass, appetite = spread(0.0), spread(0.0)


@inner
def pass_month(
    ages: Ages, constants: Floats, usual: Floats, cohorts: Floats, state: Floats, work: Work
) -> None:
    """Age all cohorts, with the loss of the month's start and the ration of the step's end."""
    rows, level = work.rows, rows_of(state, at.LEVEL)
    for stage in range(len(ages.group)):
        group = ages.group[stage]
        mortality = rows_of(rows, at.FIRST_LOSS)[group] / level[group]
        mortality += rows_of(rows, at.MEAN_ADDED)[group]
        rows_of(rows, at.LOSS)[group] = exp(mortality / -MONTHS)
        ration = rows_of(rows, at.INTAKE)[group] * rows_of(constants, at.PER_INTAKE)[group]
        rows_of(rows, at.GAIN)[group] = ration / rows_of(rows, at.DRIVE)[group]
    for stanza in range(len(ages.stanzas)):
        # While the biomass of its oldest stage is forced, a stanza's cohorts stand still.
        oldest = ages.group[ages.first_stage[stanza + 1] - 1]
        if not work.inputs[slot.FORCED_BIOMASS, oldest, 0] > 0.0:
            _age_stanza(ages, stanza, usual, cohorts, state, work)
    for stage in range(len(ages.group)):
        level[ages.group[stage]] = rows_of(state, at.MASS)[ages.group[stage]]
