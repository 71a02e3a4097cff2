"""The best plans on the study's web: their figure and their findings."""

import pandas as pd
from matplotlib.figure import Figure

from forageflow.report import style


def _first_case(table: pd.DataFrame) -> pd.DataFrame:
    keys = ["sensitivity", "variability"]
    return table[(table[keys] == table.iloc[0][keys]).all(axis=1)]


def paths(table: pd.DataFrame) -> Figure:
    """Draw F and biomass in the largest regime, with a line for each floor."""
    if table.empty:
        return style.message_figure("No plan was found.")
    own = _first_case(table)
    own = own[own["regime"] == own["regime"].iloc[-1]]
    groups, colours = (
        own["group"].unique()[-5:],
        dict(zip(own["psi"].unique(), style.COLOURS, strict=False)),
    )
    figure = style.new_figure(4.4)
    grid = figure.subplots(2, len(groups), sharex=True, squeeze=False)
    for (top, bottom), group in zip(grid.T, groups, strict=True):
        for (measure, psi), line in own[own["group"] == group].groupby(["measure", "psi"]):
            axes = top if measure == "fishing_mortality" else bottom
            axes.plot(
                line["year"],
                line["value"],
                color=colours.get(psi, style.GREY),
                label=f"ψ = {psi:g}",
            )
        (top if top.lines else bottom).set_title(style.short_name(group, 22))
        top.set_visible(bool(top.lines))
        most = max(top.get_ylim()[1], 0.01)
        top.set_ylim(-0.04 * most, most)
        bottom.set_xlabel("Year")
    grid[0, 0].set_ylabel("Fishing rate F")
    grid[1, 0].set_ylabel("Biomass, t/km²")
    figure.legend(*grid[1, 0].get_legend_handles_labels(), loc="outside upper right", ncols=7)
    return figure


def findings(table: pd.DataFrame) -> list[str]:
    """Say what each regime gains, and what the floors of the best one cost."""
    own = _first_case(table)
    free = own[(own["psi"] == 0) & (own["status"] == "ok")].sort_values("npv", kind="stable")
    if free.empty:
        return ["No plan was found."]
    best = free.iloc[-1]
    said = [
        f"The best plan for {row.regime} earns ${row.npv_gain:,.0f} a km² more than today's "
        f"fishing, which earns ${row.npv_present:,.0f}."
        for row in free.iloc[::-1].head(3).itertuples()
    ]
    if best["predator"]:
        left, today = best[["predator_final", "predator_present"]] / best["predator_closed"]
        said[0] += (
            f" It leaves {best['predator']} at {left:.0%} of their level under closure, against "
            f"{today:.0%} under today's fishing."
        )
    for row in own[(own["regime"] == best["regime"]) & (own["psi"] > 0)].itertuples():
        cost = (
            f"It costs {row.npv_loss:.2%} of the NPV, and adds {row.predator_years_gain:.1%} to "
            f"{row.predator} over the horizon."
        )
        said.append(f"A floor of ψ = {row.psi:g} under {row.regime}: {row.reason or cost}")
    return said


def agreement(table: pd.DataFrame) -> list[str]:
    """Count the answers that the two models share, and give the first few that they do not."""
    if table.empty:
        return []
    said = [
        f"The two models give the same answer to {table['agrees'].sum()} of {len(table)} questions."
    ]
    return said + [
        f"{row.question} With {row.variability} recruitment, four species say {row.four_species}, "
        f"and the full web says {row.full_web}."
        for row in table[~table["agrees"]].head(5).itertuples()
    ]
