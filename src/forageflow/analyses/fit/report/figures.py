"""The series with their fit, the parameters with their priors, and the test of forecasts."""

from math import ceil

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from forageflow.report import style

_COLUMNS, _MOST_SERIES, _MOST_PARAMETERS, _LABELLED = 5, 150, 80, 4


def series(table: pd.DataFrame) -> Figure:
    """Draw a panel for each series that the run does not simply follow."""
    compared = table[table["kind"] != "forced_catch"]
    panels = list((compared if len(compared) else table).groupby("number"))
    rows = ceil(min(len(panels), _MOST_SERIES) / _COLUMNS)
    figure = style.new_figure(height := 1.25 * rows + 0.4)
    # Fixed margins, since laying out a hundred panels by constraints takes many seconds.
    figure.set_layout_engine(None)
    margins = {"left": 0.05, "right": 0.99, "top": 1 - 0.4 / height, "bottom": 0.3 / height}
    grid = figure.add_gridspec(rows, _COLUMNS, wspace=0.35, hspace=0.85, **margins)
    for place, (_, own) in enumerate(panels[:_MOST_SERIES]):
        axes, time = figure.add_subplot(grid[place]), own["year"] + (own["month"] - 0.5) / 12
        axes.fill_between(time, own["q025"], own["q975"], color=style.SKY, alpha=0.35, lw=0)
        axes.plot(time, own["start"], "--", color=style.GREY, lw=0.9)
        axes.plot(time, own["fitted"], color=style.BLUE, lw=1.2)
        axes.plot(time, own["observed"], ".", color=style.BLACK, ms=3)
        first = own.iloc[0]
        kind = first["kind"].replace("_", " ") + ("" if first["weight"] else ", no weight")
        axes.set_title(f"{style.short_name(first['series'], 27)}\n{kind}", fontsize=7, y=1.0, pad=2)
        axes.set_ylim(0, 1.25 * own[["observed", "fitted"]].max().max())
        axes.xaxis.set_major_locator(MaxNLocator(3, integer=True))
        axes.yaxis.set_major_locator(MaxNLocator(2))
        axes.yaxis.set_major_formatter(lambda value, _: f"{value:.3g}")
        axes.tick_params(labelsize=6.5, length=2, pad=1)
    if len(panels) > _MOST_SERIES:
        figure.text(0.5, 1, f"The first {_MOST_SERIES} of {len(panels)} series", ha="center")
    return figure


def parameters(table: pd.DataFrame) -> Figure:
    """Draw V - 1, or a factor, on a logarithmic axis."""
    if table.empty:
        return style.message_figure("The study estimates no parameter.")
    shown = table.sort_values(["informed", "estimated"], ascending=False, kind="stable")
    shown = shown.head(_MOST_PARAMETERS)
    is_v = shown["quantity"] == "vulnerability"
    values = shown.select_dtypes(float).sub(is_v * 1.0, axis=0)
    figure = style.new_figure(0.19 * len(shown) + 0.9)
    axes, y = figure.subplots(), np.arange(len(shown))
    axes.hlines(y, values["prior_q025"], values["prior_q975"], color="#DDDDDD", lw=7)
    axes.hlines(y, values["q025"], values["q975"], color=style.BLUE)
    faces = np.where(shown["informed"], style.BLUE, "white").tolist()
    axes.scatter(values["estimate"], y, 22, facecolors=faces, edgecolors=style.BLUE, zorder=3)
    names = shown["name"].where(
        is_v, shown["quantity"].str.replace("_", " ") + ": " + shown["name"]
    )
    axes.set_yticks(y, [style.short_name(name, 45) for name in names], fontsize=8)
    label = "Vulnerability less 1" + ("" if is_v.all() else ", or factor")
    more = f" ({len(shown)} of {len(table)} parameters)" if len(shown) < len(table) else ""
    axes.set(xscale="log", ylim=(len(shown) - 0.5, -0.5), xlabel=label + more)
    style.plain_log_axis(axes.xaxis)
    return figure


def forecast(table: pd.DataFrame) -> Figure:
    """Set each series' two errors against each other."""
    table = table[table["weight"] > 0]
    if table.empty:
        return style.message_figure("The series are too short to test the model's forecasts.")
    figure = style.new_figure(4.2)
    axes, errors = figure.subplots(), table[["no_change", "model"]].clip(lower=0.01)
    ends = 0.8 * errors.min().min(), 1.25 * errors.max().max()
    axes.plot(ends, ends, color=style.GREY, lw=1)
    better = table["model"] < table["no_change"]
    colours = np.where(better, style.BLUE, style.VERMILION).tolist()
    axes.scatter(errors["no_change"], errors["model"], 20, colours)
    for row in (errors["model"] / errors["no_change"]).nlargest(_LABELLED).index:
        name, place = style.short_name(table["series"][row]), tuple(errors.loc[row])
        axes.annotate(name, place, (4, 2), textcoords="offset points", fontsize=7)
    axes.set(xscale="log", yscale="log", xlabel='Log error of "no change"')
    axes.set(ylabel="Log error of the model")
    axes.set_title(f"The model does better for {better.sum()} of {len(table)} series")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        style.plain_log_axis(axis)
    return figure
