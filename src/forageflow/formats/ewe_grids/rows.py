"""A grid with a numbered row for each group or fleet."""

import re
import warnings
from collections.abc import Sequence

import numpy as np

from forageflow.errors import ForageflowWarning
from forageflow.formats.grid import Grid
from forageflow.formats.rpath_diet import IMPORT_KEYS, TOTAL_KEYS
from forageflow.formats.rpath_groups import UNKNOWN
from forageflow.formats.table import Table
from forageflow.support.arrays import Floats, Ints
from forageflow.support.names import name_key

NAME_HEADINGS = [
    "Group name",
    "Prey \\ predator",
    "Source / fate",
    "Source name",
    "Fleet name",
    "Model group",
    "Functional group",
    "Group",
    "Name",
    "Prey",
]
NUMBER = re.compile(r"X?([0-9]{1,6})(?:[.,]0+)?(?:\s*:.*)?")
"""A group's number, as in `3`, `3: Cod` and R's `X3`."""
UNIT = re.compile(
    r"\s*[(（](?:[^()]|\([^()]*\))*"
    r"(?:/\s*(?:year|yr|y|day|biomass|t|tonne|kg|km[^()]*)|\b(?:year|yr|y)\^?[-−⁻][1¹])[)）]$",
    re.IGNORECASE,
)


def number_in(cell: str) -> int | None:
    """Return the number of a group or fleet that a cell gives, if it gives one."""
    return int(found[1]) if (found := NUMBER.fullmatch(cell)) else None


def without_unit(heading: str) -> str:
    """Drop a closing unit, as in `Trawl (t/km²/year)`, but not the brackets of a name."""
    return UNIT.sub("", heading)


class Rows:
    """The rows that stand for groups. The headings of stanzas, and sums, are set aside."""

    def __init__(self, grid: Grid) -> None:
        self.table = table = Table(grid, NAME_HEADINGS, keep_numbers=True)
        side = table.find(*NAME_HEADINGS)
        if side is None:
            words = (c for c in range(len(table.header)) if any(map(_is_word, table.texts(c))))
            side = next(words, 0)
        table.label_column = side
        labels = table.texts(side)
        cells = table.texts(side - 1) if side else [""] * len(table)
        numbers = [number_in(cell) for cell in cells]
        self.columns = [
            column
            for column in range(side + 1, len(table.header))
            if not re.fullmatch(r"(X(\.\d+)?|Unnamed: \d+|\.\.\.\d+)?", table.header[column])
            or (
                table.header[column] == "X"
                and any(cell not in ("", "NA") for cell in table.texts(column))
            )
        ]
        """The columns of values."""
        self.imports: int | None = None
        """The row of a diet's imports."""
        self.has_sum = False
        self.rows: list[int] = []
        self.stanzas: list[str] = []
        """The names above the stages of each multi-stanza population."""
        numbered = any(number is not None for number in numbers)
        for row, label in enumerate(labels):
            key = name_key(label or cells[row])
            empty = all(table.rows[row][column] in ("", "NA") for column in self.columns)
            if row >= len(table) - 4 and key in TOTAL_KEYS:
                self.has_sum = True
                continue
            if row >= len(table) - 4 and key in IMPORT_KEYS and self._closes(row, labels, numbers):
                self.imports = row
            elif empty and numbers[row] is None and (numbered or not label):
                self.stanzas += [label] * bool(label)
            else:
                self.rows.append(row)
        self.names = [labels[row] for row in self.rows]
        self.numbers = [numbers[row] for row in self.rows]
        self._doubt_stray_cells(side)

    def _closes(self, row: int, labels: list[str], numbers: list[int | None]) -> bool:
        """Tell the imports of a diet from a group that is called so."""
        later = map(name_key, labels[row + 1 :])
        predators = [number_in(self.table.header[column]) for column in self.columns]
        is_diet = numbers[row] is None or any(predators)
        return is_diet and all(key in TOTAL_KEYS for key in later)

    def _doubt_stray_cells(self, side: int) -> None:
        for column in set(range(side + 1, len(self.table.header))) - set(self.columns):
            for row in self.rows:
                cell = self.table.rows[row][column]
                if cell not in ("", "NA", "0") and not _is_word(cell):
                    self.table.fault(f"{cell[:60]!r} stands under no heading.", row)

    def column(self, pattern: str) -> int | None:
        """Return the column whose heading, as letters and digits, starts with `pattern`."""
        found = [c for c in self.columns if re.match(pattern, name_key(self.table.header[c]))]
        if len(found) > 1:
            both = " and ".join(repr(self.table.header[column]) for column in found[:5])
            self.table.fault(f"the columns {both} mean the same. Keep one.")
        return next(iter(found), None)

    def under(self, pattern: str) -> Floats:
        """Return the values of `column(pattern)`, which are all NaN if there is none."""
        column = self.column(pattern)
        return np.full(len(self.rows), np.nan) if column is None else self.values([column])[:, 0]

    def per_cent(self, pattern: str) -> Floats:
        """Return a column that is in per cent, whether or not its cells have the sign."""
        column = self.column(pattern)
        signed = [column is not None and "%" in self.table.rows[row][column] for row in self.rows]
        with np.errstate(over="ignore"):  # A cell that is out of range is refused later.
            return np.where(signed, 100 * self.under(pattern), self.under(pattern)).round(10)

    def values(self, columns: Sequence[int], rows: Sequence[int] | None = None) -> Floats:
        """Return (rows, columns), with NaN for an empty cell."""
        values = self.table.matrix(columns)[list(self.rows if rows is None else rows)]
        return np.where(values == UNKNOWN, np.nan, values)

    def positions(
        self, known: Sequence[str], numbers: Sequence[int | None] = (), kind: str = "group"
    ) -> Ints:
        """Return where each row is in `known`, by name. One that is not there is a fault, and -1.

        A misspelt name is placed by its number among `numbers`, with a warning, if the other rows
        bear that out.
        """
        keys = {name_key(name) for name in known}
        own = dict(zip(numbers, known, strict=False))
        pairs = list(zip(self.names, self.numbers, strict=True))
        sound = [(name, number) for name, number in pairs if name_key(name) in keys]
        in_step = 2 * len(sound) > len(pairs) and all(
            number is not None and name_key(own.get(number, "")) == name_key(name)
            for name, number in sound
        )
        names, renamed = [known[0]] * len(self.table), []
        for row, (name, number) in zip(self.rows, pairs, strict=True):
            names[row] = name
            if in_step and name_key(name) not in keys and number is not None and number in own:
                names[row] = own[number]
                renamed.append(f"{name!r} as {own[number]!r}")
        if renamed:
            warnings.warn(
                f"{self.table.source}: going by their numbers, it takes {listed(renamed)}.",
                ForageflowWarning,
                stacklevel=2,
            )
        found = np.full(len(self.table), -1)
        found[self.rows] = self.table.match(names, known, kind, in_rows=True)[self.rows]
        self.table.refuse_repeats(found, known)
        return found[self.rows]

    def predators(self, known: Sequence[str], own: dict[int, int]) -> Ints:
        """Return where each column's predator is in `known`. `own` places numbered ones."""
        headings = [self.table.header[column] for column in self.columns]
        numbers = [number_in(heading) for heading in headings]
        if all(heading in known for heading in headings) or not any(numbers):
            found = self.table.match(headings, known, "predator")
        else:
            found = np.array([own.get(-1 if n is None else n, -1) for n in numbers], dtype=np.int64)
            for place in np.flatnonzero(found < 0):
                self.table.fault(f"the column {headings[place]!r} is not the number of a group.")
        self.table.refuse_repeated_columns(found, known)
        return found


def numbering(numbers: Sequence[int | None], positions: Sequence[int]) -> dict[int, int]:
    """Return the position that each number stands for."""
    return {n: place for n, place in zip(numbers, positions, strict=True) if n is not None}


def listed(items: Sequence[str]) -> str:
    """Join the first ten of some words, and count the rest."""
    return ", ".join(items[:10]) + (f" and {len(items) - 10} more" if len(items) > 10 else "")


def _is_word(cell: str) -> bool:
    return cell != "NA" and bool(re.search(r"[^\W\d_]{2}", cell))
