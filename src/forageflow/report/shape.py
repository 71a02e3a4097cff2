"""How an analysis appears in the report. This module is light: the Snakefile imports it.

An analysis's `report.section` module holds a `SECTION`, or several as `SECTIONS`. Whatever rests
on a table that the study does not make is left out.
"""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class FigureSpec:
    """One figure, saved as `figures/NAME.png` and `.pdf`."""

    name: str
    function: str
    """`module:function` in the section's package. It takes `tables` in order as DataFrames, and
    returns a figure from `style.new_figure`."""
    tables: tuple[str, ...]
    caption: str
    place: Literal["section", "answer", "web"] = "section"
    """The answer opens the page, and the drawing of the web follows it."""


@dataclass(frozen=True)
class Leeway:
    """How far some columns move when rounding sends a search along another path.

    Such a path shows in several columns, and in some rows only. So a column gets no leeway if it
    alone has changed, or if nearly all its rows need it.
    """

    columns: tuple[str, ...]
    """Names, in which `*` stands for any text."""
    amount: float
    times: str = ""
    """A column, such as a standard error, by which `amount` is multiplied in each row."""


@dataclass(frozen=True)
class Tolerance:
    """How closely `verify --rerun` expects a table to come out again on another processor.

    The default suits arithmetic that only rounds in another order. A method that stops at a
    tolerance of its own needs more. Text and whole numbers must be equal.
    """

    relative: float = 1e-6
    absolute: float = 1e-14
    """Added to the relative part, for numbers that the method cannot tell from zero."""
    diagnostics: tuple[str, ...] = ()
    """Columns that tell how the solver fared, and are not compared."""
    leeway: tuple[Leeway, ...] = ()


@dataclass(frozen=True)
class TableSpec:
    """One result table. Every table has one, since the reference lists it too."""

    name: str
    caption: str
    columns: tuple[str, ...] = ()
    """The columns that the page shows. With none, the page only links to the file."""
    tolerance: Tolerance | None = None
    """By default, that of its section."""


@dataclass(frozen=True)
class FindingSpec:
    """What the report says, computed from tables."""

    heading: str
    """The manager's question, such as "Which predators lose most?"."""
    function: str
    """`module:function`. It takes `tables` in order, and returns a list of plain sentences."""
    tables: tuple[str, ...]
    leading: bool = False
    """Whether it comes before the other findings of all analyses."""
    place: Literal["findings", "headline", "answer", "explorer"] = "findings"
    """A `headline` is on the first screen, and is printed after a run. An `answer` gives the rows
    of that screen's table, as texts by heading, and has a `headline` to say the same in print.
    An `explorer` gives the curves that `page/explorer.js` describes."""


@dataclass(frozen=True)
class Section:
    """The part of the report that one analysis fills."""

    title: str
    introduction: str
    findings: tuple[FindingSpec, ...]
    figures: tuple[FigureSpec, ...]
    tables: tuple[TableSpec, ...]
    tolerance: Tolerance = Tolerance()
    """For the tables that state none of their own."""
    papers_fishery: bool = False
    """Whether it is about a fishery that a paper or the config describes, and not the food web."""
