"""Which findings survive other functional responses."""

import pandas as pd

from forageflow.analyses.tradeoffs.report.words import NAMED, by_forage, dollars, figure, listed

_PAIR = ["forage", "group"]


def survival(
    table: pd.DataFrame,
    pep: pd.DataFrame,
    other_pep: pd.DataFrame,
    revenue: pd.DataFrame,
    other_revenue: pd.DataFrame,
) -> list[str]:
    """Follow the declines, the lowest PEP and the fleets' losses through the sensitivities."""
    if table.empty:
        return ["No predator of these forage groups has a result."]
    sentences = [
        _directions(table),
        *_greatest_losses(table[table["base_depletion_direction"] == "negative"]),
        *_lowest_pep(pep, other_pep),
        *_fleets(revenue, other_revenue),
    ]
    if not table["moves_means"].any():
        sentences.insert(
            0,
            "These sensitivities keep the mean exponents, so they say little about the size of "
            "a response. Add one that moves a mean, such as predator_dependence: [7, 3].",
        )
    return sentences


def _directions(table: pd.DataFrame) -> str:
    losing = table[table["base_depletion_direction"] == "negative"]
    if losing.empty:
        found = table[table["depletion_direction"] == "negative"].drop_duplicates(_PAIR)
        return f"The main run has no clear decline. The sensitivities have {len(found)}."
    directions = losing.groupby(_PAIR)["depletion_direction"].agg(set)
    kept = sum(found == {"negative"} for found in directions)
    turned = sum("positive" in found for found in directions)
    return (
        "The functional responses are assumed, so others were tried: "
        f"{listed(table['sensitivity'].unique().tolist(), 6)}. Of the {len(directions)} clear "
        f"declines, {kept} stay clear in all of them, and {turned or 'none'} become a clear gain "
        "in any."
    )


def _greatest_losses(losing: pd.DataFrame) -> list[str]:
    sentences = []
    ranked = losing.dropna(subset="depletion_q50").sort_values("base_depletion_q50", kind="stable")
    for forage, rows in by_forage(ranked):
        own = rows[rows["group"] == rows["group"].iloc[0]]
        first = own.iloc[0]
        text = (
            f"{forage}: for each 1% of the stock lost, the change in {first['group']} is "
            f"{_percent(first['base_depletion_q50'])} in the main run, and "
            f"{_span(own, 'depletion_q50')} in the others."
        )
        caught = own[own["measure"] == "elasticity"].dropna(subset=["q50", "base_q50"])
        if len(caught):
            text += (
                f" For 1% more catch it is {_percent(first['base_q50'])}, "
                f"and {_span(caught, 'q50')}."
            )
        sentences.append(text)
    return sentences


def _percent(value: float) -> str:
    return f"{'−' if value < 0 else '+'}{figure(abs(value))}%"


def _span(rows: pd.DataFrame, column: str) -> str:
    ordered = rows.sort_values(column, kind="stable")
    low, high = (
        f"{_percent(ordered[column].iloc[end])} ({ordered['sensitivity'].iloc[end]})"
        for end in (0, -1)
    )
    return low if low == high else f"from {low} to {high}"


def _lowest_pep(pep: pd.DataFrame, others: pd.DataFrame) -> list[str]:
    if pep["q50"].isna().all():
        return []
    lowest = pep.loc[pep["q50"].idxmin()]
    own = others[(others["forage"] == lowest["forage"]) & (others["group"] == lowest["group"])]
    text = (
        f"The lowest PEP, {dollars(lowest['q50'])} for {lowest['group']} with {lowest['forage']},"
    )
    if (found := own["q50"].dropna()).empty:
        return [f"{text} has no clear loss behind it in any sensitivity."]
    return [
        f"{text} runs from {dollars(found.min())} to {dollars(found.max())} in the "
        f"{len(found)} sensitivities in which that loss is clear."
    ]


def _fleets(revenue: pd.DataFrame, others: pd.DataFrame) -> list[str]:
    """Follow the far end of the likely range, which decides whether a loss can pass the gain."""
    priced, main = others.dropna(subset="q025"), revenue["q025"].min()
    if priced.empty or pd.isna(main):
        return []
    worst = priced.loc[priced["q025"].idxmin()]
    text = (
        "The greatest loss within any fleet's likely range, for $1 more of forage catch, is "
        f"{dollars(max(-main, 0))} in the main run and {dollars(max(-worst['q025'], 0))} in "
        f"{worst['sensitivity']} ({worst['fleet']}, with {worst['forage']})."
    )
    if worst["reason"]:
        text += f" That figure is in doubt: {worst['reason'].split(':')[0]}."
    beyond = priced.loc[priced["q025"] < -1, "sensitivity"].unique().tolist()
    if main < -1:
        return [text]
    verdict = f"does not survive {listed(beyond, NAMED)}" if beyond else "survives them all"
    return [f"{text} The finding that no fleet loses more than the gain {verdict}."]
