"""The groups of a model, by whose names and numbers all its other grids are read."""

import warnings
from collections.abc import Sequence

import numpy as np

from forageflow.errors import ForageflowWarning
from forageflow.formats.ewe_grids.find import Grids
from forageflow.formats.ewe_grids.rows import NAME_HEADINGS, Rows, numbering, without_unit
from forageflow.formats.limits import MAX_FLEETS, MAX_GROUPS, check_limit
from forageflow.formats.rpath_diet import TOTAL_KEYS
from forageflow.formats.rpath_groups import identity
from forageflow.support.arrays import Floats, Ints
from forageflow.support.names import name_key

OF_EVERY_GROUP = ("landings", "discards", "discard_mortality", "other_production", "prices")
"""Grids that Ecopath saves with a row for each group, and in which a missing row would pass."""


class Groups:
    """Reads a model's grids into arrays with a row for each group of its basic grid."""

    def __init__(self, grids: Grids) -> None:
        self.grids = grids
        self.basic = basic = Rows(grids.basic.grid(NAME_HEADINGS))
        self.names = basic.names
        check_limit(basic.table.source, len(self.names), MAX_GROUPS, "groups")
        counted = any(number is not None for number in basic.numbers)
        self.numbers = basic.numbers if counted else list(range(1, len(self.names) + 1))
        if not self.names:
            basic.table.fault("the grid lists no group.")
        seen: set[object] = set()
        for row, name, number in zip(basic.rows, self.names, self.numbers, strict=True):
            if not name:
                basic.table.fault("the group has no name.", row)
            elif identity(name) in seen or (number is not None and number in seen):
                basic.table.fault("an earlier row has the same name or number. Keep one.", row)
            seen |= {identity(name), number}
        basic.table.check()
        self.opened = [basic]

    def open(self, kind: str) -> Rows | None:
        """Return the grid of this kind, if the model has one."""
        saved = self.grids.get(kind)
        if saved is None:
            return None
        self.opened.append(rows := Rows(saved.grid(NAME_HEADINGS)))
        if kind in OF_EVERY_GROUP:
            self._doubt_end(rows)
        return rows

    def _doubt_end(self, rows: Rows) -> None:
        """Warn of a grid that lists the groups in order and stops before the last living one."""
        count = len(rows.names)
        in_order = list(map(identity, rows.names)) == list(map(identity, self.names[:count]))
        living = np.fmax(*map(self.basic.under, ("productionbiomass", "totalmortality"))) > 0
        if in_order and not rows.has_sum and living[count:].any():
            warnings.warn(
                f"{rows.table.source} has no row for {self.names[count]!r} or any later group, so "
                "they get no value from it. If it was cut short, save it again.",
                ForageflowWarning,
                stacklevel=2,
            )

    @property
    def faults(self) -> list[str]:
        """What is wrong with the grids that have been opened."""
        return [fault for rows in self.opened for fault in rows.table.faults]

    def positions(self, rows: Rows) -> Ints:
        """Return the group of each row."""
        return rows.positions(self.names, self.numbers)

    def spread(self, positions: Ints, values: Floats) -> Floats:
        """Put rows in the order of the groups. A group that has none gets NaN."""
        result = np.full((len(self.names), *values.shape[1:]), np.nan)
        result[positions[positions >= 0]] = values[positions >= 0]
        return result

    def columns(self, rows: Rows, patterns: dict[str, str]) -> dict[str, Floats]:
        """Return the column that each pattern finds."""
        positions = self.positions(rows)
        return {key: self.spread(positions, rows.under(text)) for key, text in patterns.items()}

    def by_predator(self, rows: Rows) -> Floats:
        """Return (groups + 1, groups) from a grid of prey by predator, with imports last."""
        prey = self.positions(rows)
        own = numbering(self.numbers, range(len(self.names)))
        predators = rows.predators(self.names, own | numbering(rows.numbers, prey.tolist()))
        values = self.spread(prey, rows.values(rows.columns))
        imports = np.full((1, len(predators)), np.nan)
        if rows.imports is not None:
            imports = rows.values(rows.columns, [rows.imports])
        return self.spread(predators, np.vstack([values, imports]).T).T

    def by_fleet(self, rows: Rows, fleets: Sequence[str]) -> Floats:
        """Return (groups, fleets) from a grid with a column for each fleet, or only a total."""
        own = fleet_columns(rows)
        places = rows.table.match(list(own), fleets, "fleet")
        values = self.spread(self.positions(rows), rows.values(list(own.values())))
        result = np.full((len(self.names), len(fleets)), np.nan)
        result[:, places[places >= 0]] = values[:, places >= 0]
        return result


ONLY_FLEET = "Fishery"
"""The fleet of a grid that gives only totals."""


def total_column(rows: Rows) -> int | None:
    """Return the column that sums the fleets, if there is one."""
    last = rows.columns[-1:]
    return next(
        (c for c in last if name_key(without_unit(rows.table.header[c])) in TOTAL_KEYS), None
    )


def fleet_columns(rows: Rows) -> dict[str, int]:
    """Return the column of each fleet. Totals stand for one fleet where the others are empty."""
    total = total_column(rows)
    columns = [column for column in rows.columns if column != total]
    check_limit(rows.table.source, len(columns), MAX_FLEETS, "fleets")
    empty = not np.nan_to_num(rows.values(columns)).any()
    if total is not None and empty and np.nan_to_num(rows.values([total])).any():
        return {ONLY_FLEET: total}
    found: dict[str, int] = {}
    for column in columns:
        if found.setdefault(name := without_unit(rows.table.header[column]), column) != column:
            rows.table.fault(f"{name!r} has more than one column. Keep one.")
    return found
