"""One run of IPOPT on a program that is kept for the life of the process."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

import casadi as ca
import numpy as np

from forageflow.models.control.symbolic import call
from forageflow.models.control.transcription import Program
from forageflow.support.arrays import Floats

Mode = Literal["warm", "cold", "careful"]

_COMMON = {
    "compl_inf_tol": 1e-6,
    "print_level": 0,
    "sb": "yes",
    "tol": 1e-6,
    "acceptable_iter": 0,
    "option_file_name": "",
}
# The program is already scaled and well conditioned, so IPOPT's safeguards only cost time.
_FAST = {
    "constr_mult_init_max": 0,
    "fast_step_computation": "yes",
    "min_refinement_steps": 0,
    "mu_oracle": "loqo",
    "mu_strategy": "adaptive",
    "mumps_mem_percent": 50,
    "mumps_permuting_scaling": 0,
    "mumps_pivot_order": 0,
    "mumps_pivtol": 1e-10,
    "mumps_scaling": 0,
    "nlp_scaling_method": "none",
}
_OPTIONS: dict[Mode, dict[str, Any]] = {
    "warm": {
        **_FAST,
        "max_iter": 30,
        "warm_start_init_point": "yes",
        "warm_start_bound_push": 1e-6,
        "warm_start_mult_bound_push": 1e-6,
    },
    "cold": {**_FAST, "max_iter": 60},
    "careful": {"max_iter": 300},
}


@dataclass(frozen=True, eq=False)
class Point:
    """Unknowns and their multipliers, with a row for each node."""

    unknowns: Floats
    bound_multipliers: Floats | float = 0.0
    equation_multipliers: Floats | float = 0.0


@dataclass(frozen=True, eq=False)
class Run:
    """Where IPOPT stopped, and why."""

    point: Point
    objective: float
    status: str
    iterations: int


kept_program = lru_cache(maxsize=32)(Program)
"""Builds a program, or returns the same one if it was built before."""


@lru_cache(maxsize=64)
def _solver(program: Program, mode: Mode) -> ca.Function:
    options: dict[str, Any] = {
        **program.derivatives,
        "calc_lam_p": False,
        "no_nlp_grad": True,
        "print_time": False,
        "show_eval_warnings": False,
        "ipopt": {**_COMMON, **_OPTIONS[mode]},
    }
    return ca.nlpsol("harvest", "ipopt", program.problem, options)


def run_ipopt(program: Program, mode: Mode, numbers: Floats, lower: Floats, start: Point) -> Run:
    """Solve from `start`, with the bounds `lower` on the unknowns at every node."""
    solver = _solver(program, mode)
    nodes = len(program.mesh.times)
    arguments: dict[str, Any] = {
        "x0": start.unknowns,
        "p": numbers,
        "lbx": np.tile(lower, nodes),
        "ubx": np.inf,
        "lbg": 0.0,
        "ubg": 0.0,
        "lam_x0": start.bound_multipliers,
        "lam_g0": start.equation_multipliers,
    }
    outputs, stats = call(
        solver,
        [
            np.broadcast_to(np.ravel(arguments[name]), solver.nnz_in(name))
            for name in solver.name_in()
        ],
    )
    result = dict(zip(solver.name_out(), outputs, strict=True))
    point = Point(*(result[name].reshape(nodes, -1) for name in ("x", "lam_x", "lam_g")))
    return Run(point, result["f"].item(), stats["return_status"], stats["iter_count"])
