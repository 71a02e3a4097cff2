"""The frontier, some futures, and the rules against the measures."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from forageflow.analyses.strategies.report.words import first_trial, rule_words
from forageflow.report import style

_FAMILIES = {
    "constant": "Constant F",
    "hockey_stick": "Ramps (hockey sticks)",
    "escapement": "Escapement",
    "cutoff": "Cutoffs",
}
_SERIES = {
    "stocks": "Stocks, over closed",
    "catch": "Catch, t/km²",
    "predators": "Predators, over closed",
}
_MEASURES = {
    "catch": ("Catch,\nt/km² a year", "{:.3g}", 1),
    "catch_change": ("Yearly change\nin catch", "{:.0%}", -1),
    "years_closed": ("Years\nclosed", "{:.0%}", -1),
    "years_below_limit": ("Years below\nthe stock's limit", "{:.0%}", -1),
    "predators": ("Predators,\nover closed", "{:.0%}", 1),
    "worst_level": ("Predator\nmost at risk", "{:.0%}", 1),
    "risk": ("Its chance\nof a fall", "{:.0%}", -1),
    "npv": ("NPV,\n$/km²", "{:,.0f}", 1),
    "failed": ("Runs that\nfail", "{:.0%}", -1),
}
_MOST_RULES, _MOST_FUTURES = 30, 3


def _shown(table: pd.DataFrame) -> pd.DataFrame:
    own = first_trial(table)
    own = own[(own["family"] == "") | own["recommended"]]
    return own.sort_values("recommended", ascending=False, kind="stable").head(_MOST_RULES)


def frontier(table: pd.DataFrame) -> Figure:
    """Draw every rule's catch against its predators. An open mark breaks the limit on risk."""
    own, named = first_trial(table), _shown(table).sort_values("catch")
    if own["predators"].isna().all():
        return style.message_figure("No predator lives on these stocks, so there is no trade-off.")
    figure = style.new_figure(4.6)
    axes, best = figure.subplots(), own[own["on_frontier"]].sort_values("catch")
    axes.plot(best["catch"], best["predators"], color="#CCCCCC", lw=5, label="The frontier")
    for colour, (family, label) in zip(style.COLOURS, _FAMILIES.items(), strict=False):
        if len(rules := own[own["family"] == family]):
            faces = np.where(rules["meets_limit"], colour, "white").tolist()
            axes.scatter(rules["catch"], rules["predators"], 22, faces, edgecolors=colour, zorder=3)
            axes.plot([], [], "o", color=colour, ms=5, label=label)
    errors = {
        key: 1.96 * named[f"{c}_se"].fillna(0)
        for key, c in (("xerr", "catch"), ("yerr", "predators"))
    }
    axes.errorbar(named["catch"], named["predators"], **errors, ls="", color=style.BLACK, lw=0.7)
    for number, row in enumerate(named.itertuples(), 1):
        face, ink = (style.BLACK, "white") if row.meets_limit else ("white", style.BLACK)
        box = {"boxstyle": "circle,pad=0.2", "fc": face, "ec": style.BLACK}
        look: dict[str, Any] = {
            "ha": "center",
            "va": "center",
            "fontsize": 8,
            "color": ink,
            "zorder": 5,
        }
        axes.text(row.catch, row.predators, str(number), bbox=box, **look)
        label = style.short_name(rule_words(row.rule), 40) + " (recommended)" * row.recommended
        axes.plot([], [], ls="", label=f"{number}  {label}")
    axes.set(xlabel="Mean catch, t/km² a year", ylabel="Reliant predators, over closed")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    figure.legend(loc="outside right upper", fontsize=8)
    return figure


def futures(paths: pd.DataFrame, table: pd.DataFrame) -> Figure:
    """Draw a column for each of a few rules, with the same sample runs in each."""
    own, shown = first_trial(paths), _shown(table)
    rules = [rule for rule in shown["rule"] if rule != "closed"][:_MOST_FUTURES] or ["closed"]
    figure = style.new_figure(5.4)
    grid = figure.subplots(len(_SERIES), len(rules), sharex=True, sharey="row", squeeze=False)
    for panels, (series, label) in zip(grid, _SERIES.items(), strict=True):
        for axes, rule in zip(panels, rules, strict=True):
            rows = own[(own["rule"] == rule) & (own["series"] == series)]
            axes.fill_between(
                rows["year"], rows["q025"], rows["q975"], color=style.SKY, alpha=0.25, lw=0
            )
            axes.plot(rows["year"], rows.filter(like="run_"), lw=0.7)
            axes.plot(rows["year"], rows["q50"], color=style.BLACK)
        panels[0].set(ylabel=label, ylim=(None if series == "predators" else 0, None))
    for top, bottom, rule in zip(grid[0], grid[-1], rules, strict=True):
        top.set_title(style.short_name(rule_words(rule), 38))
        bottom.set_xlabel("Year")
    return figure


def scorecard(table: pd.DataFrame) -> Figure:
    """Set out rules against measures, with the better values darker."""
    own = _shown(table).sort_values("catch")
    keys = [
        key for key in _MEASURES if own[key].notna().any() and (key != "failed" or own[key].any())
    ]
    signed = own[keys] * [_MEASURES[key][2] for key in keys]
    merit = ((signed - signed.min()) / (signed.max() - signed.min())).fillna(1.0)
    figure = style.new_figure(0.4 * len(own) + 0.7)
    axes = figure.subplots()
    axes.imshow(merit, cmap="Blues", vmin=-0.1, vmax=2.2, aspect="auto")
    for (y, x), value in np.ndenumerate(own[keys].to_numpy(float)):
        text = _MEASURES[keys[x]][1].format(value) if np.isfinite(value) else ""
        if keys[x] == "worst_level" and value < 0.995:
            text += "\n" + style.short_name(own["worst_predator"].iloc[y], 14)
        axes.text(x, y, text, ha="center", va="center", fontsize=8, in_layout=False)
    notes = np.select(
        [own["recommended"], ~own["meets_limit"]], ["\nrecommended", "\ntoo risky"], ""
    )
    names = [style.short_name(rule_words(rule), 34) for rule in own["rule"]]
    axes.set_yticks(range(len(own)), [name + note for name, note in zip(names, notes, strict=True)])
    for label, chosen in zip(axes.get_yticklabels(), own["recommended"], strict=True):
        label.set_fontweight("bold" if chosen else "normal")
    axes.set_xticks(range(len(keys)), [_MEASURES[key][0] for key in keys], fontsize=8)
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    axes.spines[:].set_visible(False)
    return figure
