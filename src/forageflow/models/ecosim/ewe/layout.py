"""The arrays that the kernel of a scenario works on.

Most are stacks of slots, of shape (slots, rows, LANES). A few stacks compile much faster than many
arrays. Biomass is relative to the balanced web.
"""

from typing import NamedTuple

from forageflow.models.ecosim.layout import Index
from forageflow.support.arrays import Floats

(
    IS_STAGE,
    MAX_PB,
    MAX_TIME,
    TIME_RATE,
    EXPOSED_SHARE,
    RISK_AVERSION,
    MAX_CATCHABILITY,
    MAX_RATION,
    SWITCHING,
    ADDITIVE,
    TRAITS,
) = range(11)
"""The columns of `Structure.traits`. All but the first are those of `GroupDynamics`."""

(
    BIOMASS,
    PER_BIOMASS,
    NUTRIENT_SHARE,
    GROWTH,
    IMPORTS,
    PER_INTAKE,
    PER_EATEN,
    PRODUCTION,
    IMMIGRATION,
    POOL_INPUT,
    POOL_SPARE,
    OTHER_MORTALITY,
    PER_OTHER_MORTALITY,
    COMPENSATION,
    RISK,
    EMIGRATION,
    UNASSIMILATED,
    REMAINS,
    CEILING,
    GROUP_SLOTS,
) = range(20)
"""The slots of `Block.groups`, which `parameters.group_constants` defines."""

MOST_FLOW, REFUGE, PREFERENCE, LINK_SLOTS = range(4)
"""The slots of `Block.links`: V · Q0, (V - 1)/2, and the prey's balanced share under switching."""

MASS_AT_START, APPETITE_AT_START, EGGS_AT_START, OLDEST_WEIGHT, OLDEST_APPETITE, STAGE_SLOTS = (
    range(6)
)
"""The slots of `Block.stages`. The first two go by stage, and the rest by stanza."""

LEVEL, MASS, APPETITE, TIME, HANDLING, FAST, OUTFLOW, STRAINED, FAILED, STATE_SLOTS = range(10)
"""The slots of `Block.state`. `MASS` and `APPETITE` are those of a stage's cohorts. The last two
are the first month in which a step was too long for the group, and in which it ran away."""
NEVER = 1e18

(
    TRIAL,
    LOGS,
    DRIVE,
    INTAKE,
    EATEN,
    WASTE,
    GAIN,
    LOSS,
    SLOPE,
    FISHING,
    DEMAND,
    ASSESSED,
    ADDED,
    SHORT,
    MEAN_ADDED,
    FIRST_LOSS,
    FIRST_EATEN,
    FIRST_RATION,
    FLEETS_TOOK,
    ADDED_TOOK,
    FELL_SHORT,
    LIKING,
    SOUGHT,
    HIDDEN,
    PRESSURE,
    UNMEDIATED,
    MEDIATOR,
    WORK_SLOTS,
) = range(28)
"""The slots of `Work.rows`. `TRIAL` is the biomass at which rates are found, and `DRIVE` each
predator's appetite there. `INTAKE` and `EATEN` are in t/km² a year."""


class Structure(NamedTuple):
    """What all draws of a web share. Links are sorted by predator, and leave out imports."""

    traits: Floats
    """(n, TRAITS)"""
    first_link: Index
    """Of each group as a predator, and then the number of links."""
    prey: Index
    pools: Index
    fate: Floats
    """(pools, n): the share of each group's waste, or a pool's surplus, that enters each pool."""
    free_nutrient_share: float
    least_feeding_time: float


class Mediators(NamedTuple):
    """Curves that turn a weighted sum of biomasses and efforts into a factor on some inputs."""

    curves: Floats
    """(curves, points)"""
    spans: Index
    """(curves + 1, 3): the first term, the first target, and the balanced point from 1."""
    terms: Index
    """A group, or `n` plus a fleet."""
    targets: Index
    """Places among the inputs."""


RETAINED, MATURITY, RECRUITS, RECRUITMENT_POWER, FIXED, INTERCEPT, GRADIENT, STANZA_TRAITS = range(
    8
)
"""The columns of `Ages.stanzas`. The last two give the Ford-Brody line of the oldest ages."""
USUAL_WEIGHT, USUAL_GAIN, USUAL_APPETITE = range(3)


class Ages(NamedTuple):
    """The monthly cohorts of all stanzas, end to end. Each stanza ends in a plus group."""

    stanzas: Floats
    first_stage: Index
    """Of each stanza, and then the number of stages."""
    first_cohort: Index
    """Of each stage, and then the number of cohorts."""
    group: Index
    """Of each stage."""
    spawning_share: Floats
    cohorts: Floats
    """(cohorts, 3): the balanced weight, its gain in a month, and the appetite that it gives."""


class Block(NamedTuple):
    """One block's constants, in the order in which each draw holds them, and then its state."""

    groups: Floats
    stages: Floats
    catchability: Floats
    term_weights: Floats
    """Each mediator's weight, over its curve's balanced sum."""
    links: Floats
    state: Floats
    cohorts: Floats


class Work(NamedTuple):
    """Scratch arrays, which blocks use in turn."""

    inputs: Floats
    rows: Floats
    discards: Floats
    """(pools, n, LANES): the flow to each pool for each unit of each group's biomass."""
    record: Floats
