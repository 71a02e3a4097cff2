"""The `assumptions` column, in which a table says what its numbers rest on."""

import warnings
from collections.abc import Iterable, Sequence

import pandas as pd

from forageflow.errors import ForageflowWarning

COLUMN = "assumptions"
_SEPARATOR = "; "
_CAVEAT = "Results rest on "


def caveat(mark: str) -> None:
    """Warn of something that a study then marks on every table made from this work."""
    warnings.warn(f"{_CAVEAT}{mark}.", ForageflowWarning, stacklevel=2)


def caveats(texts: Iterable[str]) -> list[str]:
    """Return the marks among the texts of some warnings."""
    return sorted(text[len(_CAVEAT) : -1] for text in texts if text.startswith(_CAVEAT))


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
