"""Time series from tables: Ecosim's two layouts, and Rpath's long one."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from forageflow.errors import InputError
from forageflow.foodweb.series import DataSet, SeriesKind, TimeSeries
from forageflow.formats.columns_in_time import TimeColumns
from forageflow.formats.ewe_grids.rows import number_in
from forageflow.formats.grid import Grid
from forageflow.formats.limits import MAX_CELLS, MAX_SERIES, check_limit
from forageflow.formats.rpath_groups import UNKNOWN, identity
from forageflow.formats.series_kinds import (
    KNOWN,
    OF_EVERY_GROUP,
    OF_FLEET_AND_GROUP,
    left_out,
    type_code,
)
from forageflow.formats.table import Table
from forageflow.support.arrays import Floats
from forageflow.support.names import find_name, name_key

LONG_HEADINGS = ["Series", "Type", "Year", "Group", "Value", "Stdev", "CV", "Scale"]
HEADINGS = [*LONG_HEADINGS, "Name", "Title", "Weight", "Pool code", "Target"]
"""By these the separator of a text file, or the sheet of a workbook, is found."""
NO_TARGET = ("", "NA", "0", "0.0", "-9999")
LAST_YEAR = 9999


@dataclass(frozen=True)
class Targets:
    """The groups and the fleets of a model, by the numbers that Ecopath shows for them."""

    groups: Mapping[int, str]
    fleets: Mapping[int, str]

    def find(self, cell: str, kind: str) -> str:
        """Return the group or fleet that `3`, `3: Cod` or `Cod` stands for."""
        known = self.fleets if kind == "fleet" else self.groups
        names, number = list(known.values()), number_in(cell)
        name = cell if number is None else cell.partition(":")[2].strip()
        if name or number is None:
            return names[find_name(name[:200], names, kind)]
        if number not in known:
            raise InputError(f"There is no {kind} {number}: the web has {len(known)}.")
        return known[number]


def table_data_set(grid: Grid, name: str, targets: Targets) -> DataSet:
    """Read a table in any of the layouts."""
    if grid.header_row(LONG_HEADINGS)[1] >= 3:
        return _long(Table(grid, LONG_HEADINGS), name, targets)
    columns = TimeColumns(grid)
    table = columns.table
    for label, text in (("target", "'Pool code', with each group's number"), ("type", "'Type'")):
        if label not in columns.about:
            table.fault(f"time series need a row {text}, above the years.")
    table.check()
    first_year, monthly, values = columns.values()
    weights = np.nan_to_num(columns.numbers("weight"), nan=1.0).tolist()
    cells = zip(*map(columns.texts, ("type", "target", "second")), strict=True)
    series, unmodelled = [], []
    for i, (own, (typed, *pools)) in enumerate(zip(columns.names, cells, strict=True)):
        try:
            if (code := _code(typed)) not in KNOWN:
                unmodelled.append(left_out(own, code))
                continue
            if weights[i] < 0:
                raise InputError(f"Its weight is {weights[i]:g}. It must be 0 or more.")
            place = _place(SeriesKind(code), pools[0], pools[1], targets)
            series.append(
                TimeSeries(own, SeriesKind(code), values[:, i], *place, weights[i], monthly)
            )
        except InputError as error:
            table.fault(f"the series {own[:60]!r}: {error}")
    table.check()
    return DataSet(name, first_year, tuple(series), tuple(unmodelled))


def _code(cell: str) -> int:
    if (code := type_code(cell)) is None:
        raise InputError(
            f"{cell[:60]!r} is no type of series. Give Ecosim's number for it, or a word such as "
            "index, absolute, catch, forced catch or effort."
        )
    return code


def _place(
    kind: SeriesKind, first: str, second: str, targets: Targets
) -> tuple[str | None, str | None, int | None]:
    """Return the group, the fleet and the forcing shape that a series is about."""
    if kind == SeriesKind.FORCING:
        if (shape := number_in(first)) is None:
            raise InputError(f"A forcing series needs the number of a shape, not {first[:60]!r}.")
        return None, None, shape
    if kind == SeriesKind.EFFORT or (kind in OF_EVERY_GROUP and second in NO_TARGET):
        return None, targets.find(first, "fleet"), None
    if kind in OF_FLEET_AND_GROUP:
        if second in NO_TARGET:
            raise InputError("Its type needs a fleet, and a group in a second row of pool codes.")
        return targets.find(second, "group"), targets.find(first, "fleet"), None
    totals = (SeriesKind.TOTAL_DISCARDS, SeriesKind.RELATIVE_TOTAL_DISCARDS)
    group = second if kind in totals and second not in NO_TARGET else first
    return targets.find(group, "group"), None, None


def _long(table: Table, name: str, targets: Targets) -> DataSet:
    """Each row is one value. Those with the same series, type and group make one series."""
    kind, year, group, value = table.require("Type", "Year", "Group", "Value")
    source, fleet = table.find("Series", "Source"), table.find("Fleet")
    years, given = table.numbers(year), table.numbers(value)
    given[given == UNKNOWN] = np.nan
    scale = _optional(table, ("Scale",), 1.0)
    spread = _optional(table, ("Stdev", "SD", "Standard deviation"), np.nan)
    variation = np.divide(spread, given, out=np.full(len(table), np.nan), where=given > 0)
    variation = np.where(np.isnan(variation), _optional(table, ("CV",), np.nan), variation)
    wrong = {
        "the year must be a whole number.": ~np.isin(years, np.arange(LAST_YEAR + 1)),
        "the scale must be a number above 0.": ~(scale > 0),
        "a value or its spread cannot be negative.": (given < 0) | (variation < 0),
    }
    for text, chosen in wrong.items():
        for row in np.flatnonzero(chosen & ~np.isnan(given)).tolist():
            table.fault(text, row)
    if np.isnan(given).all():
        table.fault("there is no value.")
    table.check()
    members: dict[tuple[str, ...], list[int]] = defaultdict(list)
    spellings: dict[object, tuple[str, ...]] = {}
    labels = [
        [""] * len(table) if c is None else table.texts(c) for c in (source, kind, group, fleet)
    ]
    for row in np.flatnonzero(~np.isnan(given)).tolist():
        own, typed, target, gear = cells = tuple(label[row] for label in labels)
        key = name_key(own), type_code(typed), identity(target), identity(gear)
        members[spellings.setdefault(key, cells)].append(row)
    first, last = (int(f(years[~np.isnan(given)])) for f in (np.min, np.max))
    check_limit(table.source, len(members), MAX_SERIES, "series")
    check_limit(table.source, len(members) * (last - first + 1), MAX_CELLS, "cells")
    series, unmodelled = [], []
    for (own, typed, target, gear), rows in members.items():
        title = f"{own or typed}: {target}"
        values, spreads = np.full((2, last - first + 1), np.nan)
        steps = years[rows].astype(int) - first
        values[steps] = given[rows] * scale[rows]
        spreads[steps] = np.sqrt(
            np.log1p(np.where(variation[rows] > 0, variation[rows], np.nan) ** 2)
        )
        try:
            if (counts := np.bincount(steps)).max() > 1:
                raise InputError(
                    f"{title!r} has {counts.max()} rows for {first + counts.argmax()}."
                )
            if (code := _code(typed)) not in KNOWN:
                unmodelled.append(left_out(title, code))
                continue
            pools = (gear, target) if code in OF_FLEET_AND_GROUP and gear else (target, "")
            place = _place(SeriesKind(code), *pools, targets)
            known = None if np.isnan(spreads).all() else spreads
            series.append(TimeSeries(title, SeriesKind(code), values, *place, spreads=known))
        except InputError as error:
            table.fault(str(error), rows[0])
    table.check()
    return DataSet(name, first, tuple(series), tuple(unmodelled))


def _optional(table: Table, headings: tuple[str, ...], default: float) -> Floats:
    column = table.find(*headings)
    return np.full(len(table), default) if column is None else table.numbers(column)
