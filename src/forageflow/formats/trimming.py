"""What people put round a table that is no part of it: notes, units, totals and row numbers."""

import math

from forageflow.formats.grid import Grid
from forageflow.formats.numbers import PLAIN, NumberStyle
from forageflow.support.names import name_key

NO_HEADING = ("", "X", "...1", "Unnamed: 0", "#")
"""What R, pandas and people write above row numbers."""


def body_rows(grid: Grid, top: int) -> list[int]:
    """Return which rows of a grid hold the data under the header in row `top`."""
    rows, header = grid.rows, grid.rows[top]
    body = [
        number
        for number in range(top + 1, _end_of_data(grid, top))
        if rows[number] != header and not _is_comment(rows[number])
    ]
    if body and not rows[body[0]][0] and not _has_number(rows[body[0]]):
        del body[0]  # Units.
    if len(body) > 2 and _is_total([rows[number] for number in body], grid.delimiter):
        del body[-1]
    return body


def _has_number(cells: list[str]) -> bool:
    return any(PLAIN.fullmatch(cell.strip("$% ").replace(",", "")) for cell in cells)


def _is_comment(row: list[str]) -> bool:
    return row[0].startswith(("#", "```")) and not _has_number(row[1:])


def _end_of_data(grid: Grid, top: int) -> int:
    """Closing notes are sentences in the first column, after an empty row."""
    end = len(grid.rows)
    for number in range(end - 1, top + 1, -1):
        row = grid.rows[number]
        if any(row[1:]) or not any(grid.rows[top][1:]):
            break
        if grid.lines[number] > grid.lines[number - 1] + 1 and row[0].count(" ") > 1:
            end = number
    return end


def _is_total(rows: list[list[str]], delimiter: str) -> bool:
    """Say whether the last row is called a total, and its last number bears that out."""
    if name_key(next(filter(None, rows[-1]))) not in ("total", "totals", "sum"):
        return False
    style = NumberStyle(rows, delimiter)
    column = max(i for i, cell in enumerate(rows[-1]) if i == 0 or _has_number([cell]))
    try:
        *parts, total = (style.parse(row[column]) for row in rows if column < len(row))
    except ValueError:
        return False
    return math.isclose(sum(part for part in parts if not math.isnan(part)), total, rel_tol=1e-2)


def has_unheaded_numbers(rows: list[list[str]], width: int) -> bool:
    """Recognise R's `write.table`, which gives its row numbers no cell in the header."""
    return any(row[-1] for row in rows) and all(
        len(row) == width + 1 and row[0] == str(number) for number, row in enumerate(rows, start=1)
    )


def data_columns(header: list[str], rows: list[list[str]]) -> list[int]:
    """Return the columns but for those with no heading that are empty or that number the rows."""

    def is_padding(column: int) -> bool:
        if header[column] not in NO_HEADING:
            return False
        cells = [row[column] for row in rows]
        counted = all(map(str.isdigit, cells)) and not any(header[:column])
        return not any(cells) or (counted and column + 1 < len(header))

    return [column for column in range(len(header)) if not is_padding(column)]
