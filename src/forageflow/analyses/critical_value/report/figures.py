"""Figures of the critical value."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from forageflow.report import style

_PREDATORS_SHOWN = 20
_KIND_COLOURS = {
    "commercial": style.ORANGE,
    "non-commercial": style.BLUE,
    "both": style.GREEN,
    "neither": style.GREY,
}


def scenarios(values: pd.DataFrame, comparison: pd.DataFrame) -> Figure:
    """Draw each scenario's value and spread, with willingness to pay as vertical lines."""
    solved = values.dropna(subset="critical_value")
    if solved.empty:
        return style.message_figure(f"There is no critical value: {values.reason.iloc[0]}.")
    figure = style.new_figure(2.3 + 0.28 * len(solved))
    axes, y = figure.subplots(), np.arange(len(solved))
    if solved.webs.max() > 1:
        axes.hlines(y, solved.q025, solved.q975, style.SKY, lw=1.5, label="95% of webs")
        axes.hlines(y, solved.q25, solved.q75, style.SKY, lw=6, label="50% of webs")
    axes.plot(solved.critical_value, y, "o", color=style.BLACK, ms=4, label="base web")
    estimates = comparison.drop_duplicates("estimate")
    for name, worth in zip(estimates.estimate, estimates.willingness_to_pay, strict=True):
        axes.axvline(worth, color=style.VERMILION, ls="--", lw=1, label="willingness to pay")
        place: dict[str, Any] = {
            "transform": axes.get_xaxis_transform(),
            "ha": "right",
            "va": "bottom",
        }
        axes.text(worth, 0.02, f"{name}: ${worth:,g}", color=style.VERMILION, rotation=90, **place)
    shown = np.concatenate([solved.critical_value, solved.q025, estimates.willingness_to_pay])
    shown = shown.astype(float)
    if np.nanmin(shown) > 0 and np.nanmax(shown) > 20 * np.nanmin(shown):
        axes.set_xscale("log")
        style.plain_log_axis(axes.xaxis, "$")
    bound = ", upper bound" if solved.upper_bound.any() else ""
    axes.set_yticks(y, solved.label)
    axes.set_ylim(len(y) + (2.8 if len(estimates) else -0.4), -0.6)  # Room for their labels.
    axes.set_xlabel(f"Critical value{bound} (dollars a pound of non-commercial predators)")
    axes.set_title(solved.target.iloc[0])
    axes.grid(axis="x")
    handles, labels = axes.get_legend_handles_labels()
    entries = dict(zip(labels, handles, strict=True))
    figure.legend(entries.values(), entries.keys(), loc="outside upper right", ncols=4)
    return figure


def predators(table: pd.DataFrame) -> Figure:
    """Draw what the leading predators produce from a pound of the target."""
    shown = table.nlargest(_PREDATORS_SHOWN, "production").reset_index(drop=True)
    figure = style.new_figure(1.4 + 0.22 * len(shown))
    axes = figure.subplots()
    for kind, colour in _KIND_COLOURS.items():
        if len(rows := shown[shown.value == kind]):
            axes.barh(rows.index, rows.production, color=colour, label=kind)
    axes.set_yticks(shown.index, shown.group)
    axes.set_ylim(len(shown) - 0.4, -0.6)
    axes.set_xlabel("Predator production (pounds for each pound of the target that is eaten)")
    axes.set_title(f"{table.target.iloc[0]}: {len(shown)} of {len(table)} predators")
    axes.legend(title="Kind of value", loc="lower right")
    axes.grid(axis="x")
    return figure
