"""Rows of cells from delimited text, before anything is known of what they mean."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from forageflow.errors import InputError
from forageflow.formats.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, check_limit
from forageflow.support.names import name_key

DELIMITERS = ",;\t| "
HEADER_SEARCH_ROWS = 40
NUMERALS = "0123456789.,+-e"
INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad")) | {0xA0: " "}


@dataclass(frozen=True)
class Grid:
    """The rows of a file or sheet that are not empty, each with its line number."""

    source: str
    rows: list[list[str]]
    lines: list[int]
    delimiter: str = ""

    def header_row(self, expected: Iterable[str]) -> tuple[int, int]:
        """Return the first row with the most `expected` names, and how many of them it has."""
        names = set(expected)
        keys = {name_key(name) for name in names}
        scores = []
        for row in self.rows[:HEADER_SEARCH_ROWS]:
            words = (cell for cell in set(row) if cell.strip(NUMERALS) or cell in names)
            found = keys & {heading_key(cell, keys) for cell in words}
            scores.append((len(found), any(row[1:])))
            if len(found) > max(len(keys) / 2, 8):
                break
        best = max(scores, default=(0, False))
        return (scores.index(best) if scores else 0), best[0]


def heading_key(cell: str, keys: set[str]) -> str:
    """Return a heading's key, without a unit in brackets if that makes it one of `keys`."""
    key = name_key(cell)
    if key in keys or not cell.endswith((")", "]")):
        return key
    bare = name_key(re.split(r"[(\[]", cell)[0])
    return bare if bare in keys else key


def as_seen(text: str) -> str:
    """Drop what cannot be seen, and join accents to their letters, so that like text is equal."""
    return text if text.isascii() else unicodedata.normalize("NFC", text.translate(INVISIBLE))


def split_text(text: str, source: str, expected: Iterable[str]) -> Grid:
    """Split text into cells at the delimiter that best brings out the `expected` headings."""
    check_limit(source, text.count("\n"), MAX_ROWS, "rows")
    text = as_seen(text)
    declared = re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE)
    if declared and declared[1] in DELIMITERS:
        delimiter, text = declared[1], "\n" + text[declared.end() :]
    else:
        delimiter = _delimiter(text, list(expected))
    check_limit(source, text.count(delimiter), MAX_CELLS, "cells")
    return make_grid(source, _records(text, delimiter, source), delimiter)


def _delimiter(text: str, expected: list[str]) -> str:
    start = text[: 2**18]
    present = [mark for mark in DELIMITERS[:-1] if mark in start] or [",", " "]
    if '" "' in start:  # As R's write.table separates cells.
        present.append(" ")
    if len(present) == 1:
        return present[0]

    def fit(delimiter: str) -> tuple[int, int]:
        try:
            records = islice(_records(start, delimiter, "", strict=False), HEADER_SEARCH_ROWS)
            grid = make_grid("", records, delimiter)
        except InputError:
            return -1, 0
        row, found = grid.header_row(expected)
        return found, len(grid.rows[row]) if grid.rows and delimiter != " " else 0

    return max(present, key=fit)


def _records(
    text: str, delimiter: str, source: str, strict: bool = True
) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for record in reader:
            if strict and reader.line_num > line:
                _refuse_open_quote(record, delimiter, f"{source}, line {line}")
            yield line, record
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{source}, line {line}: a cell is far too long. Is a quotation mark left open?"
        ) from None


def _refuse_open_quote(record: list[str], delimiter: str, place: str) -> None:
    """Tell a cell of several lines from a stray quotation mark that swallows whole rows."""
    for cell in record:
        if re.search(rf"\n.*{re.escape(delimiter)}\"?[-+.0-9]", cell):
            raise InputError(f"{place}: a quotation mark is left open. Close or remove it.")


def make_grid(source: str, records: Iterable[tuple[int, list[str]]], delimiter: str = "") -> Grid:
    """Trim the cells of numbered rows, and leave out the rows that are empty."""
    rows, lines = [], []
    for line, record in records:
        check_limit(source, len(record), MAX_COLUMNS, "columns")
        cells = list(map(str.strip, record))
        if any(cells):
            rows.append(cells)
            lines.append(line)
    return Grid(source, rows, lines, delimiter)
