"""Time series: observations to compare a run with, and histories that drive it."""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Self

import numpy as np

from forageflow.errors import InputError
from forageflow.support.arrays import Floats


class SeriesKind(IntEnum):
    """What a series measures. The numbers are EwE's types."""

    FORCED_CATCH = -6
    FORCED_MORTALITY = -5
    FORCED_BIOMASS = -1
    RELATIVE_BIOMASS = 0
    BIOMASS = 1
    FORCING = 2
    EFFORT = 3
    FORCED_FISHING = 4
    TOTAL_MORTALITY = 5
    CATCH = 6
    MEAN_WEIGHT = 7
    DISCARD_SHARE = 10
    DISCARD_MORTALITY = 11
    LANDINGS = 12
    DISCARDS = 13
    CATCHABILITY = 14
    TOTAL_DISCARDS = 19
    RELATIVE_TOTAL_DISCARDS = 20
    RELATIVE_CATCH = 61
    FISHING = 104

    @property
    def drives(self) -> bool:
        """Whether a run follows the series. The rest are references, which it is compared with."""
        return self < 0 or self in (2, 3, 4, 10, 11, 14)


@dataclass(frozen=True, eq=False)
class TimeSeries:
    """One series, in the web's units. Catches are per year, in a monthly series too."""

    name: str
    kind: SeriesKind
    values: Floats
    """One for each year, or each month, from the data set's first year. NaN is missing.

    Zeros stay as they were given, since what one means depends on the kind.
    """
    group: str | None = None
    fleet: str | None = None
    shape: int | None = None
    """For `FORCING`: the `number` of the scenario's forcing shape that it replaces."""
    weight: float = 1.0
    """In the sum of squares."""
    monthly: bool = False
    spreads: Floats | None = None
    """The standard deviation of the log of each value, where the source gives one."""

    def __post_init__(self) -> None:
        for field in ("values", "spreads"):
            if (given := getattr(self, field)) is not None:
                own = np.array(given, dtype=np.float64)
                if own.ndim != 1 or len(own) != len(self.values) or np.isinf(own).any():
                    raise InputError(
                        f"The {field} of the series {self.name!r} must be a list of finite "
                        "numbers, with one for each year or month."
                    )
                own.flags.writeable = False
                object.__setattr__(self, field, own)

    @property
    def years(self) -> int:
        """How many years it reaches into."""
        return -(-len(self.values) // 12) if self.monthly else len(self.values)

    def over(self, months: int) -> Floats:
        """Return a value for each of the first `months` months, and NaN past the series' end."""
        given = (self.values if self.monthly else np.repeat(self.values, 12))[:months]
        return np.concatenate([given, np.full(months - len(given), np.nan)])


@dataclass(frozen=True, eq=False)
class DataSet:
    """Series that start together. Their first year is the first year of a run."""

    name: str = ""
    first_year: int = 1
    series: tuple[TimeSeries, ...] = ()
    unmodelled: tuple[str, ...] = ()
    """What the file holds and a run leaves out, each a short phrase."""

    @property
    def years(self) -> int:
        """How long the longest series lasts."""
        return max((each.years for each in self.series), default=0)

    @property
    def drivers(self) -> tuple[TimeSeries, ...]:
        """The series that a run follows."""
        return tuple(each for each in self.series if each.kind.drives)

    @property
    def references(self) -> tuple[TimeSeries, ...]:
        """The series that a run is compared with."""
        return tuple(each for each in self.series if not each.kind.drives)

    def starting(self, year: int) -> Self:
        """Start in another year: drop the values before it, or add missing ones."""
        if not self.first_year - 500 <= year < self.first_year + max(self.years, 1):
            last = self.first_year + self.years - 1
            raise InputError(
                f"The series {self.name!r} last from {self.first_year} to {last}, so a run of "
                f"them cannot start in {year}."
            )

        def moved(each: TimeSeries) -> TimeSeries:
            steps = (year - self.first_year) * (12 if each.monthly else 1)
            before = np.full(max(-steps, 0), np.nan)
            values = np.append(before, each.values[max(steps, 0) :])
            if each.spreads is None:
                return replace(each, values=values)
            spreads = np.append(before, each.spreads[max(steps, 0) :])
            return replace(each, values=values, spreads=spreads)

        return replace(self, first_year=year, series=tuple(map(moved, self.series)))

    def with_forced_catches(self) -> Self:
        """Take each catch from its group, where it would only be compared with the run's."""
        forced = {SeriesKind.CATCH: SeriesKind.FORCED_CATCH}
        series = (replace(each, kind=forced.get(each.kind, each.kind)) for each in self.series)
        return replace(self, series=tuple(series))
