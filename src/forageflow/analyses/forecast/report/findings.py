"""The forecast results in a manager's words."""

import pandas as pd

from forageflow.analyses.borrowed import borrowed
from forageflow.analyses.forecast.report.words import BASE, policies_of
from forageflow.support.phrases import span

_CHANGE = "{:+z.0%}"


def _base(table: pd.DataFrame) -> pd.DataFrame:
    return table[table.scenario == BASE].dropna(subset="response")


def _doubt(rows: pd.DataFrame) -> list[str]:
    unsure = (~rows.identified).sum()
    words = f"In {unsure} of {len(rows)} cases a wide range of changes does about as well."
    return [words] if unsure else []


def logistic(table: pd.DataFrame) -> list[str]:
    """Say how the best response moves with knowledge of the stock, and what the forecast adds."""
    rows = _base(table)
    if rows.empty:
        return []
    flexible, sentences = rows[rows.policy == "flexible"], []
    for sigma in sorted({flexible.sigma.min(), flexible.sigma.max()}):
        known = f"uncertain by {sigma:.0%}" if sigma else "known exactly"
        sentences.append(
            f"When the stock is {known}, a forecast of a bad season should change the quota by "
            f"{span(flexible.response[flexible.sigma == sigma], _CHANGE)}, "
            "across the growth rates tried."
        )
    most = rows.groupby("policy").forecast_value.max().clip(lower=0)
    titles = policies_of(rows)
    gains = ", ".join(f"{most[name]:.1%} ({words.lower()})" for name, words in titles.items())
    worth = f"A perfect forecast adds at most this much harvest: {gains}."
    return [*sentences, *_doubt(flexible), worth, *borrowed(rows)]


def age_structured(table: pd.DataFrame) -> list[str]:
    """Give the range of the flexible response over the stocks, and the most that it adds."""
    rows = _base(table[table.policy == "flexible"])
    if rows.empty:
        return []
    return [
        f"For {', '.join(rows.stock.unique())}, a perfect forecast of a bad season should change "
        f"the quota by {span(rows.response, _CHANGE)}. It adds at most "
        f"{max(rows.forecast_value.max(), 0):.1%} to the harvest.",
        *_doubt(rows),
        *borrowed(rows),
    ]
