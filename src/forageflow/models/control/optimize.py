"""The harvest that maximises net present value, with or without a floor under pelicans."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np

from forageflow.errors import InputError, SolverError
from forageflow.models.control.attempt import Optimiser, Optimum, Start
from forageflow.models.control.axes import (
    FLOORS,
    STOCKS,
    VARIABILITY,
    Variability,
    regime_name,
    regime_policy,
    require_known,
)
from forageflow.models.control.integrator import Trajectory, integrate
from forageflow.models.control.ipopt import Mode
from forageflow.models.control.parameters import Parameters
from forageflow.models.control.simulate import initial_state, simulate

_FLOOR_SLACK = 2e-3
"""How far the replay may stay above a binding floor, as a share of what the floor adds."""
_LEAST_SLACK = 1e-6
"""The same, as a share of the floor, for a floor that adds next to nothing."""
_LEAST_RISE = 10 * _LEAST_SLACK
"""A floor that adds less than this share would be overshot by its slack, and so overpriced."""
_FIRST_FISHING = 0.2
_RETRIES = ((2, 0.05), (4, 0.5), (8, 0.2))
"""How much finer each later mesh is, and the even fishing mortality that it starts from."""
_WITHOUT_HALIBUT = np.array([1, 1, 0, 1, 1, 0, 1])


class HarvestProblem:
    """One regime under one set of parameters, to be solved for any pelican floor.

    The default parameters are the California Current's, from Sanchirico and Essington (2021).
    `guide` is a similar problem of the same regime, whose answers are the first starts to try.
    An answer depends on the arguments alone, and not on what was solved before.
    """

    def __init__(
        self,
        regime: str,
        variability: Variability | str = "constant",
        parameters: Parameters | None = None,
        *,
        guide: Self | None = None,
        intervals_per_year: int = 1,
    ) -> None:
        if isinstance(variability, str):
            variability = VARIABILITY[require_known(variability, VARIABILITY, "variability")]
        if intervals_per_year < 1:
            raise InputError(f"intervals_per_year must be at least 1, not {intervals_per_year}.")
        self.regime = regime_name(regime)
        self.variability = variability
        self.parameters = parameters or Parameters()
        self._optimiser = Optimiser(self.parameters, variability, regime_policy(regime))
        self._guide, self._intervals = guide, intervals_per_year
        self._solved: dict[float, Optimum] = {}

    @cached_property
    def closed(self) -> Trajectory:
        """The run in which the regime's own stocks are closed."""
        return simulate(self.parameters, self.variability, regime_policy(self.regime, "closed"))

    def solve(self, psi: float = 0.0) -> Optimum:
        """Keep pelicans above their unconstrained final number plus `psi` of what closure adds.

        `psi` = 0 is no floor at all. Look at the answer's `status`: a failure is not raised.
        """
        if not 0 <= psi < np.inf:
            raise InputError(f"psi must be a number of at least 0, not {psi}.")
        if psi not in self._solved:
            try:
                self._solved[psi] = self._with_floor(psi) if psi else self._search(0.0, 0.0, 0.0)
            except SolverError as error:
                self._solved[psi] = Optimum("failed", np.nan, str(error))
        return self._solved[psi]

    def _with_floor(self, psi: float) -> Optimum:
        free = self.solve()
        if free.trajectory is None:
            raise SolverError(f"A floor needs the optimum without one. {free.reason}")
        pelicans, fewest = free.trajectory.pelicans, free.trajectory.pelican_minimum
        floor = float((1 - psi) * pelicans[-1] + psi * self.closed.pelicans[-1])
        if fewest >= floor:
            return replace(free, floor=floor, iterations=0, attempts=0)
        if floor - fewest < _LEAST_RISE * floor:
            reason = f"The floor adds under {_LEAST_RISE:.3%} to pelicans, so it is set aside."
            return replace(free, floor=fewest, reason=reason, iterations=0, attempts=0)
        if floor > pelicans[0]:
            return Optimum("floor_infeasible", floor, "Pelicans start below the floor.")
        slack = max(_FLOOR_SLACK * (floor - fewest), _LEAST_SLACK * floor)
        best, most = self._best_fed, self._best_fed.pelican_minimum
        if (np.interp(free.trajectory.times, best.times, best.pelicans) < pelicans - slack).any():
            return self._search(psi, floor, slack)
        if most < floor:
            reason = f"Pelicans fall to {most:.6g} even with the most prey possible."
            return Optimum("floor_infeasible", floor, reason)
        if best.pelicans[-1] == floor and self._only_closure_feeds_best:
            return Optimum("ok", floor, trajectory=self.closed, floor_binds=True, replay_error=0.0)
        return self._search(psi, floor, min(slack, max(most - floor, _LEAST_SLACK * floor)))

    @cached_property
    def _best_fed(self) -> Trajectory:
        """The run with managed forage closed and managed halibut gone.

        It bounds what a manager can do for pelicans, unless more of one prey does them harm.
        """
        if "H" not in self.regime:
            return self.closed
        initial = initial_state(self.parameters) * _WITHOUT_HALIBUT
        policy = regime_policy(self.regime, "closed")
        return integrate(self.parameters, self.variability, policy, initial)

    @property
    def _only_closure_feeds_best(self) -> bool:
        """Whether any fishing at any time leaves fewer pelicans at the end than closure does."""
        return "H" not in self.regime and self.parameters.pelican.survival.shoulder > 0

    def _search(self, psi: float, floor: float, slack: float) -> Optimum:
        """Try each start until one gives an answer that the replay confirms."""
        tried = []
        for mode, start in self._starts(psi):
            outcome = self._optimiser.attempt(mode, start, floor, slack)
            tried.append(outcome)
            refusals = sum(each.solver_status == "Infeasible_Problem_Detected" for each in tried)
            if refusals == 2 and self.closed.pelican_minimum < floor:
                reason = "Closure does not meet the floor, and two starts found no plan that does."
                outcome = replace(outcome, status="floor_infeasible", reason=reason)
            if outcome.status != "failed":
                break
        iterations = sum(each.iterations for each in tried)
        return replace(outcome, iterations=iterations, attempts=len(tried))

    def _starts(self, psi: float) -> Iterator[tuple[Mode, Start]]:
        """Yield the starts to try in turn: warm, then cold, then careful on finer meshes."""
        optimiser = self._optimiser
        first = optimiser.program(psi > 0, self._intervals)
        neighbour = self._neighbour(psi)
        if neighbour is not None and neighbour.program.structure == first.structure:
            yield "warm", neighbour
        free = self.solve().trajectory if psi else None
        yield "cold", optimiser.start_from(first, free or self._even_fishing(_FIRST_FISHING))
        for finer, fishing in _RETRIES:
            program = optimiser.program(psi > 0, finer * self._intervals)
            yield "careful", optimiser.start_from(program, self._even_fishing(fishing))

    def _neighbour(self, psi: float) -> Start | None:
        """Return the guide's answer, or else this problem's at the next lower standard floor."""
        if self._guide is not None:
            return self._guide.solve(psi).restart
        return self.solve(max(rung for rung in FLOORS if rung < psi)).restart if psi else None

    def _even_fishing(self, fishing: float) -> Trajectory:
        return self._optimiser.replay(lambda times: np.full((len(times), len(STOCKS)), fishing))
