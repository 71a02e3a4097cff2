"""The economic results of Dowd et al. (2022) beside ours."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from forageflow.analyses.claims import Claim, claims_table
from forageflow.analyses.critical_value.borrowed import WILLINGNESS_TO_PAY
from forageflow.analyses.dowd_study import PAPER

_ITERATIONS = (
    ("baseline", 16.40),
    ("mortality 0.22", 11),
    ("mortality 0.62", 32),
    ("mortality 1.75", 92),
    ("mortality 1.1", 92),
    ("lowest predator biomass", 17),
    ("highest predator biomass", 15),
    ("low predator prices", 17),
    ("high predator prices", 16),
    ("costs 50% for predators, 75% for target", 4),
    ("costs 70% for predators, 75% for target", 4),
    ("costs 70% for predators, 85% for target", 2),
)
"""Table 2, in dollars a pound. The text gives the first more exactly than the table."""
_MORTALITY, _PREDATORS, _WEBS = 0.32, 42, 500
_NOT_RUN, _ABSENT = "not run: needs the paper's web, target and price", "not in this study"
_CALIBRATED = "calibrated: the commercial term, backed out of the paper's baseline"
_RECOMPUTED = "m follows the biomasses, a reading chosen because it agrees"


def claims(
    settings: Mapping[str, Any], main: pd.DataFrame, predators: pd.DataFrame
) -> pd.DataFrame:
    """Tabulate the claims. Ours are given only on the paper's web, target and price."""
    values = list(_value_claims(main.set_index("label")))
    if settings["commercial_term"] is not None:
        values[0] = replace(values[0], agrees=None, criterion="no test: the term was fitted to it")
        values = [
            replace(c, rests_on="; ".join(filter(None, (_CALIBRATED, c.rests_on))), tuned=True)
            for c in values
        ]
    found = [*_web_claims(main, predators), *values]
    if not settings["as_published"]:
        found = [
            replace(claim, our_value=_NOT_RUN, agrees=None, rests_on="", tuned=False)
            for claim in found
        ]
    return claims_table(PAPER, found)


def _web_claims(main: pd.DataFrame, predators: pd.DataFrame) -> Iterator[Claim]:
    mortality = main.mortality.iloc[0]
    yield Claim(
        "Methods",
        "Groups that eat mesopelagic fish",
        str(_PREDATORS),
        str(len(predators)),
        len(predators) == _PREDATORS,
        "equal",
    )
    yield Claim(
        "Methods",
        "Predation mortality of mesopelagic fish, per year",
        str(_MORTALITY),
        f"{mortality:.3f}",
        bool(abs(mortality - _MORTALITY) <= 0.01),
        "within 0.01",
    )


def _value_claims(rows: pd.DataFrame) -> Iterator[Claim]:
    for iteration, (label, paper) in enumerate(_ITERATIONS, start=1):
        margin, unit = (0.05, "ten cents") if label == "baseline" else (0.5, "dollars")
        criterion = f"within ${margin:.2f}/lb, as the paper rounds to {unit}"
        ours, agrees, rests_on, tuned = _ABSENT, None, "", False
        if label in rows.index:
            row = rows.loc[label]
            ours = row.reason or f"{'at most ' if row.upper_bound else ''}{row.critical_value:.2f}"
            rests_on = row.assumptions
            if not (row.reason or row.upper_bound):
                agrees = bool(abs(row.critical_value - paper) <= margin)
        if "biomass" in label:
            rests_on, tuned = _RECOMPUTED, True
            if rows.webs.iloc[0] != _WEBS:
                agrees, criterion = None, f"extremes are those of {_WEBS} webs"
        where, claim = f"Table 2, iteration {iteration}", f"Critical value, {label}, $/lb"
        if label == "mortality 1.1":
            criterion += ". The table repeats the row above, and the text has 57"
        yield Claim(where, claim, f"{paper:g}", ours, agrees, criterion, rests_on, tuned)

    worth = WILLINGNESS_TO_PAY["mean"]
    values = rows.critical_value.reindex([label for label, _ in _ITERATIONS])
    below = int((values < worth).sum())
    paper_below = sum(paper < worth for _, paper in _ITERATIONS)
    yield Claim(
        "Figure 2",
        f"Critical values that lie below the mean willingness to pay, ${worth:g}/lb",
        f"{paper_below} of {len(_ITERATIONS)}",
        f"{below} of {values.count()}",
        None,
        "none: it follows from the rows of Table 2, which are scored above",
    )
