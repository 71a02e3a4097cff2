"""What a run returns."""

from dataclasses import dataclass

from forageflow.support.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class State:
    """Where a run stopped. Pass it as `start` to go on. Its contents are no part of the API."""

    year: int
    """How many years have been run."""
    origin: Floats
    """(webs, n): the balanced biomasses, which tell whose state this is."""
    values: Floats
    """(webs, 2, any): of each web, and of the twin that checks it."""
    failures: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Simulation:
    """A run of one web. From `simulate_draws`, every `Floats` has one row for each web in front."""

    groups: tuple[str, ...]
    years: Ints
    """The years that were run, counted from 1."""
    relative_biomass: Floats
    """(years, groups): biomass at the end of each year, over the balanced biomass."""
    harvested: tuple[str, ...]
    """The groups with added fishing, a forced catch or a quota."""
    catch: Floats
    """(years, harvested): what those took, in t/km². The catch of the fleets is not included."""
    shortfall: Floats
    """(years, harvested): the forced catch and quota that the stock could not supply, in t/km²."""
    failures: tuple[str, ...]
    """For each web, "" or the group and time at which it failed. All its years are then NaN."""
    state: State
