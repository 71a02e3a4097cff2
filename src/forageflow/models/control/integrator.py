"""A delay integrator that shares only the equations with the optimiser.

It is the classical Runge-Kutta method, run one lag at a time. Steps divide the lag, and the past
at the middle of a step comes from the method's own dense output, so the order is 4 throughout.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import casadi as ca
import numpy as np

from forageflow.errors import SolverError
from forageflow.models.control import equations
from forageflow.models.control.axes import Policy, Variability
from forageflow.models.control.equations import State
from forageflow.models.control.parameters import Parameters
from forageflow.models.control.symbolic import (
    evaluate,
    hoist_constants,
    parameter_vector,
    symbolic_parameters,
)
from forageflow.support.arrays import Floats

STEPS_PER_YEAR = 12
"""The coarsest grid. Every finer one halves it."""
_HALVINGS = 7
_TOLERANCE = 3e-3
"""On the local error of the embedded third-order method, relative to each variable's size."""
_SIZE = len(State._fields)

Plan = Callable[[Floats], Floats]
"""Fishing mortality at the given times, with a column for each stock."""


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A run of the model on an even grid of times. Columns follow `STOCKS`."""

    times: Floats
    """In years, from 0 to the horizon."""
    states: Floats
    """A column for each field of `State`."""
    fishing_mortality: Floats
    """F, per year."""
    npv_by_stock: Floats
    """Discounted profit over the horizon, in $/km²."""
    pelican_years: float
    """The integral of pelicans over the horizon."""

    @property
    def biomass(self) -> Floats:
        """In t/km²."""
        return self.states[:, :3]

    @property
    def pelicans(self) -> Floats:
        """The pelican index."""
        return self.states[:, -1]

    @property
    def pelican_minimum(self) -> float:
        """The fewest pelicans at any time. A parabola finds the bottom of a dip between steps."""
        before, at, after = self.pelicans[:-2], self.pelicans[1:-1], self.pelicans[2:]
        dip = (at < before) & (at <= after)
        bottoms = at[dip] - (after - before)[dip] ** 2 / (8 * (after - 2 * at + before)[dip])
        return float(bottoms.min(initial=self.pelicans.min()))

    @property
    def npv(self) -> float:
        """The net present value of all fisheries, in $/km²."""
        return float(self.npv_by_stock.sum())


@cache
def _model(policy: Policy) -> tuple[ca.Function, ca.Function]:
    """Return the change, fishing mortality and profit at one moment, and its constants."""
    now, past = ca.SX.sym("now", _SIZE), ca.SX.sym("past", _SIZE)
    forcing = ca.SX.sym("forcing", 5)
    rates = equations.rates(
        symbolic_parameters()[0],
        policy,
        State(*ca.vertsplit(now)),
        State(*ca.vertsplit(past)),
        forcing[:2],
        forcing[2:],
        equations.ramp,
    )
    flat, symbols, constants = hoist_constants(ca.vcat([x for part in rates for x in part]))
    parts = ca.vertsplit(ca.densify(flat), [0, _SIZE, _SIZE + 3, _SIZE + 6])
    return ca.Function("rates", [now, past, forcing, symbols], parts), constants


@cache
def _stepper(policy: Policy, steps_per_year: int, steps: int) -> ca.Function:
    """Build the function that takes `steps` steps, given the past and the forcing along them."""
    model, _ = _model(policy)
    h = 1 / steps_per_year
    start, constants = ca.SX.sym("start", _SIZE), ca.SX.sym("constants", model.size1_in(3))
    past, forcing = ca.SX.sym("past", _SIZE, 3), ca.SX.sym("forcing", 5, 3)

    def stage(state: Any, moment: int) -> Any:
        return model(state, past[:, moment], forcing[:, moment], constants)

    k1, fishing, profit1 = stage(start, 0)
    k2, _, profit2 = stage(start + h / 2 * k1, 1)
    k3, _, profit3 = stage(start + h / 2 * k2, 1)
    k4, last_fishing, profit4 = stage(start + h * k3, 2)
    end = start + h / 6 * (k1 + 2 * (k2 + k3) + k4)
    middle = start + h / 24 * (5 * k1 + 4 * (k2 + k3) - k4)
    outputs = [
        end,
        ca.vertcat(start, middle, end),
        ca.vertcat(k1, k4),
        ca.vertcat(fishing, last_fishing),
        ca.vertcat(profit1, (profit2 + profit3) / 2, profit4),
    ]
    inputs = [start, ca.vec(past), ca.vec(forcing), constants]
    step = ca.Function("step", inputs, [ca.densify(output) for output in outputs])
    return step.mapaccum(steps, {"base": -1})


def _integrate(
    parameters: Parameters,
    variability: Variability,
    policy: Policy,
    initial: Floats,
    plan: Plan | None,
    steps_per_year: int,
) -> tuple[Trajectory, float]:
    """Return the run at one step size, and the estimate of its largest local error."""
    steps, block = parameters.horizon * steps_per_year, parameters.lag * steps_per_year
    half_times = np.arange(2 * steps + 1) / (2 * steps_per_year)
    planned = np.zeros((len(half_times), 3)) if plan is None else plan(half_times)
    forcing = np.hstack([equations.relative_recruitment(variability, half_times), planned])
    moments = 2 * np.arange(steps)[:, None] + np.arange(3)
    (constants,) = evaluate(_model(policy)[1], parameter_vector(parameters))
    constants = np.tile(constants, (block, 1))
    state, past, blocks = initial, np.tile(initial, (block, 3)), []
    for first in range(0, steps, block):
        count = min(block, steps - first)
        stepper = _stepper(policy, steps_per_year, count)
        ahead = forcing[moments[first : first + count]]
        ends, past, *rest = evaluate(stepper, state, past[:count], ahead, constants[:count])
        state = ends[-1]
        blocks.append((past, *rest))
    states, slopes, fishing, profit = (
        np.concatenate(part).reshape(steps, -1, width)
        for part, width in zip(zip(*blocks, strict=True), (_SIZE, _SIZE, 3, 3), strict=True)
    )
    simpson = np.array([1, 4, 1]) / (6 * steps_per_year)
    weights = simpson * equations.discount(parameters.discount_rate, half_times)[moments]
    trajectory = Trajectory(
        times=half_times[::2],
        states=np.vstack([states[:, 0], state]),
        fishing_mortality=np.vstack([fishing[:, 0], fishing[-1, 1]]),
        npv_by_stock=np.einsum("sm,smi->i", weights, profit),
        pelican_years=float((states[:, :, -1] * simpson).sum()),
    )
    error = np.abs(slopes[:-1, 1] - slopes[1:, 0]).max(axis=0) / (6 * steps_per_year)
    size = np.abs(trajectory.states).max(axis=0)
    return trajectory, float((error / np.where(size == 0, 1, size)).max())


def integrate(
    parameters: Parameters,
    variability: Variability,
    policy: Policy,
    initial: Floats,
    plan: Plan | None = None,
    steps_per_year: int = STEPS_PER_YEAR,
) -> Trajectory:
    """Run the model from `initial`, which is also its past. The step is halved as needed."""
    for halving in range(_HALVINGS + 1):
        with np.errstate(all="ignore"):
            trajectory, error = _integrate(
                parameters, variability, policy, initial, plan, steps_per_year << halving
            )
        if error <= _TOLERANCE and trajectory.states.min() >= 0:
            return trajectory
    raise SolverError(
        f"The model changes too fast to simulate with {steps_per_year << _HALVINGS} steps a year."
    )
