"""One case is one cell: a stock at one σ, with a row for each policy."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd

from forageflow.analyses.forecast.cells import Scenario, labels
from forageflow.analyses.inputs import Inputs
from forageflow.ensemble.seeds import seed_sequence
from forageflow.ensemble.shards import FAILED
from forageflow.errors import SolverError
from forageflow.foodweb.draws import WebDraws
from forageflow.models.forecast.parameters import Manager, Stock
from forageflow.models.forecast.response import forecast_responses


def cell_rows(
    stock: Stock, manager: Manager, policies: Sequence[str], samples: int, seed: int
) -> list[dict[str, Any]]:
    """Solve one cell. All cells share their random numbers, so that maps show no noise between."""
    entropy = tuple(seed_sequence(seed, "forecast").generate_state(4).tolist())
    rows = []
    for result in map(asdict, forecast_responses(stock, manager, policies, samples, entropy)):
        slopes = {f"slope_{age}": slope for age, slope in enumerate(result.pop("slopes"), 1)}
        rows.append({"policy": result["policy"], **labels(stock, manager), **result, **slopes})
    return rows


def prepare(settings: Mapping[str, Any], inputs: Inputs) -> tuple[Scenario, int]:
    """Return the scenario and the seed."""
    return Scenario.checked(settings, "forecast"), inputs.seed


def solve(context: tuple[Scenario, int], cases: range, draws: WebDraws | None) -> pd.DataFrame:
    """Solve each cell under each policy."""
    scenario, seed = context
    rows = []
    for case in cases:
        stock, manager = scenario.cell(case)
        try:
            solved = cell_rows(stock, manager, scenario.policies, scenario.samples, seed)
            rows += [{"case": case, "status": "ok", "reason": "", **row} for row in solved]
        except SolverError as error:
            outcome = {"status": FAILED, "reason": str(error)}
            rows.append({"case": case, **outcome, **labels(stock, manager)})
    return pd.DataFrame(rows)
