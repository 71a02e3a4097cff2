"""Comparing an archived table with its recomputed twin, a part at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from forageflow.ensemble.store import read_footer, read_parts
from forageflow.report.shape import Tolerance
from forageflow.support.arrays import Floats

ROWS = "*"
"""Stands for a column when the rows themselves differ."""
_NEGLIGIBLE = 1e-9
"""The share of a column's typical size below which two values count as equal."""
_FEW_ROWS, _NEARLY_ALL = 10, 0.9
"""Chance moves some of a column's numbers. If it takes leeway for nearly all, it was not chance."""


@dataclass(frozen=True)
class Comparison:
    """How a table came out again."""

    identical: bool
    """Whether every archived value did, diagnostics included."""
    faults: dict[str, str]
    """The differences beyond the table's tolerance, by column."""


def _side_by_side(old: Path, new: Path) -> Iterator[tuple[pa.RecordBatch, pa.RecordBatch]]:
    """Yield the same rows of two tables of one length, however each is split on disk."""
    others, after = read_parts(new), None
    for before in read_parts(old):
        while len(before):
            while not after:
                after = next(others)
            rows = min(len(before), len(after))
            yield before[:rows], after[:rows]
            before, after = before[rows:], after[rows:]


def _values(part: pa.RecordBatch, column: str) -> NDArray[np.generic]:
    return part[column].to_numpy(zero_copy_only=False)


def _changed(old: pa.RecordBatch, new: pa.RecordBatch, column: str) -> NDArray[np.bool_]:
    missing = pc.and_(*(part[column].is_null(nan_is_null=True) for part in (old, new)))
    return (_values(old, column) != _values(new, column)) & ~missing.to_numpy(zero_copy_only=False)


def _leeway(old: pa.RecordBatch, new: pa.RecordBatch, column: str, tolerance: Tolerance) -> Floats:
    room = np.zeros(len(old))
    for leeway in tolerance.leeway:
        if any(fnmatchcase(column, pattern) for pattern in leeway.columns):
            if not leeway.times:
                room += leeway.amount
            elif all(leeway.times in part.schema.names for part in (old, new)):
                sizes = [np.abs(_values(part, leeway.times).astype(float)) for part in (old, new)]
                room += leeway.amount * np.nan_to_num(np.fmax(*sizes), posinf=0)
    return room


def _beyond(
    old: pa.RecordBatch, new: pa.RecordBatch, column: str, tolerance: Tolerance, lenient: bool
) -> NDArray[np.bool_]:
    """Say which values differ by too much. Only fractional numbers are given any tolerance."""
    if not all(pa.types.is_floating(part[column].type) for part in (old, new)):
        return _changed(old, new, column)
    before, after = (_values(part, column).astype(float) for part in (old, new))
    sizes = np.abs(before[np.isfinite(before)])
    floor = max(tolerance.absolute, _NEGLIGIBLE * float(np.median(sizes)) if sizes.size else 0.0)
    room = floor + (_leeway(old, new, column, tolerance) if lenient else 0.0)
    return ~np.isclose(after, before, rtol=tolerance.relative, atol=room, equal_nan=True)


@dataclass
class _Tally:
    """The differences in one column."""

    column: str
    tolerance: Tolerance
    lenient: bool
    rows: int = 0
    count: int = 0
    first: str = ""

    def add(self, old: pa.RecordBatch, new: pa.RecordBatch) -> None:
        rows = np.flatnonzero(_beyond(old, new, self.column, self.tolerance, self.lenient))
        if rows.size and not self.first:
            was, now = (part[self.column][rows[0]].as_py() for part in (old, new))
            self.first = f"row {self.rows + rows[0] + 1}, where {was!r} became {now!r}"
        self.rows += len(old)
        self.count += rows.size

    def __str__(self) -> str:
        return f"{self.column} differs in {self.count} of {self.rows} rows, first in {self.first}"


def _faults(
    archived: Path, rerun: Path, columns: list[str], tolerance: Tolerance, lone: bool
) -> dict[str, str]:
    """Judge some columns. `lone` says that no other column has changed at all."""
    strict = {name: _Tally(name, tolerance, lenient=False) for name in columns}
    lenient = {name: _Tally(name, tolerance, lenient=True) for name in columns}
    numbers = dict.fromkeys(columns, 0)
    for old, new in _side_by_side(archived, rerun):
        for name in columns:
            strict[name].add(old, new)
            lenient[name].add(old, new)
            if pa.types.is_floating(old[name].type):
                numbers[name] += int(np.sum(np.abs(_values(old, name)) > tolerance.absolute))
    faults = {}
    for name in columns:
        throughout = strict[name].count >= max(_FEW_ROWS, _NEARLY_ALL * numbers[name])
        if (tally := (strict if lone or throughout else lenient)[name]).count:
            faults[name] = str(tally)
    return faults


def compare(archived: Path, rerun: Path, tolerance: Tolerance) -> Comparison:
    """Compare two stored tables. A later release may have added columns."""
    if not rerun.exists():
        return Comparison(False, {ROWS: "the rerun made no such table"})
    old, new = read_footer(archived), read_footer(rerun)
    if old.num_rows != new.num_rows:
        text = f"it has {old.num_rows} rows, and the rerun has {new.num_rows}"
        return Comparison(False, {ROWS: text})
    columns, present = (footer.schema.to_arrow_schema().names for footer in (old, new))
    gone = {name: f"the rerun has no column {name!r}" for name in columns if name not in present}
    changed = {
        name
        for before, after in _side_by_side(archived, rerun)
        for name in columns
        if name not in gone and _changed(before, after, name).any()
    }
    judged = [name for name in columns if name in changed and name not in tolerance.diagnostics]
    faults = _faults(archived, rerun, judged, tolerance, len(changed) == 1) if judged else {}
    return Comparison(not (changed or gone), gone | faults)
