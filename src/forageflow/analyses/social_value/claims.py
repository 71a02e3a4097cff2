"""The figures that Richerson et al. 2010 state, beside ours."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from forageflow.analyses.claims import Claim, claims_table
from forageflow.analyses.social_value.outlook import certain_outlook, success_by_name
from forageflow.analyses.social_value.settings import SocialValueSettings
from forageflow.models.social_value.outcomes import BIOMASS, YIELD
from forageflow.models.social_value.value import SocialValue


class _Stated(NamedTuple):
    where: str
    claim: str
    words: str
    low: float | None = None
    """With `high`, the range that agrees. There is none for a figure that is no test."""
    high: float | None = None
    untested: str = "it follows from the calibration, so a match is no evidence"


def _about(where: str, claim: str, value: float) -> _Stated:
    """The paper reads shares off its figures in steps of 0.05, so allow one step."""
    return _Stated(where, claim, f"about {value:g}", value - 0.05, value + 0.05)


_STATED = {
    "msy": _Stated("Figure 1", "F_MSY", "1.76"),
    "biomass": _Stated("Figure 2", "Biomass at F_MSY over unfished biomass", "about 0.4"),
    "kittiwake": _Stated("Figure 3a", "Kittiwake success at F_MSY", "above 0.75"),
    "tern": _Stated(
        "Figures 3b and 4c", "Tern success at F_MSY", "0.2, 0.25 and 0.3 by turns", 0.18, 0.33
    ),
    "rate": _Stated(
        *("Figure 4a", "Best F at a conservation weight of 0.6", "about 1"),
        untested="it is the same point of the curve as the next row",
    ),
    "implied": _about("Figure 4a", "Weight that F = 1 implies", 0.6),
    "closing": _about("Figure 4a", "Weight at which the fishery closes", 0.75),
    "yield_at": _about("Figure 4b", "Yield over MSY at a weight of 0.7", 0.8),
    "kittiwake_at": _about("Figure 4c", "Kittiwake success at a weight of 0.7", 0.85),
    "tern_at": _about("Figure 4c", "Tern success at a weight of 0.7", 0.55),
    "doubling": _Stated(
        "Abstract", "Factor on tern success from giving up 20% of yield", "nearly 2", 1.7, 2.0
    ),
}


def _ours(study: SocialValueSettings) -> dict[str, float]:
    scores, highest = certain_outlook(study).scores, study.stock.max_fishing_mortality
    value = SocialValue(scores, highest)
    rates = np.append(value.best_rate([0, 0.7, 0.6]), value.rate_at_loss(0.2))
    at = scores(rates)
    ours = {
        "msy": rates[0],
        "biomass": at[BIOMASS, 0],
        "rate": rates[2],
        "implied": value.implied_weight(1.0)[0],
        "closing": value.closing_weight(),
        "yield_at": at[YIELD, 1],
    }
    if study.has_defaults("predators"):
        success = success_by_name(study, at)
        for name, values in success.items():
            ours |= {name: values[0], f"{name}_at": values[1]}
        if ours["tern"] > 0:
            ours["doubling"] = success["tern"][3] / ours["tern"]
    return ours


def claims(study: SocialValueSettings) -> pd.DataFrame:
    """Compare the deterministic results with the paper's, if the stock is the paper's.

    That stock is calibrated to two of the paper's figures, so no agreement is independent.
    """
    ours, comparable = _ours(study), study.has_defaults("stock", "predators")
    rests_on = "; ".join(study.marks("stock"))
    rows = []
    for key, (where, claim, words, low, high, untested) in _STATED.items():
        value = ours.get(key, np.nan)
        digits = 2
        agrees, criterion = None, f"none: {untested}"
        if low is not None and high is not None:
            agrees = bool(low <= value <= high) if comparable else None
            criterion = f"between {low:.3g} and {high:.3g}"
            digits += f"{value:.2f}" in (f"{low:.2f}", f"{high:.2f}")
        shown = "not in this study" if np.isnan(value) else f"{value:.{digits}f}"
        rows.append(
            Claim(where, claim, words, shown, agrees, criterion, rests_on, tuned=comparable)
        )
    return claims_table("Richerson et al. 2010", rows)
