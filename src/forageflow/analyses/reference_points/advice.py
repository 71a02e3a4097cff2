"""From a stock's points to one range of fishing rates, or to the reason why there is none."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.reference_points.draws import FIXED
from forageflow.ensemble.quantiles import censored
from forageflow.support.arrays import Floats

LIMITS = ("msy", "b40", "impact")
_WIDEST = 5.0
"""No range is advised if the quartiles of its top are more than this many times apart."""
_NARROWEST = 0.9
_FELT = 0.995


def advice_row(
    rates: Sequence[Floats], points: Sequence[Mapping[str, Any]], curves: pd.DataFrame
) -> dict[str, Any]:
    """The range runs from `b75` up to the lowest of the limits and of any predator's point.

    If a limit comes before `b75`, or hardly after it, the range starts at 0.
    """
    own = dict(zip(FIXED, rates, strict=False))
    limit = np.min([own[name] for name in LIMITS], axis=0)
    low_end, lower, high, upper, high_end = censored(limit).values
    medians = {row["point"]: row["fishing_mortality"] for row in points if row["point"] in LIMITS}
    cause = min(LIMITS, key=lambda name: np.nan_to_num(medians[name], nan=np.inf))
    reason = ""
    if np.isnan(limit).mean() > 0.5:
        reason = "the stock dies out in the model even when it is not fished"
    elif np.isnan(high):
        reason = "in the model, no fishing rate reaches a limit"
    elif not upper <= _WIDEST * lower:
        reason = "versions of the model disagree too widely on its limit"
    for row, needed in list(zip(points, rates, strict=False))[len(FIXED) :]:
        rate = 0.0 if np.mean(needed == -np.inf) >= 0.5 else row["fishing_mortality"]
        if row["point"] == "predator" and rate < high:
            high, cause, limit = rate, row["predator"], np.minimum(limit, needed.clip(0))
            low_end, *_, high_end = censored(limit).values
    high, present = np.nan if reason else high, points[1]["fishing_mortality"]
    low = points[FIXED.index("b75")]["fishing_mortality"]
    low = np.nan if reason else low if low < _NARROWEST * high else 0.0
    return {
        "present": present,
        "low": low,
        "high": high,
        "limit": "" if reason else cause,
        "high_q025": low_end,
        "high_q975": high_end,
        "exceeded_share": np.mean(own["current"] > limit),
        **_loser(curves, present, high),
        "draws": len(limit),
        "reason": reason,
    }


def _loser(curves: pd.DataFrame, present: float, high: float) -> dict[str, Any]:
    """Find the predator that loses most at the top of the range, or else at today's rate."""
    rate, found = present if np.isnan(high) else high, {}
    for name, own in curves[curves["measure"] == "predator_biomass"].groupby("group"):
        grid = own["fishing_mortality"]
        found[name] = [np.interp(at, grid, own["q50"]) for at in (present, rate)]
        found[name] += [np.interp(rate, grid, own[end]) for end in ("q025", "q975")]
    # If none loses in the median version, name the one that loses most in the worst versions.
    place = 1 if any(levels[1] < _FELT for levels in found.values()) else 2
    losers = [name for name in found if found[name][place] < _FELT]
    loser = min(losers, key=lambda name: found[name][place], default="")
    keys = ("loser_at_present", "loser_level", "loser_q025", "loser_q975")
    return {"loser": loser, **dict(zip(keys, found.get(loser, [np.nan] * 4), strict=True))}
