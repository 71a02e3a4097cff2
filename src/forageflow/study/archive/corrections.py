"""What each release changed in the results of the one before, as `corrections.csv` lists it."""

import csv
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from packaging.version import Version

CORRECTIONS = Path(__file__).with_name("corrections.csv")


def _matches(name: str, patterns: str) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in patterns.split())


@dataclass(frozen=True)
class Correction:
    """One change. Lists of names are parted by spaces, and `*` stands for any text."""

    version: str
    """The first release that has it."""
    tables: str
    remarks: str
    """The columns that it restates, if it changes only what is said about the results, such as
    their assumptions. Empty if it changes results."""
    change: str

    def __str__(self) -> str:
        return f"{'Restated' if self.remarks else 'Corrected'} in {self.version}: {self.change}"

    def restates(self, column: str) -> bool:
        """Say whether a difference in this column is one of remarks only."""
        return _matches(column, self.remarks)


def corrections_since(version: str, table: str) -> list[Correction]:
    """Return the changes to a table in the releases after `version`."""
    with CORRECTIONS.open(encoding="utf-8", newline="") as file:
        listed = [Correction(**row) for row in csv.DictReader(file)]
    return [
        each
        for each in listed
        if Version(each.version) > Version(version) and _matches(table, each.tables)
    ]
