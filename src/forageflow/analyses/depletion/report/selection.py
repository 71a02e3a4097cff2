"""Which scenarios the figures and the findings lead with, and how they are worded."""

import pandas as pd

RULE_NAMES = {"constant": "constant fishing mortality", "quota": "yearly quota"}


def widest(table: pd.DataFrame) -> pd.DataFrame:
    """Keep the rows that have results: those on the draws, or else those on the base web."""
    solved = table[table["draws"] > 0]
    on_draws = solved[solved["webs"] == "draws"]
    return on_draws if len(on_draws) else solved


def headline(table: pd.DataFrame) -> pd.DataFrame:
    """Keep one rule of `widest`: the quota, where the study has it."""
    rows = widest(table)
    by_quota = rows[rows["rule"] == "quota"]
    return by_quota if len(by_quota) else rows


def lightest(rows: pd.DataFrame) -> pd.DataFrame:
    """Keep the lowest harvest rate above 0, or else 0."""
    fished = rows[rows["harvest_rate"] > 0] if rows["harvest_rate"].any() else rows
    return fished[fished["harvest_rate"] == fished["harvest_rate"].min()]


def harvest_label(rule: str, rate: float) -> str:
    """Word a harvest, as in "a quota of 25% a year"."""
    if rule == "quota":
        return f"a quota of {100 * rate:.4g}% a year"
    return f"an added fishing mortality of {rate:.4g}"
