"""Solving a stock's draws, or its maps."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from forageflow.analyses.dynamics import StudyDynamics, read_dynamics
from forageflow.analyses.inputs import Inputs
from forageflow.analyses.reference_points.draws import shown_rates, solve_stock
from forageflow.analyses.reference_points.maps import predator_map
from forageflow.analyses.reference_points.settings import ReferencePointsSettings
from forageflow.ensemble.cases import vector_rows
from forageflow.foodweb.draws import WebDraws
from forageflow.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class Context:
    """What all cases of a batch share."""

    dynamics: StudyDynamics
    base: WebDraws
    settings: ReferencePointsSettings
    grid: Floats
    mapped: Sequence[str]


def prepare(settings: Mapping[str, Any], inputs: Inputs) -> Context:
    """Read the dynamics, and choose the rates at which curves are given."""
    own, base = ReferencePointsSettings.among(settings), WebDraws.of(inputs.web)
    dynamics = read_dynamics(settings, inputs)
    grid = shown_rates(dynamics.of_base(base), own.forage[0], own)
    return Context(dynamics, base, own, grid, settings.get("mapped", ()))


def solve(context: Context, cases: range, draws: WebDraws | None) -> pa.Table | pd.DataFrame:
    """Return a row for each draw, or for each cell of a map."""
    settings, (name,) = context.settings, context.settings.forage
    if draws is None:
        base = context.dynamics.of_base(context.base)
        maps = (
            predator_map(base, name, each, context.grid, settings.years) for each in context.mapped
        )
        return pd.concat(maps, ignore_index=True).assign(case=np.int64(0), status="ok", reason="")
    projection = context.dynamics.of_draws(cases, draws)
    found, reasons = solve_stock(projection, name, settings, context.grid)
    return vector_rows(cases, draws.ids, reasons, vars(found))
