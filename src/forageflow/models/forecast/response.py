"""The best response to a forecast, and what the forecast is worth."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from forageflow.errors import InputError, suggestion
from forageflow.models.forecast.fishery import Fishery
from forageflow.models.forecast.fitting import Fit, Fitter
from forageflow.models.forecast.known_optimum import optimal_harvest
from forageflow.models.forecast.parameters import (
    ALL_POLICIES,
    POLICIES,
    LogisticStock,
    Manager,
    Stock,
)
from forageflow.models.forecast.paths import Entropy, Paths, draw_paths, standard_error
from forageflow.models.forecast.sureness import Sureness, sureness
from forageflow.support.arrays import Floats


@dataclass(frozen=True)
class ForecastResponse:
    """One policy's best rule, chosen on training paths and scored on as many fresh ones."""

    policy: str
    response: float
    """λ: the share by which the quota changes when a shock is forecast."""
    response_se: float
    response_low: float
    response_high: float
    """With `response_low`, the responses that do as well, to within Monte Carlo error."""
    identified: bool
    """Whether that range is narrow."""
    forecast_value: float
    """The gain over the best rule with λ = 0, as a share of its harvest, on the fresh paths. With
    risk aversion both are certainty equivalents."""
    forecast_value_se: float
    training_value: float
    """The same on the training paths, where it cannot be negative."""
    objective: float
    """Mean discounted utility on the fresh paths. For a risk-neutral manager, it is harvest."""
    objective_se: float
    training_objective: float
    training_objective_without: float
    """That of the best rule with λ = 0."""
    shortfall: float
    """How far `objective` is below the known optimum, as a share of it. NaN if none is known."""
    shortfall_se: float
    intercept: float
    """φ, in the stock's unit of biomass."""
    slopes: tuple[float, ...]
    """γ for each age."""
    threshold: float = 0.0
    """θ of a ramped rule, in the stock's unit of biomass. Other rules have no ramp."""


def forecast_responses(
    stock: Stock,
    manager: Manager,
    policies: Sequence[str] = POLICIES,
    samples: int = 100_000,
    entropy: Entropy = (0,),
) -> list[ForecastResponse]:
    """Optimise and score each policy. A policy's result is the same whichever others are asked."""
    for policy in policies:
        if policy not in ALL_POLICIES:
            hint = suggestion(policy, ALL_POLICIES)
            raise InputError(f"There is no policy named {policy!r}.{hint}")
    training = draw_paths(stock, manager, samples, (*entropy, 0))
    fitter = Fitter(Fishery(stock, manager), training)
    fits = [(fitter.fit(policy, True), fitter.fit(policy, False)) for policy in policies]
    fresh = draw_paths(stock, manager, samples, (*entropy, 1))
    optimum = None
    if isinstance(stock, LogisticStock) and manager.sigma == manager.risk_aversion == 0:
        optimum = optimal_harvest(stock, manager, fresh)
    return [_scored(fit, blind, sureness(fit, training), fresh, optimum) for fit, blind in fits]


def _ratio(top: Floats, bottom: Floats) -> tuple[float, float]:
    """Return the ratio of two means over the same paths, and its standard error."""
    ratio = top.mean() / bottom.mean()
    return float(ratio), standard_error(top - ratio * bottom) / float(bottom.mean())


def _scored(
    fit: Fit, blind: Fit, sure: Sureness, fresh: Paths, optimum: Floats | None
) -> ForecastResponse:
    fishery = fit.family.fishery
    informed, without = fishery.totals(np.array([fit.rule, blind.rule]), fresh).astype(float)
    gain, gain_error = _ratio(informed, without)
    reached, reached_error = (np.nan, np.nan) if optimum is None else _ratio(informed, optimum)
    unit, root = fishery.scale**fishery.power, 1 / fishery.power
    first = fishery.scale * float(fit.rule[0])
    return ForecastResponse(
        policy=fit.family.policy,
        response=float(fit.rule[-1]),
        response_se=sure.error,
        response_low=sure.low,
        response_high=sure.high,
        identified=sure.identified,
        forecast_value=gain**root - 1,
        forecast_value_se=root * gain ** (root - 1) * gain_error,
        training_value=float(fit.position.value / blind.position.value) ** root - 1,
        objective=unit * float(informed.mean()),
        objective_se=unit * standard_error(informed),
        training_objective=unit * float(fit.position.value),
        training_objective_without=unit * float(blind.position.value),
        shortfall=1 - reached,
        shortfall_se=reached_error,
        intercept=0.0 if fishery.ramped else first,
        slopes=tuple(fit.rule[1:-1].tolist()),
        threshold=first if fishery.ramped else 0.0,
    )
