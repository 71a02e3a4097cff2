"""Fitting one web, as a study, the command and a Python program all do."""

from dataclasses import dataclass, replace

import numpy as np

from forageflow.analyses.fit.settings import FitSettings
from forageflow.ensemble.seeds import stream
from forageflow.foodweb.feeding import Feeding
from forageflow.foodweb.web import BalancedWeb
from forageflow.models.ecosim.projection import Setup
from forageflow.models.fit.estimate import (
    HELD_OUT_YEARS,
    Best,
    Effort,
    best_fit,
    forecast_errors,
    forecast_skill,
    refit,
)
from forageflow.models.fit.observations import Points
from forageflow.models.fit.parameters import Choice
from forageflow.models.fit.problem import History, Solution
from forageflow.support.arrays import Floats
from forageflow.support.marks import caveat


@dataclass(frozen=True, eq=False)
class BestFit:
    """The fit of the base web."""

    best: Best
    doubt: Floats
    """(3, parameters): as `best_fit` gives it."""
    forecast: Floats
    """(2, points): as `forecast_errors` gives them."""


def history_of(
    web: BalancedWeb, setup: Setup, settings: FitSettings, points: Points | None = None
) -> History:
    """Set a web up to be fitted."""
    if settings.start == "default":
        scenario = setup.scenario and replace(setup.scenario, vulnerabilities={})
        setup = replace(setup, scenario=scenario, feeding=Feeding(handling=setup.feeding.handling))
    keys = ("estimate", "predators", "prey", "mortality", "production_knots")
    return History(web, setup, Choice(**{key: getattr(settings, key) for key in keys}), points)


def fit_base(history: History, settings: FitSettings, seed: int) -> BestFit:
    """Find the best fit and test its forecasts. What a user must know of it is a caveat."""
    effort = Effort(settings.starts, settings.max_steps, settings.max_parameters, settings.stepwise)
    best, doubt = best_fit(history, effort, stream(seed, "fit", "best"))
    if not best.solution.converged:
        caveat(f"a fit that did not converge in {settings.max_steps} steps")
    once, rng = replace(effort, starts=1), stream(seed, "fit", "forecast")
    forecast = forecast_errors(history, best.objective.free, once, rng)
    if forecast_skill(history.points, forecast) <= 0:
        caveat(f'a model that forecasts its last {HELD_OUT_YEARS} years no better than "no change"')
    return BestFit(best, doubt, forecast)


def fit_draw(history: History, best: Best, settings: FitSettings, seed: int, case: int) -> Solution:
    """Refit one draw, with random numbers of its own."""
    rng = stream(seed, "fit", "draw", case)
    return refit(history, best, settings.prior_spread, settings.max_steps, rng)


def prior_draw(history: History, settings: FitSettings, seed: int, case: int) -> Floats:
    """Draw the shifts of a web that has no series."""
    normal = stream(seed, "fit", "prior", case).normal(size=len(history.parameters))
    return np.asarray(settings.prior_spread * normal)
