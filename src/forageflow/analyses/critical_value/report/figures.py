"""Figures of the critical value."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.stats import gaussian_kde

from forageflow.analyses.value_colours import KIND_COLOURS
from forageflow.report import style
from forageflow.support.arrays import Floats

_PREDATORS_SHOWN = 20
_DASHES = (":", "--", "-.")
_ASIDE: dict[str, Any] = {"va": "center", "color": style.GREY, "fontsize": 8}


def scenarios(values: pd.DataFrame, comparison: pd.DataFrame) -> Figure:
    """Draw each scenario's value and spread, with willingness to pay as vertical lines."""
    solved = values.dropna(subset="critical_value")
    if solved.empty:
        return style.message_figure(f"There is no critical value: {values.reason.iloc[0]}.")
    figure = style.new_figure(2.3 + 0.28 * len(values))
    axes, y = figure.subplots(), np.flatnonzero(values.critical_value.notna())
    for line in np.flatnonzero(values.critical_value.isna()).tolist():
        words = f"No value: {values.reason.iloc[line]}"
        axes.text(0.01, line, words, transform=axes.get_yaxis_transform(), **_ASIDE)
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
    axes.set_yticks(range(len(values)), values.label)
    axes.set_ylim(len(values) + (2.8 if len(estimates) else -0.4), -0.6)  # Room for their labels.
    axes.set_xlabel(f"Critical value{bound} (dollars a pound of non-commercial predators)")
    axes.set_title(solved.target.iloc[0])
    axes.grid(axis="x")
    handles, labels = axes.get_legend_handles_labels()
    entries = dict(zip(labels, handles, strict=True))
    figure.legend(entries.values(), entries.keys(), loc="outside upper right", ncols=4)
    return figure


def density(values: pd.DataFrame, comparison: pd.DataFrame) -> Figure:
    """Draw the spread of the scenarios' values and their mean, beside willingness to pay."""
    found = values.critical_value.dropna().to_numpy()
    if not found.size:
        return style.message_figure(f"There is no critical value: {values.reason.iloc[0]}.")
    figure = style.new_figure(3.2)
    axes = figure.subplots()
    _spread(axes, found, f"{found.size} scenario{'s' * (found.size > 1)}", style.BLUE, "-")
    estimates = comparison.drop_duplicates("estimate")
    if len(estimates) > len(_DASHES):
        label = f"{len(estimates)} values of willingness to pay"
        _spread(axes, estimates.willingness_to_pay.to_numpy(float), label, style.VERMILION, "--")
    else:
        for row, dashes in zip(estimates.itertuples(), _DASHES, strict=False):
            worth = row.willingness_to_pay
            label = f"willingness to pay, {style.short_name(row.estimate)}: ${worth:,g}"
            axes.axvline(worth, color=style.VERMILION, ls=dashes, lw=1.2, label=label)
    bound = ", upper bound" if values.upper_bound.any() else ""
    axes.set_xlabel(f"Critical value{bound} (dollars a pound of non-commercial predators)")
    axes.set(ylabel="Density", ylim=(0, None), yticks=[])
    axes.set_title(values.target.iloc[0])
    figure.legend(loc="outside right upper")
    return figure


def _spread(axes: Axes, dollars: Floats, label: str, colour: str, dashes: str) -> None:
    """Draw some values as ticks, a smooth density and a line at their mean."""
    if np.ptp(dollars) > 1e-9 * np.abs(dollars).max():
        smooth = gaussian_kde(dollars)
        reach = 3 * smooth.factor * dollars.std(ddof=1)
        start = dollars.min() - reach
        x = np.linspace(max(start, 0) if dollars.min() >= 0 else start, dollars.max() + reach, 300)
        axes.fill_between(x, smooth(x), color=colour, alpha=0.25, lw=0)
    axes.plot(dollars, 0 * dollars, "|", color=colour, ms=14, clip_on=False, label=label)
    mean = dollars.mean()
    axes.axvline(mean, color=colour, ls=dashes, lw=1.2, label=f"their mean: ${mean:,.2f}")


def predators(table: pd.DataFrame) -> Figure:
    """Draw what the leading predators produce from a pound of the target."""
    shown = table.nlargest(_PREDATORS_SHOWN, "production").reset_index(drop=True)
    figure = style.new_figure(1.4 + 0.22 * len(shown))
    axes = figure.subplots()
    for kind, colour in KIND_COLOURS.items():
        if len(rows := shown[shown.value == kind]):
            axes.barh(rows.index, rows.production, color=colour, label=kind)
    axes.set_yticks(shown.index, shown.group)
    axes.set_ylim(len(shown) - 0.4, -0.6)
    axes.set_xlabel("Predator production (pounds for each pound of the target that is eaten)")
    axes.set_title(f"{table.target.iloc[0]}: {len(shown)} of {len(table)} predators")
    axes.legend(title="Kind of value", loc="lower right")
    axes.grid(axis="x")
    return figure
