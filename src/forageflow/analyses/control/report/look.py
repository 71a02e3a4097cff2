"""What the figures and findings of this section share: names, line styles and the rows shown."""

from collections.abc import Iterable
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from forageflow.report import style

REGIMES = ("A", "S", "H", "A+S", "A+H", "S+H", "A+S+H")
NOTHING = "No case of this study has a result to draw here."
LINES: dict[str, dict[str, Any]] = {
    **{
        regime: {"color": colour, "linestyle": (0, (4, 1.5)) if regime in REGIMES[4:6] else "-"}
        for regime, colour in zip(REGIMES, style.COLOURS, strict=True)
    },
    "open_access": {"color": style.GREY, "linestyle": ":"},
    "closed": {"color": style.GREY, "linestyle": "--"},
    "harvest_guideline": {"color": style.SKY, "linestyle": "-."},
    "hockey_stick": {"color": style.GREEN, "linestyle": "-."},
}
"""Regimes that add halibut to one forage stock are dashed: they lie on that stock's own line."""


def words(name: str) -> str:
    """Turn a name from the config into words."""
    return name.replace("_", " ")


def main_rows(table: pd.DataFrame) -> pd.DataFrame:
    """Keep the base sensitivity, or the first one in a study without it."""
    names = list(table["sensitivity"].unique())
    return table[table["sensitivity"].isin(["base"] if "base" in names else names[:1])]


def regimes_in(table: pd.DataFrame, wanted: Iterable[str] = REGIMES) -> list[str]:
    """List those of the wanted regimes and baselines that a table has."""
    present = set(table["regime"])
    return [regime for regime in wanted if regime in present]


def add_legend(figure: Figure, regimes: Iterable[str]) -> None:
    """Name the lines in one row under the panels."""
    handles = [Line2D([], [], label=words(regime), **LINES[regime]) for regime in regimes]
    figure.legend(
        handles=handles, loc="outside lower center", ncols=len(handles), columnspacing=1.2
    )


def add_heading(figure: Figure, table: pd.DataFrame, text: str = "") -> None:
    """Say above the panels which sensitivity they show, and anything else that they need."""
    heading = f"Sensitivity: {words(table['sensitivity'].iloc[0])}. {text}"
    figure.suptitle(heading.strip(), x=0.005, ha="left", fontsize=8.5, color="#555555")
