"""The responses and values of each fishery, with the checks and the paper's claims."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from forageflow.analyses.forecast.cells import Scenario, labels
from forageflow.analyses.forecast.checks import checks
from forageflow.analyses.forecast.claims import claims
from forageflow.analyses.forecast.origin import origin_marks
from forageflow.analyses.forecast.scenarios import marks, scenarios
from forageflow.analyses.forecast.settings import ForecastSettings
from forageflow.analyses.inputs import Inputs
from forageflow.ensemble.shards import FAILED, Shards
from forageflow.support.marks import COLUMN, with_marks

_RESULTS = (
    *("response", "response_se", "response_low", "response_high", "identified"),
    *("forecast_value", "forecast_value_se", "training_value", "objective", "objective_se"),
    *("training_objective", "training_objective_without", "shortfall", "shortfall_se", "intercept"),
    "threshold",
)


def tables(settings: Mapping[str, Any], inputs: Inputs) -> dict[str, pd.DataFrame]:
    """Make every table of the analysis."""
    study = ForecastSettings.checked(settings, "forecast")
    parts: dict[str, list[pd.DataFrame]] = {}
    for scenario in scenarios(study):
        rows = _rows(study, scenario, inputs.batches[scenario.batch])
        rests_on = marks(study, scenario.fishery, scenario.name)
        parts.setdefault(scenario.fishery, []).append(with_marks(rows, rests_on))
    fisheries = {name: pd.concat(rows, ignore_index=True) for name, rows in parts.items()}
    made = {**fisheries, "checks": checks(fisheries), "claims": claims(study, fisheries)}
    return {f"forecast_{name}": table for name, table in made.items()}


def _rows(study: ForecastSettings, scenario: Scenario, shards: Shards) -> pd.DataFrame:
    """Return a row for every policy and cell. Those of a failed cell have no results."""
    wanted = pd.DataFrame(
        {"scenario": scenario.name, "policy": policy, **labels(stock, manager), "case": case}
        | {COLUMN: "; ".join(origin_marks(study, stock, policy))}
        for policy in scenario.policies
        for case, (stock, manager) in enumerate(map(scenario.cell, range(scenario.size)))
    )
    if scenario.fishery == "age_structured":
        wanted["recruitment_factor"] = scenario.recruitment_factor
    solved = shards.frame()
    slopes = sorted(name for name in solved.columns if name.startswith("slope_"))
    solved = solved.reindex(columns=["case", "policy", *_RESULTS, *slopes, "status"])
    solved = solved.astype({"case": int, "policy": str, "status": str})
    rows = wanted.merge(solved, on=["case", "policy"], how="left").drop(columns="case")
    return rows.assign(
        identified=rows.identified.eq(True),
        samples=scenario.samples,
        status=rows.status.fillna(FAILED),
    )
