"""Figures that set the equilibrium model beside Ecosim."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullLocator

from forageflow.report import style

_ACROSS, _MOST_PANELS, _CURVES = 3, 9, 4
_NOTHING = "No predator has a response in both methods."
_LOST = "Forage biomass lost (%)"
_SIGNS = {
    "same": (style.BLUE, "o", "same sign"),
    "opposite": (style.VERMILION, "X", "opposite signs"),
    "negligible": (style.GREY, ".", "negligible"),
}


def _panels(figure: Figure, table: pd.DataFrame) -> Iterator[tuple[Axes, pd.DataFrame]]:
    """Yield a titled panel for each forage group, and make the figure tall enough for them."""
    names = table.forage.unique()
    shown = names[:_MOST_PANELS]
    across = min(len(shown), _ACROSS)
    down = -(-len(shown) // across)
    figure.set_figheight(figure.get_figheight() + 3.0 * (down - 1))
    if len(shown) < len(names):
        figure.suptitle(f"{len(shown)} of {len(names)} forage groups", x=0.01, ha="left")
    for place, name in enumerate(shown, start=1):
        axes = figure.add_subplot(down, across, place)
        axes.set_title(name)
        yield axes, table[table.forage == name]


def _legend(figure: Figure) -> None:
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries.keys(), loc="outside upper right", ncols=3)


def marginal(table: pd.DataFrame) -> Figure:
    """Plot each predator's marginal response in Ecosim against that at equilibrium."""
    table = table.dropna(subset=["equilibrium", "ecosim"])
    if table.empty:
        return style.message_figure(_NOTHING)
    figure = style.new_figure(3.5)
    reach = max(1.3 * table[["equilibrium", "ecosim"]].abs().to_numpy().max(), 0.11)
    ticks = [
        0.0,
        *(s * 10.0**e for e in range(-1, int(np.log10(reach) + 100) - 99) for s in (-1, 1)),
    ]
    for axes, rows in _panels(figure, table):
        axes.set_xscale("symlog", linthresh=0.1)
        axes.set_yscale("symlog", linthresh=0.1)
        for side in (-reach, reach):
            axes.fill_between([0, side], 0, -side, color="#F3F3F3", zorder=0)
        axes.plot([-reach, reach], [-reach, reach], color=style.GREY, lw=0.8)
        for signs, (colour, marker, label) in _SIGNS.items():
            if len(some := rows[rows.signs == signs]):
                axes.plot(some.equilibrium, some.ecosim, marker, color=colour, ms=4, label=label)
        axes.set(xlim=(-reach, reach), ylim=(-reach, reach), xticks=ticks, yticks=ticks)
        axes.set_box_aspect(1)
        axes.set_xlabel("Equilibrium (% for each % lost)")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            axis.set_minor_locator(NullLocator())
    for axes in figure.axes[::_ACROSS]:
        axes.set_ylabel("Ecosim (% for each % lost)")
    _legend(figure)
    return figure


def curves(levels: pd.DataFrame) -> Figure:
    """Plot the change in the hardest-hit predators against depletion, by both methods."""
    levels = levels.dropna(subset=["equilibrium", "ecosim"])
    levels = levels[levels.groupby("forage").depletion.transform("max") > 0]
    if levels.empty:
        return style.message_figure("No forage group was depleted by more than a marginal amount.")
    figure = style.new_figure(3.6)
    for axes, rows in _panels(figure, levels):
        worst = rows[rows.depletion == rows.depletion.max()].nsmallest(_CURVES, "ecosim").group
        lines = []
        for group, colour, marker in zip(worst, style.COLOURS, "osv^", strict=False):
            own = rows[rows.group == group]
            lost = 100 * own.depletion
            lines += axes.plot(lost, lost * own.ecosim, marker=marker, color=colour, ms=3.5)
            axes.plot(lost, lost * own.equilibrium, "--", color=colour, lw=1)
        axes.axhline(0, color=style.GREY, lw=0.8)
        axes.set_xlabel(_LOST)
        axes.legend(lines, list(worst), loc="lower left", fontsize=8)
    for axes in figure.axes[::_ACROSS]:
        axes.set_ylabel("Change in predator biomass (%)")
    return figure


def holding(levels: pd.DataFrame) -> Figure:
    """Plot the share of predators for which each simpler answer holds, against depletion."""
    felt = levels[levels.signs.isin(["same", "opposite"])]
    if felt.empty:
        return style.message_figure(_NOTHING)
    figure = style.new_figure(3.3)
    answers = {
        "same_sign": ("equilibrium has the sign", style.BLUE, "o-"),
        "equilibrium_holds": ("equilibrium has the size", style.VERMILION, "s-"),
        "linear_holds": ("Ecosim's marginal answer has the size", style.GREEN, "^--"),
    }
    for axes, rows in _panels(figure, felt.assign(same_sign=felt.signs == "same")):
        shares = 100 * rows.groupby("depletion")[list(answers)].mean().astype(float)
        for column, (label, colour, line) in answers.items():
            axes.plot(100 * shares.index, shares[column], line, color=colour, ms=4, label=label)
        axes.set(xlabel=_LOST, ylim=(-3, 103))
        axes.grid(axis="y")
    for axes in figure.axes[::_ACROSS]:
        axes.set_ylabel("Predators (%)")
    _legend(figure)
    return figure
