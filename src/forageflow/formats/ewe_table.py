"""One table of an Ecopath with Ecosim model, whose rows refer to others by ID."""

import copy
import re
from typing import Self
from urllib.parse import unquote

import numpy as np

from forageflow.errors import InputError
from forageflow.formats.ewe_files import DAMAGED, Columns
from forageflow.formats.limits import MAX_POINTS, check_limit
from forageflow.formats.rpath_groups import UNKNOWN
from forageflow.support.arrays import Bools, Floats, Ints

LARGEST_SINGLE = 3.5e38
"""Ecopath holds its numbers in single precision."""


class EweTable:
    """A table in the order of its `Sequence`, if it has one. A table that is absent has no rows."""

    def __init__(self, tables: dict[str, Columns], name: str, faults: list[str]) -> None:
        for fault in tables.get(DAMAGED, {}).get(name.lower(), ()):
            raise InputError(fault)
        self.name = name
        self._columns = tables.get(name.lower(), {})
        self._faults = faults
        self._order = np.arange(max(map(len, self._columns.values()), default=0))
        self._order = np.argsort(self.numbers("Sequence", 0.0), kind="stable")

    def __len__(self) -> int:
        """Count the rows."""
        return len(self._order)

    def has(self, column: str) -> bool:
        """Say whether there is such a column. Versions of Ecopath differ in that."""
        return column.lower() in self._columns

    def where(self, column: str, value: float) -> Self:
        """Return the rows that have this value in a column, such as those of one scenario."""
        part = copy.copy(self)
        rows = self._order[self.numbers(column) == value].tolist()
        part._columns = {key: [cells[row] for row in rows] for key, cells in self._columns.items()}
        part._order = np.arange(len(rows))
        return part

    def flags(self, column: str) -> Bools:
        """Return a column of yes or no. One that is absent is all no."""
        cells = self.texts(column) if self.has(column) else [""] * len(self)
        return np.array([cell.lower() in ("true", "1", "-1") for cell in cells], dtype=bool)

    def points(self, column: str, row: int) -> Floats:
        """Return the numbers that one cell lists, with NaN for unknowns."""
        cell = re.sub(r"(?<![eE])\+", " ", unquote(self._cells(column)[self._order[row]]))
        words = cell.split()
        check_limit(f"A row of {self.name}", len(words), MAX_POINTS, "values")
        parsed = {word: self._number(word, column) for word in dict.fromkeys(words)}
        values = np.fromiter(map(parsed.__getitem__, words), float, len(words))
        return np.where(values == UNKNOWN, np.nan, values)

    def _cells(self, column: str) -> list[str]:
        if len(self) and not self.has(column):
            raise InputError(f"The table {self.name} has no column {column}.")
        return self._columns.get(column.lower(), [])

    def texts(self, column: str) -> list[str]:
        """Return a column as text."""
        cells = self._cells(column)
        return [cells[row].strip() for row in self._order]

    def numbers(self, column: str, default: float | None = None) -> Floats:
        """Return a column with `default` for unknowns. Only with one may the column be absent."""
        if default is not None and not self.has(column):
            return np.full(len(self), default)
        cells = self._cells(column)
        parsed = {cell: self._number(cell, column) for cell in dict.fromkeys(cells)}
        values = np.fromiter(map(parsed.__getitem__, cells), float, len(cells))[self._order]
        unknown = np.isnan(values) | (values == UNKNOWN)
        return np.where(unknown, np.nan if default is None else default, values)

    def _number(self, cell: str, column: str) -> float:
        try:
            if not abs(value := float(cell.strip().replace(",", ".") or "nan")) > LARGEST_SINGLE:
                return value
        except ValueError:
            pass
        self._faults.append(f"{cell[:60]!r} under {column} in {self.name} is not a number.")
        return np.nan

    def ids(self, column: str) -> dict[float, int]:
        """Return the row of each ID."""
        values = self.numbers(column)
        rows = {key: row for row, key in enumerate(values.tolist()) if not np.isnan(key)}
        if len(rows) < len(self):
            raise InputError(f"The rows of {self.name} do not each have a {column} of their own.")
        return rows

    def rows_in(self, column: str, ids: dict[float, int]) -> Ints:
        """Return the row of another table that each row refers to, or -1 if it has no such ID."""
        return np.array([ids.get(key, -1) for key in self.numbers(column).tolist()], dtype=np.int64)

    def matrix(self, values: Floats, rows: Ints, columns: Ints, shape: tuple[int, int]) -> Floats:
        """Spread one value of each row over a matrix. A value with no place in it is a fault."""
        used = values != 0
        if (used & ((rows < 0) | (columns < 0))).any():
            self._faults.append(f"{self.name} gives a value to an ID that the model does not have.")
        used &= (rows >= 0) & (columns >= 0)
        matrix = np.zeros(shape)
        matrix[rows[used], columns[used]] = values[used]
        if (matrix[rows[used], columns[used]] != values[used]).any():
            self._faults.append(f"{self.name} gives two values to one pair of IDs.")
        return matrix
