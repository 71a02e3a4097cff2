"""Multi-stanza populations: monthly cohorts that survive, grow, age and spawn."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from forageflow.errors import InputError
from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.forcing import MONTHS
from forageflow.foodweb.stanzas import cohorts
from forageflow.foodweb.web import BalancedWeb, Stanza
from forageflow.models.ecosim.accumulation import stanza_accumulation
from forageflow.models.ecosim.cohorts import NUMBERS, WEIGHT, retained_weight
from forageflow.models.ecosim.lanes import (
    Rows,
    exp,
    inner,
    log,
    power_table,
    raised,
    rows_of,
    spread,
    where_less,
)
from forageflow.models.ecosim.layout import Index, by_web, index
from forageflow.support.arrays import Floats

EGG_SATURATION = 10_000.0
"""Rpath's default: egg production levels off at this many times its balanced value."""

LOST_GROWTH = 2e-5
"""A coarse table ends where all later growth is below this share of the oldest stage's biomass."""
CLASSES_IN_AN_AGE = 8
"""In a coarse table, a class of cohorts spans up to its age over this. Their appetite follows
their mean weight, which errs by about a ninth of the squared spread of their condition."""

USUAL_WEIGHT, USUAL_GAIN, USUAL_APPETITE, APPETITE_PER_WEIGHT = range(4)
RETAINED, MATURITY, RECRUITMENT_POWER = range(3)
MASS, APPETITE, EGGS, STAGE_SLOTS = range(4)
"""The slots of a web's balanced sums: two by stage, and the last by stanza."""


class AgeTable(NamedTuple):
    """The cohorts of all stanzas, end to end. Each stanza's last cohort holds all older ones."""

    first_stage: Index
    """Of each stanza, and then the number of stages."""
    first_class: Index
    """Of each stage, and then the number of classes."""
    first_cohort: Index
    """Of each class, and then the number of cohorts."""
    cohorts: Floats
    """(cohorts, 4): balanced weight over asymptotic weight, its monthly gain, and its appetite."""
    stanzas: Floats
    power: Floats
    """By stanza: the `power_table` that turns weight into appetite."""


def _ages(web: BalancedWeb, stanza: Stanza, coarse: bool) -> tuple[Floats, list[int], list[int]]:
    """Return a stanza's table of cohorts, and the first cohort of each stage and of each class."""
    ages = cohorts(web, stanza)
    if len(ages.age) < 2:
        raise InputError(f"Stanza {stanza.name!r} lives for one month. Check its ages and Z.")
    stages = np.flatnonzero(np.diff(ages.group, prepend=-1)).tolist()
    count, weight = len(ages.age), ages.weight
    if coarse:
        older, mass = (np.cumsum(x[::-1])[::-1] for x in (ages.numbers, ages.numbers * weight))
        needed = mass - older * weight > LOST_GROWTH * mass[stages[-1]]
        needed |= (weight <= stanza.maturity_weight) | (np.arange(count) <= stages[-1])
        count = min(count, int(np.flatnonzero(needed)[-1]) + 2)
    classes = [0]
    while (first := classes[-1]) < count - 1:
        width = max(first // CLASSES_IN_AN_AGE, 1) if coarse else 1
        classes.append(min(first + width, count - 1, *(s for s in stages if s > first)))
    weight = weight[:count]
    gain = np.append(weight[1:], weight[-1]) - retained_weight(stanza) * weight
    appetite = weight**stanza.growth_exponent
    table = [weight, gain, appetite, appetite / np.where(weight > 0, weight, 1.0)]
    return np.column_stack(table), stages, classes


def age_table(web: BalancedWeb, coarse: bool) -> AgeTable:
    """Describe the growth that keeps each stanza of a balanced web on its curve."""
    tables, count = [np.zeros((0, 4))], 0
    first_class: list[int] = []
    first_cohort: list[int] = []
    for stanza in web.stanzas:
        table, stages, classes = _ages(web, stanza, coarse)
        first_class += [len(first_cohort) + classes.index(first) for first in stages]
        first_cohort += [count + first for first in classes]
        tables.append(table)
        count += len(table)
    traits = [(retained_weight(s), s.maturity_weight, s.recruitment_power) for s in web.stanzas]
    powers = [power_table(stanza.growth_exponent) for stanza in web.stanzas]
    return AgeTable(
        first_stage=index(np.cumsum([0, *(len(stanza.stages) for stanza in web.stanzas)])),
        first_class=index([*first_class, len(first_cohort)]),
        first_cohort=index([*first_cohort, count]),
        cohorts=np.vstack(tables),
        stanzas=np.array(traits, dtype=np.float64).reshape(-1, 3),
        power=np.array(powers) if powers else np.zeros((0, 1)),
    )


def stable_cohorts(table: AgeTable, draws: WebDraws, stages: Index) -> tuple[Floats, Floats]:
    """Return each draw's cohorts and their sums, in the stable age mix of its own P/B."""
    starts = table.first_cohort[table.first_class].astype(np.int64)
    rates = (draws.pb + stanza_accumulation(draws.base))[:, stages] / MONTHS
    decline, weight = np.repeat(rates, np.diff(starts), axis=1), table.cohorts[:, USUAL_WEIGHT]
    decline = np.ascontiguousarray(decline)
    numbers, sums = np.empty_like(decline), np.zeros((len(draws), STAGE_SLOTS, len(stages)))
    for stanza, (first, end) in enumerate(pairwise(starts[table.first_stage])):
        own = decline[:, first:end]
        numbers[:, first:end] = np.exp(own - np.cumsum(own, axis=1))
        numbers[:, end - 1] /= -np.expm1(-np.maximum(own[:, -1], 1e-6))
        spare = np.maximum(weight[first + 1 : end] - table.stanzas[stanza, MATURITY], 0.0)
        sums[:, EGGS, stanza] = (numbers[:, first + 1 : end] * spare).sum(axis=1)
    for slot, column in ((MASS, USUAL_WEIGHT), (APPETITE, USUAL_APPETITE)) if len(stages) else ():
        sums[:, slot] = np.add.reduceat(numbers * table.cohorts[:, column], starts[:-1], axis=1)
    return by_web(numbers, np.broadcast_to(weight, numbers.shape)), sums


@inner
def pass_month(table: AgeTable, now: Floats, balanced: Floats, rows: Rows, factors: Rows) -> None:
    """Take every cohort through a month, and move it up, in one pass.

    `rows` has each stage's total mortality, per year, and then its ration over the balanced one.
    It receives the log of each stage's relative biomass, and then of its appetite. `factors`
    multiply each stanza's recruits.
    """
    stages, usual = len(table.first_class) - 1, table.cohorts
    numbers, weight = rows_of(now, NUMBERS), rows_of(now, WEIGHT)
    for stanza in range(len(table.stanzas)):
        retained, maturity = table.stanzas[stanza, RETAINED], table.stanzas[stanza, MATURITY]
        youngest, end = table.first_stage[stanza], table.first_stage[stanza + 1]
        oldest = table.first_class[end] - 1
        arriving, heavy, eggs = spread(0.0), spread(0.0), spread(0.0)
        for stage in range(youngest, end):
            survival, ration = exp(rows[stage] / -MONTHS), rows[stages + stage]
            mass, appetite = spread(0.0), spread(0.0)
            for k in range(table.first_class[stage], table.first_class[stage + 1]):
                if k == oldest:
                    last = table.first_cohort[k]
                    staying = retained * weight[last] + ration * usual[last, USUAL_GAIN]
                    staying = where_less(staying, 0.0, 0.0, staying)
                    merged = numbers[last] * survival + arriving
                    share = where_less(0.0, merged, arriving / merged, 0.0)
                    arriving, heavy = merged, staying + share * (heavy - staying)
                expected, found = spread(1e-300), spread(0.0)
                for cohort in range(table.first_cohort[k], table.first_cohort[k + 1]):
                    own = arriving * heavy
                    mass += own
                    expected += arriving * usual[cohort, USUAL_APPETITE]
                    found += own * usual[cohort, APPETITE_PER_WEIGHT]
                    spare = own - arriving * maturity
                    eggs += where_less(0.0, spare, spare, 0.0)
                    alive = numbers[cohort] * survival
                    grown = retained * weight[cohort] + ration * usual[cohort, USUAL_GAIN]
                    numbers[cohort], weight[cohort] = arriving, heavy
                    arriving, heavy = alive, where_less(0.0, grown, grown, 0.0)
                appetite += expected * raised(found / expected, table.power[stanza])
            rows[stage], rows[stages + stage] = mass, appetite

        first, laid = (
            table.first_cohort[table.first_class[youngest]],
            rows_of(balanced, EGGS)[stanza],
        )
        eggs = where_less(0.0, laid, eggs / laid, 1.0)
        eggs *= EGG_SATURATION / (EGG_SATURATION - 1.0 + eggs)
        recruits = factors[stanza] * exp(table.stanzas[stanza, RECRUITMENT_POWER] * log(eggs))
        numbers[first], weight[first] = recruits, usual[first, USUAL_WEIGHT]
        rows[youngest] += recruits * usual[first, USUAL_WEIGHT]
        rows[stages + youngest] += recruits * usual[first, USUAL_APPETITE]
    for stage in range(2 * stages):
        rows[stage] = log(rows[stage] / rows_of(balanced, MASS)[stage])
