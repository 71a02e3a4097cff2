"""The `assumptions` column, in which a table says what its numbers rest on."""

from collections.abc import Iterable, Sequence

import pandas as pd

COLUMN = "assumptions"
_SEPARATOR = "; "


def _items(cells: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(item for cell in cells for item in cell.split(_SEPARATOR) if item))


def with_marks(table: pd.DataFrame, marks: Sequence[str]) -> pd.DataFrame:
    """Put `marks` before each row's own assumptions, in the last column."""
    own = table[COLUMN].fillna("") if COLUMN in table else pd.Series("", table.index)
    joined = {cell: _SEPARATOR.join(_items([*marks, cell])) for cell in own.unique()}
    return table.drop(columns=COLUMN, errors="ignore").assign(
        **{COLUMN: own.map(joined).astype(str)}
    )


def marks_of(tables: Iterable[pd.DataFrame]) -> list[str]:
    """List every assumption that some row of the tables rests on."""
    return _items(cell for table in tables if COLUMN in table for cell in table[COLUMN].unique())
