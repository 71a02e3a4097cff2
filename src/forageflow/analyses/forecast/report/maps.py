"""Maps over growth rate and stock uncertainty: Figures 2–4 of Miller et al. 2019."""

import math
import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PatchCollection
from matplotlib.colors import Normalize, PowerNorm
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import MaxNLocator

from forageflow.analyses.forecast.report.words import (
    BASE,
    RESPONSE,
    SIGMA,
    VALUE,
    policies_of,
    scenario_words,
)
from forageflow.report import style

_MOST_LABELLED = 8
"""Cells along an axis that still have room for their numbers."""
_HATCH: dict[str, Any] = {
    "hatch": "////",
    "facecolor": "none",
    "edgecolor": "#7A7A7AB0",
    "linewidth": 0,
}


def response(table: pd.DataFrame) -> Figure:
    """Map the base scenario's response under each policy."""
    return _maps(table[table.scenario == BASE], "response", errors=True)


def value(table: pd.DataFrame) -> Figure:
    """Map the base scenario's forecast value under each policy."""
    return _maps(table[table.scenario == BASE], "forecast_value", errors=True)


def sensitivities(table: pd.DataFrame) -> Figure:
    """Map the response in every scenario but the base."""
    rows = table[table.scenario != BASE]
    if rows.empty:
        return style.message_figure("The logistic fishery has no sensitivities in this study.")
    return _maps(rows, "response", errors=False)


def _colours(rows: pd.DataFrame, column: str) -> ScalarMappable:
    most = max(1.0, 100 * rows[column].abs().fillna(0).max())
    if column == "response":
        return ScalarMappable(Normalize(-min(most, 100), min(most, 100)), style.DIVERGING)
    return ScalarMappable(PowerNorm(0.5, 0, most, clip=True), f"{style.SEQUENTIAL}_r")


def _maps(rows: pd.DataFrame, column: str, errors: bool) -> Figure:
    scenarios = list(rows.groupby("scenario", sort=False))
    titles = policies_of(rows)
    across = len(titles) if len(titles) <= 3 else 2
    down = len(scenarios) * len(titles) // across
    height = max(2.4, 0.42 * min(rows.growth.nunique(), _MOST_LABELLED))
    figure = style.new_figure(1.1 + (height if errors else 1.65) * down)
    panels = figure.subplots(down, across, squeeze=False, sharex=True, sharey=True)
    colours = _colours(rows, column)
    for line, (name, scenario) in zip(panels.reshape(len(scenarios), -1), scenarios, strict=True):
        for axes, (policy, title) in zip(line, titles.items(), strict=True):
            _map(axes, scenario[scenario.policy == policy], column, colours, errors)
            axes.set_title(title if name == scenarios[0][0] else "")
        if not errors:
            line[0].set_ylabel(textwrap.fill(f"{name}: {scenario_words(scenario)}", 26), size=8)
    figure.supxlabel(SIGMA, size=9)
    figure.supylabel("Growth rate (per period)", size=9)
    beyond = "max" if 100 * rows[column].max() > colours.get_clim()[1] else "neither"
    label = RESPONSE if column == "response" else VALUE
    bar = figure.colorbar(
        colours, ax=panels, label=label, extend=beyond, fraction=0.03, aspect=30, pad=0.01
    )
    bar.locator = MaxNLocator(4 if column == "forecast_value" else 8)
    if not rows.identified.all():
        marker = Patch(label="Response not identified", **_HATCH)
        figure.legend(handles=[marker], loc="outside upper right")
    return figure


def _map(
    axes: Axes, rows: pd.DataFrame, column: str, colours: ScalarMappable, errors: bool
) -> None:
    values, error, identified = (
        rows.pivot(index="growth", columns="sigma", values=name)
        for name in (column, f"{column}_se", "identified")
    )
    percent = 100 * values.to_numpy(float)
    shades = colours.to_rgba(percent)
    axes.imshow(shades, origin="lower", aspect="auto", interpolation="nearest")
    unsure = [
        Rectangle((x - 0.5, y - 0.5), 1, 1) for y, x in np.argwhere(~identified.to_numpy(bool))
    ]
    axes.add_collection(PatchCollection(unsure, **_HATCH))
    for axis, ticks in ((axes.xaxis, values.columns), (axes.yaxis, values.index)):
        places = range(0, len(ticks), math.ceil(len(ticks) / _MOST_LABELLED))
        axis.set_ticks(places, [f"{ticks[place]:g}" for place in places])
    if max(values.shape) > _MOST_LABELLED:
        return
    for (y, x), number in np.ndenumerate(percent):
        text = _label(column, number, 100 * error.iat[y, x] if errors else None)
        dark = np.isfinite(number) and shades[y, x, :3] @ (0.3, 0.59, 0.11) < 0.5
        backing = {"facecolor": shades[y, x], "pad": 0.6, "linewidth": 0}
        axes.text(
            x,
            y,
            text,
            ha="center",
            va="center",
            size=7,
            in_layout=False,
            color="white" if dark else "black",
            bbox=None if identified.iat[y, x] else backing,
        )


def _label(column: str, number: float, error: float | None) -> str:
    if np.isnan(number):
        return "failed"
    digits = 1 if column == "response" else 2
    text = f"{number:+z.0f}".replace("+0", "0") if column == "response" else f"{number:z.2f}"
    return text if error is None else f"{text}\n±{error:.{digits}f}"
