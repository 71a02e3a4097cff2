"""Moving numbers between arrays with a row for each run, and the lanes of a block."""

import numpy as np

from forageflow.models.ecosim.lanes import inner
from forageflow.models.ecosim.layout import LANES, Index
from forageflow.support.arrays import Floats


@inner
def load(values: Floats, rows: Index, block: int, first: int, scratch: Floats) -> int:
    """Fill all of `scratch` from the block's `rows`, from column `first` on. Return the next."""
    slots, size = scratch.shape[0], scratch.shape[1]
    for lane in range(LANES):
        row = min(rows[block * LANES + lane], len(values) - 1)
        for slot in range(slots):
            start = np.uint64(first + slot * size)
            for k in range(size):
                scratch[slot, k, lane] = values[np.uint64(row), start + np.uint64(k)]
    return first + slots * size


@inner
def store(values: Floats, block: int, first: int, scratch: Floats) -> int:
    """Undo `load`, for `values` that have a row for each item."""
    slots, size = scratch.shape[0], scratch.shape[1]
    for lane in range(min(LANES, len(values) - block * LANES)):
        row = np.uint64(block * LANES + lane)
        for slot in range(slots):
            start = np.uint64(first + slot * size)
            for k in range(size):
                values[row, start + np.uint64(k)] = scratch[slot, k, lane]
    return first + slots * size


@inner
def write(results: Floats, runs: Index, block: int, count: int, row: int, record: Floats) -> None:
    """Write one record for those of the block's items that are among the first `count`."""
    for lane in range(min(LANES, count - block * LANES)):
        run = runs[block * LANES + lane]
        for k in range(results.shape[2]):
            results[run, np.uint64(row), k] = record[0, k, lane]
