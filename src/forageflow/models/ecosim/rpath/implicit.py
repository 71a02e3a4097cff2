"""Solving (I - h γ W) z = r, where W stands in for the Jacobian.

W has the full rows of the groups that turn over fastest, and the diagonal for the rest. It starts
from the Jacobian at the balanced state. Each row then follows its group's gain per head, and each
living group's column fades as that group does.
"""

from forageflow.models.ecosim.lanes import Lanes, Rows, inner, rows_of, spread
from forageflow.models.ecosim.rpath.layout import GAIN, LEVEL, Stiffness
from forageflow.support.arrays import Floats

SWAY, DAMPING, WEIGHT, INVERSE, FAST_SIDE, FACTOR_SLOTS = range(6)
"""The slots of the array of factors."""


@inner
def factorise(stiffness: Stiffness, rates: Floats, scaled_step: Lanes, factors: Floats) -> None:
    """Invert the matrix. A vanishing pivot gives NaN, and so a shorter step."""
    damping, weight = rows_of(factors, DAMPING), rows_of(factors, WEIGHT)
    inverse, size = rows_of(factors, INVERSE), len(stiffness.fast)
    gain, level, sway = rows_of(rates, GAIN), rows_of(rates, LEVEL), rows_of(factors, SWAY)
    for row in range(len(stiffness.fades)):
        sway[row] = 1.0 + stiffness.fades[row] * (level[row] - 1.0) / (level[row] + 1.0)
    for group in range(len(stiffness.diagonal)):
        own = gain[group] * stiffness.diagonal[group] * sway[group]
        damping[group] = 1.0 / (1.0 - scaled_step * own)
    for i in range(size):
        weight[i] = scaled_step * gain[stiffness.fast[i]]
        for j in range(size):
            entry = stiffness.among_fast[i, j] * sway[stiffness.fast[j]]
            inverse[i * size + j] = int(i == j) - weight[i] * entry
    for k in range(size):
        pivot = 1.0 / inverse[k * size + k]
        inverse[k * size + k] = 1.0
        for j in range(size):
            inverse[k * size + j] *= pivot
        for i in range(size):
            if i != k:
                multiple = inverse[i * size + k]
                inverse[i * size + k] = 0.0
                for j in range(size):
                    inverse[i * size + j] -= multiple * inverse[k * size + j]


@inner
def solve(stiffness: Stiffness, factors: Floats, side: Rows) -> None:
    """Replace the right-hand side by the solution."""
    damping, weight = rows_of(factors, DAMPING), rows_of(factors, WEIGHT)
    inverse, fast_side = rows_of(factors, INVERSE), rows_of(factors, FAST_SIDE)
    sway, size = rows_of(factors, SWAY), len(stiffness.fast)
    for group in range(len(stiffness.diagonal)):
        side[group] *= damping[group]
    for i in range(size):
        fast_side[i] = 0.0
    for k in range(len(stiffness.value)):
        column = stiffness.column[k]
        fast_side[stiffness.row[k]] += stiffness.value[k] * sway[column] * side[column]
    for i in range(size):
        fast_side[i] = side[stiffness.fast[i]] + weight[i] * fast_side[i]
    for i in range(size):
        total = spread(0.0)
        for j in range(size):
            total += inverse[i * size + j] * fast_side[j]
        side[stiffness.fast[i]] = total
