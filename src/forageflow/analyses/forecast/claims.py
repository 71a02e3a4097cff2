"""What Miller et al. 2019 state, beside what this study finds."""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from forageflow.analyses.borrowed import BORROWED
from forageflow.analyses.claims import Claim, NotInStudyError, claims_table
from forageflow.analyses.forecast import measures
from forageflow.analyses.forecast.measures import Measure, Results
from forageflow.analyses.forecast.settings import PAPER_SAMPLES, ForecastSettings
from forageflow.support.marks import marks_of


class _Stated(NamedTuple):
    where: str
    claim: str
    paper_value: str
    criterion: str
    measure: Measure
    tuned: str = ""
    """The input that was chosen because it gives agreement, if any."""


def _size(where: str, claim: str, percent: int, measure: measures.Size, tuned: str = "") -> _Stated:
    """A claim of size. The paper does not give its grid, so a fifth either way is allowed."""

    def compare(results: Results) -> tuple[str, bool]:
        words, value = measure(results)
        return words, abs(100 * value / percent - 1) <= 0.2

    criterion = "within 20% of the paper's figure"
    return _Stated(where, claim, f"{percent:+d}%", criterion, compare, tuned)


_ALL = "true at every growth rate"
_MATCHED_GROWTH = f"calibrated: growth of {measures.MATCHED_GROWTH:g}, to match the paper's +26%"
_MATCHED_SIGMA = "calibrated: σ up to 0.75, to reach the paper's -63%"
_LOGISTIC = (
    _Stated(
        "Figure 2",
        "Flexible policy, stock known: response to a shock forecast",
        "an increase",
        _ALL,
        measures.increases_when_known,
    ),
    _size(
        "Figure 2",
        "Flexible policy, stock known: largest response",
        26,
        measures.response_at_matched_growth,
        _MATCHED_GROWTH,
    ),
    _Stated(
        "Figure 2",
        "Flexible policy: response as the stock grows uncertain",
        "falls",
        _ALL,
        measures.falls_with_uncertainty,
    ),
    _size(
        "Figure 2",
        "Flexible policy: deepest cut",
        -18,
        measures.extreme("flexible", "response", least=True),
    ),
    _size(
        "Figure 2",
        "Escapement policy: deepest cut",
        -63,
        measures.extreme("escapement", "response", least=True),
        _MATCHED_SIGMA,
    ),
    _Stated(
        "Figure 2",
        "Escapement policy: cuts begin at less uncertainty than the flexible one's",
        "yes",
        "never later, and sooner at some growth rate",
        measures.escapement_cuts_sooner,
    ),
    _size(
        "Figure 2", "Constant F: largest response", 7, measures.extreme("constant_f", "response")
    ),
    _Stated(
        "Figure 2",
        "Constant F: least response",
        "near 0, never a cut",
        "within 0.02 of 0, and no cut of over 2 standard errors",
        measures.constant_f_never_cuts,
    ),
    _size(
        "Figure 3",
        "Flexible policy: greatest forecast value",
        3,
        measures.extreme("flexible", "forecast_value"),
    ),
    _size(
        "Figure 3",
        "Escapement policy: greatest forecast value",
        15,
        measures.extreme("escapement", "forecast_value"),
    ),
    _Stated(
        "Figure 3",
        "Constant F: greatest forecast value",
        "little",
        "below 0.5%",
        measures.constant_f_gains_little,
    ),
    _Stated(
        "Figure 3",
        "Where the forecast is worth most",
        "high growth and high uncertainty",
        "in the upper half of both axes, for the flexible and escapement policies",
        measures.worth_most_in_corner,
    ),
    _Stated(
        "Figure 4",
        "Uninformative forecast: which policies respond",
        "escapement only, with a cut",
        "escapement cuts by over 0.05, and the others stay within 0.05 of 0",
        measures.only_escapement_follows_noise,
    ),
    _Stated(
        "Results",
        "A 40% shock: the flexible response as the stock grows uncertain",
        "from an increase to a cut",
        "increases when the stock is known, and cuts in some cell",
        measures.large_shock_keeps_pattern,
        _MATCHED_SIGMA,
    ),
    _Stated(
        "Results",
        "Risk aversion: flexible cuts begin at less uncertainty",
        "yes",
        "never later, and sooner at some growth rate",
        measures.aversion_cuts_sooner,
    ),
    _Stated(
        "Discussion",
        "Ramped rule: response",
        "between the flexible and constant-F ones",
        "in every cell, to within 2 standard errors",
        measures.ramp_lies_between,
    ),
)
_ANCHOVETA = (
    _size(
        "Figure 5",
        "Anchoveta: least response",
        12,
        measures.extreme("flexible", "response", least=True),
    ),
    _size("Figure 5", "Anchoveta: largest response", 54, measures.extreme("flexible", "response")),
    _Stated(
        "Figure 5",
        "Anchoveta: response as the stock grows uncertain",
        "not monotonic",
        "rises and falls by over 2 standard errors in some regime",
        measures.turns_with_uncertainty,
    ),
    _size(
        "Results",
        "Anchoveta: greatest forecast value",
        1,
        measures.extreme("flexible", "forecast_value"),
    ),
    _Stated(
        "Results",
        "Anchoveta: response to a forecast that is right 76% of the time",
        "a smaller increase",
        "true in every cell",
        measures.imperfect_is_smaller,
    ),
    _Stated(
        "Results",
        "Anchoveta with higher recruitment: response when the stock is uncertain",
        "can be a cut",
        "a cut of over 2 standard errors in some cell. The paper's text gives no factor",
        measures.more_recruits_bring_a_cut,
    ),
)
_PAPER_INPUTS = {
    "logistic": ("growth", "sigma", "shock_size", "shock_probability", "initial_stock"),
    "age_structured": ("stocks", "sigma"),
}


def claims(study: ForecastSettings, fisheries: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Give a verdict only with the paper's stocks, horizon and number of paths."""
    rows = []
    for fishery, stated in (("logistic", _LOGISTIC), ("age_structured", _ANCHOVETA)):
        keys = [f"{fishery}.{key}" for key in _PAPER_INPUTS[fishery]]
        comparable = study.has_defaults("horizon", "discount_factor", *keys)
        comparable &= study.samples >= PAPER_SAMPLES
        for where, claim, paper_value, criterion, measure, tuned in stated:
            results = Results(fisheries.get(fishery))
            try:
                ours, holds = measure(results)
                agrees = bool(holds) if comparable else None
            except NotInStudyError as missing:
                ours, agrees = str(missing), None
            marks = [mark for mark in marks_of(results.used) if not mark.startswith(BORROWED)]
            fitted = bool(tuned) and agrees is not None
            rests_on = "; ".join([*marks, *[tuned] * fitted])
            rows.append(Claim(where, claim, paper_value, ours, agrees, criterion, rests_on, fitted))
    table = claims_table("Miller et al. 2019", rows)
    return table.assign(assumptions=table.rests_on)
