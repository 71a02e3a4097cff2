"""Radau collocation in time: nodes, and the matrices that differentiate, delay and integrate."""

from dataclasses import dataclass
from functools import cache

import casadi as ca
import numpy as np
from numpy.polynomial import polynomial
from scipy import sparse

from forageflow.support.arrays import Floats

_DEGREE = 3
"""Nodes in each interval. Three give a method of order 5."""
_FIRST_CUT = 0.3


@dataclass(frozen=True, eq=False)
class Mesh:
    """The nodes of one horizon. Matrices act on the value at time 0 and then at every node."""

    times: Floats
    weights: Floats
    """Of the quadrature over the horizon."""
    slope: sparse.csr_array
    """Gives the derivative at each node."""
    delay: sparse.csr_array
    """Gives the value one lag before each node. Before time 0 it is the initial value."""


def _sampler(edges: Floats, points: Floats, times: Floats, derivative: int) -> sparse.csr_array:
    """Return the matrix that evaluates the piecewise polynomial, or its derivative, at `times`."""
    interval = np.clip(np.searchsorted(edges, times - 1e-9) - 1, 0, None)
    width = np.diff(edges)[interval]
    basis = polynomial.polyder(np.linalg.inv(polynomial.polyvander(points, _DEGREE)), derivative)
    weights = polynomial.polyval((times - edges[interval]) / width, basis).T
    weights[np.abs(weights) < 1e-9] = 0
    rows = np.repeat(np.arange(len(times)), _DEGREE + 1)
    columns = (_DEGREE * interval[:, None] + np.arange(_DEGREE + 1)).ravel()
    values = (weights / width[:, None] ** derivative).ravel()
    matrix = sparse.csr_array((values, (rows, columns)), shape=(len(times), len(times) + 1))
    matrix.eliminate_zeros()
    return matrix


@cache
def radau_mesh(horizon: int, lag: int, intervals_per_year: int) -> Mesh:
    """Cut the horizon evenly, and the first interval again, where the stocks change fastest."""
    even = np.linspace(0, horizon, horizon * intervals_per_year + 1)
    edges = np.insert(even, 1, _FIRST_CUT * even[1])
    nodes = np.array(ca.collocation_points(_DEGREE, "radau"))
    points = np.append(0, nodes)
    widths = np.diff(edges)[:, None]
    times = (edges[:-1, None] + widths * nodes).ravel()
    weights = np.linalg.solve(
        polynomial.polyvander(nodes, _DEGREE - 1).T, 1 / np.arange(1, _DEGREE + 1)
    )
    return Mesh(
        times=times,
        weights=(widths * weights).ravel(),
        slope=_sampler(edges, points, times, 1),
        delay=_sampler(edges, points, np.maximum(times - lag, 0), 0),
    )
