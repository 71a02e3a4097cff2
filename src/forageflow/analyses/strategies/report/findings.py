"""Which rule to use, in a manager's words."""

from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.strategies import AXES
from forageflow.analyses.strategies.report.words import first_trial, rule_words

_SLACK = 1.1


def _gain(row: Any, measure: str) -> str:
    gain, error = row[f"{measure}_gain"], row[f"{measure}_gain_se"]
    return f"{gain:+.1%}" + (f" (± {1.96 * error:.1%})" if error > 0 else "")


def _changes(row: Any) -> str:
    return f"changes catch by {_gain(row, 'catch')} and predators by {_gain(row, 'predators')}."


def recommendation(
    choices: pd.DataFrame, frontier: pd.DataFrame, stocks: pd.DataFrame
) -> list[str]:
    """Name the rule, the limit under which it was chosen, and what it gives."""
    row, rules = first_trial(choices).iloc[0], first_trial(frontier).set_index("rule")
    limit = f"every predator's chance of a {row['fall']:.0%} fall within {row['chance']:.0%}"
    if not row["rule"]:
        return [f"None of the {len(rules)} rules that were tested keeps {limit}."]
    words = rule_words(row["rule"], first_trial(stocks))
    said = [f"Recommended rule: {words}."]
    tried = int((rules["family"] != "forecast").sum())
    said.append(f"Of {tried} rules tested, it catches most while keeping {limit}.")
    if row["rule"] != "present" and rules["catch"].get("present", 0) > 0.01 * row["catch"]:
        today = rules.loc["present"]
        verdict = "also meets" if today["meets_limit"] else "breaks"
        times = row["catch"] / today["catch"]
        size = f"{times:.0%} of" if times < 2 else f"{times:.{1 if times < 10 else 0}f} times"
        said.append(f"Its catch is {size} that under today's F, which {verdict} the limit.")
    if len(first_trial(stocks)) > 1:
        said.append("The rule is for all stocks at once, so it can be stricter than their ranges.")
    if row["reason"]:
        said.append(f"It is a close call: {row['reason']}.")
    return said


def against_ranges(
    choices: pd.DataFrame, measures: pd.DataFrame, advice: pd.DataFrame
) -> list[str]:
    """Warn where the recommended rule fishes harder than a stock's advised range allows."""
    own = first_trial(measures)
    own = own[own["rule"] == first_trial(choices)["rule"].iloc[0]]
    rates = own[own["measure"] == "fishing_mortality"].set_index("group")["mean"]
    over = [
        f"{row.forage} (F = {rates[row.forage]:.2g} on average)"
        for row in advice.itertuples()
        if rates.get(row.forage, 0.0) > _SLACK * row.high
    ]
    text = (
        f"The rule fishes {', '.join(over)} above the advised range, which has other limits. "
        "Keep to the range, or tighten strategies.risk."
    )
    return [text] * bool(over)


def trade_offs(choices: pd.DataFrame, frontier: pd.DataFrame, stocks: pd.DataFrame) -> list[str]:
    """Say what the limit costs, what other aims would choose, and what a forecast is worth."""
    said = []
    for _, row in first_trial(choices).iterrows():
        name, against = rule_words(row["rule"]), rule_words(row["against"])
        if row["question"] == "recommended" and row["rule"]:
            said.append(
                "The limit on risk costs nothing: the rule with the highest catch meets it."
                if row["rule"] == row["against"]
                else f'Against the rule with the highest catch ("{against}"), the limit on risk '
                f"{_changes(row)}"
            )
            if row["alike"]:
                alike = "; ".join(f'"{rule_words(each)}"' for each in row["alike"].split("; "))
                said.append(f"{row['runs']} runs cannot tell its catch from that of {alike}.")
        elif row["question"] == "weight":
            said.append(f'With a weight of {row["weight"]:g} on predators, "{name}" is best.')
        elif row["question"] == "forecast" and row["rule"] == row["against"]:
            said.append("No response to a forecast of poor years beats the best constant F.")
        elif row["question"] == "forecast":
            doubt = " The runs cannot tell that gain from none." * bool(row["alike"])
            said.append(
                f'The best use of a forecast is "{name}". Against the best constant F, it '
                f"{_changes(row)}{doubt}"
            )
    rules = first_trial(frontier)
    if rules["share_of_gain"].notna().any():
        best = rules.loc[rules["share_of_gain"].idxmax()]
        whole = f" and {best['share_of_plan']:.1%} of its NPV" * bool(
            np.isfinite(best["share_of_plan"])
        )
        said.append(
            f'The rule that earns most, "{rule_words(best["rule"])}", gets '
            f"{best['share_of_gain']:.0%} of what a plan with perfect foresight gains over "
            f"closure{whole}."
        )
    if failing := (rules["failed"] > 0).sum():
        said.append(f"{failing} rules have runs that fail. Those count as a total loss.")
    cvs = (f"{row.unfished_cv:.2f} for {row.stock}" for row in first_trial(stocks).itertuples())
    return [*said, f"With no fishing, biomass varies with a CV of {', '.join(cvs)}."]


def robustness(choices: pd.DataFrame, frontier: pd.DataFrame) -> list[str]:
    """Say how the first trial's rule fares in the others."""
    chosen = choices[choices["question"] == "recommended"]
    first, said = chosen["rule"].iloc[0], []
    for _, row in chosen.iloc[1:].iterrows():
        same = (frontier[list(AXES)] == row[list(AXES)]).all(axis=1) & (frontier["rule"] == first)
        changed = ", ".join(
            f"{axis} {row[axis]}" for axis in AXES if row[axis] != chosen.iloc[0][axis]
        )
        best = f'"{rule_words(row["rule"])}" is best' if row["rule"] else "no rule meets the limit"
        holds = "still meets" if frontier.loc[same, "meets_limit"].all() else "breaks"
        said.append(
            f"With {changed}, {best}." + f" The recommended rule {holds} the limit." * bool(first)
        )
    return said
