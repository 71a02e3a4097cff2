"""Paths over time: Figures 2, 3 and 5 of the paper, and the same with bands across food webs."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from forageflow.analyses.control.report import look
from forageflow.report import style

_STOCKS = ("anchovy", "sardine", "halibut")
_FISHING = tuple(f"{stock}_fishing_mortality" for stock in _STOCKS)
_RULE_SERIES = ("sardine_fishing_mortality", "sardine", "pelican")
_ALL = (*look.REGIMES, "open_access", "closed")
_RULES = ("open_access", "S", "A+S+H", "harvest_guideline", "hockey_stick")
_BANDED = ("open_access", "A", "S", "A+S+H")
_UNITS = {
    **{stock: f"{stock.capitalize()} (t/km²)" for stock in _STOCKS},
    **{name: f"F on {stock} (per year)" for name, stock in zip(_FISHING, _STOCKS, strict=True)},
    "pelican": "Pelicans (index)",
}
_HIGHEST_SHOWN = 0.995
"""The share of fishing mortalities that fit on the axis: open access starts with a spike."""


def biomass(paths: pd.DataFrame) -> Figure:
    """Draw each stock under every regime."""
    return _panels(_long(paths, _STOCKS), _STOCKS, _ALL)


def fishing(paths: pd.DataFrame) -> Figure:
    """Draw each stock's fishing mortality under every regime."""
    return _panels(_long(paths, _FISHING), _FISHING, _ALL[:-1])


def pelicans(paths: pd.DataFrame) -> Figure:
    """Draw pelicans under every regime."""
    return _panels(_long(paths, ["pelican"]), ["pelican"], _ALL)


def rules(paths: pd.DataFrame) -> Figure:
    """Draw the sardine control rules beside the optima."""
    return _panels(_long(paths, _RULE_SERIES), _RULE_SERIES, _RULES)


def biomass_bands(bands: pd.DataFrame) -> Figure:
    """Draw each stock across webs, for a few regimes."""
    return _panels(bands, _STOCKS, _few(bands))


def pelican_bands(bands: pd.DataFrame) -> Figure:
    """Draw pelicans across webs, for a few regimes."""
    return _panels(bands, ["pelican"], (*_few(bands), "closed"))


def rule_bands(bands: pd.DataFrame) -> Figure:
    """Draw the sardine control rules beside the optima, across webs."""
    return _panels(bands, _RULE_SERIES, _RULES)


def _few(bands: pd.DataFrame) -> Sequence[str]:
    """Choose regimes whose bands can be told apart."""
    present = look.regimes_in(bands)
    return _BANDED if len(present) >= len(_BANDED) else ("open_access", *present)


def _long(paths: pd.DataFrame, series: Sequence[str]) -> pd.DataFrame:
    """Give the paths without a floor the shape of the bands, with a median alone."""
    labels = ["sensitivity", "variability", "regime", "horizon", "year"]
    return paths[paths["psi"] == 0].melt(labels, list(series), "series", "q50")


def _panels(table: pd.DataFrame, series: Sequence[str], wanted: Sequence[str]) -> Figure:
    """Draw a panel for each pattern and series. Patterns are rows, unless there is one series."""
    table = look.main_rows(table[table["regime"].isin(wanted)].dropna(subset="q50"))
    if table.empty:
        return style.message_figure(look.NOTHING)
    patterns, regimes = table["variability"].unique(), look.regimes_in(table, wanted)
    if len(series) == 1:
        figure = style.new_figure(3.4)
        grid = figure.subplots(1, len(patterns), sharex=True, sharey=True, squeeze=False).T
    else:
        figure = style.new_figure(1.0 + 1.75 * len(patterns))
        grid = figure.subplots(len(patterns), len(series), sharex=True, sharey="col", squeeze=False)
    for name, column in zip(series, grid.T, strict=True):
        rows = table[table["series"] == name]
        for pattern, axes in zip(patterns, column, strict=True):
            _draw(axes, rows[rows["variability"] == pattern], regimes)
            if name == series[0]:
                axes.set_title(look.words(pattern))
            if len(series) > 1 or axes is column[0]:
                axes.set_ylabel(_UNITS[name])
            if len(series) == 1 or axes is column[-1]:
                axes.set_xlabel("Year")
        highest = rows.get("q975", rows["q50"]).quantile(_HIGHEST_SHOWN if name in _FISHING else 1)
        column[0].set_ylim(0, 1.08 * highest or 1)
    look.add_legend(figure, regimes)
    look.add_heading(figure, table, _window(table))
    return figure


def _draw(axes: Axes, rows: pd.DataFrame, regimes: Sequence[str]) -> None:
    # Earlier regimes go on top, and thinner, so that a line which others share still shows.
    for depth, regime in enumerate(regimes):
        path, line = rows[rows["regime"] == regime], look.LINES[regime]
        order = 3 if line["linestyle"] != "-" else 2.5 - depth / 100
        width = 2.2 if regime == "A+S+H" else 1.2
        axes.plot(path["year"], path["q50"], linewidth=width, zorder=order, **line)
        if "q025" in path:
            low, high = path["q025"], path["q975"]
            axes.fill_between(path["year"], low, high, color=line["color"], alpha=0.17, linewidth=0)
    axes.margins(x=0)
    axes.grid(axis="y")


def _window(table: pd.DataFrame) -> str:
    shown, horizon = table["year"].max(), table["horizon"].iloc[0]
    text = f"{shown:g} of {horizon} years. A plan's last years mine the stocks."
    if "webs" in table:
        text += f" Medians and 95% bands of {table['webs'].max()} webs."
    return text
