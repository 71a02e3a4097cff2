"""Figures of pooled groups, and of predators by their kind of value."""

import math

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from forageflow.analyses.depletion.report.figures import CHANGE, NOTHING, finish, panels_of
from forageflow.analyses.depletion.report.selection import harvest_label, headline, lightest
from forageflow.analyses.value_colours import KIND_COLOURS
from forageflow.report import style

_POOLS = {
    "target": ("The target", style.BLACK, "-"),
    "reliant_predators": ("Predators that rely on it", style.VERMILION, "--"),
    "shared_prey": ("Their prey that it eats too", style.GREEN, "-."),
    "other_prey": ("Their other prey", style.BLUE, ":"),
}


def pools(table: pd.DataFrame) -> Figure:
    """Draw the pooled biomasses over time, at the lightest harvest."""
    rows = lightest(headline(table))
    if rows.empty:
        return style.message_figure(NOTHING)
    figure, panels = panels_of(rows, 2.9)
    for axes, own in panels:
        for pool, (label, colour, dashes) in _POOLS.items():
            path = own[own["pool"] == pool]
            years = [0, *path["year"]]
            low, median, high = ([1, *path[column]] for column in ("q025", "q50", "q975"))
            axes.fill_between(years, low, high, color=colour, alpha=0.15, lw=0)
            axes.plot(years, median, color=colour, ls=dashes, label=label)
        if "reliant_predators" not in set(own["pool"]):
            words = "It is under 5% of every predator's diet."
            axes.text(0.02, 0.04, words, color=style.GREY, transform=axes.transAxes)
        axes.set_xlabel(f"Years of {_harvest(rows)}")
        axes.set(ylabel="Relative biomass", xlim=(0, rows["year"].max()))
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
        axes.grid(axis="y")
    return finish(figure, rows, panels[0][0], columns=4)


def classes(changes: pd.DataFrame, predators: pd.DataFrame) -> Figure:
    """Draw each predator's median change at the lightest harvest, in a row for each value."""
    rows = lightest(headline(changes))
    if rows.empty:
        return style.message_figure(NOTHING)
    rows = rows.merge(predators[["target", "group", "value"]], how="left")
    kinds = [kind for kind in KIND_COLOURS if kind in set(rows["value"])]
    if not kinds:
        return style.message_figure("No target has a predator.")
    figure, panels = panels_of(rows, 1.1 + 0.45 * len(kinds))
    for axes, own in panels:
        labels = []
        for line, kind in enumerate(kinds):
            change = np.sort(100 * own["q50"][own["value"] == kind].to_numpy())
            aside = 0.25 * np.sin(np.arange(change.size) * math.pi * 0.76)
            axes.plot(change, line + aside, "o", ms=4, color=KIND_COLOURS[kind], alpha=0.8)
            only = " only" if "both" in kinds and "commercial" in kind else ""
            labels.append(f"{kind}{only}\n{(change < 0).sum()} of {change.size} decline")
        axes.axvline(0, color=style.GREY, lw=0.8)
        axes.set_yticks(range(len(kinds)), labels)
        axes.set(xlabel=f"{CHANGE}\nat {_harvest(rows)}", ylim=(len(kinds) - 0.5, -0.5))
        axes.grid(axis="x")
    return finish(figure, rows)


def _harvest(rows: pd.DataFrame) -> str:
    words = harvest_label(rows["rule"].iloc[0], rows["harvest_rate"].iloc[0])
    return words.replace("fishing mortality", "F")
