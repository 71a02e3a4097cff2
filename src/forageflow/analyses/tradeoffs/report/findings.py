"""What the trade-off tables say, in a manager's words."""

import pandas as pd

from forageflow.analyses.tradeoffs.report.selection import headline, losers
from forageflow.analyses.tradeoffs.report.words import (
    NAMED,
    by_forage,
    dollars,
    figure,
    left_out,
    listed,
)

_TAIL = 0.025
"""The share of draws beyond each end of a likely range."""


def greatest_losses(
    elasticities: pd.DataFrame, responses: pd.DataFrame, counts: pd.DataFrame
) -> list[str]:
    """Name the predators that lose most to each forage fishery, the greatest loss first."""
    table = headline(responses)
    worst_loss = table["q50"].where(table["direction"] == "negative").groupby(table["forage"])
    table = table.assign(worst=worst_loss.transform("min")).sort_values("worst", kind="stable")
    sentences = []
    for forage, rows in by_forage(table):
        losing = rows[rows["direction"] == "negative"].sort_values("q50", kind="stable")
        if losing.empty:
            sentences.append(f"{forage}: none of {len(rows)} predators clearly declines.")
            continue
        worst, *others = losing.head(NAMED).itertuples()
        text = (
            f"{forage}: a clear decline in {len(losing)} of {len(rows)} predators. For each 1% of "
            f"the stock that fishing removes, {worst.group} falls by {figure(-worst.q50)}% "
            f"(likely range {figure(-worst.q975)}% to {figure(-worst.q025)}%)"
        )
        rest = [f"{row.group} by {figure(-row.q50)}%" for row in others]
        text = f"{text}, {listed(rest)}." if rest else f"{text}."
        sentences.append(text + _by_catch(worst.forage, worst.group, elasticities, counts))
    return [
        *_past_peak(counts),
        *(sentences or ["No predator of these forage groups has a result."]),
        *left_out(table),
        *(
            f"{rows['forage'].iloc[0]}: {reason}."
            for reason, rows in table[table["reason"] != ""].groupby("reason", sort=False)
        ),
        *_cut(elasticities),
    ]


def _by_catch(forage: str, group: str, elasticities: pd.DataFrame, counts: pd.DataFrame) -> str:
    """Give a loss for 1% more catch too, where there is a fishery and that loss is clear."""
    if not counts.loc[counts["forage"] == forage, "fished"].all():
        return " It is all but unfished at present."
    own = elasticities[(elasticities["forage"] == forage) & (elasticities["group"] == group)]
    row = own.iloc[0]
    if row["direction"] != "negative" or row["reason"]:
        return ""
    return f" For 1% more than the present catch, {group} falls by {figure(-row['q50'])}%."


def _past_peak(counts: pd.DataFrame) -> list[str]:
    """Warn of the forage groups that are fished so hard that their signs reverse."""
    past = counts[counts["past_peak"] > _TAIL * counts["draws"]]
    return [
        f"{forage}: fishing is past the peak of yield in "
        f"{rows['past_peak'].sum() / rows['draws'].sum():.0%} of draws. There more catch takes "
        "less fishing, so elasticities, price equivalent points and revenues show losses as gains "
        "and gains as losses. The responses to a loss of the stock are not affected."
        for forage, rows in by_forage(past)
    ]


def _cut(elasticities: pd.DataFrame) -> list[str]:
    """Say which predators had so many responses dropped that their figures are too small."""
    rows = elasticities[elasticities["guild"] != ""]
    cut = rows[rows["dropped"] > _TAIL * (rows["dropped"] + rows["draws"])]
    if cut.empty:
        return []
    named = [f"{row.group} with {row.forage}" for row in cut.itertuples()]
    return [
        f"The response to catch is understated for {listed(named, NAMED)}, since many draws passed "
        "tradeoffs.max_response and were dropped. Set it to null to keep them."
    ]


def worth(pep: pd.DataFrame, responses: pd.DataFrame) -> list[str]:
    """Give the lowest price equivalent points of each forage fishery."""
    priced, sentences = pep[pep["q50"].notna()], []
    for forage, rows in by_forage(priced):
        lowest = rows.nsmallest(NAMED, "q50").itertuples()
        named = [f"{row.group} {dollars(row.q50)}" for row in lowest]
        doubt = " See the table pep for cautions." if rows["reason"].any() else ""
        sentences.append(f"{forage}: {listed(named)}.{doubt}")
    if sentences:
        sentences.insert(
            0,
            "More forage catch costs more than it earns if keeping one such animal is worth more "
            "each year than its price equivalent point (PEP). These are the lowest.",
        )
    if len(unpriced := pep[pep["q50"].isna()]):
        names = listed(unpriced["group"].unique().tolist(), NAMED)
        sentences.append(
            f"{len(unpriced)} of {len(pep)} losses have no PEP, among them those of {names}. "
            "It takes a forage price and a body mass, and the table pep gives each reason."
        )
    marketed = [name for name in losers(responses)["group"].unique() if name not in {*pep["group"]}]
    if marketed:
        sentences.append(
            f"The losses of {listed(marketed, NAMED)} have no PEP, since they are fished and have "
            "no body mass. They count in the fleets' revenue."
        )
    return sentences or ["No predator of these forage groups clearly declines."]


def fleet_losses(revenue: pd.DataFrame) -> list[str]:
    """Name the greatest loss of revenue, and say whether any could pass the gain."""
    priced = revenue[revenue["q50"].notna()]
    if priced.empty:
        return ["No fleet has both landings and prices in this study."]
    worst = next(priced.nsmallest(1, "q50").itertuples())
    if worst.q50 >= 0:
        sentences = ["No fleet is expected to lose revenue."]
    else:
        sentences = [
            f"The hardest-hit fleet is {worst.fleet}, which loses {dollars(-worst.q50)} for each "
            f"extra $1 of {worst.forage} catch."
        ]
    beyond = priced.loc[priced["q025"] < -1, "fleet"].unique().tolist()
    if beyond:
        sentences.append(f"A loss above the gain is within the likely range for {listed(beyond)}.")
    else:
        sentences.append(
            "With the main run's functional responses, no single fleet is likely to lose as much "
            "as the forage fishery gains."
        )
    if doubtful := int((priced["reason"] != "").sum()):
        sentences.append(
            f"In {doubtful} of {len(priced)} cases many draws were dropped or are past the peak of "
            "yield, so these figures can mislead. The table tradeoffs_revenue gives each reason."
        )
    if missing := len(revenue) - len(priced):
        sentences.append(f"Prices or landings are missing for {missing} of {len(revenue)} cases.")
    return sentences


def measure_next(
    inputs: pd.DataFrame, explained: pd.DataFrame, responses: pd.DataFrame
) -> list[str]:
    """Name the inputs behind the uncertainty in each fishery's greatest loss."""
    worst = losers(responses).drop_duplicates("forage")[["forage", "group"]]
    totals = explained[["forage", "group", "explained"]]
    clear = inputs[inputs["share"] > 2 * inputs["share_se"]]
    sentences = []
    for forage, rows in by_forage(clear.merge(worst).merge(totals)):
        leading = rows.nsmallest(2, "rank")
        group, total = rows["group"].iloc[0], rows["explained"].iloc[0]
        named = [f"the {row.input} ({row.share:.0%})" for row in leading.itertuples()]
        check = f"All inputs together trace {total:.0%} of it."
        if total < leading["share"].sum() - 0.005:
            check = "With so few draws these shares are rough."
        sentences.append(
            f"{forage}: the uncertainty in the loss of {group} owes most to "
            f"{listed(named)}. {check}"
        )
    return sentences or ["No input stands out as the source of uncertainty in the greatest losses."]


def enough_draws(elasticities: pd.DataFrame) -> list[str]:
    """Count the directions that more draws could change."""
    rows = elasticities[(elasticities["guild"] != "") & (elasticities["direction"] != "")]
    if rows.empty:
        return ["No predator of these forage groups has a result."]
    flips = int(rows["could_flip"].sum())
    if not flips:
        return [f"Yes: more draws are unlikely to change any of the {len(rows)} directions."]
    return [
        f"{len(rows) - flips} of {len(rows)} directions are settled. More food webs or draws could "
        f"change the other {flips}, which the tables flag."
    ]
