"""Interval plots of responses: Figures 1 to 4 of Koehn et al. 2017."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullLocator

from forageflow.analyses.tradeoffs.report.panels import (
    COLUMNS,
    bottom_label,
    forage_panels,
    signed_log_axis,
)
from forageflow.analyses.tradeoffs.report.selection import headline, predators
from forageflow.analyses.tradeoffs.report.words import listed
from forageflow.report import style

_MOST_ROWS, _GUILD_ROWS = 45, 20
"""Guilds share the first number of rows equally, but each may have the second."""
_ROW_HEIGHT = 0.185
_MARKERS = {"negative": "<", "ambiguous": "o", "positive": ">"}
_RULE = "#E9E9E9"
_SCALE = "The scale is logarithmic on both sides of zero."


def depletion(responses: pd.DataFrame) -> Figure:
    """Draw every guild's responses to a loss of each forage stock."""
    shown = headline(responses)
    if shown.empty:
        return style.message_figure("No predator of these forage groups has a response to show.")
    unit = "Change in predator biomass (%) for each 1% of the forage stock that fishing removes."
    return _signed(shown, "group", f"{unit} {_SCALE}")


def elasticities(table: pd.DataFrame, responses: pd.DataFrame, counts: pd.DataFrame) -> Figure:
    """Draw every guild's elasticities to the stocks with a fishery, or with none, `depletion`."""
    unfished = counts.loc[~counts["fished"], "forage"].tolist()
    shown = predators(table[~table["forage"].isin(unfished)], "elasticity")
    note = f"Left out for having little or no catch: {listed(unfished, 6)}." if unfished else ""
    if shown.empty:
        return depletion(responses)
    unit = "Change in predator biomass (%) for 1% more forage catch."
    return _signed(shown, "group", f"{unit} {_SCALE} {note}")


def catches(responses: pd.DataFrame) -> Figure:
    """Draw the catch responses of landed predators."""
    wanted = (responses["measure"] == "catch_response") & (responses["guild"] != "")
    shown = responses[wanted & responses["landed"] & responses["q50"].notna()]
    if shown.empty:
        return style.message_figure("No predator in this study is landed by a fishery.")
    unit = "Change in predator catch (t) for one more tonne of forage catch."
    return _signed(shown, "group", f"{unit} {_SCALE}")


def revenue(table: pd.DataFrame) -> Figure:
    """Draw the fleets' revenue responses, against the line where a loss equals the gain."""
    shown = table[table["q50"].notna()]
    if shown.empty:
        return style.message_figure("No fleet has both landings and prices in this study.")
    unit = "Change in fleet revenue ($) for $1 more of forage catch."
    figure = _signed(shown.assign(guild=""), "fleet", f"{unit} {_SCALE}", reach=-1.0)
    for axes in figure.axes:
        axes.axvline(-1, color=style.BLACK, linestyle="--", linewidth=0.8)
    return figure


def price_equivalent_points(table: pd.DataFrame) -> Figure:
    """Draw the PEP of each predator that loses by the catch of a forage group."""
    shown = table[table["q50"].notna()]
    if shown.empty:
        return style.message_figure(
            "No price equivalent point: it takes a predator that clearly loses, "
            "its body mass, and the forage group's price."
        )
    figure = _intervals(shown.assign(direction="negative"), "group", size=1 / shown["q50"])
    for axes in figure.axes:
        axes.set_xscale("log")
        axes.set_xlim(
            10 ** np.floor(np.log10(shown["q025"].min())),
            10 ** np.ceil(np.log10(shown["q975"].max())),
        )
        axes.xaxis.set_major_locator(LogLocator(numticks=12))
        axes.xaxis.set_minor_locator(NullLocator())
        axes.xaxis.set_major_formatter(lambda value, _: _short_dollars(value))
        axes.tick_params(axis="x", labelsize=7.5, labelrotation=90)
    bottom_label(
        figure,
        "Price equivalent point ($ a year for one individual). Hollow: the loss is in doubt.",
    )
    return figure


def _short_dollars(value: float) -> str:
    for size, word in ((1e9, " billion"), (1e6, " million")):
        if value >= size:
            return f"${value / size:,.12g}{word}"
    return f"${value:,.12g}"


def _signed(table: pd.DataFrame, name: str, unit: str, reach: float = 0.0) -> Figure:
    figure = _intervals(table, name, size=table["q50"].abs(), by_sign=True)
    for axes in figure.axes:
        signed_log_axis(axes.xaxis, [table["q025"].min(), table["q975"].max(), reach])
        axes.axvline(0, color=style.BLACK, linewidth=0.7, zorder=1)
    keys = [
        Line2D([], [], color=style.DIRECTION_COLOURS[direction], marker=marker, label=direction)
        for direction, marker in _MARKERS.items()
    ]
    keys.append(Line2D([], [], linestyle="", color=style.BLACK, marker="o", fillstyle="none"))
    keys[-1].set_label("hollow: more draws could change it")
    figure.legend(handles=keys, loc="outside upper right", ncols=len(keys))
    bottom_label(figure, unit)
    return figure


def _intervals(table: pd.DataFrame, name: str, size: pd.Series, by_sign: bool = False) -> Figure:
    """Give each name a row, under its guild. A large guild keeps those of greatest `size`."""
    sizes = table.assign(size=size.to_numpy()).groupby(["guild", name])["size"].max()
    most = max(_GUILD_ROWS, _MOST_ROWS // table["guild"].nunique())
    largest = sizes.sort_values(ascending=False, kind="stable").groupby(level="guild").head(most)
    kept = table[table[name].isin(largest.index.get_level_values(name))]
    order = kept.groupby(["guild", name])["q50"].min().sort_values(kind="stable")
    labels: list[str] = []
    place, headings = {}, []
    for guild, members in order.groupby(level="guild"):
        if kept["guild"].nunique() > 1:
            headings.append(len(labels))
            labels.append(style.short_name(str(guild) or "others").upper())
        for _, member in members.index:
            place[member] = len(labels)
            labels.append(style.short_name(member))
    figure, panels = forage_panels(kept, _ROW_HEIGHT * len(labels) + 0.9, 0.7)
    for number, (axes, rows) in enumerate(panels):
        _draw(axes, rows, rows[name].map(place).to_numpy(float), by_sign)
        # Ticks are slow to draw, so only a row's first panel has them.
        ticks = [] if number % COLUMNS else labels
        axes.set_yticks(range(len(ticks)), ticks, fontsize=8)
        axes.hlines(
            range(len(labels)),
            0,
            1,
            _RULE,
            linewidth=0.5,
            transform=axes.get_yaxis_transform(),
            zorder=0,
        )
        axes.set_ylim(len(labels) - 0.4, -0.6)
        axes.tick_params(axis="y", length=0)
        axes.grid(axis="x", linewidth=0.5)
        for heading in headings:
            axes.axhspan(heading - 0.5, heading + 0.5, color=_RULE, linewidth=0)
    counts = sizes.groupby(level="guild").size()
    if cut := [
        f"{most} of {count} {guild}".strip() for guild, count in counts[counts > most].items()
    ]:
        figure.supylabel(f"The most affected {listed(cut)}. The table has all.", fontsize=9)
    return figure


def _draw(axes: Axes, rows: pd.DataFrame, places: np.ndarray, by_sign: bool) -> None:
    for direction, marker in _MARKERS.items():
        chosen = (rows["direction"] == direction).to_numpy()
        part, y, colour = rows[chosen], places[chosen], style.DIRECTION_COLOURS[direction]
        if part.empty:
            continue
        axes.hlines(y, part["q025"], part["q975"], colour, linewidth=0.9)
        axes.hlines(y, part["q25"], part["q75"], colour, linewidth=4)
        faces = ["white" if flips else colour for flips in part["could_flip"]]
        shape = marker if by_sign else "o"
        axes.scatter(
            part["q50"],
            y,
            15,
            faces,
            marker=shape,
            edgecolors=style.BLACK,
            linewidths=0.5,
            zorder=3,
        )
