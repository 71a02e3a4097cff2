"""The arrays that the kernel works on.

The rows of the state are: the log of relative biomass for each of the `n` groups; the log of
relative appetite for each life stage; then the added catch, and then the shortfall, of each
harvested group, as fractions of its balanced biomass.
"""

from typing import NamedTuple

from forageflow.models.ecosim.layout import Index
from forageflow.support.arrays import Floats

BIOMASS, PER_BIOMASS, PB, EFFICIENCY, SUPPLY, OTHER_MORTALITY, LEAVING, FLEETS, GROUP_SLOTS = range(
    9
)
"""The slots of `Web.groups`. `EFFICIENCY` is GCE and `SUPPLY` the inflow from outside, both over
balanced biomass. `LEAVING` is the rate of emigration, or at which a pool's surplus leaves it."""

GROWTH, MORTALITY, FISHING, ADDED, DEMAND, FREE, PACE, ASSESSED, AREA, TAKEN, NOW_SLOTS = range(11)
"""The slots of `Web.now`. `MORTALITY` has all losses in proportion to biomass, but for `ADDED`
fishing. That and `DEMAND`, the catch asked for over balanced biomass, go by harvested group. `FREE`
is 0 while a biomass is forced. `PACE` is the rate of change of each paced row. `AREA` is the
period's integral of relative biomass, and `TAKEN` the fleets' catch since the last record."""

LEVEL, EXPOSED, PRESSURE, INTAKE, GAIN, LOSS, RATE_SLOTS = range(7)
"""The slots of `Workspace.rates`. `LEVEL` is relative biomass. `GAIN` and `LOSS` are per head."""

(
    STEP_TOLERANCE,
    LONGEST_STEP,
    STUCK_ROW,
    STUCK_AT,
    RAN_AWAY,
    SPLITS,
    TOO_WIDE,
    WIDEST_GAP,
    GAP_YEAR,
    GAP_GROUP,
    NEXT_STEP,
    TIME_LEFT,
    ATTEMPTS,
    STEP,
    VERDICT,
    CLOCK_ROWS,
) = range(16)
"""The rows of a run's clock. `STUCK_ROW` is -1, or the state row that failed. `SPLITS` counts the
periods that took several steps. A twin notes its widest gap, and where one first was too wide."""


class Topology(NamedTuple):
    """What all draws of a web share. An arena is some links of one predator that have one V."""

    prey: Index
    """The prey of each link, arena by arena. `n` is the pool outside the web."""
    arenas: Index
    """(arenas + 1, 4): the first link, the predator, the state row that drives it, and the column
    of its V."""
    handling: float
    pools: Index
    paced: Index
    """The state rows that cohorts set: the biomass of each stage, then its appetite."""


class Web(NamedTuple):
    """One block's numbers. Rates are per year. The first four come from `coefficients`."""

    flow: Floats
    """Q0 on each link."""
    groups: Floats
    waste: Floats
    """(3 · pools, n): the inflow to each pool, over its biomass, for each tonne that a group eats;
    for each unit of a group's relative biomass; and the part of that which is not discards."""
    catchability: Floats
    vulnerability: Floats
    """Of each arena."""
    now: Floats
    discards: Floats
    dead: Floats
    """(pools, n): the inflow for each unit of relative biomass in this period."""
    harvested: Index
    held: Index
    """The groups whose biomass a series may force."""


class Stiffness(NamedTuple):
    """The part of the Jacobian that steps treat implicitly, each row over its group's turnover."""

    fades: Floats
    """For each row of logs: 0 for a pool, which is as stiff when empty as when full, or else 1."""
    diagonal: Floats
    """One entry for each group: 0 for the fast ones."""
    fast: Index
    among_fast: Floats
    """(fast, fast)"""
    row: Index
    """With `column` and `value`: how fast groups depend on the other rows of the state."""
    column: Index
    value: Floats


class Workspace(NamedTuple):
    """The state of one block, and scratch arrays."""

    state: Floats
    clock: Floats
    rates: Floats
    stages: Floats
    factors: Floats
