"""The advice, in a manager's words."""

from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.reference_points.report.words import LIMITS, TRACE, rate

_SHOWN_PREDATORS = 12
_INDICES = {"connectance": "connectance", "surf": "SURF", "consumer_share": "share of consumers"}


def _today(row: Any) -> str:
    return f"F = {rate(row.present)}" if row.present >= TRACE else "not fished"


def _range(row: Any) -> str:
    if row.high == 0:
        return "F = 0"
    return f"F from {rate(row.low)} to {rate(row.high)}" if row.low else f"F up to {rate(row.high)}"


def _standing(row: Any) -> str:
    if row.present > row.high:
        return "above"
    return "within" if row.present >= row.low else "below"


def _fall(level: float) -> str:
    return f"{abs(1 - level):.0%}" if abs(1 - level) >= 0.005 else "under 1%"


def _loser(row: Any) -> str:
    if not row.loser:
        return "No predator loses as much as 1%."
    if row.loser_level > 0.995:
        where = "today's F" if row.reason else f"F = {rate(row.high)}"
        return (
            f"{row.loser}: no loss in most versions, but up to {_fall(row.loser_q025)} at {where}."
        )
    now = f"{_fall(row.loser_at_present)} {'lower' if row.loser_at_present <= 1 else 'higher'}"
    parts = [f"{now} at today's F"] if row.present >= TRACE or row.reason else []
    if not row.reason:
        parts.append(f"{_fall(row.loser_level)} lower at F = {rate(row.high)}")
    return f"{row.loser}: {', '.join(parts)}."


def _sureness(row: Any) -> str:
    if row.draws == 1:
        return "Unknown: the study has one version of the model."
    ends = [rate(end) if np.isfinite(end) else "no limit" for end in (row.high_q025, row.high_q975)]
    spread = f"The top of the range could be from {ends[0]} to {ends[1]}."
    if row.reason and np.isnan(row.high_q025):
        return ""
    share = f" Today's F is over it in {row.exceeded_share:.0%} of {row.draws} versions."
    return spread + share * bool(row.present >= TRACE)


def _limit(row: Any) -> str:
    if row.high == 0 and row.limit not in LIMITS:
        return f"{row.limit} stays below its target even then"
    return "beyond it, " + LIMITS.get(row.limit, f"{row.limit} falls below its target")


def answer(advice: pd.DataFrame) -> list[dict[str, str]]:
    """Give a row for each stock."""
    return [
        {
            "Stock": row.forage,
            "Today": _today(row),
            "Advised": (
                f"No advice: {row.reason}." if row.reason else f"{_range(row)}; {_limit(row)}."
            ),
            "Who loses most, against no fishing": _loser(row),
            "How sure": _sureness(row),
        }
        for row in advice.itertuples()
    ]


def headline(advice: pd.DataFrame) -> list[str]:
    """Say where each stock stands against its range."""
    said = []
    for row in advice.itertuples():
        if row.reason:
            said.append(f"{row.forage}: the evidence supports no advice, since {row.reason}.")
        elif row.present < TRACE:
            said.append(f"{row.forage} is not fished. A fishery could have {_range(row)}.")
        else:
            where = f"{_standing(row)} the advised range ({_range(row)})"
            said.append(f"{row.forage}: today's {_today(row)} is {where}.")
    return said


def key_species(table: pd.DataFrame) -> list[str]:
    """Say in what share of the draws each stock is key, and how near its nearest line it is."""
    said = []
    for name, own in table.groupby("forage", sort=False):
        share, nearest = own["key_share"].iloc[-1], own.loc[own["over_threshold"].idxmax()]
        verdict = {0: "is not a key species", 1: "is a key species"}.get(
            share, f"is a key species in {share:.0%} of the draws"
        )
        said.append(
            f"{name} {verdict}. Its {_INDICES[nearest['index']]} is "
            f"{nearest['over_threshold']:.3g} times the line above which a stock is key."
        )
    return said


def _line(rows: pd.DataFrame, rates: Any) -> dict[str, list[float | None]]:
    shown = rows.set_index("fishing_mortality").reindex(rates)
    return {
        key: [float(f"{value:.4g}") if np.isfinite(value) else None for value in shown[column]]
        for key, column in (("low", "q025"), ("mid", "q50"), ("high", "q975"))
    }


def explorer(advice: pd.DataFrame, curves: pd.DataFrame) -> list[dict[str, Any]]:
    """Give each stock's curves, with the predators that lose most first."""
    stocks = []
    for row in advice.itertuples():
        own = curves[curves["forage"] == row.forage]
        stock, catch = (own[own["measure"] == key] for key in ("relative_biomass", "catch"))
        if catch.empty:
            continue
        rates = catch["fishing_mortality"].to_numpy()
        eaters = own[own["measure"] == "predator_biomass"]
        order = eaters.groupby("group")["q50"].mean().sort_values(kind="stable").index
        marks = {"today": row.present, "low": row.low, "high": row.high}
        stocks.append(
            {"name": row.forage, "rates": rates.tolist(), "shown": _SHOWN_PREDATORS}
            | {key: float(value) if np.isfinite(value) else None for key, value in marks.items()}
            | {"catch": _line(catch, rates), "biomass": _line(stock, rates)}
            | {
                "predators": [
                    {"name": name, **_line(eaters[eaters["group"] == name], rates)}
                    for name in order
                ]
            }
        )
    return stocks
