"""Figures that compare regimes by what they earn and by what they leave for pelicans."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from forageflow.analyses.control.report import look
from forageflow.report import style

_MARKERS = "os^Dv<>P"
_INTERVALS = {
    "npv": "NPV with no floor ($/km²)",
    "pelican_final": "Final pelicans with no floor (index)",
    "elasticity": "Elasticity of NPV at ψ = {psi:g}",
}
_RANKS = {
    "npv": "Highest NPV",
    "pelican_final": "Most pelicans at the end",
    "elasticity": "Cheapest floor (ψ = {psi:g})",
}


def _pattern_panels(table: pd.DataFrame, height: float) -> tuple[Figure, dict[str, Axes]]:
    """Start a figure with a titled panel for each pattern, side by side."""
    patterns = table["variability"].unique()
    figure = style.new_figure(height)
    row = figure.subplots(1, len(patterns), sharex=True, sharey=True, squeeze=False)[0]
    for pattern, axes in zip(patterns, row, strict=True):
        axes.set_title(look.words(pattern))
    return figure, dict(zip(patterns, row, strict=True))


def _regime_axis(axes: Axes, regimes: list[str]) -> None:
    axes.set_yticks(range(len(regimes)), regimes)
    axes.set_ylim(len(regimes) - 0.5, -0.5)
    axes.grid(axis="x")


def _legend(figure: Figure, axes: Axes) -> None:
    handles, labels = axes.get_legend_handles_labels()
    columns = min(len(labels), 6)
    figure.legend(handles, map(look.words, labels), loc="outside lower center", ncols=columns)


def _free(optima: pd.DataFrame) -> pd.DataFrame:
    return optima[(optima["psi"] == 0) & (optima["status"] == "ok")]


def pelican_gains(optima: pd.DataFrame, baselines: pd.DataFrame) -> Figure:
    """Draw the pelicans that each regime, and closing its stocks, add to open access."""
    rows = look.main_rows(_free(optima))
    if rows.empty:
        return style.message_figure(look.NOTHING)
    closed = baselines[baselines["regime"] == "closed"].set_index(["sensitivity", "variability"])
    figure, panels = _pattern_panels(rows, 3.3)
    regimes = look.regimes_in(rows)
    for pattern, axes in panels.items():
        gains = rows[rows["variability"] == pattern].set_index("regime").reindex(regimes)
        places = np.arange(len(regimes))
        for shift, column, colour, label in (
            (-0.2, "pelican_gain", style.SKY, "optimal fishing"),
            (0.2, "closure_gain", style.BLUE, "the regime's stocks closed"),
        ):
            axes.barh(places + shift, 100 * gains[column], 0.4, color=colour, label=label)
        everything = closed["pelican_gain"][rows["sensitivity"].iloc[0], pattern]
        axes.axvline(100 * everything, color=style.BLACK, linestyle="--", label="all three closed")
        axes.set_xlabel("Gain on open access (%)")
        _regime_axis(axes, regimes)
    _legend(figure, axes)
    look.add_heading(figure, rows, "Pelicans at the horizon.")
    return figure


def values(optima: pd.DataFrame) -> Figure:
    """Draw what each regime earns under each sensitivity."""
    rows = _free(optima)
    if rows.empty:
        return style.message_figure(look.NOTHING)
    figure, panels = _pattern_panels(rows, 3.9)
    regimes, names = look.regimes_in(rows), rows["sensitivity"].unique()
    for pattern, axes in panels.items():
        for index, name in enumerate(names):
            part = rows[(rows["variability"] == pattern) & (rows["sensitivity"] == name)]
            npv = part.set_index("regime")["npv"].reindex(regimes)
            axes.plot(npv, _places(regimes, index, len(names)), label=name, **_marker(index))
        axes.set_xlabel("NPV ($/km²)")
        _regime_axis(axes, regimes)
    _legend(figure, axes)
    return figure


def _places(regimes: list[str], index: int, count: int) -> list[float]:
    """Spread `count` marks across each regime's row, and return the places of one of them."""
    return [row + 0.7 * ((index + 0.5) / count - 0.5) for row in range(len(regimes))]


def _marker(index: int) -> dict[str, Any]:
    colour, marker = style.COLOURS[index % len(style.COLOURS)], _MARKERS[index % len(_MARKERS)]
    return {"color": colour, "marker": marker, "linestyle": "", "markersize": 3.5}


def floor_costs(costs: pd.DataFrame) -> Figure:
    """Draw the value that each floor gives up against the pelican-years that it adds."""
    rows = look.main_rows(costs.dropna(subset="elasticity"))
    if rows.empty:
        return style.message_figure("This study has no pelican floor that binds.")
    figure, panels = _pattern_panels(rows, 3.4)
    for pattern, axes in panels.items():
        for regime, part in rows[rows["variability"] == pattern].groupby("regime"):
            gain, loss = ([0, *(100 * part[name])] for name in ("pelican_years_gain", "npv_loss"))
            axes.plot(gain, loss, marker="o", markersize=3, **look.LINES[regime])
        axes.axline((0, 0), slope=1, color=style.GREY, linewidth=0.8)
        axes.set_xlabel("Pelican-years gained (%)")
    next(iter(panels.values())).set_ylabel("NPV lost (%)")
    look.add_legend(figure, look.regimes_in(rows))
    look.add_heading(figure, rows, "Above the grey line, the elasticity exceeds 1.")
    return figure


def _compared(table: pd.DataFrame, measure: str) -> pd.DataFrame:
    """Keep one measure: the elasticity at the highest floor, and any other without a floor."""
    psi = table["psi"].max() if measure == "elasticity" else 0
    return table[(table["measure"] == measure) & (table["psi"] == psi)]


def _across_webs(
    table: pd.DataFrame, labels: dict[str, str], columns: tuple[str, str, str], note: str
) -> Figure:
    """Draw a panel for each measure, with a mark and a range for each regime and pattern."""
    rows = look.main_rows(table[table["regime"].isin(look.REGIMES)].dropna(subset=columns[1]))
    measures = [measure for measure in labels if len(_compared(rows, measure))]
    if not measures:
        return style.message_figure(look.NOTHING)
    figure = style.new_figure(3.7)
    panels = figure.subplots(1, len(measures), sharey=True, squeeze=False)[0]
    regimes, patterns = look.regimes_in(rows), rows["variability"].unique()
    for measure, axes in zip(measures, panels, strict=True):
        compared = _compared(rows, measure)
        for index, pattern in enumerate(patterns):
            part = compared[compared["variability"] == pattern]
            low, middle, high = (part.set_index("regime")[c].reindex(regimes) for c in columns)
            places, marker = _places(regimes, index, len(patterns)), _marker(index)
            axes.hlines(places, low, high, color=marker["color"], linewidth=1.2)
            axes.plot(middle, places, label=pattern, **marker)
        axes.set_xlabel(labels[measure].format(psi=rows["psi"].max()))
        _regime_axis(axes, regimes)
    _legend(figure, panels[0])
    look.add_heading(figure, rows, note.format(webs=rows["webs"].max()))
    return figure


def intervals(table: pd.DataFrame) -> Figure:
    """Draw the spread of NPV, pelicans and the elasticity across webs."""
    note = "Medians and 95% intervals of {webs} webs."
    return _across_webs(table, _INTERVALS, ("q025", "q50", "q975"), note)


def gain_intervals(table: pd.DataFrame) -> Figure:
    """Draw the spread across webs of the pelicans that a regime adds to open access."""
    labels = {
        "pelican_gain": "Pelicans that optimal fishing adds to open access (%)",
        "closure_gain": "Pelicans that closing the regime's stocks adds (%)",
    }
    columns = ("q025", "q50", "q975")
    percent = table.assign(**{column: 100 * table[column] for column in columns})
    return _across_webs(percent, labels, columns, "Medians and 95% intervals of {webs} webs.")


def ranks(table: pd.DataFrame) -> Figure:
    """Draw how often each regime is the best."""
    labels = {measure: f"{label} (% of webs)" for measure, label in _RANKS.items()}
    columns = ("share_low", "share", "share_high")
    percent = table.assign(**{column: 100 * table[column] for column in columns})
    return _across_webs(percent, labels, columns, "Shares of {webs} webs, with 95% intervals.")
