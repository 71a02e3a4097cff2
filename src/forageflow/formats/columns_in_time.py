"""Tables with a column for each series: labelled rows about them, and then a row for each step.

Ecopath with Ecosim reads time series in this layout, and saves its series and shapes in it.
"""

import calendar
import re
import warnings

import numpy as np

from forageflow.errors import ForageflowWarning, InputError
from forageflow.formats.grid import HEADER_SEARCH_ROWS, Grid
from forageflow.formats.limits import MAX_CELLS, MAX_POINTS, MAX_SERIES, check_limit
from forageflow.formats.rpath_groups import UNKNOWN
from forageflow.formats.table import Table
from forageflow.support.arrays import Floats
from forageflow.support.names import name_key

LABELS = {
    "weight": r"w(eigh)?t",
    "second": r"(2nd|second)|(pool|group|fleet|target)\w*(2|sec(ond(ary)?)?)$",
    "target": r"pool|group|fleet|target",
    "type": r"(dat|data)?type|code$",
    "interval": r"interval",
    "name": r"name|title|datname",
    "": r"index$|image$|years?$|x$",
}
"""How the label of each row above the values starts. The first to match counts."""
MONTH_KEYS = {
    name_key(name): number
    for names in (calendar.month_name, calendar.month_abbr)
    for number, name in enumerate(list(names)[1:])
}
STEP = re.compile(r"(\d{1,6})(?:[.,]0+|[-/](0?[1-9]|1[0-2])(?:[-/]0?1(?: 00:00:00)?)?)?")
"""A year or the number of a step, or a year and a month."""


class TimeColumns:
    """The names of the series, the labelled rows under them, and their values."""

    def __init__(self, grid: Grid) -> None:
        self.table = table = Table(_from_names(grid), [], keep_numbers=True)
        self.start = next((n for n, row in enumerate(table.rows) if STEP.fullmatch(row[0])), 0)
        if not table.rows or not STEP.fullmatch(table.rows[self.start][0]):
            raise InputError(f"{grid.source} has no row that starts with a year.")
        self.about: dict[str, int] = {}
        """The row of each of `LABELS`."""
        for number, row in enumerate(table.rows[: self.start]):
            label = _label(row[0])
            label = "second" if label == "target" and label in self.about else label
            if label is None or (label and self.about.setdefault(label, number) != number):
                table.fault(
                    "this is no row of weights, groups, types or years, or a repeat.", number
                )
        self.columns = [
            column
            for column in range(1, len(table.header))
            if any(row[column] not in ("", "NA") for row in table.rows)
        ]
        check_limit(grid.source, len(self.columns), MAX_SERIES, "series")
        self.names = [table.header[c] or f"column {c + 1}" for c in self.columns]
        if not self.columns:
            table.fault("there is no series.")
        table.check()

    def texts(self, label: str) -> list[str]:
        """Return a labelled row, which is empty if the table lacks it."""
        row = self.about.get(label)
        return ["" if row is None else self.table.rows[row][column] for column in self.columns]

    def numbers(self, label: str) -> Floats:
        """Return a labelled row as numbers, with NaN for an empty cell."""
        if label not in self.about:
            return np.full(len(self.columns), np.nan)
        return self.table.matrix(self.columns, [self.about[label]])[0]

    def values(self, monthly_steps: bool = False) -> tuple[int, bool, Floats]:
        """Return the first year, whether the steps are months, and (steps, series).

        A step that has no row is NaN. With `monthly_steps`, rows numbered from 1 are months.
        """
        table, rows = self.table, range(self.start, len(self.table))
        values = table.matrix(self.columns, rows)
        first, monthly, steps = self._steps(rows, monthly_steps)
        seen: dict[int, int] = {}
        for row, step in zip(rows, steps, strict=True):
            if seen.setdefault(step, row) != row:
                table.fault(f"line {table.lines[seen[step]]} is for the same time. Keep one.", row)
        table.check()
        check_limit(table.source, max(steps) + 1, MAX_POINTS if monthly else 2000, "time steps")
        check_limit(table.source, (max(steps) + 1) * len(self.columns), MAX_CELLS, "cells")
        spread = np.full((max(steps) + 1, len(self.columns)), np.nan)
        spread[steps] = np.where(values == UNKNOWN, np.nan, values)
        return first, monthly, spread

    def _steps(self, rows: range, monthly_steps: bool) -> tuple[int, bool, list[int]]:
        years: list[int] = []
        months: list[int | None] = []
        for row in rows:
            label = self.table.rows[row][0]
            if found := STEP.fullmatch(label):
                years.append(int(found[1]))
                months.append(int(found[2]) - 1 if found[2] else None)
            elif name_key(label) in MONTH_KEYS:
                years.append(years[-1])
                months.append(MONTH_KEYS[name_key(label)])
            else:
                self.table.fault("the row does not start with a year or a month.", row)
        self.table.check()
        first, count = min(years), len(years)
        if any(month is not None for month in months):
            return (
                first,
                True,
                [12 * (y - first) + (m or 0) for y, m in zip(years, months, strict=True)],
            )
        if count >= 12 and years == [first + step // 12 for step in range(count)]:
            return first, True, list(range(count))
        stated = {name_key(cell) for cell in self.texts("interval")} - {""}
        if not stated <= {"annual", "yearly"} and not stated <= {"monthly", "timestep"}:
            self.table.fault("the interval must be Annual, or else Monthly, for every series.")
        monthly = bool(stated & {"monthly", "timestep"}) or (monthly_steps and first <= 1)
        if first <= 1 and count >= 24 and count % 12 == 0 and not (stated or monthly):
            warnings.warn(
                f"{self.table.source}: its {count} numbered rows are taken as years. If they are "
                "months, add a row 'Interval' with 'Monthly' in each column.",
                ForageflowWarning,
                stacklevel=2,
            )
        return first, monthly, [year - first for year in years]


def _label(cell: str) -> str | None:
    return next((key for key, start in LABELS.items() if re.match(start, name_key(cell))), None)


def _from_names(grid: Grid) -> Grid:
    """Start at the row of names: the one so labelled, or else the one above the labelled rows."""
    rows = grid.rows
    numbered = all(row[0] == str(n) for n, row in enumerate(rows[1:], start=1))
    if numbered and any(_label(cell) for row in rows[1:3] for cell in row[1:2]):  # As R saves it.
        rows = [row[len(row) >= len(rows[1]) :] for row in rows]
    start = rows[:HEADER_SEARCH_ROWS]
    labels = [_label(row[0]) if any(row[1:]) else None for row in start]
    about = next((n for n, label in enumerate(labels) if label and label != "name"), None)
    named = [n for n, label in enumerate(labels[:about]) if label == "name"]
    top = named[-1] if named else max((about or 0) - 1, 0)
    if about == 0:
        raise InputError(f"{grid.source} has no row of names above {rows[0][0]!r}.")
    return Grid(grid.source, rows[top:], grid.lines[top:], grid.delimiter)
