"""The advised ranges, each stock's curves, what each point does, and the predators' maps."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, PercentFormatter

from forageflow.analyses.reference_points.report.words import POINTS, TRACE, point_name, rate
from forageflow.report import style

_SAFE, _ADVISED, _OVER = "#DDEFE9", "#7CCBB2", "#F7DCCB"
_MARKERS = {"current": "o", "b75": "v", "msy": "*", "b40": "s", "impact": "D", "predator": "P"}
_PREDATORS, _GROUPS = 4, 12


def advice(table: pd.DataFrame) -> Figure:
    """Draw today's F on each stock's own scale, beside its range."""
    figure = style.new_figure(0.46 * len(table) + 0.55)
    panels = figure.subplots(len(table), squeeze=False)[:, 0]
    for axes, row in zip(panels, table.itertuples(), strict=True):
        far = min(np.nan_to_num(row.high_q975, nan=np.inf), 2 * row.high)
        top = 1.12 * np.nanmax([row.present, far, 1.25 * row.high, 0.01])
        if row.reason:
            axes.text(0.5, 0.45, "No advice", transform=axes.transAxes, va="center", ha="center")
        else:
            edges = (0, row.low, row.high, top)
            axes.barh(0, np.diff(edges), 1, edges[:3], color=(_SAFE, _ADVISED, _OVER))
            ends = np.nan_to_num([row.high_q025, row.high_q975], nan=top)
            axes.plot(ends, [-0.3, -0.3], color="#555555", lw=1.2, marker="|", ms=4)
        axes.plot(row.present, 0.05, "o", color=style.BLACK, ms=8, clip_on=False, zorder=5)
        axes.set_yticks([0], [style.short_name(row.forage, 24)], fontsize=11)
        axes.set(xlim=(0, top), ylim=(-0.5, 0.5))
        axes.xaxis.set_major_locator(MaxNLocator(6))
        axes.tick_params(axis="y", length=0, pad=8)
        axes.spines["left"].set_visible(False)
    panels[-1].set_xlabel("Fishing rate F, per year")
    keys = [
        Line2D([], [], marker="o", ls="", color=style.BLACK, label="Today"),
        Patch(color=_SAFE, label="Lighter still"),
        Patch(color=_ADVISED, label="Advised range"),
        Patch(color=_OVER, label="Too heavy"),
        Line2D([], [], color="#555555", lw=1.2, label="95% interval of the range's top"),
    ]
    figure.legend(handles=keys, loc="outside upper center", ncols=len(keys))
    return figure


def _band(axes: Axes, rows: pd.DataFrame, colour: str, label: str = "") -> None:
    rates = rows["fishing_mortality"]
    axes.fill_between(rates, rows["q025"], rows["q975"], color=colour, alpha=0.16, lw=0)
    axes.plot(rates, rows["q50"], color=colour, label=label)


def _marker(point: str) -> dict[str, Any]:
    face = style.BLACK if point == "current" else "white"
    size = 10 if point == "msy" else 6
    return {"marker": _MARKERS[point], "ls": "", "ms": size, "mfc": face, "mec": style.BLACK}


def curves(table: pd.DataFrame, points: pd.DataFrame) -> Figure:
    """Draw a row for each stock: its yield, its biomass and its hardest-hit predators."""
    stocks = list(table.groupby("forage", sort=False))
    figure = style.new_figure(2.3 * len(stocks) + 0.4)
    for panels, (name, own) in zip(
        figure.subplots(len(stocks), 3, squeeze=False), stocks, strict=True
    ):
        marked = points[(points["forage"] == name) & points["point"].isin(list(_MARKERS))]
        top = own["fishing_mortality"].max()
        for axes, measure in zip(panels, ("catch", "relative_biomass"), strict=False):
            _band(axes, line := own[own["measure"] == measure], style.BLUE)
            for row in marked[marked["fishing_mortality"] <= top].itertuples() if len(line) else ():
                height = np.interp(row.fishing_mortality, line["fishing_mortality"], line["q50"])
                axes.plot(row.fishing_mortality, height, **_marker(row.point), clip_on=False)
        eaters = own[own["measure"] == "predator_biomass"]
        worst = eaters.groupby("group")["q50"].mean().nsmallest(_PREDATORS).index
        for colour, eater in zip(style.COLOURS[1:], worst, strict=False):
            _band(panels[2], eaters[eaters["group"] == eater], colour, style.short_name(eater, 22))
        if len(worst):
            panels[2].legend(fontsize=7, loc="lower left")
        titles = (f"{style.short_name(str(name), 24)}: yield", "The stock", "Its predators")
        for axes, title in zip(panels, titles, strict=True):
            axes.set(title=title, xlim=(0, top), xlabel="F, per year")
        panels[0].set(ylim=(0, None), ylabel="Catch, t/km² a year")
        for axes in panels[1:]:
            axes.set(ylim=(0, 1.15), ylabel="Share of unfished")
            axes.yaxis.set_major_formatter(PercentFormatter(1))
    names = POINTS | {"predator": "predator's target"}
    found = points.loc[points["fishing_mortality"].notna(), "point"].unique()
    keys = [Line2D([], [], **_marker(p), label=names[p]) for p in _MARKERS if p in found]
    figure.legend(handles=keys, loc="outside upper center", ncols=len(keys))
    return figure


def effects(table: pd.DataFrame) -> Figure:
    """Draw the groups that change most as rows, and the points as columns."""
    table = table[table["q50"].notna()]
    if table.empty:
        return style.message_figure(
            "No stock has a reference point at which groups can be compared."
        )
    stocks = list(table.groupby("forage", sort=False))
    figure = style.new_figure(3.1 * len(stocks))
    for axes, (name, own) in zip(
        figure.subplots(len(stocks), squeeze=False)[:, 0], stocks, strict=True
    ):
        own = own.assign(label=[point_name(row) for row in own.itertuples()])
        change = own.pivot_table("q50", "group", "label", sort=False) - 1
        change = change.loc[change.abs().max(axis=1).nlargest(_GROUPS).index]
        change = change.loc[change.mean(axis=1).sort_values(kind="stable").index]
        axes.imshow(change, cmap=style.DIVERGING, vmin=-1, vmax=1, aspect="auto")
        for (y, x), value in np.ndenumerate(change.to_numpy()):
            ink = "white" if abs(value) > 0.6 else style.BLACK
            text = f"{round(100 * value):+d}%" if np.isfinite(value) else ""
            axes.text(x, y, text, ha="center", va="center", fontsize=7, color=ink, in_layout=False)
        labels = [style.wrapped(style.short_name(label, 40), 13) for label in change.columns]
        axes.set_xticks(range(len(labels)), labels, fontsize=7.5)
        axes.set_yticks(range(len(change)), [style.short_name(g) for g in change.index], fontsize=8)
        axes.set_title(f"Fishing {style.short_name(str(name), 60)}")
        axes.tick_params(length=0)
    return figure


def maps(table: pd.DataFrame) -> Figure:
    """Draw contours of each named predator over both fishing rates."""
    pairs = list(table.groupby(["forage", "predator"], sort=False))
    columns = min(len(pairs), 2)
    rows = -(-len(pairs) // columns)
    figure = style.new_figure(3.8 * rows)
    for place, ((stock, predator), own) in enumerate(pairs, 1):
        axes, spawning = figure.add_subplot(rows, columns, place), "spawning_biomass_over_present"
        measure = spawning if own[spawning].notna().any() else "biomass_over_present"
        grid = own.pivot_table(
            measure, "predator_fishing_mortality", "fishing_mortality", dropna=False
        )
        values = np.ma.masked_invalid(grid.to_numpy())
        if min(grid.shape) > 1 and values.count() and np.ptp(values) > 0:
            filled = axes.contourf(grid.columns, grid.index, values, 8, cmap="YlGnBu", alpha=0.6)
            axes.clabel(axes.contour(filled, colors=style.BLACK, linewidths=0.5), fontsize=8)
            figure.colorbar(filled, label=measure.replace("_", " ").replace("present", "today's"))
        today = own.iloc[0][["present", "predator_present"]]
        axes.plot(*today, "o", mfc="white", mec=style.BLACK, clip_on=False)
        label = f"today (F = {rate(today.iloc[0]) if today.iloc[0] >= TRACE else 0})"
        box = {"fc": "white", "ec": "none", "pad": 1.5}
        axes.annotate(label, tuple(today), (8, 7), textcoords="offset points", bbox=box)
        axes.set(
            xlabel=f"F on {style.short_name(stock)}", ylabel=f"F on {style.short_name(predator)}"
        )
        axes.set_title(style.short_name(predator, 50))
    return figure
