"""The age-structured fishery against stock uncertainty: Figure 5 of Miller et al. 2019."""

from itertools import cycle

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from forageflow.analyses.forecast.report.words import RESPONSE, SIGMA, VALUE, scenario_words
from forageflow.report import style

_DASHES = ("-", "--", ":", "-.")


def age_structured(table: pd.DataFrame) -> Figure:
    """Draw the flexible policy's response and value, for each stock and scenario."""
    rows = table[table.policy == "flexible"]
    colours = dict(zip(rows.stock.unique(), cycle(style.COLOURS)))
    figure = style.new_figure(3.6 + 0.07 * (len(colours) + rows.scenario.nunique()))
    response, value = figure.subplots(1, 2)
    key = [Line2D([], [], color=colour) for colour in colours.values()]
    words = list(colours)
    for (_, scenario), dashes in zip(rows.groupby("scenario", sort=False), cycle(_DASHES)):
        key.append(response.plot([], [], dashes, color=style.BLACK)[0])
        words.append(scenario_words(scenario))
        for stock, part in scenario.sort_values("sigma").groupby("stock"):
            _curves(response, value, part, colours[stock], dashes)
    for axes, label in ((response, RESPONSE), (value, VALUE)):
        axes.axhline(0, color=style.GREY, linewidth=0.8)
        axes.set_ylabel(label)
        axes.grid()
    figure.supxlabel(SIGMA, size=9)
    figure.legend(key, words, loc="outside upper center", ncols=3)
    return figure


def _curves(response: Axes, value: Axes, rows: pd.DataFrame, colour: str, dashes: str) -> None:
    gain, error = rows.forecast_value, 2 * rows.forecast_value_se
    for axes, middle, low, high in (
        (response, rows.response, rows.response_low, rows.response_high),
        (value, gain, gain - error, gain + error),
    ):
        axes.plot(rows.sigma, 100 * middle, color=colour, linestyle=dashes, marker="o", ms=3.5)
        axes.fill_between(rows.sigma, 100 * low, 100 * high, color=colour, alpha=0.15, linewidth=0)
    unsure = rows[~rows.identified]
    response.plot(unsure.sigma, 100 * unsure.response, "o", color=colour, mfc="white", ms=5)
