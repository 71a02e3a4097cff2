"""Result tables as the text that the page shows."""

import math
import numbers
from dataclasses import dataclass

import numpy as np
import pandas as pd

from forageflow.ensemble.tables import StoredTable
from forageflow.report.shape import TableSpec

MAX_ROWS = 4000


@dataclass(frozen=True)
class TableView:
    """A table ready for the page. Numbers are rounded for the eye; the files keep every digit."""

    spec: TableSpec
    numeric: list[bool]
    rows: list[list[str]]
    total: int
    marks: list[str]


def cell_text(value: object) -> str:
    """Show a number to four digits, or whole if it is larger, and a missing value as nothing."""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if pd.isna(value):
        return ""
    if isinstance(value, numbers.Integral):
        return str(value)
    if isinstance(value, float) and math.isfinite(value):
        return f"{value:,.0f}" if 1e3 <= abs(value) < 1e12 else f"{value + 0.0:.4g}"
    return str(value)


def table_view(spec: TableSpec, table: StoredTable) -> TableView:
    """Prepare the columns that `spec` shows, up to `MAX_ROWS` rows."""
    shown = table.head(spec.columns, MAX_ROWS) if spec.columns else pd.DataFrame()
    return TableView(
        spec,
        [kind.kind in "iuf" for kind in shown.dtypes],
        [list(map(cell_text, row)) for row in shown.itertuples(index=False)],
        len(table),
        table.marks,
    )
