"""Forcing series: a `year` column, perhaps a `month` column, and one for each group or fleet."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from forageflow.foodweb.forcing import LARGEST, MONTHS
from forageflow.formats.rpath_columns import further_columns
from forageflow.formats.table import Table, read_table
from forageflow.formats.text import PathLike
from forageflow.support.arrays import Floats, Ints

YEAR_HEADINGS, MONTH_HEADINGS = ("year", "years", "yr"), ("month", "months")
CALENDAR_YEARS = range(1000, 10_000)


@dataclass(frozen=True, eq=False)
class Series:
    """The series of one file, as `Forcing` takes them."""

    first_year: int
    """What the file calls year 1 of the run: 1, or a calendar year."""
    years: int
    values: dict[str, Floats]
    """By name: (years,), or (years, 12) from a monthly table."""


def read_series(path: PathLike, names: Sequence[str], kind: str = "group") -> Series:
    """Read series for some of `names`, which are of groups or of fleets, as `kind` says.

    Every year, or every month of every year, must have one row and no empty cell.
    """
    table = read_table(path, [*YEAR_HEADINGS, *MONTH_HEADINGS, *names])
    (year,), month = table.require(YEAR_HEADINGS), table.find(*MONTH_HEADINGS)
    columns = further_columns(table, [year, month], names)
    if not columns or not len(table):
        table.fault(f"there is no series. Give a row for each year, and a column for each {kind}.")
    positions = table.match([table.header[c] for c in columns], names, kind)
    table.refuse_repeated_columns(positions, names)
    years = _whole(table, year, CALENDAR_YEARS[-1], "Give months in a column of their own.")
    months = np.ones_like(years) if month is None else _whole(table, month, MONTHS, "January is 1.")
    values = _values(table, columns)
    table.check()

    first, periods = int(years.min()), 1 if month is None else MONTHS
    order = _in_order(table, (years - first) * periods + months - 1, first, periods)
    shape = (-1,) if month is None else (-1, MONTHS)
    by_name = {names[p]: values[order, c].reshape(shape) for c, p in enumerate(positions)}
    return Series(first, len(order) // periods, by_name)


def _whole(table: Table, column: int, most: int, advice: str) -> Ints:
    numbers = table.numbers(column)
    good = (numbers >= 1) & (numbers <= most) & (numbers == np.round(numbers))
    for row in np.flatnonzero(~good).tolist():
        if (row, column) not in table.unreadable:
            given, heading = table.rows[row][column], table.header[column]
            wanted = f"must be a whole number from 1 to {most}"
            table.fault(f"{heading!r} {wanted}, not {given!r}. {advice}", row)
    return np.where(good, numbers, 1).astype(np.int64)


def _values(table: Table, columns: list[int]) -> Floats:
    values = table.matrix(columns)
    for row, column in np.argwhere(~((values >= 0) & (values <= LARGEST))):
        name, value = table.header[columns[column]], values[row, column]
        if not np.isnan(value):
            table.fault(f"{name!r} must be from 0 to {LARGEST:g}, not {value:g}.", row)
        elif (row, columns[column]) not in table.unreadable:
            table.fault(f"{name!r} has no value. Give one: 0 is no fishing.", row)
    return values


def _in_order(table: Table, period: Ints, first: int, periods: int) -> Ints:
    """Return the rows in order of time, once each period is known to have exactly one."""

    def when(number: int) -> str:
        month = f", month {number % periods + 1}" if periods > 1 else ""
        return f"year {first + number // periods}{month}"

    if first != 1 and first not in CALENDAR_YEARS:
        table.fault(f"the series starts in year {first}. Start at 1, or use calendar years.")
    rows = np.bincount(period, minlength=(period.max() // periods + 1) * periods)
    if (repeated := np.flatnonzero(rows > 1)).size:
        hint = "Keep one." if periods > 1 else "If the rows are months, add a column `month`."
        table.fault(f"{when(repeated[0])} has {rows[repeated[0]]} rows. {hint}")
    if (missing := np.flatnonzero(rows == 0)).size:
        more = f", nor for {missing.size - 1} more" if missing.size > 1 else ""
        table.fault(f"there is no row for {when(missing[0])}{more}. Gaps are not filled in.")
    table.check()
    return np.argsort(period)
