"""Tables of Ecosim vulnerabilities: a list of links, or a matrix of prey by predator."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from forageflow.foodweb.feeding import Feeding, link_mask, prey_names
from forageflow.foodweb.run_limits import MOST_FACTOR
from forageflow.foodweb.web import FoodWeb
from forageflow.formats.ewe_grids.rows import Rows, numbering
from forageflow.formats.grid import Grid
from forageflow.formats.rpath_columns import further_columns
from forageflow.formats.table import Table, read_grid
from forageflow.formats.text import PathLike
from forageflow.support.arrays import Ints

VALUE_HEADINGS = ("vulnerability", "vulnerabilities", "VV", "V", "value")
CORNER = "Prey \\ predator"
EVERY = -2
"""In place of a position: all prey, or all predators."""


def read_vulnerabilities(path: PathLike, web: FoodWeb, defaults: Feeding | None = None) -> Feeding:
    """Read V for links, predators or prey. The rest keep the `vulnerability` of `defaults`.

    A list has the columns `prey`, `predator` and `vulnerability`, and an empty name or `*` stands
    for all. A matrix has prey down the side and predators along the top, by name or, as
    Ecopath with Ecosim saves it, by number.
    """
    headings = ["prey", "predator", *VALUE_HEADINGS, *web.names]
    grid = read_grid(path, [*headings, CORNER])
    if grid.header_row([CORNER])[1]:
        by_link = saved_vulnerabilities(grid, web)
        return replace(defaults or Feeding(), by_predator={}, by_prey={}, by_link=by_link)
    table = Table(grid, headings)
    listed = table.find("predator") is not None or (
        table.find(*VALUE_HEADINGS) is not None and not set(table.header[1:]) <= set(web.names)
    )
    rules = _from_list(table, web) if listed else _from_matrix(table, web)
    if not rules and not table.faults:
        table.fault("the table sets no vulnerability.")
    table.check()
    prey, defaults = prey_names(web), defaults or Feeding()
    return replace(
        defaults,
        vulnerability=rules.pop((EVERY, EVERY), defaults.vulnerability),
        by_predator={web.names[j]: v for (i, j), v in rules.items() if i == EVERY},
        by_prey={prey[i]: v for (i, j), v in rules.items() if j == EVERY},
        by_link={(prey[i], web.names[j]): v for (i, j), v in rules.items() if EVERY not in (i, j)},
    )


def saved_vulnerabilities(
    grid: Grid, web: FoodWeb, others: Sequence[str] = ()
) -> dict[tuple[str, str], float]:
    """Read Ecosim's grid, by (prey, predator). It may list `others`, which the web leaves out."""
    rows, names = Rows(grid), list(dict.fromkeys([*web.names, *others]))
    table, prey = rows.table, rows.positions(names, kind="prey")
    own = {} if any(rows.numbers) else dict(enumerate(range(len(web.names)), start=1))
    predators = rows.predators(names, own | numbering(rows.numbers, prey.tolist()))
    lines = [*rows.rows, *([] if rows.imports is None else [rows.imports])]
    values = rows.values(rows.columns, lines)
    table.check()
    links, eaten = link_mask(web), prey_names(web)
    sides = [*(i if i < len(web.names) else -1 for i in prey.tolist()), len(web.names)]
    found = {}
    for row, column in np.argwhere(~np.isnan(values)).tolist():
        i, j = sides[row], int(predators[column])
        if i >= 0 and j < len(web.names) and links[i, j]:
            found[eaten[i], web.names[j]] = _checked(table, values[row, column], lines[row])
    if not found:
        table.fault("the table sets no vulnerability.")
    table.check()
    return found


def _from_list(table: Table, web: FoodWeb) -> dict[tuple[int, int], float]:
    (column,) = table.require(VALUE_HEADINGS)
    if table.find("prey") is None:
        table.require("predator")
    prey, predators = _named(table, "prey", prey_names(web)), _named(table, "predator", web.names)
    values, linked = table.numbers(column), link_mask(web)
    rules: dict[tuple[int, int], float] = {}
    for row, link in enumerate(zip(prey.tolist(), predators.tolist(), strict=True)):
        if -1 in link or (row, column) in table.unreadable:
            continue
        if not linked[tuple(slice(None) if each == EVERY else each for each in link)].any():
            table.fault("the web has no such feeding link. Are prey and predator swapped?", row)
        elif link in rules:
            table.fault("an earlier row has the same prey and predator. Keep one.", row)
        elif np.isnan(values[row]):
            table.fault("the vulnerability is missing.", row)
        rules[link] = _checked(table, values[row], row)
    return rules


def _named(table: Table, heading: str, known: tuple[str, ...]) -> Ints:
    column = table.find(heading)
    names = [""] * len(table) if column is None else table.texts(column)
    every = np.array([name in ("", "*") and name not in known for name in names], dtype=bool)
    given = [known[0] if wild else name for name, wild in zip(names, every, strict=True)]
    return np.where(every, EVERY, table.match(given, known, heading, in_rows=True))


def _from_matrix(table: Table, web: FoodWeb) -> dict[tuple[int, int], float]:
    """Read the cells that are links. Other programs fill the rest with a default, or with 0."""
    side = table.find("prey") or 0
    columns = further_columns(table, [side], web.names)
    prey = table.positions(side, prey_names(web), "prey")
    predators = table.match([table.header[column] for column in columns], web.names, "predator")
    table.refuse_repeats(prey, prey_names(web))
    table.refuse_repeated_columns(predators, web.names)
    values = table.matrix(columns)
    table.check()
    wanted = link_mask(web)[np.ix_(prey, predators)] & ~np.isnan(values)
    return {
        (int(prey[row]), int(predators[column])): _checked(table, values[row, column], row)
        for row, column in np.argwhere(wanted)
    }


def _checked(table: Table, value: float, row: int) -> float:
    if value < 1 or value > MOST_FACTOR:
        table.fault(f"a vulnerability must be from 1 to {MOST_FACTOR:g}, not {value:g}.", row)
    return float(value)
