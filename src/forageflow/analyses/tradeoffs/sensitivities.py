"""The predators' responses under other functional-response shapes."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from forageflow.analyses.inputs import Inputs
from forageflow.analyses.tradeoffs.roles import Roles, roles
from forageflow.analyses.tradeoffs.rows import (
    ROW_COLUMNS,
    in_study_order,
    response_row,
    with_caveats,
)
from forageflow.analyses.tradeoffs.sample import Outcome, Sample

_PAIR = ["forage", "group"]
_VERDICT = ["q50", "direction"]
_DEPLETION = "depletion_response"
_COLUMNS = ["sensitivity", *ROW_COLUMNS, "moves_means", *(f"depletion_{key}" for key in _VERDICT)]


def sensitivities(settings: Mapping[str, Any], inputs: Inputs) -> dict[str, pd.DataFrame]:
    """Set each sensitivity's result beside the base run's median and direction."""
    study, parts = roles(inputs.web, settings), []
    for name, batch in sorted(settings["batches"].items()):
        sample = Sample.read(inputs.batches[batch])
        label = {"sensitivity": name, "moves_means": name in settings["moving"]}
        rows = [
            label | _row(outcome, sample, study)
            for outcome in sample.outcomes(study, settings["max_response"])
            if study.guild_in(outcome.target, outcome.group)
        ]
        parts.append(in_study_order(pd.DataFrame(rows, columns=_COLUMNS), study))
    base = pd.concat([inputs.tables["elasticities"], inputs.tables["tradeoffs_responses"]])
    same = base.set_index([*_PAIR, "measure"])[_VERDICT].add_prefix("base_")
    depleted = base[base["measure"] == _DEPLETION].set_index(_PAIR)[_VERDICT]
    table = (
        pd.concat(parts, ignore_index=True)
        .drop(columns=["landed", "diet_share"])
        .join(same, on=[*_PAIR, "measure"])
        .join(depleted.add_prefix("base_depletion_"), on=_PAIR)
    )
    return with_caveats({"tradeoffs_sensitivities": table}, inputs.web)


def _row(outcome: Outcome, sample: Sample, study: Roles) -> dict[str, Any]:
    measure = study.headline(outcome.target)
    row = response_row(outcome, measure, sample, study)
    depleted = row if measure == _DEPLETION else response_row(outcome, _DEPLETION, sample, study)
    return row | {f"depletion_{key}": depleted[key] for key in _VERDICT}
