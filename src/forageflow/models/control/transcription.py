"""The harvest problem as a nonlinear program, built once with all its numbers as parameters.

The unknowns are the states, each over its typical size, and the managed fishing mortalities at
every node. Derivatives are taken of one node's equations alone and then placed by constant sparse
matrices, which builds the program far faster than differentiating all of it.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import casadi as ca
import numpy as np
from scipy import sparse

from forageflow.models.control import equations
from forageflow.models.control.axes import Policy, Variability, managed_stocks
from forageflow.models.control.equations import State
from forageflow.models.control.mesh import radau_mesh
from forageflow.models.control.parameters import Parameters
from forageflow.models.control.symbolic import (
    evaluate,
    hoist_constants,
    parameter_vector,
    symbolic_parameters,
)
from forageflow.support.arrays import Floats

_SMOOTHING = 0.004
"""The width of the rounded corners, as a fishing mortality or a share of the baseline prey."""


def smooth_ramp(value: Any) -> Any:
    """Round the corner of `max(0, value)`, so that second derivatives exist."""
    return (value + ca.sqrt(value**2 + _SMOOTHING**2)) / 2


@dataclass(frozen=True)
class _Node:
    """The equations at one node, of its states, their past values and its controls."""

    values: ca.Function
    jacobian: ca.Function
    gradient: ca.Function
    hessian: ca.Function
    constants: ca.Function


@cache
def _node(policy: Policy, states: int) -> _Node:
    """Differentiate the first `states` equations. Pelicans come last, and affect no fish."""
    p, _ = symbolic_parameters()
    managed = managed_stocks(policy)
    unknowns = ca.SX.sym("unknowns", 2 * states + len(managed))
    forcing = ca.SX.sym("forcing", 3)
    scale = ca.vcat(equations.typical_state(p))
    now, past, planned = ca.SX.ones(scale.shape), ca.SX.ones(scale.shape), ca.SX.zeros(3)
    now[:states], past[:states] = unknowns[:states], unknowns[states : 2 * states]
    planned[managed] = unknowns[2 * states :]
    current, lagged = (State(*ca.vertsplit(scale * state)) for state in (now, past))
    rates = equations.rates(p, policy, current, lagged, forcing[:2], planned, smooth_ramp)
    change = (ca.vcat(rates.change) / scale)[:states]
    flat, symbols, constants = hoist_constants(ca.vertcat(change, -forcing[2] * sum(rates.profit)))
    change, loss = flat[:states], flat[states]
    multipliers = ca.SX.sym("multipliers", states + 1)
    inputs = [unknowns, forcing, symbols]
    hessian, _ = ca.hessian(ca.dot(multipliers, flat), unknowns)
    return _Node(
        values=ca.Function("values", inputs, [change, loss]),
        jacobian=ca.Function("jacobian", inputs, [ca.jacobian(change, unknowns)], {"cse": True}),
        gradient=ca.Function("gradient", inputs, [loss, ca.gradient(loss, unknowns)]),
        hessian=ca.Function("hessian", [*inputs, multipliers], [hessian], {"cse": True}),
        constants=constants,
    )


def _constant(matrix: Any) -> ca.DM:
    compressed = sparse.csc_array(matrix)
    compressed.eliminate_zeros()
    compressed.sort_indices()
    rows, columns = compressed.shape
    pattern = ca.Sparsity(rows, columns, compressed.indptr.tolist(), compressed.indices.tolist())
    return ca.DM(pattern, compressed.data.tolist())


def _block_diagonal(function: ca.Function, count: int, *arguments: Any) -> ca.MX:
    """Evaluate a matrix at every node, and set the results along a diagonal."""
    pattern = ca.diagcat(*[function.sparsity_out(0)] * count)
    return ca.sparsity_cast(function.map(count)(*arguments), pattern)


class Program:
    """The program of one policy on one mesh, with or without pelicans."""

    def __init__(
        self, policy: Policy, pelicans: bool, horizon: int, lag: int, intervals_per_year: int
    ) -> None:
        self.structure = (policy, pelicans, horizon, lag, intervals_per_year)
        self.mesh = radau_mesh(horizon, lag, intervals_per_year)
        self.managed = managed_stocks(policy)
        self.states = len(State._fields) - (not pelicans)
        self.width = self.states + len(self.managed)
        """Unknowns at each node."""
        self._node = _node(policy, self.states)
        self.problem, self.derivatives = self._transcribe()

    def numbers(
        self, parameters: Parameters, variability: Variability, initial: Floats, money: float
    ) -> Floats:
        """Return the program's parameters for one case. The objective is -NPV over `money`."""
        times = self.mesh.times
        weights = self.mesh.weights * equations.discount(parameters.discount_rate, times) / money
        forcing = np.column_stack([equations.relative_recruitment(variability, times), weights])
        (constants,) = evaluate(self._node.constants, parameter_vector(parameters))
        scaled = initial / equations.typical_state(parameters)
        return np.concatenate([scaled[: self.states], forcing.ravel(), constants.ravel()])

    def _placements(self) -> tuple[Any, Any]:
        """Map the initial state and the unknowns to every node's inputs, and to its slopes."""
        count, states, width = len(self.mesh.times), self.states, self.width
        own = np.delete(np.eye(states + width), np.s_[states : 2 * states], axis=1)
        past = np.zeros_like(own)
        past[states : 2 * states, :states] = np.eye(states)
        inputs = sparse.kron(sparse.eye_array(count, count + 1, k=1), own, "csc")
        inputs += sparse.kron(self.mesh.delay, past, "csc")
        return inputs, sparse.kron(self.mesh.slope, np.eye(states, width), "csc")

    def _transcribe(self) -> tuple[dict[str, Any], dict[str, ca.Function]]:
        node, count, states, width = self._node, len(self.mesh.times), self.states, self.width
        x = ca.MX.sym("x", count * width)
        p = ca.MX.sym("p", states + 3 * count + node.constants.size1_out(0))
        initial, forcing, constants = ca.vertsplit(p, [0, states, states + 3 * count, p.numel()])
        placements = self._placements()
        to_inputs, to_slopes = (_constant(matrix[:, width:]) for matrix in placements)
        inputs, slopes = (
            ca.densify(matrix @ x + _constant(whole[:, :states]) @ initial)
            for matrix, whole in zip((to_inputs, to_slopes), placements, strict=True)
        )
        arguments = (ca.reshape(inputs, -1, count), ca.reshape(forcing, 3, count), constants)
        change, _ = node.values.map(count)(*arguments)
        loss, gradient = node.gradient.map(count)(*arguments)
        f, g = ca.sum2(loss), ca.vec(change) - slopes
        jacobian = _block_diagonal(node.jacobian, count, *arguments) @ to_inputs - to_slopes
        lam_f, lam_g = ca.MX.sym("lam_f"), ca.MX.sym("lam_g", g.numel())
        multipliers = ca.vertcat(ca.reshape(lam_g, states, count), ca.repmat(lam_f, 1, count))
        curvature = _block_diagonal(node.hessian, count, *arguments, multipliers)
        hessian = ca.triu(to_inputs.T @ (curvature @ to_inputs))
        return {"x": x, "p": p, "f": f, "g": g}, {
            "grad_f": ca.Function(
                "grad_f", [x, p], [f, ca.densify(to_inputs.T @ ca.vec(gradient))]
            ),
            "jac_g": ca.Function("jac_g", [x, p], [g, jacobian]),
            "hess_lag": ca.Function("hess_lag", [x, p, lam_f, lam_g], [hessian]),
        }
