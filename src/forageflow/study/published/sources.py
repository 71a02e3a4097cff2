"""The table of data versions: each published file's repository, commit and SHA-256."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

CHECKSUMS = Path(__file__).with_name("checksums.csv")


@dataclass(frozen=True)
class Source:
    """A GitHub repository at a pinned commit."""

    repository: str
    commit: str
    folder: str
    """The folder in the repository that holds the files."""
    credit: str
    only: tuple[str, ...] = ()
    """If any, the only files to take, since it holds other versions of the rest."""

    def offers(self, checksums: Mapping[str, str]) -> dict[str, str]:
        """Keep the checksums of the files that may come from here."""
        return {name: sum_ for name, sum_ in checksums.items() if name in (self.only or checksums)}


SOURCES = {
    "california_current": (
        Source(
            "boettiger-lab/mesopelagic-fishing",
            "f81636f55a88360adc471fdb093a0f7499a2e626",
            "Data",
            "Dowd, Chapman, Koehn and Hoagland 2022, from the model of Koehn et al. 2016",
        ),
        Source(
            "koehnl/CalCurFoodWebModelECOMOD",
            "0aca8e2c44523db085e29bd2902c2b825c3b71f7",
            "",
            "Koehn et al. 2016",
        ),
        Source(
            "boettiger-lab/mesopelagic-fishing",
            "df8d3931cc113e521c90e053026be01a07e64839",
            "Data",
            "Dowd, Chapman, Koehn and Hoagland 2022",
            only=("at.sea.price.xlsx",),
        ),
    ),
    "nwacs_mice": (
        Source(
            "Bai-Li-NOAA/IFA4EBFM",
            "d479da23cf7e33f927c5fd073353d34bbf071407",
            "data/ewe/2ages",
            "Chagaris et al. 2020, as saved by Bai Li, NOAA",
        ),
    ),
}
_MENHADEN_GRIDS = {
    "ecopath_input": {
        "model": "Basic input",
        "diet": "Diet composition",
        "detritus_fate": "Detritus fate",
        "other_production": "Other production",
        "landings": "Landings",
        "discards": "Discards",
        "discard_mortality": "Discard mortality rate",
        "discard_fate": "Discard fate",
        "fleets": "Definition of fleets",
    },
    "ecosim_input": {
        "group_info": "Group info",
        "vulnerabilities": "Vulnerabilities",
        "effort": "Fishing effort functions grid",
        "fishing": "Fishing mortality functions grid",
        "forcing": "Forcing functions grid",
        "catchability": "Catchability",
        "series": "Time series grid",
    },
}
GRIDS = {
    "nwacs_mice": {
        key: f"{folder}/NWACS MICE 5 v2-1-6-{title}.csv"
        for folder, titles in _MENHADEN_GRIDS.items()
        for key, title in titles.items()
    }
}
"""The data sets that are read as a user's model is, with the file of each of its parts."""
PUBLISHED_WEBS = {"california_current": 500}
OPTIONAL_FILES = ("at.sea.price.xlsx",)
"""Copies and archives made by forageflow 0.1.0 lack these, and serve any study that reads none."""


@cache
def checksums(dataset: str) -> dict[str, str]:
    """Return the SHA-256 of each file of a data set, by its path within the set."""
    with CHECKSUMS.open(encoding="utf-8", newline="") as file:
        rows = csv.DictReader(file)
        return {row["file"]: row["sha256"] for row in rows if row["dataset"] == dataset}


def expected_in(copy: Path, checksums: Mapping[str, str]) -> dict[str, str]:
    """Leave out the checksums of the optional files that a copy of a data set does not have."""
    absent = {name for name in OPTIONAL_FILES if not (copy / name).exists()}
    return {name: sum_ for name, sum_ in checksums.items() if name not in absent}
