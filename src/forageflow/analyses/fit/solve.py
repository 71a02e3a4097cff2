"""Solving the best fit, or the draws. Each row holds a `Tuning`, for later analyses to run with."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from forageflow.analyses.dynamics import read_setup
from forageflow.analyses.dynamics_plan import BEST
from forageflow.analyses.fit.fitting import BestFit, fit_base, fit_draw, history_of, prior_draw
from forageflow.analyses.fit.rows import read_best, stored
from forageflow.analyses.fit.settings import FitSettings
from forageflow.analyses.inputs import Inputs
from forageflow.ensemble.cases import vector_rows
from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.web import BalancedWeb
from forageflow.models.ecosim.projection import Setup
from forageflow.models.fit.observations import Points
from forageflow.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class Context:
    """What all cases of a batch share."""

    web: BalancedWeb
    setup: Setup
    settings: FitSettings
    seed: int
    points: Points | None = None
    fit: BestFit | None = None
    """For the draws, if there are series."""


def prepare(settings: Mapping[str, Any], inputs: Inputs) -> Context:
    """Read the series and, for the draws, the best fit."""
    given = inputs.web, read_setup(settings, inputs), FitSettings.among(settings)
    if settings["role"] == BEST or not given[1].series:
        return Context(*given, inputs.seed)
    return Context(*given, inputs.seed, history_of(*given).points, read_best(inputs.batches[BEST]))


def _row(context: Context, case: int, web: BalancedWeb) -> dict[str, Floats]:
    settings, seed = context.settings, context.seed
    history = history_of(web, context.setup, settings, context.points)
    if context.fit:
        end = fit_draw(history, context.fit.best, settings, seed, case)
        row = {"shifts": end.shifts, "errors": end.errors, "converged": np.ones(1) * end.converged}
    elif context.setup.series:
        row = stored(fit_base(history, settings, seed))
    else:
        row = {"shifts": prior_draw(history, settings, seed, case)}
    tuning = history.parameters.tuning(row["shifts"][None])
    return row | {key: values[0] for key, values in vars(tuning).items()}


def solve(context: Context, cases: range, draws: WebDraws | None) -> pa.Table:
    """Return a row for each case."""
    draws = draws or WebDraws.of(context.web)
    rows = [_row(context, case, draws.web(row)) for row, case in enumerate(cases)]
    arrays = {key: np.array([row[key] for row in rows]) for key in rows[0]}
    return vector_rows(cases, draws.ids, [""] * len(cases), arrays)
