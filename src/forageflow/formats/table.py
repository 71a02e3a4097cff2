"""The one reader of every table that users supply, as delimited text or as a workbook.

A `Table` gathers faults while its cells are read, so that `check` reports them all at once:

    table = read_table(path, ["group", "price"])
    group, price = table.require("group", "price")
    rows, prices = table.positions(group, web.names), table.numbers(price)
    table.check()
"""

import re
import warnings
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path

import numpy as np

from forageflow.errors import ForageflowWarning, InputError, suggestion
from forageflow.foodweb.checks import FAULTS_SHOWN, refuse
from forageflow.formats.grid import Grid, heading_key, split_text
from forageflow.formats.limits import MAX_CELLS, check_limit
from forageflow.formats.numbers import NumberStyle, sure_numbers
from forageflow.formats.text import PathLike, decode, read_bytes
from forageflow.formats.trimming import body_rows, data_columns, has_unheaded_numbers
from forageflow.formats.workbook import is_workbook, read_sheets
from forageflow.support.arrays import Floats, Ints
from forageflow.support.names import find_name, name_key

ESCAPED = re.compile(r"'+[=+\-@]")
"""Text behind the apostrophe that keeps a spreadsheet from running it as a formula."""

FAILED_LOOKUP = "#N/A"
"""A spreadsheet's error for a value that it could not find, which R also writes for `NA`."""

MAX_FAULTS = 20 * FAULTS_SHOWN


def read_table(path: PathLike, expected: Iterable[str]) -> "Table":
    """Read a table whose header is the row with the most of the `expected` headings.

    From a workbook, this is the one sheet that has the most of them.
    """
    headings = list(expected)
    return Table(read_grid(path, headings), headings)


def read_grid(path: PathLike, expected: Sequence[str]) -> Grid:
    """Return the cells of the table that `read_table` would read."""
    content = read_bytes(path)
    if is_workbook(content):
        sheets = read_sheets(Path(path))
        return sheets[best_sheet(sheets, expected, path)]
    return split_text(decode(content, str(path)), str(path), expected)


def best_sheet(sheets: dict[str, Grid], expected: Sequence[str], path: PathLike) -> str:
    """Return the name of the one sheet that has the most of the `expected` headings."""
    found = {name: sheet.header_row(expected)[1] for name, sheet in sheets.items()}
    best = [name for name, count in found.items() if count == max(found.values())]
    wanted = ", ".join(expected[:4])
    if len(best) > 1 and not found[best[0]]:
        raise InputError(f"{path} has no sheet with headings such as {wanted}.")
    if len(best) > 1:
        raise InputError(
            f"{path}: the table with headings such as {wanted} could be on sheet "
            f"{' or '.join(map(repr, best[:10]))}. Hide or remove the sheets that are not meant."
        )
    return best[0]


class Table:
    """A header and the rows of text under it. Titles, empty rows and row numbers are left out."""

    def __init__(self, grid: Grid, expected: Iterable[str], *, keep_numbers: bool = False) -> None:
        if not grid.rows:
            raise InputError(f"{grid.source} is empty.")
        top, _ = grid.header_row(expected)
        self.source = grid.source
        self.faults: list[str] = []
        self.unreadable: set[tuple[int, int]] = set()
        """The row and column of each cell that should have been a number."""
        self.label_column = 0
        """The column by which a fault names its row."""
        self.header = [_unescaped(cell) for cell in grid.rows[top]]
        body = body_rows(grid, top)
        self.rows = [grid.rows[number] for number in body]
        self.lines = [grid.lines[number] for number in body]
        self._unit = "line" if grid.delimiter else "row"
        self._square_up()
        if not keep_numbers:
            self._drop_unnamed_columns()
        self._style = NumberStyle(self.rows, grid.delimiter)

    def __len__(self) -> int:
        """Count the rows."""
        return len(self.rows)

    def _square_up(self) -> None:
        width = len(self.header)
        check_limit(self.source, width * len(self.rows), MAX_CELLS, "cells")
        if has_unheaded_numbers(self.rows, width):
            self.header, width = ["", *self.header], width + 1
        self._doubt_short_rows()
        for number, row in enumerate(self.rows):
            if any(row[width:]):
                self.fault(
                    f"the row has {len(row)} cells and the header has {width}. "
                    "Put quotation marks round a name or number that holds the separator.",
                    number,
                )
            if len(row) != width:
                self.rows[number] = (row + [""] * width)[:width]
        self.check()

    def _doubt_short_rows(self) -> None:
        """Where rows are padded to full width, a short one may have lost a separator."""
        width = max(column for column, cell in enumerate(self.header) if cell) + 1
        short = [n for n, row in zip(self.lines, self.rows, strict=True) if 1 < len(row) < width]
        if short and any(len(row) >= width and not row[width - 1] for row in self.rows):
            warnings.warn(
                f"{self.source}: fewer cells than the header has are on {self._unit} "
                f"{', '.join(map(str, short[:10]))}. The last ones are taken to be empty. "
                "If a separator is missing, values are in the wrong columns.",
                ForageflowWarning,
                stacklevel=2,
            )

    def _drop_unnamed_columns(self) -> None:
        kept = data_columns(self.header, self.rows)
        if not kept:
            raise InputError(f"{self.source} holds no table.")
        if len(kept) < len(self.header):
            self.header = [self.header[column] for column in kept]
            self.rows = [[row[column] for column in kept] for row in self.rows]

    def find(self, *headings: str) -> int | None:
        """Return the column with the first of these headings that any has. Two are refused."""
        keys = [name_key(heading) for heading in headings]
        present = [heading_key(cell, set(keys)) for cell in self.header]
        for key in keys:
            found = [column for column, other in enumerate(present) if other == key]
            if len(found) > 1:
                both = " and ".join(repr(self.header[column]) for column in found[:5])
                raise InputError(f"{self.source}: the columns {both} mean the same. Keep one.")
            if found:
                return found[0]
        return None

    def require(self, *columns: str | Sequence[str]) -> list[int]:
        """Return the position of each column, given as a heading or as one and its aliases."""
        found = []
        for column in columns:
            headings = [column] if isinstance(column, str) else column
            if (position := self.find(*headings)) is None:
                near = suggestion(headings[0], self.header[:100])
                self.fault(f"there is no column {headings[0]!r}.{near}")
            else:
                found.append(position)
        if len(found) < len(columns):
            self.check()
        return found

    def texts(self, column: int) -> list[str]:
        """Return a column's cells as text."""
        return [_unescaped(row[column]) for row in self.rows]

    def numbers(self, column: int) -> Floats:
        """Return a column's numbers, with NaN for an empty cell or `NA`. Other text is a fault."""
        return self.matrix([column])[:, 0]

    def matrix(self, columns: Sequence[int], rows: Sequence[int] | None = None) -> Floats:
        """Return the numbers of several columns, as (rows, columns), for all rows or for some."""
        rows = range(len(self.rows)) if rows is None else rows
        cells = list(chain.from_iterable([self.rows[r][c] for c in columns] for r in rows))
        distinct = dict.fromkeys(cells)
        values, wrong = sure_numbers(distinct), {}
        for cell in [cell for cell in distinct if cell not in values]:
            try:
                values[cell] = self._style.parse(cell)
            except ValueError as error:
                values[cell], wrong[cell] = np.nan, error
                if len(wrong) > MAX_FAULTS:
                    break
        for place, cell in enumerate(cells if wrong else ()):
            if cell in wrong:
                row, column = rows[place // len(columns)], columns[place % len(columns)]
                self.unreadable.add((row, column))
                self.fault(f"{cell[:60]!r} under {self.header[column]!r} {wrong[cell]}.", row)
        if FAILED_LOOKUP in distinct:
            self._doubt_lookups(
                [
                    self.lines[rows[place // len(columns)]]
                    for place, cell in enumerate(cells)
                    if cell == FAILED_LOOKUP
                ]
            )
        numbers = np.fromiter(map(values.__getitem__, cells), dtype=float, count=len(cells))
        return numbers.reshape(len(rows), len(columns))

    def _doubt_lookups(self, lines: list[int]) -> None:
        shown = ", ".join(map(str, list(dict.fromkeys(lines))[:10]))
        warnings.warn(
            f"{self.source}: {FAILED_LOOKUP} on {self._unit} {shown} is read as an empty cell. "
            "If a formula failed there, mend it. If the value is unknown, write NA.",
            ForageflowWarning,
            stacklevel=2,
        )

    def positions(self, column: int, known: Sequence[str], kind: str = "group") -> Ints:
        """Return where each row's name is in `known`. One that is not there is a fault, and -1."""
        return self.match(self.texts(column), known, kind, in_rows=True)

    def match(
        self, names: Sequence[str], known: Sequence[str], kind: str, *, in_rows: bool = False
    ) -> Ints:
        """Do as `positions` does for any names, such as those of the header."""
        index = {name: i for i, name in enumerate(known)}
        keyed: dict[str, list[int]] = {}
        found, misses = np.full(len(names), -1), 0
        for number, name in enumerate(names):
            if name not in index and not keyed:
                for i, candidate in enumerate(known):
                    keyed.setdefault(name_key(candidate), []).append(i)
            matches = [index[name]] if name in index else keyed.get(name_key(name), [])
            if len(matches) == 1:
                found[number] = matches[0]
                continue
            misses += 1
            try:  # Suggestions are slow, so only the faults that will be shown get one.
                find_name(name[:200], known if misses <= FAULTS_SHOWN else (), kind)
            except InputError as error:
                self.fault(str(error), number if in_rows else None)
        return found

    def refuse_repeats(self, positions: Iterable[int], known: Sequence[str]) -> None:
        """Note a fault for each row whose name, as given by `positions`, an earlier row has."""
        first: dict[int, int] = {}
        for row, position in enumerate(positions):
            if position >= 0 and first.setdefault(position, row) != row:
                earlier = f"{self._unit} {self.lines[first[position]]}"
                self.fault(f"{known[position]!r} is also on {earlier}. Keep one.", row)

    def refuse_repeated_columns(self, positions: Ints, known: Sequence[str]) -> None:
        """Note a fault for each name that, as given by `match`, heads more than one column."""
        for position in np.flatnonzero(np.bincount(positions[positions >= 0]) > 1).tolist():
            self.fault(f"{known[position]!r} has more than one column. Keep one.")

    def fault(self, text: str, row: int | None = None) -> None:
        """Note something wrong with the table, or with one of its rows, for `check` to report."""
        place = self.source
        if row is not None:
            label = self.rows[row][self.label_column][:60]
            place += f", {self._unit} {self.lines[row]}" + (f" ({label})" if label else "")
        self.faults.append(f"{place}: {text}")
        if len(self.faults) > MAX_FAULTS:
            self.check()

    def check(self) -> None:
        """Raise one `InputError` that lists every fault noted so far, if there is any."""
        refuse(self.faults)


def _unescaped(cell: str) -> str:
    return cell[1:] if ESCAPED.match(cell) else cell
