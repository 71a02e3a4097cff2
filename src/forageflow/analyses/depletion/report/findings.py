"""What a manager should know of each target."""

import pandas as pd

from forageflow.analyses.depletion.report.selection import harvest_label, headline, lightest

MOST_TARGETS, MOST_NAMED = 6, 3
TOO_FEW_RUNS = 150
"""Even if this many all agree, over 2.5% of further runs might not."""
NOTABLE_SHORTFALL = 0.01
"""Of the catch that was asked for."""


def findings(changes: pd.DataFrame, scenarios: pd.DataFrame) -> list[str]:
    """Describe the lightest harvest of each target, and add what the heaviest does."""
    changes, totals = headline(changes), headline(scenarios)
    if totals.empty:
        return ["Every run failed, so there is no result. The table of failures says why."]
    targets = list(totals["target"].unique())
    sentences = [
        _about(changes[changes["target"] == name], totals[totals["target"] == name])
        for name in targets[:MOST_TARGETS]
    ]
    if len(targets) > MOST_TARGETS:
        sentences.append(f"The tables cover {len(targets) - MOST_TARGETS} more of the targets.")
    sentences += _ranking(lightest(changes))
    predators = changes[(changes["role"] == "predator") & (changes["draws"] > 1)]
    if flips := int(predators["could_flip"].sum()):
        sentences.append(
            f"More runs could change {flips} of the {len(predators)} directions of predators "
            "behind this, which the tables flag."
        )
        if predators["draws"].max() <= TOO_FEW_RUNS:
            sentences[-1] += f" It takes over {TOO_FEW_RUNS} runs to be sure of any clear one."
    if failed := scenarios.drop_duplicates(["target", "rule", "harvest_rate", "webs"])[
        "failed"
    ].sum():
        sentences.append(f"Runs that failed are left out: {failed} in all.")
    return sentences


def _ranking(changes: pd.DataFrame) -> list[str]:
    """Rank all targets by loss per unit of depletion, as one rate depletes them unequally."""
    losers = changes[(changes["role"] == "predator") & (changes["response"] < 0)]
    worst = losers.sort_values("response", kind="stable").drop_duplicates("target")
    if changes["target"].nunique() < 2 or worst.empty:
        return []
    listed = ", ".join(
        f"{_percent(-0.1 * row.response, 1)} for {row.target} ({row.group})"
        for row in worst.head(MOST_TARGETS).itertuples()
    )
    return [
        "The same harvest rate depletes stocks unequally. For each 10% of the stock that is lost, "
        f"the hardest-hit predator loses {listed}."
    ]


def by_class(classes: pd.DataFrame) -> list[str]:
    """Count each target's declining predators by their kind of value, at the lightest harvest."""
    rows = lightest(headline(classes))
    rows = rows[(rows["measure"] == "declining") & (rows["predators"] > 0)]
    if rows.empty:
        return ["No run has a predator with a commercial or a non-commercial value."]
    harvest = harvest_label(rows["rule"].iloc[0], rows["harvest_rate"].iloc[0])
    return [
        f"{target}: with {harvest}, "
        + " and ".join(f"{r.q50:.0f} of {r.predators} {r.value}" for r in own.itertuples())
        + " predators decline in a typical run."
        for target, own in list(rows.groupby("target", sort=False))[:MOST_TARGETS]
    ]


def _about(changes: pd.DataFrame, totals: pd.DataFrame) -> str:
    rates = totals["harvest_rate"]
    rates = rates[rates > 0] if rates.any() else rates
    light, heavy = (
        totals[totals["harvest_rate"] == r].set_index("measure") for r in (rates.min(), rates.max())
    )
    left = light.loc["target_biomass"]
    spread = f" ({_percent(left.q025)} to {_percent(left.q975)})" if left.draws > 1 else ""
    text = (
        f"{left.target}: after {left.years} years of {harvest_label(left.rule, left.harvest_rate)} "
        f"on top of today's fishing, {_percent(left.q50)}{spread} of the stock is left. "
        + _predators(changes[changes["harvest_rate"] == left.harvest_rate])
        + _shortfall(light)
    )
    if rates.max() > rates.min():
        worst = heavy.loc["target_biomass"]
        harvest = harvest_label(worst.rule, worst.harvest_rate)
        text += f" With {harvest}, {_percent(worst.q50)} is left"
        before, after = (round(each.q50["predators_with_large_decline"]) for each in (light, heavy))
        if before != after:
            text += (
                f", and the number of predators that lose {100 * worst.large_change:.4g}% or more "
                f"goes from {before} to {after}"
            )
        text += f".{_shortfall(heavy)}"
    return text


def _predators(changes: pd.DataFrame) -> str:
    predators = changes[changes["role"] == "predator"]
    losers = predators[predators["direction"] == "negative"].nsmallest(len(predators), "q50")
    if predators.empty:
        return "It has no predators in this web."
    if losers.empty:
        return "No predator of it clearly declines."
    named = ", ".join(
        f"{row.group} (down {_percent(-row.q50)})" for row in losers.head(MOST_NAMED).itertuples()
    )
    if len(predators) == 1:
        return f"Its one predator declines: {named}."
    verb = "declines" if len(losers) == 1 else "decline"
    surely = "clearly " if predators["draws"].max() > 1 else ""
    lead = ", most of all" if len(losers) > MOST_NAMED else ":"
    return f"Of its {len(predators)} predators, {len(losers)} {surely}{verb}{lead} {named}."


def _shortfall(totals: pd.DataFrame) -> str:
    short, caught = totals.q50["mean_shortfall"], totals.q50["mean_catch"]
    if short <= NOTABLE_SHORTFALL * (short + caught):
        return ""
    return f" The stock cannot supply {_percent(short / (short + caught))} of that quota."


def _percent(share: float, digits: int = 0) -> str:
    if share < 0.001:
        return "under 0.1%"
    return f"{100 * share:.1f}%" if share < 0.0095 else f"{100 * share:.{digits}f}%"
