"""Layout that the trade-off figures share: a panel for each forage group, and signed log axes."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from forageflow.report import style

COLUMNS = 5
MOST_PANELS = 15


def forage_panels(
    table: pd.DataFrame, height: float, margin: float, **options: Any
) -> tuple[Figure, list[tuple[Axes, pd.DataFrame]]]:
    """Start a figure with a titled panel of `height` inches for each forage group's rows."""
    parts = list(table.groupby("forage", sort=False))
    shown = parts[:MOST_PANELS]
    columns, rows = min(COLUMNS, len(shown)), math.ceil(len(shown) / COLUMNS)
    figure = style.new_figure(rows * height + margin)
    grid = figure.subplots(rows, columns, squeeze=False, **options).ravel()
    for spare in grid[len(shown) :]:
        spare.remove()
    for axes, (forage, _) in zip(grid, shown, strict=False):
        axes.set_title(style.short_name(str(forage), 90 // max(columns, 4)), fontsize=9)
    if len(parts) > len(shown):
        figure.suptitle(f"The first {len(shown)} of {len(parts)} forage groups", fontsize=9)
    return figure, [(axes, part) for axes, (_, part) in zip(grid, shown, strict=False)]


def signed_log_axis(axis: Axis, values: Sequence[float] | np.ndarray, decades: int = 4) -> None:
    """Scale an axis to be logarithmic on both sides of zero, and linear in a band around it."""
    numbers = np.asarray(values, dtype=float)
    top = math.ceil(math.log10(np.nanmax(abs(numbers)) or 1.0) - 1e-9)
    powers = 10.0 ** np.arange(top - decades, top + 1)
    low = min(1.5 * np.nanmin(numbers), -1.5 * powers[0])
    high = max(1.5 * np.nanmax(numbers), 1.5 * powers[0])
    ticks = [tick for tick in (*-powers[::-1], 0.0, *powers) if low <= tick <= high]
    name = "x" if axis is axis.axes.xaxis else "y"
    getattr(axis.axes, f"set_{name}scale")("symlog", linthresh=powers[0], linscale=0.9)
    axis.set_ticks(
        ticks, [np.format_float_positional(t, 12, trim="-").replace("-", "−") for t in ticks]
    )
    axis.set_minor_locator(NullLocator())
    axis.set_tick_params(labelsize=7.5, labelrotation=90 if name == "x" else 0)
    axis.axes.set(**{f"{name}lim": (low, high)})


def bottom_label(figure: Figure, text: str) -> None:
    """Name the horizontal axis that all panels share."""
    figure.supxlabel("\n" + textwrap.fill(text, 130), fontsize=9, linespacing=1.0)
