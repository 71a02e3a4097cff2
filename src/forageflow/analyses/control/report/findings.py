"""The optimal-harvest results in a manager's words."""

import pandas as pd

from forageflow.analyses.borrowed import borrowed
from forageflow.analyses.control.report import look
from forageflow.support.phrases import span

_STOCKS = {"A": "anchovy", "S": "sardine", "H": "halibut"}
_FULL = "A+S+H"


def _managing(regime: str) -> str:
    *others, last = (_STOCKS[initial] for initial in regime.split("+"))
    stocks = f"{', '.join(others)} and {last} together" if others else f"{last} alone"
    return f"managing {stocks} ({regime})"


def _sentence(text: str) -> str:
    return text[0].upper() + text[1:]


def best_regime(optima: pd.DataFrame) -> list[str]:
    """Say which regime earns most, by how much, and what it does for pelicans."""
    free = optima[optima["psi"] == 0]
    npv = free.pivot(index=["sensitivity", "variability"], columns="regime", values="npv").dropna()
    if npv.empty:
        return ["No scenario was solved for every regime, so the regimes cannot be ranked."]
    wins = npv.idxmax(axis=1).value_counts()
    best = wins.index[0]
    own = look.main_rows(free[(free["regime"] == best) & (free["status"] == "ok")])
    sentences = [
        f"{_sentence(_managing(best))} is worth {span(own['npv'], '${:,.0f}')} per km², and "
        f"changes the final number of pelicans by {span(own['pelican_gain'], '{:+.0%}')} "
        "against open access, depending on how recruitment varies."
    ]
    if len(npv.columns) > 1:
        rivals = npv.drop(columns=best)
        lead = (npv[best] / rivals.max(axis=1) - 1)[rivals.max(axis=1) > 0]
        margin = f", {span(lead, '{:+.0%}')} against the best other regime" if len(lead) else ""
        sentences.append(f"It earns most in {wins.iloc[0]} of {len(npv)} scenarios{margin}.")
        if best == _FULL:
            sentences[-1] += " It can copy any other regime, so the margin is what counts."
    return [*sentences, *borrowed(optima)]


def sureness(ranks: pd.DataFrame) -> list[str]:
    """Say how often the leading regime is first across food webs."""
    rows, sentences = look.main_rows(ranks), []
    if rows["regime"].nunique() < 2:
        return ["Ranking across food webs needs results for at least two regimes."]
    for measure, psi, feat in (
        ("npv", 0, "earns most"),
        ("pelican_final", 0, "leaves the most pelicans"),
        ("elasticity", rows["psi"].max(), "buys pelicans most cheaply"),
    ):
        part = rows[(rows["measure"] == measure) & (rows["psi"] == psi)]
        if len(part):
            best = part.groupby("regime")["first"].sum().idxmax()
            own = part[part["regime"] == best]
            sentences.append(
                f"{_sentence(_managing(best))} {feat} on {span(own['share'], '{:.0%}')} of "
                f"{span(own['webs'], '{}')} plausible food webs (at least "
                f"{own['share_low'].min():.0%} of all such webs, with 95% confidence)."
            )
    return [*sentences, *borrowed(ranks)]


def floor_cost(costs: pd.DataFrame) -> list[str]:
    """Say what the highest floor costs in the cheapest and the dearest regime."""
    rows = look.main_rows(costs)
    highest = rows[rows["psi"] == rows["psi"].max()]
    binding = highest.dropna(subset="elasticity")
    if binding.empty:
        return ["No pelican floor in this study both changes the best harvest and can be met."]
    order = binding.groupby("regime")["elasticity"].mean().sort_values().index
    sentences = [
        f"Guaranteeing pelicans {highest['psi'].iloc[0]:.0%} of what closing the managed fisheries "
        f"would add costs {span(binding['npv_loss'], '{:.1%}')} of those fisheries' value."
    ]
    ends = {"cheapest": order[0], "dearest": order[-1]} if len(order) > 1 else {}
    for word, regime in ends.items():
        elasticity = binding.loc[binding["regime"] == regime, "elasticity"]
        sentences.append(
            f"It is {word} when {_managing(regime)}: each 1% more pelicans over the years costs "
            f"{span(elasticity, '{:.1f}%')} of the value."
        )
    unmet = highest.loc[highest["status"] == "floor_infeasible", "regime"].unique()
    if len(unmet):
        sentences.append(f"Under {', '.join(unmet)} that floor cannot always be met.")
    return [*sentences, *borrowed(costs)]
