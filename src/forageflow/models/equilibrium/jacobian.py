"""The model's Jacobian at the balanced web, and linear systems in it.

The Jacobian is held as A[i, k] = x_k ∂r_i/∂x_k: the change in growth per head of group i for a
proportional change in group k. That form needs only flows and exponents, never α or m.
"""

import numpy as np
from scipy.linalg.lapack import dgetrf, dgetrs

from forageflow.errors import InputError
from forageflow.models.equilibrium.budgets import Budgets
from forageflow.models.equilibrium.exponents import Exponents
from forageflow.support.arrays import Floats, Ints
from forageflow.support.compiled import kernel

_LAPACK_FROM = 200
"""With this many groups, blocked dense elimination beats skipping zeros."""
_PIVOT_THRESHOLD = 0.1


def jacobian(webs: Budgets, exponents: Exponents, draw: int = 0) -> Floats:
    """Return A for one draw."""
    size = len(webs.network.names)
    matrix = np.zeros((size, size))
    _assemble(matrix, np.arange(size), draw, *_terms(webs, exponents))
    return matrix


def solve_columns(webs: Budgets, exponents: Exponents, columns: Ints) -> Floats:
    """Return the given columns of A⁻¹ as (k, columns, n). A singular draw's are not finite.

    `webs` has one row for each draw of `exponents`, or one row for all.
    """
    graph, size = webs.network, len(webs.network.names)
    solutions = np.empty((len(exponents.density_dependence), columns.size, size))
    if size < _LAPACK_FROM:
        # Eliminating the groups with fewest links first keeps most of the zeros.
        degree = np.bincount(np.concatenate([graph.prey, graph.predator]), minlength=size)
        place = np.argsort(np.argsort(degree, kind="stable"))
        system, terms = np.empty((size, size + columns.size)), _terms(webs, exponents)
        unit = np.zeros_like(system)
        unit[place[columns], size + np.arange(columns.size)] = 1.0
        for draw, solution in enumerate(solutions):
            system[:] = unit
            _assemble(system, place, draw, *terms)
            _eliminate(system, solution)
        return solutions.take(place, axis=2)
    unit = np.eye(size)[:, columns]
    for draw, solution in enumerate(solutions):
        # The transpose is in LAPACK's memory order, so it is factored with no copy.
        factors, pivots, singular = dgetrf(jacobian(webs, exponents, draw).T, overwrite_a=True)
        solution[:] = np.nan if singular else dgetrs(factors, pivots, unit, trans=1)[0].T
    return solutions


def _terms(webs: Budgets, exponents: Exponents) -> tuple[Floats | Ints, ...]:
    """Gather the arguments of `_assemble`, which checks no bounds."""
    graph, draws = webs.network, len(exponents.density_dependence)
    shapes = (exponents.predator_dependence.shape, exponents.density_dependence.shape)
    expected = ((draws, graph.prey.size), (draws, len(graph.names)))
    if shapes != expected or len(webs.biomass) not in (1, draws):
        raise InputError("The exponents must match the webs' links and groups, draw for draw.")
    efficiency = np.divide(webs.growth, webs.food, np.zeros_like(webs.food), where=webs.food > 0)
    return (
        graph.prey,
        graph.predator,
        webs.flows,
        1 / webs.biomass,
        efficiency,
        webs.other_deaths,
        webs.immigration,
        exponents.predator_dependence,
        exponents.density_dependence,
    )


@kernel()
def _assemble(
    matrix: Floats,
    place: Ints,
    draw: int,
    prey: Ints,
    predator: Ints,
    flows: Floats,
    per_head: Floats,
    efficiency: Floats,
    other_deaths: Floats,
    immigration: Floats,
    epsilon: Floats,
    gamma: Floats,
) -> None:
    """Add A to `matrix`, with group i in row and column `place[i]`."""
    web = draw % len(flows)
    for link in range(prey.size):
        i, j = np.uint64(prey[link]), np.uint64(predator[link])
        eaten, eater = np.uint64(place[i]), np.uint64(place[j])
        gain = efficiency[web, j] * flows[web, link] * per_head[web, j]
        matrix[eater, eaten] += gain
        matrix[eater, eater] -= gain * (1.0 - epsilon[draw, link])
        matrix[eaten, eater] -= epsilon[draw, link] * flows[web, link] * per_head[web, i]
    for k in range(place.size):
        crowding = gamma[draw, k] * other_deaths[web, k] + immigration[web, k]
        matrix[place[k], place[k]] -= crowding * per_head[web, k]


@kernel()
def _eliminate(system: Floats, solutions: Floats) -> None:
    """Solve the augmented `system` in place by Gaussian elimination that skips zeros.

    The diagonal stays the pivot unless it is below a tenth of the largest candidate.
    """
    size, width = np.uint64(system.shape[0]), np.uint64(system.shape[1])
    one = np.uint64(1)
    for k in range(size):
        best, largest = k, 0.0
        for i in range(k + one, size):
            if abs(system[i, k]) > largest:
                best, largest = i, abs(system[i, k])
        if abs(system[k, k]) < _PIVOT_THRESHOLD * largest:
            for j in range(k, width):
                system[k, j], system[best, j] = system[best, j], system[k, j]
        inverse = 1.0 / system[k, k]
        for i in range(k + one, size):
            if system[i, k] != 0.0:
                factor = system[i, k] * inverse
                for j in range(k + one, width):
                    system[i, j] -= factor * system[k, j]
    for step in range(size):
        row = size - one - step
        for column in range(width - size):
            total = system[row, size + column]
            for j in range(row + one, size):
                total -= system[row, j] * solutions[column, j]
            solutions[column, row] = total / system[row, row]
