"""What a fit found: its parameters, its scores, each series beside it, and its forecasts."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.dynamics import read_setup
from forageflow.analyses.dynamics_plan import BEST, DRAWS
from forageflow.analyses.fit.fitting import BestFit, history_of
from forageflow.analyses.fit.rows import read_best
from forageflow.analyses.fit.settings import FitSettings
from forageflow.analyses.inputs import Inputs
from forageflow.ensemble.store import column_matrix
from forageflow.errors import SolverError
from forageflow.foodweb.forcing import MONTHS
from forageflow.models.fit.estimate import forecast_skill
from forageflow.models.fit.observations import aicc
from forageflow.models.fit.problem import History
from forageflow.support.arrays import Floats

_Z95 = 1.959964
_INFORMED = 0.8
"""The data inform a parameter if its standard error is below this share of its prior's."""


@dataclass(frozen=True, eq=False)
class Refits:
    """The draws, with a row for each."""

    shifts: Floats
    errors: Floats
    converged: Floats


def parameter_table(
    history: History, spread: float, fit: BestFit | None, shifts: Floats | None
) -> pd.DataFrame:
    """Give each parameter beside its prior. With no draws, intervals are the linear ones."""
    own = history.parameters
    estimated = np.isin(np.arange(len(own)), fit.best.objective.free if fit else [])
    prior, zero = np.where(estimated, own.prior, spread), np.zeros(len(own))
    if shifts is not None:
        low, high = np.quantile(shifts, [0.025, 0.975], axis=0)
    else:
        assert fit is not None
        low, high = np.where(estimated, fit.doubt[1:], [-_Z95 * prior, _Z95 * prior])
    columns = {
        "estimate": fit.best.solution.shifts if fit else zero,
        **{"q025": low, "q975": high, "start": zero},
        **{"prior_q025": -_Z95 * prior, "prior_q975": _Z95 * prior},
    }
    return pd.DataFrame(
        {"quantity": own.quantities, "name": pd.Series(own.names, dtype=str)}
        | {key: own.values(values) for key, values in columns.items()}
        | {"estimated": estimated, "informed": estimated & bool(fit)}
        | ({"informed": fit.doubt[0] < _INFORMED * prior} if fit else {})
    )


def _scores(history: History, fit: BestFit, first: Floats, refits: Refits | None) -> pd.DataFrame:
    points, solution, count = history.points, fit.best.solution, len(fit.best.objective.free)
    before, after = (points.sum_of_squares(z).item() for z in (first, solution.errors))
    scores = {
        "sum_of_squares": (after, before),
        "points": (len(points), len(points)),
        "aicc": (aicc(after, len(points), count), aicc(before, len(points), 0)),
        "parameters": (count, 0),
        "converged": (solution.converged, np.nan),
        "forecast_skill": (forecast_skill(points, fit.forecast), np.nan),
    }
    if refits:
        scores["draws"] = len(refits.shifts), np.nan
        scores["draws_converged"] = refits.converged.sum(), np.nan
    table = pd.DataFrame(list(scores.values()), columns=["estimate", "start"], dtype=float)
    return table.assign(quantity=list(scores))[["quantity", "estimate", "start"]]


def _series(history: History, fit: BestFit, first: Floats, refits: Refits | None) -> pd.DataFrame:
    """Predictions are on each series' own scale."""
    points, data = history.points, history.simulator.series

    def predicted(z: Floats) -> Floats:
        return points.value * np.exp(points.scales(z, fit.best.objective.precision + 1e-300) - z)

    unknown = np.full((2, len(points)), np.nan)
    band = np.quantile(predicted(refits.errors), [0.025, 0.975], axis=0) if refits else unknown
    own = [data.series[number] for number in points.series]
    return pd.DataFrame(
        {
            "number": points.series + 1,
            "series": [each.name for each in own],
            "group": [each.group for each in own],
            "kind": [each.kind.name.lower() for each in own],
            "year": data.first_year + points.month // MONTHS,
            "month": points.month % MONTHS + 1,
            "weight": points.weight,
            "observed": points.value,
            "start": predicted(first),
            "fitted": predicted(fit.best.solution.errors),
            "q025": band[0],
            "q975": band[1],
        }
    )


def _forecast(series: pd.DataFrame, errors: Floats) -> pd.DataFrame:
    """Give the root mean square of each series' log errors, in the years that were held out."""
    squares = series.assign(model=errors[0] ** 2, no_change=errors[1] ** 2).dropna(subset="model")
    grouped = squares.groupby(["number", "series", "group", "kind", "weight"], sort=False)
    table = (grouped[["model", "no_change"]].mean() ** 0.5).assign(points=grouped.size())
    return table.reset_index()


def fit_tables(
    history: History, spread: float, fit: BestFit, refits: Refits | None
) -> dict[str, pd.DataFrame]:
    """Make every table of a fit to series."""
    parameters, simulator = history.parameters, history.simulator
    first = history.errors(np.zeros((1, len(parameters))))[0]
    series = _series(history, fit, first, refits)
    links = pd.DataFrame(simulator.links, columns=["prey", "predator"]).assign(
        vulnerability=parameters.tuning(fit.best.solution.shifts[None]).vulnerabilities[0]
    )
    return {
        "fit_parameters": parameter_table(history, spread, fit, refits.shifts if refits else None),
        "fit_scores": _scores(history, fit, first, refits),
        "fit_series": series,
        "fit_forecast": _forecast(series, fit.forecast),
        "fitted_vulnerabilities": links[simulator.prey < len(history.web.names)].reset_index(
            drop=True
        ),
    }


def tables(settings: Mapping[str, Any], inputs: Inputs) -> dict[str, pd.DataFrame]:
    """Summarise a study's fit, or its prior."""
    setup, own, draws = (
        read_setup(settings, inputs),
        FitSettings.among(settings),
        inputs.batches[DRAWS],
    )
    history = history_of(inputs.web, setup, own)

    def matrix(column: str) -> Floats:
        if not (parts := [column_matrix(table[column]) for table in draws.tables([column])]):
            raise SolverError(f"No draw could be fitted: {draws.failures()['reason'][0]}")
        return np.concatenate(parts)

    if not setup.series:
        return {
            "fit_parameters": parameter_table(history, own.prior_spread, None, matrix("shifts"))
        }
    fit = read_best(inputs.batches[BEST])
    refits = Refits(matrix("shifts"), matrix("errors"), matrix("converged"))
    return fit_tables(history, own.prior_spread, fit, refits)
