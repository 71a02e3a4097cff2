"""The one visual style of all figures, and how they are saved."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any, BinaryIO
from unittest.mock import patch

import matplotlib as mpl
from cycler import cycler
from fontTools.subset import Options
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
SKY, PURPLE, BLACK, GREY = "#56B4E9", "#CC79A7", "#222222", "#8C8C8C"
COLOURS = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, BLACK)
DIRECTION_COLOURS = {"negative": VERMILION, "positive": BLUE, "ambiguous": GREY}
SEQUENTIAL, DIVERGING = "cividis", "RdBu"
WIDTH = 9.0
"""Inches. Figures share one width, so that their text has one size on the page."""

_LAYOUT_TABLES = ("GDEF", "GPOS", "GSUB", "MATH")
"""A PDF has its letters placed already. Embedding these parts of a font would double its time."""

_STYLE: dict[Any, Any] = {
    "axes.axisbelow": True,
    "axes.edgecolor": "#555555",
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "font.size": 9,
    "grid.color": "#E4E4E4",
    "image.cmap": SEQUENTIAL,
    "legend.frameon": False,
    "lines.linewidth": 1.5,
    "pdf.fonttype": 42,
    "figure.dpi": 140,
    # Group names are users' text: a dollar sign in one is not mathematics.
    "text.parse_math": False,
}


def new_figure(height: float, width: float = WIDTH) -> Figure:
    """Start an empty figure in the house style, with constrained layout. Sizes are in inches."""
    mpl.rcParams.update(_STYLE)
    return Figure(figsize=(width, height), layout="constrained")


def message_figure(text: str) -> Figure:
    """Make the figure that stands in when a study has nothing to draw, and says why."""
    figure = new_figure(1.2)
    figure.text(0.5, 0.5, textwrap.fill(text, 110), ha="center", va="center")
    return figure


def short_name(name: str, width: int = 30) -> str:
    """Cut a user's name to a length that fits beside an axis."""
    return name if len(name) <= width else name[: width - 1] + "…"


def wrapped(text: str, width: int) -> str:
    """Break a label into lines."""
    return textwrap.fill(text, width, break_on_hyphens=False)


def plain_log_axis(axis: Axis, prefix: str = "") -> None:
    """Label a logarithmic axis with plain numbers, since mathematical text is off."""
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{prefix}{value:,.12g}"))
    axis.set_minor_formatter(NullFormatter())


def add_footer(figure: Figure, marks: Sequence[str]) -> None:
    """Write the assumptions that a figure rests on beneath it."""
    if marks:
        text = textwrap.fill("Rests on: " + "; ".join(marks) + ".", int(figure.get_figwidth() * 18))
        figure.text(0.005, -0.005, text, va="top", fontsize=7, color="#555555")


def save(figure: Figure, files: Mapping[str, BinaryIO]) -> None:
    """Write each of `png` and `pdf` with no date in it, so that equal runs give equal files."""
    if (layout := figure.get_layout_engine()) is not None:
        # Lay the figure out once for all formats, and keep legends still as the footer is added.
        if figure.axes:
            layout.execute(figure)
        figure.set_layout_engine(None)
        for legend in figure.legends:
            box = legend.get_bbox_to_anchor().transformed(figure.transFigure.inverted())
            legend.set_bbox_to_anchor(box, figure.transFigure)
    edges = figure.get_tightbbox().padded(0.1)
    dropped = [*Options().drop_tables, *_LAYOUT_TABLES]
    with patch.object(Options, "_drop_tables_default", dropped, create=True):
        for kind, file in files.items():
            metadata = {"CreationDate": None} if kind == "pdf" else None
            figure.savefig(file, format=kind, bbox_inches=edges, metadata=metadata)
