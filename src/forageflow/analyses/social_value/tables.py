"""The curves, the best rate for each weight, and the weights that choices imply."""

from collections.abc import Callable, Mapping
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.inputs import Inputs
from forageflow.analyses.social_value.claims import claims
from forageflow.analyses.social_value.expectation import expected_outlooks
from forageflow.analyses.social_value.outlook import Outlook, certain_outlook, success_by_name
from forageflow.analyses.social_value.settings import SocialValueSettings
from forageflow.models.social_value.outcomes import BIOMASS, YIELD, Curves
from forageflow.models.social_value.value import BENEFITS, MEANS, PROFIT, SocialValue, msy_rate
from forageflow.support.arrays import Floats

YIELD_LOSSES = np.array([0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.75, 1.0])
Columns = dict[str, Any]
Question = Callable[[SocialValueSettings, SocialValue], Columns]


def tables(settings: Mapping[str, Any], inputs: Inputs) -> dict[str, pd.DataFrame]:
    """Make every table of the analysis."""
    study = SocialValueSettings.checked(settings, "social_value")
    outlooks = [certain_outlook(study)]
    if study.uncertainties:
        outlooks += expected_outlooks(study, inputs.batches["draws"])
    highest = study.stock.max_fishing_mortality
    rates = np.linspace(0, min(highest, 2 * msy_rate(outlooks[0].scores, highest)), 201)
    curves = [_curves(study, outlook, rates) for outlook in outlooks]
    return {
        "social_value_curves": pd.concat(curves, ignore_index=True),
        "social_value_optimum": _answers(study, outlooks, _optimum, "weight"),
        "social_value_implied": _answers(study, outlooks, _implied, "yield_loss"),
        "social_value_reference": _answers(study, outlooks, _reference).assign(
            fishery=study.fishery
        ),
        "social_value_claims": claims(study),
    }


def _scores_at(study: SocialValueSettings, curves: Curves, rates: Floats) -> Columns:
    scores = curves(rates)
    success = success_by_name(study, scores)
    return {
        "fishing_mortality": rates,
        "relative_yield": scores[YIELD],
        "relative_profit": scores[PROFIT],
        "relative_biomass": scores[BIOMASS],
        **{f"success[{name}]": values for name, values in success.items()},
    }


def _optimum(study: SocialValueSettings, value: SocialValue) -> Columns:
    weights = np.sort(study.weights)
    rates = value.best_rate(weights)
    scores = _scores_at(study, value.scores, rates)
    return {"weight": weights, **scores, "social_value": value(rates, weights)}


def _implied(study: SocialValueSettings, value: SocialValue) -> Columns:
    rates = value.rate_at_loss(YIELD_LOSSES)
    scores = _scores_at(study, value.scores, rates)
    return {"yield_loss": YIELD_LOSSES, "weight": value.implied_weight(rates), **scores}


def _reference(study: SocialValueSettings, value: SocialValue) -> Columns:
    scores = _scores_at(study, value.scores, value.best_rate(0))
    return {**scores, "closing_weight": np.array([value.closing_weight()])}


def _curves(study: SocialValueSettings, outlook: Outlook, rates: Floats) -> pd.DataFrame:
    columns = _with_errors(outlook, lambda s: _scores_at(study, s, rates), "fishing_mortality")
    return _frame(outlook, columns, study.marks("cost_share"))


def _answers(
    study: SocialValueSettings, outlooks: list[Outlook], question: Question, given: str = ""
) -> pd.DataFrame:
    """Ask one question of every value function under every uncertainty."""
    frames = []
    for outlook, benefit, mean in product(outlooks, BENEFITS, MEANS):

        def answer(scores: Curves, benefit: str = benefit, mean: str = mean) -> Columns:
            value = SocialValue(scores, study.stock.max_fishing_mortality, benefit, mean)
            return question(study, value)

        columns = {"benefit": benefit, "mean": mean, **_with_errors(outlook, answer, given)}
        frames.append(_frame(outlook, columns, study.marks("cost_share")))
    return pd.concat(frames, ignore_index=True)


def _with_errors(outlook: Outlook, answer: Callable[[Curves], Columns], given: str) -> Columns:
    """Follow each column but the `given` one with its standard error."""
    values, errors = outlook.estimate(lambda scores: np.array(list(answer(scores).values())))
    columns = {}
    for name, value, error in zip(answer(outlook.scores), values, errors, strict=True):
        columns[name] = value
        if name != given:
            columns[f"{name}_se"] = error
    return columns


def _frame(outlook: Outlook, columns: Columns, marks: tuple[str, ...]) -> pd.DataFrame:
    counts = {"draws": outlook.draws, "failed": outlook.failed}
    assumptions = "; ".join((*marks, *outlook.notes))
    return pd.DataFrame(
        {"uncertainty": outlook.uncertainty, **columns, **counts, "assumptions": assumptions}
    )
