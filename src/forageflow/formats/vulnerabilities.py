"""Tables of Ecosim vulnerabilities: a list of links, or a matrix of prey by predator."""

from dataclasses import replace

import numpy as np

from forageflow.foodweb.feeding import Feeding, link_mask, prey_names
from forageflow.foodweb.run_limits import MOST_FACTOR
from forageflow.foodweb.web import FoodWeb
from forageflow.formats.rpath_columns import further_columns
from forageflow.formats.table import Table, read_table
from forageflow.formats.text import PathLike
from forageflow.support.arrays import Floats, Ints

VALUE_HEADINGS = ("vulnerability", "vulnerabilities", "VV", "V", "value")
EVERY = -2
"""In place of a position: all prey, or all predators."""


def read_vulnerabilities(path: PathLike, web: FoodWeb, defaults: Feeding | None = None) -> Feeding:
    """Read V for links, predators or prey. The rest keep the `vulnerability` of `defaults`.

    A list has the columns `prey`, `predator` and `vulnerability`, and an empty name or `*` stands
    for all. A matrix has prey down the side and predators along the top.
    """
    table = read_table(path, ["prey", "predator", *VALUE_HEADINGS, *web.names])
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
        rules[link] = _checked(table, values, row)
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
        (int(prey[row]), int(predators[column])): _checked(table, values[:, column], row)
        for row, column in np.argwhere(wanted)
    }


def _checked(table: Table, values: Floats, row: int) -> float:
    if values[row] < 1 or values[row] > MOST_FACTOR:
        table.fault(f"a vulnerability must be from 1 to {MOST_FACTOR:g}, not {values[row]:g}.", row)
    return float(values[row])
