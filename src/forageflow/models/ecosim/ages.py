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
from forageflow.models.ecosim.lanes import (
    Lanes,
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
from forageflow.models.ecosim.layout import Index, index, to_blocks
from forageflow.support.arrays import Floats
from forageflow.support.compiled import kernel

EGG_SATURATION = 10_000.0
"""Rpath's default: egg production levels off at this many times its balanced value."""
FASTEST_GROWTH = 8.0
"""From this K, a month retains -1 of any error in weight, or less, so errors never die away."""


class AgeTable(NamedTuple):
    """The cohorts of all stanzas, end to end. Each stanza's last cohort holds all older ones."""

    first_stage: Index
    """Of each stanza, and then the number of stages."""
    first_cohort: Index
    """Of each stage, and then the number of cohorts."""
    group: Index
    """Of each cohort."""
    weight: Floats
    """Of each cohort in the balanced web, over asymptotic weight."""
    growth: Floats
    """What each cohort gains in a month on its balanced ration."""
    retained: Floats
    """The share of weight that a month of metabolism leaves, by stanza, as are the next three."""
    appetite: Floats
    """The `power_table` that turns weight into appetite."""
    maturity: Floats
    recruitment_power: Floats


class Cohorts(NamedTuple):
    """The cohorts of blocks of webs. Numbers are relative to the balanced recruitment."""

    numbers: Floats
    weight: Floats
    balanced: Floats
    """At the start: the biomass of each stage, its appetite, and then the eggs of each stanza."""


def spawns(web: BalancedWeb, stanza: Stanza) -> bool:
    """Say whether any cohort of the balanced stanza is heavy enough to lay eggs."""
    return bool(cohorts(web, stanza).weight[-1] > stanza.maturity_weight)


def age_table(web: BalancedWeb) -> AgeTable:
    """Describe the growth that keeps each stanza of a balanced web on its curve."""
    ages = [cohorts(web, stanza) for stanza in web.stanzas]
    for stanza, each in zip(web.stanzas, ages, strict=True):
        if len(each.age) < 2:
            raise InputError(f"Stanza {stanza.name!r} lives for one month. Check its ages and Z.")
        if stanza.growth_rate >= FASTEST_GROWTH:
            raise InputError(
                f"Stanza {stanza.name!r} has VBGF_Ksp = {stanza.growth_rate:g}. Monthly cohorts "
                f"can be run only with a value below {FASTEST_GROWTH:g} a year."
            )
    retained = np.array([1.0 - 3.0 * stanza.growth_rate / MONTHS for stanza in web.stanzas])
    group = np.concatenate([each.group for each in ages])
    growth = [
        np.append(each.weight[1:], each.weight[-1]) - kept * each.weight
        for each, kept in zip(ages, retained, strict=True)
    ]
    return AgeTable(
        first_stage=index(np.cumsum([0, *(len(stanza.stages) for stanza in web.stanzas)])),
        first_cohort=index(np.flatnonzero(np.diff(group, prepend=-1, append=-1))),
        group=index(group),
        weight=np.concatenate([each.weight for each in ages]),
        growth=np.concatenate(growth),
        retained=retained,
        appetite=np.array([power_table(stanza.growth_exponent) for stanza in web.stanzas]),
        maturity=np.array([stanza.maturity_weight for stanza in web.stanzas], dtype=float),
        recruitment_power=np.array([s.recruitment_power for s in web.stanzas], dtype=float),
    )


def stable_cohorts(table: AgeTable, draws: WebDraws) -> Cohorts:
    """Give each draw the stable age mix of its own P/B, which is each stage's total mortality."""
    rates = draws.pb + stanza_accumulation(draws.base)
    decline = np.ascontiguousarray(rates[:, table.group]) / MONTHS
    numbers, appetite = np.empty_like(decline), np.empty_like(table.weight)
    eggs = np.empty((len(draws), len(table.maturity)))
    for stanza, (first, end) in enumerate(pairwise(table.first_cohort[table.first_stage])):
        own, weight = decline[:, first:end], table.weight[first:end]
        numbers[:, first:end] = np.exp(own - np.cumsum(own, axis=1))
        numbers[:, end - 1] /= -np.expm1(-np.maximum(own[:, -1], 1e-6))
        appetite[first:end] = weight ** draws.base.stanzas[stanza].growth_exponent
        spare = np.maximum(weight[1:] - table.maturity[stanza], 0.0)
        eggs[:, stanza] = (numbers[:, first + 1 : end] * spare).sum(axis=1)
    by_stage = [
        np.add.reduceat(numbers * each, table.first_cohort[:-1], axis=1)
        for each in (table.weight, appetite)
    ]
    weights = np.tile(table.weight, (len(draws), 1))
    return Cohorts(to_blocks(numbers), to_blocks(weights), to_blocks(np.hstack([*by_stage, eggs])))


@inner
def _age(numbers: Rows, weight: Rows, first: int, last: int, maturity: float) -> Lanes:
    """Move every cohort up a month, and return their eggs: the weight above maturity."""
    merged = numbers[last] + numbers[last - 1]
    share = where_less(0.0, merged, numbers[last - 1] / merged, 0.0)
    weight[last - 1] = weight[last] + share * (weight[last - 1] - weight[last])
    numbers[last - 1] = merged
    eggs = spread(0.0)
    for cohort in range(last, first, -1):
        numbers[cohort], weight[cohort] = numbers[cohort - 1], weight[cohort - 1]
        spare = weight[cohort] - maturity
        eggs += numbers[cohort] * where_less(spare, 0.0, 0.0, spare)
    return eggs


@kernel(_nrt=False)
def pass_month(table: AgeTable, now: Cohorts, conditions: Floats, logs: Floats) -> None:
    """Take every cohort through a month.

    `conditions` has each stage's total mortality, per year, and then its ration over the balanced
    one. `logs` receives the log of each stage's relative biomass, and then of its appetite.
    """
    stages = len(table.first_cohort) - 1
    for block in range(len(logs)):
        numbers, weight = rows_of(now.numbers, block), rows_of(now.weight, block)
        balanced, given = rows_of(now.balanced, block), rows_of(conditions, block)
        for stanza in range(len(table.retained)):
            youngest, end = table.first_stage[stanza], table.first_stage[stanza + 1]
            for stage in range(youngest, end):
                survival, ration = exp(given[stage] / -MONTHS), given[stages + stage]
                for cohort in range(table.first_cohort[stage], table.first_cohort[stage + 1]):
                    numbers[cohort] *= survival
                    grown = table.retained[stanza] * weight[cohort] + ration * table.growth[cohort]
                    weight[cohort] = where_less(grown, 0.0, 0.0, grown)

            first, last = np.int64(table.first_cohort[youngest]), table.first_cohort[end] - 1
            eggs = _age(numbers, weight, first, last, table.maturity[stanza])
            usual = balanced[2 * stages + stanza]
            eggs = where_less(0.0, usual, eggs / usual, 1.0)
            eggs *= EGG_SATURATION / (EGG_SATURATION - 1.0 + eggs)
            numbers[first] = exp(table.recruitment_power[stanza] * log(eggs))
            weight[first] = table.weight[first]

            for stage in range(youngest, end):
                biomass, appetite = spread(0.0), spread(0.0)
                for cohort in range(table.first_cohort[stage], table.first_cohort[stage + 1]):
                    biomass += numbers[cohort] * weight[cohort]
                    appetite += numbers[cohort] * raised(weight[cohort], table.appetite[stanza])
                rows_of(logs, block)[stage] = log(biomass / balanced[stage])
                rows_of(logs, block)[stages + stage] = log(appetite / balanced[stages + stage])
