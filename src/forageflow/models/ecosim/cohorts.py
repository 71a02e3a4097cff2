"""What the monthly cohorts of both engines share."""

from forageflow.errors import InputError
from forageflow.foodweb.forcing import MONTHS
from forageflow.foodweb.web import Stanza
from forageflow.models.ecosim.lanes import Lanes, inner, rows_of, spread, where_less
from forageflow.support.arrays import Floats

NUMBERS, WEIGHT, COHORT_SLOTS = range(3)
"""The slots of a block's cohorts. Numbers are relative to the balanced recruitment."""

FASTEST_GROWTH = 8.0
"""From this K, a month retains -1 of any error in weight, or less, so errors never die away."""


def retained_weight(stanza: Stanza) -> float:
    """Return the share of weight that a month of metabolism leaves."""
    if stanza.growth_rate >= FASTEST_GROWTH:
        raise InputError(
            f"Stanza {stanza.name!r} has VBGF_Ksp = {stanza.growth_rate:g}. Monthly cohorts "
            f"can be run only with a value below {FASTEST_GROWTH:g} a year."
        )
    return 1.0 - 3.0 * stanza.growth_rate / MONTHS


@inner
def count(cohorts: Floats, first: int, end: int, maturity: float) -> tuple[Lanes, Lanes]:
    """Return the share of some cohorts' biomass that is mature, and their mean weight."""
    numbers, weight = rows_of(cohorts, NUMBERS), rows_of(cohorts, WEIGHT)
    animals, biomass, mature = spread(1e-300), spread(1e-300), spread(0.0)
    for cohort in range(first, end):
        mass = numbers[cohort] * weight[cohort]
        animals += numbers[cohort]
        biomass += mass
        mature += where_less(maturity, weight[cohort], mass, 0.0)
    return mature / biomass, biomass / animals
