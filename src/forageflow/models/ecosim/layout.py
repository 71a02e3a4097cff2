"""The arrays that the compiled kernel works on.

Webs are solved in blocks of `LANES`. An array that differs between webs has the shape
(blocks, rows, LANES), so that one row of a block is one SIMD operand.

The rows of the state are: the log of relative biomass for each of the `n` groups; the log of
relative appetite for each life stage; then the added catch, and then the shortfall, of each
harvested group, as fractions of its balanced biomass.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from forageflow.support.arrays import Floats

LANES = 8
_ROW_BYTES = LANES * 8

Index: TypeAlias = NDArray[np.uint32]
"""Unsigned, so that compiled code does not test each index for counting from the end."""


class Topology(NamedTuple):
    """What all draws of a web share. An arena is the links of one predator that have one V."""

    prey: Index
    """The prey of each link, arena by arena. `n` is the pool outside the web."""
    arena_start: Index
    arena_predator: Index
    arena_appetite: Index
    """The state row that drives each arena: the predator's biomass, or its stage's appetite."""
    arena_vulnerability: Floats
    handling: float
    pools: Index
    harvested: Index
    paced: Index
    """The state rows that cohorts set: the biomass of each stage, then its appetite."""


class Coefficients(NamedTuple):
    """Each web's numbers during one stretch of constant forcing. Rates are per year."""

    flow: Floats
    """Q0 on each link."""
    growth: Floats
    """GCE over balanced biomass."""
    per_biomass: Floats
    supply: Floats
    """Inflow from outside the web, over balanced biomass."""
    from_food: Floats
    """Pool by pool, the relative inflow for each tonne that each group eats."""
    from_stock: Floats
    """Pool by pool, the relative inflow for each unit of each group's relative biomass."""
    mortality: Floats
    """All losses in proportion to biomass, but for added fishing."""
    fishing: Floats
    """Added F on each harvested group."""
    demand: Floats
    """The catch asked of each harvested group, over its balanced biomass."""
    ceiling: Floats
    """The highest F with which that catch is pursued."""
    pace: Floats
    """The rate of change of each paced row."""


class Stiffness(NamedTuple):
    """The part of the Jacobian that steps treat implicitly, each row over its group's turnover."""

    fades: Floats
    """For each row of logs: 0 for a pool, which is as stiff when empty as when full, or else 1."""
    diagonal: Floats
    """One entry for each group: 0 for the fast ones."""
    fast: Index
    among_fast: Floats
    """(fast, fast)"""
    row: Index
    """With `column` and `value`: how fast groups depend on the other rows of the state."""
    column: Index
    value: Floats


def index(values: object) -> Index:
    """Make an index array for the kernel."""
    return np.array(values, dtype=np.uint32)


def blank(blocks: int, rows: int) -> Floats:
    """Make zeros of shape (blocks, rows, LANES) in which no row straddles two cache lines."""
    size = blocks * rows * LANES
    store = np.zeros(size + LANES)
    start = -store.ctypes.data % _ROW_BYTES // store.itemsize
    return store[start : start + size].reshape(blocks, rows, LANES)


def to_blocks(values: Floats) -> Floats:
    """Lay out (webs, rows) for the kernel. The webs must fill whole blocks."""
    blocks = blank(len(values) // LANES, values.shape[1])
    blocks[:] = values.reshape(len(blocks), LANES, values.shape[1]).transpose(0, 2, 1)
    return blocks


def from_blocks(blocks: Floats) -> Floats:
    """Undo `to_blocks`, into a new array."""
    return blocks.transpose(0, 2, 1).copy().reshape(len(blocks) * LANES, blocks.shape[1])
