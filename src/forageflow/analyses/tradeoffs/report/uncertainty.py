"""Figures of where the uncertainty in the trade-offs comes from."""

import itertools
import math
import textwrap

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from forageflow.analyses.tradeoffs.report.panels import bottom_label, forage_panels, signed_log_axis
from forageflow.analyses.tradeoffs.report.selection import losers
from forageflow.report import style

_KIND_COLOURS = {
    "biomass": style.BLUE,
    "rate": style.GREEN,
    "catch": style.PURPLE,
    "diet": style.ORANGE,
    "functional_response": style.GREY,
}
_PANELS, _INPUTS = 8, 5


def sensitivities(table: pd.DataFrame) -> Figure:
    """Draw each sensitivity's medians against the base run's, for the depletion response."""
    depleted = {
        f"{run}{key}": table[f"{run}depletion_{key}"]
        for run in ("", "base_")
        for key in ("q50", "direction")
    }
    shown = table.assign(**depleted).dropna(subset=["q50", "base_q50"])
    if shown.empty:
        return style.message_figure("No predator has a response under the other shapes.")
    figure, panels = forage_panels(shown, 2.6, 1.1, sharey=True)
    looks = zip(itertools.cycle(style.COLOURS), itertools.cycle("ox+s^v"))
    look = dict(zip(shown["sensitivity"].unique(), looks, strict=False))
    medians, keys = shown[["q50", "base_q50"]].to_numpy().ravel(), {}
    for axes, rows in panels:
        for axis in (axes.xaxis, axes.yaxis):
            signed_log_axis(axis, medians, decades=3)
        axes.plot(axes.get_xlim(), axes.get_xlim(), color=style.GREY, linewidth=0.7)
        for name, part in rows.groupby("sensitivity"):
            colour, marker = look[name]
            (keys[name],) = axes.plot(
                part["base_q50"], part["q50"], marker, color=colour, markersize=4, fillstyle="none"
            )
    changed = (shown["direction"] != shown["base_direction"]).groupby(shown["sensitivity"])
    texts = [
        f"{style.short_name(str(name))}: "
        f"{changed.sum()[name]} of {changed.size()[name]} directions change"
        for name in keys
    ]
    figure.legend(list(keys.values()), texts, loc="outside upper right", ncols=min(len(keys), 2))
    figure.supylabel("Median under other shapes", fontsize=9)
    bottom_label(
        figure, "Median in the main run: change in predator biomass (%) for each 1% of forage lost"
    )
    return figure


def leading_inputs(
    inputs: pd.DataFrame, explained: pd.DataFrame, responses: pd.DataFrame
) -> Figure:
    """Draw the leading inputs for the greatest losses of each forage group."""
    ranked = inputs[["forage", "group"]].drop_duplicates()
    pairs = losers(responses)[["forage", "group"]].merge(ranked)
    pairs = ranked if pairs.empty else pairs
    if pairs.empty:
        return style.message_figure("No input stands out from chance. More draws may find some.")
    turn = pairs.groupby("forage").cumcount().sort_values(kind="stable")
    pairs = pairs.loc[turn.index[:_PANELS]]
    pairs = pd.concat([part for _, part in pairs.groupby("forage", sort=False)]).merge(explained)
    rows = math.ceil(len(pairs) / 2)
    figure = style.new_figure(1.85 * rows + 0.7)
    grid = figure.subplots(rows, min(2, len(pairs)), squeeze=False, sharex=True).ravel()
    for spare in grid[len(pairs) :]:
        spare.remove()
    for axes, pair in zip(grid, pairs.itertuples(), strict=False):
        own = inputs[(inputs["forage"] == pair.forage) & (inputs["group"] == pair.group)]
        _bars(axes, own.nsmallest(_INPUTS, "rank"))
        names = f"{style.short_name(pair.group, 20)}, fishing {style.short_name(pair.forage, 14)}"
        axes.set_title(f"{names}\nall inputs explain {pair.explained:.0%}", fontsize=9)
    keys = [Patch(color=c, label=kind.replace("_", " ")) for kind, c in _KIND_COLOURS.items()]
    figure.legend(handles=keys, loc="outside upper right", ncols=len(keys))
    bottom_label(figure, "Share of the variance of the predator's response (%)")
    return figure


def _bars(axes: Axes, rows: pd.DataFrame) -> None:
    places, colours = range(len(rows)), rows["kind"].map(_KIND_COLOURS).tolist()
    errors = {"xerr": 100 * rows["share_se"], "error_kw": {"linewidth": 0.8}}
    axes.barh(places, 100 * rows["share"], 0.7, color=colours, **errors)
    axes.set_yticks(
        places, [textwrap.fill(style.short_name(name, 70), 38) for name in rows["input"]]
    )
    axes.set_ylim(_INPUTS - 0.5, -0.5)
    axes.tick_params(axis="y", length=0, labelsize=7.5)
    axes.grid(axis="x", linewidth=0.5)
