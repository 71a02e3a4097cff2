"""One attempt at an optimum: IPOPT proposes a plan, and the simulator has to confirm it."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
from scipy.interpolate import PchipInterpolator

from forageflow.errors import SolverError
from forageflow.models.control.axes import STOCKS, Policy, Variability, managed_stocks
from forageflow.models.control.equations import discount, typical_state
from forageflow.models.control.integrator import Plan, Trajectory
from forageflow.models.control.ipopt import Mode, Point, kept_program, run_ipopt
from forageflow.models.control.parameters import Parameters
from forageflow.models.control.simulate import initial_state, simulate
from forageflow.models.control.transcription import Program
from forageflow.support.arrays import Floats

_REPLAY_TOLERANCE = 5e-4
"""The largest relative gap between IPOPT's NPV and the replay's that is accepted."""
_FLOOR_CORRECTIONS = 6
_OBJECTIVE_SIZE = 50.0
"""About how large the scaled objective is, which keeps its gradient at a node near 1."""
_FAINTEST_WEIGHT = 0.01
"""The objective is magnified until the horizon's discount factor is at least this. IPOPT would
otherwise stop before the last years, which set the final pelicans, had converged."""


@dataclass(frozen=True, eq=False)
class Start:
    """A point of a program to start from."""

    program: Program
    point: Point
    correction: float = 0.0
    """What to add to the floor so that the replay, and not the program, sits on it."""


@dataclass(frozen=True, eq=False)
class Optimum:
    """The answer to one case. Only the status `ok` has a trajectory."""

    status: Literal["ok", "floor_infeasible", "failed"]
    floor: float
    """The fewest pelicans allowed at any time. 0 without a floor."""
    reason: str = ""
    trajectory: Trajectory | None = None
    """The simulator's replay of `plan`."""
    plan: Plan | None = None
    """The optimal fishing mortality as a function of time."""
    floor_binds: bool = False
    replay_error: float = np.nan
    """The relative gap between the optimiser's NPV and the simulator's."""
    solver_status: str = ""
    """IPOPT's last word, or nothing if the answer needed no solve."""
    iterations: int = 0
    """Of IPOPT, over all attempts."""
    attempts: int = 0
    """How many starts were tried."""
    restart: Start | None = field(default=None, repr=False)


@dataclass(frozen=True, eq=False)
class Optimiser:
    """What all attempts on one policy and one set of parameters share."""

    parameters: Parameters
    variability: Variability
    policy: Policy

    def program(self, pelicans: bool, intervals_per_year: int) -> Program:
        """Return the program on one mesh. It needs pelicans only if they have a floor."""
        horizon, lag = self.parameters.horizon, self.parameters.lag
        return kept_program(self.policy, pelicans, horizon, lag, intervals_per_year)

    def replay(self, plan: Plan) -> Trajectory:
        """Simulate a plan."""
        return simulate(self.parameters, self.variability, self.policy, plan)

    def start_from(self, program: Program, run: Trajectory) -> Start:
        """Take a simulated run as the start of a program."""
        states = (run.states / self._scale).T[: program.states]
        columns = [*states, *run.fishing_mortality.T[program.managed]]
        unknowns = [np.interp(program.mesh.times, run.times, column) for column in columns]
        return Start(program, Point(np.column_stack(unknowns)))

    def attempt(self, mode: Mode, start: Start, floor: float, slack: float) -> Optimum:
        """Solve from one start. With a floor, the replay must end up at most `slack` above it."""
        program, point, correction = start.program, start.point, start.correction
        initial = initial_state(self.parameters)
        last = discount(self.parameters.discount_rate, program.mesh.times)[-1]
        unit = self._money * min(1.0, last / _FAINTEST_WEIGHT)
        numbers = program.numbers(self.parameters, self.variability, initial, unit)
        lower = np.append(np.full(program.states, -np.inf), np.zeros(len(program.managed)))
        pelican, result = program.states - 1, Optimum("failed", floor)
        for _ in range(_FLOOR_CORRECTIONS):
            if floor:
                lower[pelican] = (floor + slack / 2 + correction) / self._scale[-1]
            run = run_ipopt(program, mode, numbers, lower, point)
            iterations = result.iterations + run.iterations
            result = replace(result, solver_status=run.status, iterations=iterations)
            if run.status != "Solve_Succeeded":
                return replace(result, reason=f"IPOPT stopped with {run.status}.")
            mode, point, plan = "warm", run.point, self._plan(program, run.point, unit)
            try:
                replay, error = self._confirm(plan, -run.objective * unit)
            except SolverError as fault:
                return replace(result, reason=str(fault))
            fewest = replay.pelican_minimum
            if not floor or 0 <= fewest - floor <= slack:
                found = replace(result, status="ok", trajectory=replay, plan=plan)
                restart = Start(program, point, correction)
                return replace(found, floor_binds=floor > 0, replay_error=error, restart=restart)
            correction = point.unknowns[:, pelican].min() * self._scale[-1] - fewest
        return replace(result, reason="The replayed pelicans do not settle on the floor.")

    def _plan(self, program: Program, point: Point, unit: float) -> Plan:
        """Join the nodes by a shape-preserving cubic, and cut it off at zero.

        Profit is quadratic in F, so at a closed node the bound's multiplier gives the negative F
        that the manager would choose if it were allowed. That curve is smooth, and crosses zero
        where the closure really begins and ends. One through F itself reaches zero only at a node.
        """
        mesh, controls = program.mesh, np.s_[:, program.states :]
        stocks = [getattr(self.parameters, STOCKS[i]) for i in program.managed]
        weights = mesh.weights * discount(self.parameters.discount_rate, mesh.times) / unit
        curvature = np.outer(weights, [2 * s.quadratic_cost / s.catchability**2 for s in stocks])
        wanted = np.zeros((len(mesh.times), len(STOCKS)))
        wanted[:, program.managed] = (
            point.unknowns[controls] + np.asarray(point.bound_multipliers)[controls] / curvature
        )
        curve = PchipInterpolator(mesh.times, wanted)
        return lambda times: np.maximum(curve(times), 0)

    def _confirm(self, plan: Plan, npv: float) -> tuple[Trajectory, float]:
        """Replay a plan that is said to earn `npv`, and return the run and the relative gap."""
        replay = self.replay(plan)
        error = abs(replay.npv - npv) / max(abs(replay.npv), self._money)
        if error > _REPLAY_TOLERANCE:
            raise SolverError(f"The replayed NPV differs from the optimiser's by {error:.2%}.")
        return replay, error

    @cached_property
    def _scale(self) -> Floats:
        return np.array(typical_state(self.parameters))

    @cached_property
    def _money(self) -> float:
        """The unit of the objective, from the revenue and the cost of a fishing mortality of 1."""
        stocks = {i: getattr(self.parameters, STOCKS[i]) for i in managed_stocks(self.policy)}
        worth = sum(
            stock.price * self._scale[i] + stock.quadratic_cost / stock.catchability**2
            for i, stock in stocks.items()
        )
        return float(worth) / _OBJECTIVE_SIZE
