"""What the kernels of both engines share: how runs go in and come out.

A kernel copies `LANES` runs at a time into scratch arrays of shape (slots, rows, LANES), so that
one row of that block is one SIMD operand.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from forageflow.support.arrays import Floats

LANES = 8
_ROW_BYTES = LANES * 8

RUNAWAY = 1e9
"""A run fails once a group has grown to this many times its balanced biomass."""

Index: TypeAlias = NDArray[np.uint32]
"""Unsigned, so that compiled code does not test each index for counting from the end."""


class Items(NamedTuple):
    """The runs that one call of a kernel makes. The first three fill whole blocks."""

    place: Index
    """Each lane's row of `states`. The last one fills the spare lanes."""
    run: Index
    """Each lane's row of `results`, and of the inputs that differ between runs."""
    draw: Index
    states: Floats
    """(items, any): where each starts, and afterwards where it has stopped."""
    vulnerabilities: Floats
    """(runs or 1, links)"""
    results: Floats
    """(runs, records, any)"""


def index(values: object) -> Index:
    """Make an index array for the kernel."""
    return np.array(values, dtype=np.uint32)


def padded(count: int) -> Index:
    """Count up to `count`, and repeat the last number to the end of a block."""
    return np.minimum(np.arange(-(-count // LANES) * LANES, dtype=np.uint32), count - 1)


def blank(slots: int, rows: int) -> Floats:
    """Make zeros of shape (slots, rows, LANES) in which no row straddles two cache lines."""
    size = slots * rows * LANES
    store = np.zeros(size + LANES)
    start = -store.__array_interface__["data"][0] % _ROW_BYTES // store.itemsize
    return store[start : start + size].reshape(slots, rows, LANES)


def by_web(*parts: Floats) -> Floats:
    """Put arrays with one row for each web end to end, as a kernel loads them."""
    flat = [part.reshape(len(part), part[:1].size) for part in parts]
    return np.array(np.hstack(flat), dtype=np.float64, order="C", copy=None)
