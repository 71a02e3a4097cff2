"""Comparing an archived table with its recomputed twin."""

import numpy as np
import pandas as pd

RELATIVE_TOLERANCE = 1e-6
"""Another processor rounds in another order, and an optimiser then stops a little elsewhere."""
_NEGLIGIBLE = 1e-9
"""The share of a column's typical size below which two values count as equal."""


def _equal_rows(old: pd.Series, new: pd.Series) -> np.ndarray:
    if old.dtype.kind != "f" or new.dtype.kind != "f":
        same = (old.astype(object) == new.astype(object)).fillna(False) | (old.isna() & new.isna())
        return same.to_numpy(bool)
    before, after = (column.to_numpy(float, na_value=np.nan) for column in (old, new))
    sizes = np.abs(before[np.isfinite(before)])
    floor = _NEGLIGIBLE * np.median(sizes) if sizes.size else 0.0
    return np.isclose(after, before, rtol=RELATIVE_TOLERANCE, atol=floor, equal_nan=True)


def difference(archived: pd.DataFrame, rerun: pd.DataFrame) -> str | None:
    """Describe the first difference beyond rounding. A later release may have added columns."""
    if len(archived) != len(rerun):
        return f"it has {len(archived)} rows, and the rerun has {len(rerun)}"
    for column in archived:
        if column not in rerun:
            return f"the rerun has no column {column!r}"
        rows = np.flatnonzero(~_equal_rows(archived[column], rerun[column]))
        if rows.size:
            old, new = (table[column].iloc[rows[0]] for table in (archived, rerun))
            first = f"first in row {rows[0] + 1}, where {old} became {new}"
            return f"{column} differs in {rows.size} rows, {first}"
    return None
