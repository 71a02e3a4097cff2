"""Figures 1–4 of Richerson et al. 2010, and the extensions."""

import math
import textwrap
from itertools import cycle

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from forageflow.analyses.social_value.report.columns import predator_columns, rows
from forageflow.report import style

_RATE, _WEIGHT = "Fishing mortality (per year)", "Conservation weight"
_SUCCESS = "Breeding success\n(share of unfished)"
_UNCERTAINTIES = {
    "none": ("No uncertainty", style.BLACK, "-"),
    "recruitment": ("Noisy recruitment", style.BLUE, "--"),
    "parameters": ("Uncertain parameters", style.ORANGE, "-."),
    "both": ("Both", style.VERMILION, ":"),
}


def _lines(axes: Axes, table: pd.DataFrame, x: str, y: str) -> None:
    for uncertainty, part in table.groupby("uncertainty", sort=False):
        label, colour, dashes = _UNCERTAINTIES[str(uncertainty)]
        error = 2 * part[f"{y}_se"]
        axes.plot(part[x], part[y], dashes, color=colour, label=label, marker=_marker(part))
        axes.fill_between(part[x], part[y] - error, part[y] + error, color=colour, alpha=0.2, lw=0)
    axes.grid()


def _marker(table: pd.DataFrame) -> str:
    return "o" if len(table) < 15 else ""


def _against_rate(curves: pd.DataFrame, panels: dict[str, str], label: str) -> Figure:
    """Draw one panel for each column in `panels`, which also gives their titles."""
    across = min(len(panels), 3)
    down = math.ceil(len(panels) / across)
    figure = style.new_figure(0.5 + 2.7 * down)
    certain = curves[curves.uncertainty == "none"]
    peak = certain.fishing_mortality[certain.relative_yield.idxmax()]
    for place, (column, title) in enumerate(panels.items()):
        axes = figure.add_subplot(down, across, place + 1)
        _lines(axes, curves, "fishing_mortality", column)
        axes.axvline(peak, color=style.GREY, lw=1, label="Rate of greatest yield")
        axes.set(xlabel=_RATE, ylim=(0, 1.04), xlim=(0, curves.fishing_mortality.max()))
        axes.set(title=textwrap.fill(title, 36), ylabel="" if place % across else label)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure


def yield_curve(curves: pd.DataFrame) -> Figure:
    """Draw yield and profit against fishing mortality."""
    panels = {"relative_yield": "Yield", "relative_profit": "Profit"}
    return _against_rate(curves, panels, "Share of its maximum")


def biomass_curve(curves: pd.DataFrame) -> Figure:
    """Draw biomass against fishing mortality."""
    return _against_rate(curves, {"relative_biomass": ""}, "Biomass (share of unfished)")


def success_curves(curves: pd.DataFrame) -> Figure:
    """Draw each predator's breeding success against fishing mortality."""
    panels = {column: name for name, column in predator_columns(curves).items()}
    return _against_rate(curves, panels, _SUCCESS)


def optimum(table: pd.DataFrame) -> Figure:
    """Draw the best rate, its yield and its breeding success against the conservation weight."""
    predators = predator_columns(table)
    figure = style.new_figure(3.3 + 0.2 * math.ceil(len(predators) / 2))
    rate, catch, success = figure.subplots(1, 3)
    for mean, dashes in (("geometric", "--"), ("arithmetic", "-")):
        part = rows(table, mean=mean)
        label = f"{mean.capitalize()} mean of predators"
        look = {"linestyle": dashes, "marker": _marker(part)}
        rate.plot(part.weight, part.fishing_mortality, color=style.BLACK, label=label, **look)
        catch.plot(part.weight, part.relative_yield, color=style.BLACK, **look)
        lines = [
            success.plot(part.weight, part[column], color=colour, **look)[0]
            for column, colour in zip(predators.values(), cycle(style.COLOURS))
        ]
    figure.legend(*rate.get_legend_handles_labels(), loc="outside upper left", ncols=2)
    figure.legend(lines, list(predators), loc="outside upper right", ncols=2)
    rate.set(ylabel="Best fishing mortality (per year)")
    catch.set(ylabel="Yield (share of its maximum)", ylim=(-0.02, 1.04))
    success.set(ylabel=_SUCCESS, ylim=(-0.02, 1.04))
    for axes in (rate, catch, success):
        axes.set(xlabel=_WEIGHT, xlim=(0, 1))
        axes.grid()
    return figure


def extensions(table: pd.DataFrame) -> Figure:
    """Draw the best rate under each uncertainty, for yield and for profit."""
    figure = style.new_figure(3.4)
    panels = figure.subplots(1, 2, sharey=True)
    for axes, benefit in zip(panels, ("yield", "profit"), strict=True):
        part = table[(table.benefit == benefit) & (table["mean"] == "arithmetic")]
        _lines(axes, part, "weight", "fishing_mortality")
        axes.set(title=f"{benefit.capitalize()} against predators", xlabel=_WEIGHT, xlim=(0, 1))
    panels[0].set(ylabel="Best fishing mortality (per year)")
    panels[1].legend()
    return figure
