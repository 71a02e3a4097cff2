"""Figures of final changes, trajectories and harvest rules."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from forageflow.analyses.depletion.report.selection import (
    RULE_NAMES,
    harvest_label,
    headline,
    widest,
)
from forageflow.report import style

MOST_TARGETS, MOST_RATES, MOST_PREDATORS = 6, 3, 12
NOTHING = "Every run failed, so there is nothing to draw."
RATE_COLOURS, MARKERS = (style.BLUE, style.VERMILION, style.BLACK), "osD"
CHANGE = "Change in biomass (%)"


def _targets(rows: pd.DataFrame) -> list[str]:
    return list(rows["target"].unique()[:MOST_TARGETS])


def _rates(rows: pd.DataFrame) -> Sequence[float]:
    """Pick the lightest and heaviest rates, and one between."""
    rates = np.sort(rows["harvest_rate"].unique())
    return rates[np.unique(np.linspace(0, len(rates) - 1, MOST_RATES).astype(int))].tolist()


def finish(
    figure: Figure, rows: pd.DataFrame, legend_from: Axes | None = None, columns: int = 3
) -> Figure:
    """Add the shared legend, and say so when some targets are left out."""
    if legend_from:
        figure.legend(
            *legend_from.get_legend_handles_labels(), loc="outside lower center", ncols=columns
        )
    if (count := rows["target"].nunique()) > MOST_TARGETS:
        figure.suptitle(f"The first {MOST_TARGETS} of {count} targets", x=0.01, ha="left")
    return figure


def panels_of(rows: pd.DataFrame, height: float) -> tuple[Figure, list[tuple[Axes, pd.DataFrame]]]:
    """Make a panel for each target, two abreast."""
    targets = _targets(rows)
    columns, lines = min(len(targets), 2), math.ceil(len(targets) / 2)
    figure = style.new_figure(height * lines + 0.4)
    panels = []
    for number, target in enumerate(targets):
        axes = figure.add_subplot(lines, columns, number + 1)
        axes.set_title(f"Fishing {style.short_name(target)}")
        panels.append((axes, rows[rows["target"] == target]))
    return figure, panels


def _by_rate(
    rows: pd.DataFrame, rates: Sequence[float], rule: str
) -> Iterator[tuple[pd.DataFrame, dict[str, Any]]]:
    for rate, colour, marker in zip(rates, RATE_COLOURS, MARKERS, strict=False):
        label = harvest_label(rule, rate).split(" ", 1)[1].capitalize()
        yield (
            rows[rows["harvest_rate"] == rate],
            {"color": colour, "marker": marker, "label": label},
        )


def changes(table: pd.DataFrame) -> Figure:
    """Draw the predators that change most."""
    rows = headline(table)
    if rows.empty:
        return style.message_figure(NOTHING)
    figure, panels = panels_of(rows, 3.3)
    rates = _rates(rows)
    for axes, own in panels:
        predators = own[own["role"] == "predator"]
        extreme = predators.groupby("group")["q50"].agg(lambda q: q.iloc[q.abs().argmax()])
        names = extreme[extreme.abs().nlargest(MOST_PREDATORS).index].sort_values().index
        for number, (at_rate, look) in enumerate(_by_rate(predators, rates, rows["rule"].iloc[0])):
            shown = at_rate.set_index("group").reindex(names)
            y = np.arange(len(names)) + 0.25 * (number - (len(rates) - 1) / 2)
            for low, high, width in (("q025", "q975", 0.8), ("q25", "q75", 2.4)):
                axes.hlines(y, 100 * shown[low], 100 * shown[high], look["color"], lw=width)
            axes.plot(100 * shown["q50"], y, ls="", ms=4, **look)
        if names.empty:
            axes.text(0.5, 0.5, "It has no predators.", ha="center", transform=axes.transAxes)
        axes.axvline(0, color=style.GREY, lw=0.8)
        axes.set_yticks(range(len(names)), map(style.short_name, names))
        axes.set_ylim(max(len(names), 4) - 0.4, -0.6)
        axes.set_xlabel(CHANGE)
        axes.grid(axis="x")
    return finish(figure, rows, panels[0][0])


def diet_share(table: pd.DataFrame) -> Figure:
    """Draw each group's change against the target's share of its diet."""
    rows = headline(table)
    if rows.empty:
        return style.message_figure(NOTHING)
    figure, panels = panels_of(rows[rows["role"] != "detritus"], 3.1)
    rates = _rates(rows)
    for axes, with_target in panels:
        own = with_target[with_target["role"] != "target"]
        shares = 100 * own["diet_share"][own["diet_share"] > 0]
        lowest = math.floor(math.log10(shares.min())) if len(shares) else 0
        for number, (shown, look) in enumerate(_by_rate(own, rates, rows["rule"].iloc[0])):
            none = 10.0 ** (lowest - 0.6 + 0.12 * (number - (len(rates) - 1) / 2))
            x = (100 * shown["diet_share"]).where(shown["diet_share"] > 0, none)
            axes.vlines(
                x, 100 * shown["q025"], 100 * shown["q975"], look["color"], lw=0.6, alpha=0.5
            )
            axes.plot(x, 100 * shown["q50"], ls="", ms=3.5, **look)
        axes.set_xscale("log")
        decades = [10.0**power for power in range(2, lowest - 1, -1 if lowest > -5 else -2)]
        axes.set_xticks([10.0 ** (lowest - 0.6), *decades], ["none", *(f"{d:g}" for d in decades)])
        axes.xaxis.set_minor_locator(LogLocator(subs=()))
        axes.set(xlabel="Share of the target in the diet (%)", ylabel=CHANGE)
        axes.axhline(0, color=style.GREY, lw=0.8)
        _name_worst(axes, own[(own["harvest_rate"] == rates[-1]) & (own["role"] == "predator")])
    return finish(figure, rows, panels[0][0])


def _name_worst(axes: Axes, predators: pd.DataFrame) -> None:
    """Name up to four of the predators that lose most, where there is room to their left."""
    gap = 0.035 * np.ptp(axes.get_ylim()) / 100
    for row in predators[predators["q50"] < 0].nsmallest(4, "q50").itertuples():
        level = (predators["q50"] - row.q50).abs() < gap
        if (level & (predators["diet_share"] <= row.diet_share)).sum() == 1:
            axes.annotate(
                style.short_name(row.group),
                (100 * row.diet_share, 100 * row.q50),
                xytext=(-5, 0),
                textcoords="offset points",
                ha="right",
                va="center",
                fontsize=8,
            )


def trajectories(table: pd.DataFrame, final: pd.DataFrame, pools: pd.DataFrame) -> Figure:
    """Draw each target and its worst-hit predators over time, with a column for each rate."""
    rows, final = headline(table), headline(final)
    if rows.empty:
        return style.message_figure(NOTHING)
    whole = headline(pools).query("pool == 'target'")
    rows = pd.concat([rows[rows["group"] != rows["target"]], whole.assign(group=whole["target"])])
    targets, rates = _targets(final), _rates(rows)
    figure = style.new_figure(2.1 * len(targets) + 0.3)
    grid = figure.subplots(len(targets), len(rates), sharex=True, sharey="row", squeeze=False)
    for target, line in zip(targets, grid, strict=True):
        predators = final[(final["target"] == target) & (final["role"] == "predator")]
        groups = [target, *predators.groupby("group")["q50"].min().nsmallest(3).index]
        for rate, axes in zip(rates, line, strict=True):
            own = rows[(rows["target"] == target) & (rows["harvest_rate"] == rate)]
            _paths(axes, own, groups)
            title = f"{style.short_name(target)}:" + ("\n" if len(rates) > 2 else " ")
            harvest = harvest_label(rows["rule"].iloc[0], rate).split(" ", 1)[1]
            axes.set_title(title + harvest.replace("fishing mortality", "F"))
        line[0].set(ylabel="Relative biomass", ylim=(0, None))
        lines = line[-1].get_lines()[: len(groups)]
        line[-1].legend(
            lines, map(style.short_name, groups), loc="center left", bbox_to_anchor=(1, 0.5)
        )
    for axes in grid[-1]:
        axes.set(xlabel="Year", xlim=(0, rows["year"].max()))
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    return finish(figure, rows)


def _paths(axes: Axes, rows: pd.DataFrame, groups: Sequence[str]) -> None:
    colours = (style.BLACK, style.VERMILION, style.BLUE, style.GREEN)
    for group, colour, dashes in zip(groups, colours, ("-", "--", "-.", ":"), strict=False):
        path = rows[rows["group"] == group]
        years = [0, *path["year"]]
        axes.fill_between(
            years, [1, *path["q025"]], [1, *path["q975"]], color=colour, alpha=0.15, lw=0
        )
        axes.plot(years, [1, *path["q50"]], color=colour, ls=dashes)
    axes.grid(axis="y")


def rules(table: pd.DataFrame) -> Figure:
    """Draw the target's final biomass and its catch against the harvest rate, by rule."""
    rows = widest(table)
    if rows.empty:
        return style.message_figure(NOTHING)
    targets, figure = _targets(rows), style.new_figure(4.6)
    grid = figure.subplots(2, len(targets), sharex=True, squeeze=False)
    measures = {
        "target_biomass": "Final relative biomass",
        "mean_catch": "Added catch\n(t/km² a year)",
    }
    shift = 0.025 * rows["harvest_rate"].max()
    for (measure, label), line in zip(measures.items(), grid, strict=True):
        line[0].set_ylabel(label)
        for target, axes in zip(targets, line, strict=True):
            own = rows[(rows["target"] == target) & (rows["measure"] == measure)]
            for rule, shown in own.groupby("rule"):
                kind = list(RULE_NAMES).index(str(rule))
                x = shown["harvest_rate"] + shift * (2 * kind - 1)
                look = {
                    "color": (style.BLACK, style.ORANGE)[kind],
                    "marker": MARKERS[kind],
                    "clip_on": False,
                }
                axes.vlines(x, shown["q025"], shown["q975"], look["color"], lw=1)
                axes.plot(
                    x, shown["q50"], ls="", ms=4, label=RULE_NAMES[str(rule)].capitalize(), **look
                )
            top = max(float(measure == "target_biomass"), 1.08 * own["q975"].max()) or 1.0
            axes.set(xlim=(0, 1.15 * rows["harvest_rate"].max() or 1), ylim=(0, top))
            axes.grid(axis="y")
    for target, top_axes, bottom_axes in zip(targets, *grid, strict=True):
        top_axes.set_title(style.short_name(target))
        bottom_axes.set_xlabel("Harvest rate\n(per year)")
    return finish(figure, rows, grid[0, 0])
