"""Direction of response against diet share: Figure 5 of Koehn et al. 2017."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from forageflow.analyses.tradeoffs.report.panels import MOST_PANELS, bottom_label
from forageflow.report import style

_DIRECTIONS = {"negative": "−", "ambiguous": "?", "positive": "+"}
_MOST_GUILDS = 8


def diet_shares(elasticities: pd.DataFrame) -> Figure:
    """Draw a panel for each guild and forage group."""
    table = elasticities[(elasticities["guild"] != "") & (elasticities["direction"] != "")]
    if table.empty:
        return style.message_figure("No predator of these forage groups has a response to show.")
    forages, guilds = table["forage"].unique(), sorted(table["guild"].unique())
    shape = (min(len(guilds), _MOST_GUILDS), min(len(forages), MOST_PANELS))
    figure = style.new_figure(1.7 * shape[0] + 0.8)
    grid = figure.subplots(*shape, squeeze=False, sharey="row")
    for row, guild in zip(grid, guilds, strict=False):
        row[0].set_ylabel(f"{style.short_name(guild, 22)}\nshare of diet (%)")
        for axes, forage in zip(row, forages, strict=False):
            _draw(axes, table[(table["guild"] == guild) & (table["forage"] == forage)])
    for axes, forage in zip(grid[0], forages, strict=False):
        axes.set_title(style.short_name(forage, 90 // shape[1]))
    if shape != (len(guilds), len(forages)):
        figure.suptitle(f"The first {shape[0]} guilds and {shape[1]} forage groups", fontsize=9)
    bottom_label(figure, "Direction (− negative, ? ambiguous, + positive) and number of predators")
    return figure


def _draw(axes: Axes, rows: pd.DataFrame) -> None:
    ticks = []
    for place, (direction, sign) in enumerate(_DIRECTIONS.items()):
        shares = 100 * rows.loc[rows["direction"] == direction, "diet_share"].to_numpy(float)
        ticks.append(f"{sign} ({shares.size})")
        if shares.size:
            line: dict[str, Any] = {"color": style.DIRECTION_COLOURS[direction]}
            parts: dict[str, Any] = {f"{p}props": line for p in ("box", "whisker", "cap", "median")}
            axes.boxplot([shares], positions=[place], widths=0.6, showfliers=False, **parts)
            spread = np.linspace(-0.2, 0.2, shares.size + 2)[1:-1]
            axes.scatter(place + spread, shares, 9, alpha=0.7, linewidths=0, **line)
    axes.set_xticks(range(len(ticks)), ticks)
    axes.set_xlim(-0.6, len(ticks) - 0.4)
    axes.grid(axis="y", linewidth=0.5)
