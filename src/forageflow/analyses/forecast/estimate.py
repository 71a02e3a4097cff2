"""The best response to a forecast, and its value, for a single question or a notebook."""

from collections.abc import Mapping, Sequence
from itertools import chain, product
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.forecast.origin import origin_marks
from forageflow.analyses.forecast.scenarios import marks
from forageflow.analyses.forecast.settings import BASE, AgeStructuredSensitivity, ForecastSettings
from forageflow.analyses.forecast.solve import cell_rows
from forageflow.errors import InputError
from forageflow.models.forecast.parameters import (
    Horizon,
    LogisticHabitat,
    LogisticStock,
    Manager,
    Stock,
)
from forageflow.support.marks import with_marks
from forageflow.support.names import find_name

_RESULTS = [
    *("response", "forecast_value", "response_se", "forecast_value_se"),
    *("response_low", "response_high", "identified", "training_value"),
]
_REPLACED = ("logistic.growth", "logistic.sigma", "age_structured.sigma")


def _given(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _logistic(settings: ForecastSettings, growth: list[float], shock: float | None) -> list[Stock]:
    if not settings.logistic:
        raise InputError("The config leaves that kind of fishery out of `forecast`.")
    habitat = settings.logistic.model_dump(include=set(LogisticHabitat.model_fields))
    habitat |= _given(shock_size=shock)
    return [LogisticStock.checked(habitat | {"growth": r}, "The stock") for r in growth]


def _age_structured(settings: ForecastSettings, name: str, factor: float | None) -> list[Stock]:
    if not settings.age_structured:
        raise InputError("The config leaves that kind of fishery out of `forecast`.")
    stocks = settings.age_structured.stocks
    stock = stocks[find_name(name, [stock.name for stock in stocks], "stock")]
    change = AgeStructuredSensitivity.checked(_given(recruitment_factor=factor), "The stock")
    return [stock.with_recruitment(change.recruitment_factor)]


def estimate_forecast_value(
    policy: str | Sequence[str],
    sigma: float | Sequence[float],
    *,
    growth: float | Sequence[float] | None = None,
    stock: str | None = None,
    samples: int | None = None,
    accuracy: float | None = None,
    shock_size: float | None = None,
    recruitment_factor: float | None = None,
    risk_aversion: float | None = None,
    seed: int = 0,
    settings: Mapping[str, Any] | ForecastSettings | None = None,
) -> pd.DataFrame:
    """Return the table of `forageflow forecast`: a row for each stock, σ and policy.

    Give the `growth` of a logistic stock, or the name of an age-structured `stock`. `settings`
    holds keys of the `forecast` section of a config. The command's notes are in `assumptions`.
    """
    if not isinstance(settings, ForecastSettings):
        settings = ForecastSettings.checked(dict(settings or {}), "The settings")
    if seed < 0:
        raise InputError(f"The seed must not be below 0 (got {seed}).")
    if growth is not None and stock is None and recruitment_factor is None:
        fishery, label = "logistic", "growth"
        stocks = _logistic(settings, np.ravel(growth).tolist(), shock_size)
    elif stock is not None and growth is None and shock_size is None:
        fishery, label = "age_structured", "stock"
        stocks = _age_structured(settings, stock, recruitment_factor)
    else:
        raise InputError(
            "Give either growth, which may have a shock_size, or stock, which may have a "
            "recruitment_factor."
        )
    policies = [policy] if isinstance(policy, str) else list(policy)
    outlook = settings.model_dump(include=set(Horizon.model_fields))
    outlook |= _given(accuracy=accuracy, risk_aversion=risk_aversion)
    sigmas = np.ravel(sigma).tolist()
    managers = [Manager.checked(outlook | {"sigma": s}, "The manager") for s in sigmas]
    if not (stocks and managers and policies):
        raise InputError("Give at least one policy, one sigma and one stock.")
    sizes = {"samples": settings.samples, "seed": seed} | _given(samples=samples)
    table = pd.DataFrame(
        row
        for each, manager in product(stocks, managers)
        for row in cell_rows(each, manager, policies, **sizes)
    )
    origins = [origin_marks(settings, *case) for case in product(stocks, policies)]
    notes = list(dict.fromkeys(chain(*origins, marks(settings, fishery, BASE, without=_REPLACED))))
    if not table.identified.all():
        notes.append("where the response is not identified, any from low to high does as well")
    if (table.forecast_value < 0).any():
        notes.append("a negative value on fresh paths means that the gain is lost in the noise")
    return with_marks(table[["policy", label, "sigma", *_RESULTS]], notes)
