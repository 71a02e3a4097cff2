"""Telling which of Ecopath with Ecosim's grids a file or a sheet holds.

Headings tell most of them. Grids that share a layout, as landings and discards do, need a name.
"""

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from forageflow.errors import InputError
from forageflow.formats.grid import HEADER_SEARCH_ROWS, Grid
from forageflow.formats.table import read_grid
from forageflow.formats.text import read_start
from forageflow.formats.workbook import is_workbook, read_sheets
from forageflow.support.names import name_key

TITLES = {
    "basic": "Basic input",
    "estimates": "Basic estimates",
    "diet": "Diet composition",
    "detritus_fate": "Detritus fate",
    "other_production": "Other production",
    "landings": "Landings",
    "discards": "Discards",
    "discard_mortality": "Discard mortality rate",
    "discard_fate": "Discard fate",
    "fleets": "Definition of fleets",
    "prices": "Off-vessel price",
    "non_market": "Non-market price",
    "pedigree_grid": "Pedigree",
    "group_info": "Group info",
    "vulnerabilities": "Vulnerabilities",
    "effort": "Fishing effort functions",
    "fishing": "Fishing mortality functions",
    "forcing": "Forcing functions",
    "eggs": "Egg production functions",
    "mediation": "Mediation functions",
    "catchability": "Catchability",
    "series": "Time series",
}
"""What the program calls each kind of grid."""

CATCH, MATRIX, SHAPES = "landings or discards", "diet or vulnerabilities", "shapes"
"""Layouts that several kinds share."""
UNUSED = ""

BY_HEADINGS = {
    "pedigree_grid": r"productionbiomassconsumptionbiomassdietcatch",
    "estimates": r"trophiclevel.*productionbiomass.*consumptionbiomass",
    "basic": r"(productionbiomass|totalmortality).*consumptionbiomass",
    "discard_fate": r"fleetname.+exportsum$",
    "detritus_fate": r"sourcefate",
    "other_production": r"immigration.*emigration.*accumulation",
    "fleets": r"fleetname.*fixedcost",
    "non_market": r"groupname(shadowprice|nonmarket|valueunitbiomass)",
    "group_info": r"maxrelfeedingtime|feedingtimeadjust",
}
"""What the letters and digits of a header hold. The first to match counts."""

BY_NAME = {
    UNUSED: r"annual|monthly|allfit|consumption|electivity|search rates?|overlap|impacts?|value"
    r"|quantity|predation mortality|mortalit(ies|y rates)|respiration|indices",
    "discard_mortality": r"discards? ?mort\w*( rates?)?",
    "discard_fate": r"discards? ?fates?",
    "detritus_fate": r"(det\w* ?)?fates?",
    "non_market": r"non ?market( prices?| values?)?",
    "basic": r"basic ?inputs?",
    "estimates": r"basic ?estimates?",
    "diet": r"diets?(comp\w*|matrix)?",
    "other_production": r"other ?production",
    "landings": r"landings?|catch(es)?|yields?",
    "discards": r"discards?",
    "fleets": r"definition of fleets",
    "prices": r"prices?",
    "vulnerabilities": r"vuln\w*",
    "effort": r"effort",
    "fishing": r"fishing ?mort\w*",
    "forcing": r"forcing",
    "eggs": r"egg ?prod\w*",
    "mediation": r"mediation",
    "catchability": r"catchabilit\w+",
    "series": r"time ?series",
}
"""The words of a name that say what it holds. The last in the name counts."""
_NAMED = re.compile(
    "|".join(rf"(?P<{kind or 'unused'}>\b(?:{words})\b)" for kind, words in BY_NAME.items())
)
_LAYOUTS = {MATRIX: ("diet", "vulnerabilities"), SHAPES: ("effort", "fishing", "forcing", "eggs")}


@dataclass(frozen=True)
class Saved:
    """A file, or one sheet of a workbook, that may hold a grid."""

    path: Path
    sheet: str = ""

    def __str__(self) -> str:
        """Name the file, and the sheet."""
        return f"{self.path}, sheet {self.sheet!r}" if self.sheet else str(self.path)

    def grid(self, expected: list[str]) -> Grid:
        """Return the cells. `expected` are headings, by which the separator is found."""
        return read_sheets(self.path)[self.sheet] if self.sheet else read_grid(self.path, expected)

    @cached_property
    def _name(self) -> tuple[str, str]:
        words = " ".join(re.findall(r"[^\W\d_]+|\d+", (self.sheet or self.path.stem).casefold()))
        found = list(_NAMED.finditer(words))
        if not found:
            return "", words
        return str(found[-1].lastgroup), words[: found[-1].start()].strip()

    @property
    def named(self) -> str:
        """The kind that its name says, "unused" for an output of the program, or else ""."""
        return self._name[0]

    @property
    def model_name(self) -> str:
        """The name that the program put before the grid's own, or "" if there is none."""
        title = "|".join(TITLES.values())
        found = re.match(rf"(.*)[-_ ](?:{title})", self.path.stem, re.IGNORECASE)
        return found[1].strip() if found and not self.sheet else ""

    @cached_property
    def lines(self) -> list[str]:
        """The letters and digits of its first lines, whatever the encoding and the separator."""
        if self.sheet:
            lines = ["".join(row) for row in self.grid([]).rows[:HEADER_SEARCH_ROWS]]
            return [re.sub("[^a-z0-9]", "", line.lower()) for line in lines]
        with suppress(InputError):
            if not is_workbook(start := read_start(self.path, 2**17)):
                kept = re.sub(rb"[^a-z0-9\r\n]", b"", start.lower()).decode()
                return kept.split()[:HEADER_SEARCH_ROWS]
        return []

    def _starts(self, label: str) -> bool:
        return any(re.match(label, line) for line in self.lines)

    @cached_property
    def kind(self) -> str:
        """A key of `TITLES`, a layout that several kinds share, or `UNUSED`."""
        if self._starts("header(software|ecosim|ecopath)"):  # As the results of a run begin.
            return UNUSED
        for kind, headings in BY_HEADINGS.items():
            if any(re.search(headings, line[:2000]) for line in self.lines):
                return kind
        if self._starts("pool|group|fleet|target") and self._starts("type|code|dat(a?type)"):
            return "series"
        if self.named in ("basic", "estimates", "series") and self.lines:
            return UNUSED  # Its headings would have told.
        if self.named == "unused":
            return UNUSED
        layout = self._layout()
        if layout in _LAYOUTS and self.named not in (*_LAYOUTS[layout], "mediation"):
            return "forcing" if self.named == "forcing" else layout
        return self.named or layout

    def _layout(self) -> str:
        if any("preypredator" in line[:40] for line in self.lines):
            return MATRIX
        if self._starts("index1") and self._starts("name"):
            return SHAPES
        if self._starts("timestep[a-z]") and any("9999" in line for line in self.lines):
            return "catchability"
        return CATCH if self._starts(r"x?(groupseq)?groupname.*total$") else UNUSED


def matrix_kind(saved: Saved) -> str:
    """Tell a diet, which closes with imports or sums, from vulnerabilities, which start at 1."""
    rows = saved.grid(["Prey \\ predator"]).rows
    if {"import", "1sum"} & {name_key(cell) for row in rows[-4:] for cell in row[:3]}:
        return "diet"
    cells = {cell for row in rows[1:] for cell in row[2:]}
    return UNUSED if any(re.match(r"-|0[.,]0*[1-9]", c) for c in cells) else "vulnerabilities"


def shapes_kind(saved: Saved, groups: Saved, landings: list[Saved]) -> str:
    """Tell effort from fishing mortality and forcing, by whose names head the columns."""

    def names(grid: Saved) -> set[str]:
        cells = (cell for row in grid.grid(["Group name"]).rows for cell in row)
        return {name_key(text) for cell in cells for text in (cell, cell.rpartition("(")[0])}

    row = next((row for row in saved.grid(["Name"]).rows if name_key(row[0]) == "name"), [])
    own = {name_key(cell) for cell in row[1:] if cell}
    if own and own <= names(groups):
        return "fishing"
    return "effort" if own and any(own <= names(each) for each in landings) else "forcing"
