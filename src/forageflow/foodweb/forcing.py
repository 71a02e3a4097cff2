"""What is done to a web during a run, by year or by month."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from numpy.typing import ArrayLike

from forageflow.foodweb.run_limits import QUOTA_FIRST_YEAR

MONTHS = 12
LARGEST = 1e9
"""No rate, catch or effort may exceed this."""


@dataclass(frozen=True, eq=False)
class Quota:
    """A catch that is set each year from the last year's closing biomass, and taken evenly."""

    rate: ArrayLike
    """The share of the assessed biomass: one number, or a yearly series as in `Forcing`."""
    first_year: int = QUOTA_FIRST_YEAR
    """The first year with a quota. For year 1, the balanced biomass is assessed."""
    error: ArrayLike = 1.0
    """Assessed over true biomass: one number, one for each year, or (webs, years)."""


@dataclass(frozen=True, eq=False)
class Forcing:
    """Fishing, by group or fleet name. The four kinds add up.

    The name of a multi-stanza population stands for all its stages. Each has the same F or quota
    rate, and a catch is divided among them by their balanced biomasses.

    A series is one number, an array of shape (years, 1) or (years, 12), or a flat list of years.
    It starts at year 1, even when a run continues an earlier one, and must last to the end of the
    run. A flat list must also end there, since a longer one could be of months.
    """

    fishing: Mapping[str, ArrayLike] = field(default_factory=dict)
    """Fishing mortality F, per year, on top of that of the web's fleets."""
    catch: Mapping[str, ArrayLike] = field(default_factory=dict)
    """Catch on top of the fleets', in t/km²: in each year, or in each month of a monthly series."""
    effort: Mapping[str, ArrayLike] = field(default_factory=dict)
    """The factor on a fleet's landings and discards for each unit of biomass. 1 is unchanged."""
    quota: Mapping[str, Quota] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Variants:
    """What differs between the runs of one batch, by group or population.

    Each array has one row for each run. It is (runs,) for a value that holds throughout, or else
    (runs, years) or (runs, years, 12), and covers only the years that this call runs.
    """

    rows: ArrayLike | None = None
    """The draw that each run starts from. By default there is one run for each draw."""
    vulnerabilities: ArrayLike | None = None
    """(runs, links): V on each of the simulator's `links`."""
    fishing: Mapping[str, ArrayLike] = field(default_factory=dict)
    """Added F, per year, on top of that of the `Forcing`."""
    catch: Mapping[str, ArrayLike] = field(default_factory=dict)
    """Added catch, in t/km² a year, even where it is given by month."""
    fixed_fishing: Mapping[str, ArrayLike] = field(default_factory=dict)
    """An F that replaces the fleets', and any that a scenario or a series forces."""
    fleets: Mapping[str, ArrayLike] = field(default_factory=dict)
    """The factor on what the fleets take of a group, or on what replaces that. 0 closes it."""
    production: Mapping[str, ArrayLike] = field(default_factory=dict)
    """The factor on the production of a living group that is no life stage."""
    mortality: Mapping[str, ArrayLike] = field(default_factory=dict)
    """The factor on a living group's other mortality, M0."""
    recruitment: Mapping[str, ArrayLike] = field(default_factory=dict)
    """The factor on a multi-stanza population's recruits."""
