"""The tables of responses, which need no prices."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.inputs import Inputs
from forageflow.analyses.tradeoffs.roles import Roles, roles
from forageflow.analyses.tradeoffs.rows import (
    ROW_COLUMNS,
    in_study_order,
    response_rows,
    with_caveats,
)
from forageflow.analyses.tradeoffs.sample import Sample
from forageflow.analyses.tradeoffs.settings import BASE


def responses(settings: Mapping[str, Any], inputs: Inputs) -> dict[str, pd.DataFrame]:
    """Summarise the base run by group, by guild and by forage group."""
    study, sample = roles(inputs.web, settings), Sample.read(inputs.batches[BASE])
    rows, past_peak = [], {}
    for outcome in sample.outcomes(study, settings["max_response"]):
        rows += response_rows(outcome, sample, study)
        if outcome.group == 0:
            past_peak[outcome.target] = int((outcome.responses.extra_mortality < 0).sum())
    table = in_study_order(pd.DataFrame(rows, columns=list(ROW_COLUMNS)), study)
    is_elasticity = table["measure"] == "elasticity"
    tables = {
        "elasticities": table[is_elasticity],
        "tradeoffs_responses": table[~is_elasticity],
        "tradeoffs_directions": _directions(table[is_elasticity]),
        "tradeoffs_forage": _forage(table[~is_elasticity], past_peak, sample, study),
    }
    return with_caveats({name: t.reset_index(drop=True) for name, t in tables.items()}, inputs.web)


def _directions(elasticities: pd.DataFrame) -> pd.DataFrame:
    """Count each guild's predators by direction, beside the forage group's share of their diets."""
    predators = elasticities[(elasticities["guild"] != "") & (elasticities["direction"] != "")]
    ordered = [rows.sort_values(["guild", "direction"]) for _, rows in _by_forage(predators)]
    return (
        pd.concat([predators[:0], *ordered])
        .groupby(["forage", "guild", "direction"], sort=False)
        .agg(
            predators=("group", "size"),
            could_flip=("could_flip", "sum"),
            diet_share_min=("diet_share", "min"),
            diet_share_median=("diet_share", "median"),
            diet_share_max=("diet_share", "max"),
        )
        .reset_index()
    )


def _forage(
    table: pd.DataFrame, past_peak: Mapping[str, int], sample: Sample, study: Roles
) -> pd.DataFrame:
    """Count draws, and dropped responses: of catch for landed predators, else of biomass."""
    rows, web = [], study.web
    for target, found in _by_forage(table):
        measure = np.where(found["landed"], "catch_response", "biomass_response")
        limited = found[(found["guild"] != "") & (found["measure"] == measure)]
        members = study.in_web(study.targets[target])
        rows.append(
            {
                "forage": target,
                "webs": np.unique(sample.webs).size,
                "draws": sample.cases.size,
                "failed": sample.failed,
                "past_peak": past_peak[target],
                "responses": len(limited) * sample.cases.size,
                "dropped": int(limited["dropped"].sum()),
                "fishing_mortality": web.catch[members].sum() / web.biomass[members].sum(),
                "fished": study.is_fished(target),
                "stage_of": study.population_of(target),
            }
        )
    return pd.DataFrame(rows)


def _by_forage(table: pd.DataFrame) -> Any:
    return table.groupby("forage", sort=False)
