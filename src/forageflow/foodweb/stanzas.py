"""Multi-stanza populations: monthly cohorts with von Bertalanffy growth, in a stable age mix."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from forageflow.foodweb.checks import Fault
from forageflow.foodweb.web import FoodWeb, LifeStage, Stanza
from forageflow.support.arrays import Floats, Ints

OLDEST_MONTH = 5999
BIOMASS_COVERED = 0.99999
"""Cohorts are followed until they hold this share of the oldest stage's biomass."""


@dataclass(frozen=True, eq=False)
class Cohorts:
    """The monthly cohorts of one stanza, youngest first. Every array has one value a cohort."""

    age: Ints
    """In months. The oldest stage runs on past its `last_month`, to the end of a year of age."""
    group: Ints
    """The position in the web of the group that holds the cohort."""
    numbers: Floats
    """Scaled so that `numbers * weight` sums to each stage's biomass."""
    weight: Floats
    """Over asymptotic weight."""
    appetite: Floats
    """`weight ** d`, to which one animal's consumption is proportional."""


def cohorts(web: FoodWeb, stanza: Stanza) -> Cohorts:
    """Return the stable age structure that gives the leading stage its biomass in `web`."""
    age = np.arange(stanza.stages[0].first_month, OLDEST_MONTH + 1)
    starts = [stage.first_month for stage in stanza.stages]
    stage = np.searchsorted(starts, age, side="right") - 1
    decline = np.array([s.mortality + stanza.accumulation_rate for s in stanza.stages])[stage] / 12
    survival = np.exp(decline - np.cumsum(decline))
    d = stanza.growth_exponent
    weight = (-np.expm1(-3 * stanza.growth_rate * (1 - d) * age / 12)) ** (1 / (1 - d))
    held = np.cumsum(survival * weight * (age >= starts[-1]))
    last = max(age[np.searchsorted(held, BIOMASS_COVERED * held[-1])], starts[-1])
    kept = age // 12 <= last // 12
    group = np.array([web.index(s.group) for s in stanza.stages])[stage]
    leader = web.index(_leading(stanza).group)
    recruits = web.biomass[leader] / (survival * weight)[kept & (group == leader)].sum()
    return Cohorts(
        age[kept], group[kept], recruits * survival[kept], weight[kept], weight[kept] ** d
    )


def _leading(stanza: Stanza) -> LifeStage:
    return next(stage for stage in stanza.stages if stage.leading)


def with_stanzas(web: FoodWeb) -> FoodWeb:
    """Derive each stage's biomass and Q/B from the leading stage, and its P/B where unknown."""
    if not web.stanzas:
        return web
    biomass, pb, qb = web.biomass.copy(), web.pb.copy(), web.qb.copy()
    for stanza in web.stanzas:
        ages, leader = cohorts(web, stanza), web.index(_leading(stanza).group)
        mass = np.bincount(ages.group, ages.numbers * ages.weight)
        food = np.bincount(ages.group, ages.numbers * ages.appetite)
        for stage in stanza.stages:
            i = web.index(stage.group)
            pb[i] = stage.mortality if np.isnan(pb[i]) else pb[i]
        if np.isnan(qb[leader]):
            qb[leader] = pb[leader] / web.prod_cons[leader]
        for i in np.unique(ages.group):
            if i != leader:
                biomass[i] = mass[i]
                qb[i] = qb[leader] * (food[i] / mass[i]) / (food[leader] / mass[leader])
    return replace(web, biomass=biomass, pb=pb, qb=qb)


def stanza_faults(web: FoodWeb) -> Iterator[Fault]:
    """Yield all that keeps a stanza's age structure from being worked out."""
    uses = Counter(stage.group for stanza in web.stanzas for stage in stanza.stages)
    for group, count in uses.items():
        if count > 1:
            yield Fault(f"{group!r} is listed as a life stage {count} times. Keep one.")
    unit = replace(web, biomass=np.ones(len(web.names))) if web.stanzas else web
    for stanza in web.stanzas:
        texts = [*_growth_faults(stanza), *_age_faults(stanza), *_member_faults(web, stanza)]
        for text in texts or _survival_faults(unit, stanza):
            yield Fault(f"Stanza {stanza.name!r} {text}")


def _stated(label: str, value: float) -> str:
    return f"has no {label}" if np.isnan(value) else f"has {label} = {value:g}"


def _growth_faults(stanza: Stanza) -> Iterator[str]:
    for label, value, low, high in (
        ("VBGF_Ksp", stanza.growth_rate, 0, 1000),
        ("VBGF_d", stanza.growth_exponent, 0, 1),
        ("Wmat", stanza.maturity_weight, -1e-12, 1),
        ("RecPower", stanza.recruitment_power, -1e-12, 1000),
        ("BAB", stanza.accumulation_rate, -1000, 1000),
    ):
        if not low < value < high:
            yield f"{_stated(label, value)}. Give a value between {round(low)} and {high}."


def _age_faults(stanza: Stanza) -> Iterator[str]:
    for stage in stanza.stages:
        if not 1e-9 < stage.mortality < 1000:
            yield f"{_stated('Z', stage.mortality)} for {stage.group!r}. Give its total mortality."
        if not 0 <= stage.first_month <= min(stage.last_month, OLDEST_MONTH):
            yield (
                f"has {stage.group!r} from month {stage.first_month} to {stage.last_month}. "
                f"First must lie from 0 to {OLDEST_MONTH}, and not after Last."
            )
    for young, old in pairwise(stanza.stages):
        if old.first_month != young.last_month + 1:
            yield (
                f"ends {young.group!r} at month {young.last_month} and starts {old.group!r} at "
                f"month {old.first_month}. Each stage must start the month after the one before."
            )
    if stanza.stages and stanza.stages[-1].mortality <= -stanza.accumulation_rate > 0:
        yield "has Z + BAB of 0 or less in its oldest stage, whose numbers would never decline."


def _member_faults(web: FoodWeb, stanza: Stanza) -> Iterator[str]:
    leaders = sum(stage.leading for stage in stanza.stages)
    if leaders != 1:
        yield f"has {leaders} leading stages. Mark exactly one as Leading."
    for stage in stanza.stages:
        if stage.group not in web.names or not web.is_consumer[i := web.index(stage.group)]:
            yield f"lists {stage.group!r}, which is not a consumer of the web."
        elif stage.leading and np.isnan(web.biomass[i]):
            yield f"needs the Biomass of its leading stage, {stage.group!r}."
        elif stage.leading and np.isnan(web.qb[i]) and not web.prod_cons[i] > 0:
            yield f"needs the QB of its leading stage, {stage.group!r}."


def _survival_faults(web: FoodWeb, stanza: Stanza) -> Iterator[str]:
    with np.errstate(all="ignore"):
        ages = cohorts(web, stanza)
        mass = np.bincount(ages.group, ages.numbers * ages.weight)
    for stage in stanza.stages:
        if not 1e-100 < mass[web.index(stage.group)] < 1e100:
            yield f"leaves {stage.group!r} no usable biomass. Check its ages and each stage's Z."
