"""The full California Current web beside the paper's model of four of its species."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from forageflow.analyses.inputs import Inputs
from forageflow.models.control.axes import STOCKS

_INITIALS = {name: name[0].upper() for name in STOCKS}
_COLUMNS = ["variability", "question", "four_species", "full_web", "agrees"]


def _initials(regime: str) -> str:
    found = [_INITIALS.get(name.lower(), "?") for name in regime.split("+")]
    return "+".join(sorted(found, key="ASH?".index))


def _answers(
    optima: pd.DataFrame, value: str, predator: str, costs: pd.DataFrame
) -> dict[str, str]:
    free = optima[optima["psi"] == 0].dropna(subset=value).set_index("regime")
    alone, answers = free[~free.index.str.contains("+", regex=False)], {}
    if len(alone) > 1:
        answers["Which regime earns most?"] = free[value].idxmax()
        answers["Which one stock is most worth managing?"] = alone[value].idxmax()
        if alone[predator].notna().all():
            answers["Managing which one stock leaves most pelicans?"] = alone[predator].idxmax()
    for row in costs.dropna(subset="elasticity").itertuples():
        case = f"Under {row.regime} at psi {row.psi:g}"
        question = f"{case}, does 1% more pelican-years cost over 1% of NPV?"
        answers[question] = f"{'yes' if row.elasticity > 1 else 'no'} ({row.elasticity:.2g}%)"
    return answers


def table(settings: Mapping[str, Any], inputs: Inputs) -> dict[str, pd.DataFrame]:
    """Ask both models the same questions, under each pattern that both have solved."""
    paper, costs, web = (own[own["sensitivity"] == "base"] for own in inputs.tables.values())
    web, rows = web.assign(regime=web["regime"].map(_initials)), []
    web = web[web["regime"].isin(paper["regime"])]
    for pattern, own in web.groupby("variability", sort=False):
        theirs, floors = (
            each[(each["variability"] == pattern) & each["regime"].isin(own["regime"])]
            for each in (paper, costs)
        )
        small = _answers(theirs, "npv", "pelican_final", floors)
        for question, answer in _answers(own, "npv_gain", "predator_final", own).items():
            if question in small:
                agrees = small[question].split()[0] == answer.split()[0]
                rows.append((pattern, question, small[question], answer, agrees))
    return {"plan_agreement": pd.DataFrame(rows, columns=_COLUMNS)}
