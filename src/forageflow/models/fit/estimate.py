"""The best fit of a web, refits that carry its doubt, and a test of its forecasts."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from forageflow.errors import InputError, SolverError
from forageflow.foodweb.forcing import MONTHS
from forageflow.models.fit.noise import Linearised, Noise
from forageflow.models.fit.observations import Points, aicc
from forageflow.models.fit.parameters import VULNERABILITY
from forageflow.models.fit.problem import History, Objective, Solution, search
from forageflow.support.arrays import Bools, Floats, Ints

HELD_OUT_YEARS = 5
_ROUGH, _FINE, _REFIT = 3e-3, 1e-4, 1e-3
"""A search ends when a step gains less than this share of the cost."""
_START_SPREAD = 0.5
"""Further starts are drawn with this share of the prior's spread."""
_LEAST_VARIANCE = 1e-6
_LINEAR_DRAWS = 2000


@dataclass(frozen=True)
class Effort:
    """How the best fit is sought."""

    starts: int = 3
    max_steps: int = 100
    max_parameters: int | None = None
    """Estimate only this many vulnerabilities, those to which the fit is most sensitive."""
    stepwise: bool = False
    """Add them one at a time, and keep the number with the lowest AICc."""


@dataclass(frozen=True, eq=False)
class Best:
    """The optimum, and all that a refit needs to know of it."""

    solution: Solution
    objective: Objective
    noise: Noise


def _precision(points: Points, errors: Floats, used: Bools) -> Floats:
    """Weigh points as EwE does, on the scale of their residuals, unless a spread is given."""
    plain = used & (points.weight > 0) & np.isnan(points.spread)
    squares = points.weight * (errors - points.scales(errors, used.astype(np.float64))) ** 2
    variance = max(squares[plain].mean(), _LEAST_VARIANCE) if plain.any() else 1.0
    return used * points.weight / np.where(np.isnan(points.spread), variance, points.spread**2)


def _from_starts(
    history: History, free: Ints, used: Bools, effort: Effort, rng: np.random.Generator
) -> tuple[Solution, Objective]:
    """Search roughly from each start, and then closely from the best end."""
    points, prior = history.points, history.parameters.prior
    starts = np.zeros((effort.starts if len(free) else 1, len(prior)))
    starts[1:, free] = rng.normal(size=(len(starts) - 1, len(free))) * prior[free] * _START_SPREAD
    errors = history.errors(starts)
    runs = np.flatnonzero(np.isfinite(errors).all(axis=1))
    if not runs.size:
        raise SolverError("The history cannot be run from any of the starting values.")
    objective = Objective(free, _precision(points, errors[runs[0]], used))
    ends = [search(history, objective, start, _ROUGH, effort.max_steps) for start in starts[runs]]
    best = min(ends, key=lambda end: end.cost)
    objective = Objective(free, _precision(points, best.errors, used))
    return search(history, objective, best.shifts, _FINE, effort.max_steps), objective


def _by_sensitivity(history: History) -> Ints:
    """Order the vulnerabilities by how far each moves the predictions, most first."""
    points, own = history.points, np.flatnonzero(history.parameters.quantities == VULNERABILITY)
    errors, slopes = history.slopes(np.zeros(len(history.parameters)), own)
    weighed = Objective(own, _precision(points, np.nan_to_num(errors), np.ones(len(points), bool)))
    return own[np.argsort(-(weighed.standardised(points, slopes) ** 2).sum(axis=1), kind="stable")]


def _choose(history: History, effort: Effort) -> Ints:
    """Pick the parameters to estimate."""
    points, quantities = history.points, history.parameters.quantities
    others = np.flatnonzero(quantities != VULNERABILITY)
    most = len(quantities) if effort.max_parameters is None else effort.max_parameters
    if not effort.stepwise and most >= len(quantities) - len(others):
        return np.arange(len(quantities))
    order = _by_sensitivity(history)[:most]
    if effort.stepwise:
        order = order[: max(len(np.unique(points.series)) - 1 - len(others), 0)]
        shifts, scores = np.zeros(len(quantities)), []
        precision = _precision(points, history.errors(shifts[None])[0], np.ones(len(points), bool))
        for count in range(len(order) + 1):
            free = np.append(order[:count], others)
            end = search(history, Objective(free, precision), shifts, _ROUGH, effort.max_steps)
            shifts = end.shifts
            scores.append(aicc(points.sum_of_squares(end.errors).item(), len(points), len(free)))
        order = order[: np.argmin(np.nan_to_num(scores, nan=np.inf))]
    return np.sort(np.append(order, others))


def best_fit(history: History, effort: Effort, rng: np.random.Generator) -> tuple[Best, Floats]:
    """Fit the web. Also give the standard error and 95% range of each shift, as (3, parameters).

    Those treat the model as linear near its optimum.
    """
    points, prior, free = history.points, history.parameters.prior, _choose(history, effort)
    if len(free) >= (count := int((~points.forced & (points.weight > 0)).sum())) and len(free):
        raise InputError(
            f"There are {len(free)} parameters to estimate, but only {count} observations. "
            "Estimate fewer, by predator or with a limit on their number."
        )
    solution, objective = _from_starts(history, free, np.ones(len(points), bool), effort, rng)
    linear = Linearised(points, objective, history.slopes(solution.shifts, free)[1], prior[free])
    noise = linear.noise(solution.errors)
    centres = rng.normal(size=(_LINEAR_DRAWS, len(free))) * prior[free]
    moves = linear.moves(noise.sample(points, rng, _LINEAR_DRAWS), centres)
    doubt = np.full((3, len(prior)), np.nan)
    reach = np.quantile(np.abs(moves), 0.95, axis=0) if len(free) else 0.0
    doubt[:, free] = moves.std(axis=0), solution.shifts[free] - reach, solution.shifts[free] + reach
    return Best(solution, objective, noise), doubt


def refit(
    history: History, best: Best, spread: float, max_steps: int, rng: np.random.Generator
) -> Solution:
    """Fit a draw of the web to series and priors that are perturbed by their own errors.

    Each vulnerability that is not estimated is drawn with this `spread`, and held. If the history
    cannot be run with those, they are moved back towards their starting values.
    """
    free, prior = best.objective.free, history.parameters.prior
    noise = best.objective.in_logs(best.noise.sample(history.points, rng, 1)[0])
    objective = replace(
        best.objective, noise=noise, centre=rng.normal(size=len(free)) * prior[free]
    )
    held = rng.normal(size=len(prior)) * spread
    held[free] = 0.0
    fitted = best.solution.shifts
    for start in (fitted + held, held, fitted + held / 2, fitted):
        with suppress(SolverError):
            return search(history, objective, start, _REFIT, max_steps)
    raise SolverError("This draw's history cannot be run, even with the best fit's values.")


def forecast_errors(
    history: History, free: Ints, effort: Effort, rng: np.random.Generator
) -> Floats:
    """(2, points): errors in the last years, of a fit without them and of "no change".

    They are NaN for other points, and for all if too little is left to fit.
    """
    points = history.points
    last_year = points.month[~points.forced].max(initial=0) // MONTHS
    early = points.month // MONTHS <= last_year - HELD_OUT_YEARS
    latest = np.maximum.accumulate(np.where(early, np.arange(len(points)), 0))
    tested = ~early & ~points.forced & early[latest] & (points.series[latest] == points.series)
    found = np.full((2, len(points)), np.nan)
    if tested.any() and (early & ~points.forced).sum() > len(free):
        solution, objective = _from_starts(history, free, early, effort, rng)
        model = solution.errors - points.scales(solution.errors, objective.precision)
        found[:, tested] = np.array([model, np.log(points.value / points.value[latest])])[:, tested]
    return found


def forecast_skill(points: Points, errors: Floats) -> float:
    """Return 1 less the model's weighted squared error over that of "no change", or NaN."""
    model, unchanged = np.nansum(points.weight * errors**2, axis=1)
    return float(1 - model / unchanged) if unchanged > 0 else np.nan
