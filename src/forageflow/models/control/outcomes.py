"""What is reported of a run: its value, its pelicans, its closures and the cost of its floor."""

from typing import Any, NamedTuple

import numpy as np

from forageflow.models.control.axes import STOCKS, managed_stocks, regime_policy
from forageflow.models.control.integrator import Trajectory
from forageflow.models.control.optimize import HarvestProblem
from forageflow.support.arrays import Bools, Floats

_EFFORT_DEPARTURE = 0.01
"""Effort has departed once it differs by this share of the stock's mean unconstrained effort."""
_PELICAN_DEPARTURE = 0.001
"""The same for pelicans, as a share of their unconstrained number at the time."""


class Closure(NamedTuple):
    """A stretch of time in which a stock is not fished."""

    stock: str
    start: float
    end: float
    spans_trough: bool
    """Whether the stock is falling when it starts and rising when it ends."""


def run_outcomes(run: Trajectory) -> dict[str, Any]:
    """Give the values and pelican counts of any run."""
    return {
        "npv": run.npv,
        **{f"npv_{stock}": npv for stock, npv in zip(STOCKS, run.npv_by_stock, strict=True)},
        "pelican_final": run.pelicans[-1],
        "pelican_minimum": run.pelican_minimum,
        "pelican_years": run.pelican_years,
    }


def optimum_outcomes(problem: HarvestProblem, psi: float) -> dict[str, Any]:
    """Solve for one floor and describe the answer. Numbers that it lacks are left out."""
    optimum = problem.solve(psi)
    reported = ("status", "reason", "solver_status", "iterations", "attempts", "replay_error")
    outcomes = {name: getattr(optimum, name) for name in reported}
    outcomes["floor_binds"] = optimum.floor_binds
    if optimum.status != "failed":
        outcomes["pelican_floor"] = optimum.floor
        outcomes["pelican_closed"] = problem.closed.pelicans[-1]
    if optimum.trajectory is not None:
        outcomes |= run_outcomes(optimum.trajectory)
        free = problem.solve().trajectory
        if psi and free is not None:
            outcomes |= floor_cost(free, optimum.trajectory, optimum.floor)
            if optimum.floor_binds:
                outcomes |= _departures(free, optimum.trajectory, problem.regime)
    return outcomes


def floor_cost(free: Trajectory, bound: Trajectory, floor: float) -> dict[str, float]:
    """Compare the optimum under a floor with the one without. A loss of value is positive."""
    loss = 1 - bound.npv / free.npv if free.npv > 0 else np.nan
    gain = bound.pelican_years / free.pelican_years - 1
    return {
        "npv_loss": loss,
        "pelican_years_gain": gain,
        "elasticity": loss / gain if gain > 0 else np.nan,
        "crossing_time": _first(free.times, free.pelicans < floor),
    }


def _departures(free: Trajectory, bound: Trajectory, regime: str) -> dict[str, float]:
    """Give the times when managed effort, and pelicans, first leave their unconstrained paths."""
    managed = managed_stocks(regime_policy(regime))
    before, after = _on_one_grid(free.fishing_mortality, bound.fishing_mortality)
    moved = np.abs(after - before) > _EFFORT_DEPARTURE * before.mean(axis=0)
    few, many = _on_one_grid(free.pelicans, bound.pelicans)
    times = np.linspace(0, free.times[-1], len(few))
    return {
        "effort_departure_time": _first(times, moved[:, managed].any(axis=1)),
        "pelican_departure_time": _first(times, np.abs(many - few) > _PELICAN_DEPARTURE * few),
    }


def _on_one_grid(first: Floats, second: Floats) -> tuple[Floats, Floats]:
    steps = min(len(first), len(second)) - 1
    return thinned(first, steps), thinned(second, steps)


def thinned(values: Floats, steps: int) -> Floats:
    """Keep `steps + 1` evenly spaced rows of a run's array. `steps` must divide its steps."""
    return values[:: (len(values) - 1) // steps]


def _first(times: Floats, happens: Bools) -> float:
    return float(times[happens.argmax()]) if happens.any() else np.nan


def closures(run: Trajectory) -> list[Closure]:
    """List the stretches of at least one step with no fishing, stock by stock."""
    found = []
    for i, stock in enumerate(STOCKS):
        shut = np.pad(run.fishing_mortality[:, i] == 0, 1)
        starts, stops = np.flatnonzero(np.diff(shut)).reshape(-1, 2).T
        growth = np.gradient(run.biomass[:, i])
        for first, last in zip(starts, stops - 1, strict=True):
            if last > first:
                start, end = _edge(run, i, first, -1), _edge(run, i, last, 1)
                found.append(Closure(stock, start, end, growth[first] < 0 < growth[last]))
    return found


def _edge(run: Trajectory, stock: int, closed: int, outward: int) -> float:
    """Place a closure's end between two steps, where the trend of the next two reaches F = 0."""
    near, far = closed + outward, closed + 2 * outward
    if not 0 <= far < len(run.times):
        return float(run.times[closed])
    fishing, further = run.fishing_mortality[[near, far], stock]
    share = fishing / max(further - fishing, fishing)
    return float(run.times[near] + share * (run.times[closed] - run.times[near]))
