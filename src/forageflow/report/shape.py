"""How an analysis appears in the report. This module is light: the Snakefile imports it.

An analysis's `report.section` module holds a `SECTION`. Whatever rests on a table that the study
does not make is left out.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class FigureSpec:
    """One figure, saved as `figures/NAME.png` and `.pdf`."""

    name: str
    function: str
    """`module:function` in the section's package. It takes `tables` in order as DataFrames, and
    returns a figure from `style.new_figure`."""
    tables: tuple[str, ...]
    caption: str


@dataclass(frozen=True)
class TableSpec:
    """One result table. Every table has one, since the reference lists it too."""

    name: str
    caption: str
    columns: tuple[str, ...] = ()
    """The columns that the page shows. With none, the page only links to the file."""


@dataclass(frozen=True)
class FindingSpec:
    """Sentences for the top of the report, computed from tables."""

    heading: str
    """The manager's question, such as "Which predators lose most?"."""
    function: str
    """`module:function`. It takes `tables` in order, and returns a list of plain sentences."""
    tables: tuple[str, ...]
    leading: bool = False
    """Whether it comes before the other findings of all analyses."""


@dataclass(frozen=True)
class Section:
    """The part of the report that one analysis fills."""

    title: str
    introduction: str
    findings: tuple[FindingSpec, ...]
    figures: tuple[FigureSpec, ...]
    tables: tuple[TableSpec, ...]
