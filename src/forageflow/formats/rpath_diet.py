"""Rpath's diet table: prey in rows and predators in columns."""

import re
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from forageflow.errors import ForageflowWarning, InputError
from forageflow.foodweb.checks import FAULTS_SHOWN, LARGEST_INPUT, SHARE_TOLERANCE
from forageflow.foodweb.web import FoodWeb
from forageflow.formats.rpath_columns import further_columns
from forageflow.formats.rpath_groups import signed
from forageflow.formats.table import Table
from forageflow.support.arrays import Floats, Ints
from forageflow.support.names import name_key

IMPORT = "Import"
IMPORT_KEYS = {"import", "imports", "importeddiet", "dietimport", "importdiet"}
TOTAL_KEYS = {"sum", "1sum", "total", "totals"}
PASSED_OVER, UNLABELLED = -2, -3
"""In place of a group's position. -1 is a name that matches none."""
ROUNDING = 0.02
"""How far a row of sums, or a diet with its imports, may miss through rounding alone."""
PREY_HEADINGS = ("Group", "Prey", "Prey \\ predator")
NUMBERED = re.compile(r"X?(\d{1,6})")
"""A heading that is a group's number. R puts an X before it."""
FIGURE = re.compile(r"[-+.,\deE% ]*|NA")


def diet_table(open_diet: Callable[[Sequence[str]], Table], names: Sequence[str]) -> Table:
    """Open a diet by the headings that it should have, and name predators that it only numbers."""
    table = open_diet(names)
    keys = {name_key(name) for name in names}
    words = [c for c in table.header if name_key(c) in keys or not FIGURE.fullmatch(c)]
    has_prey = any(name_key(cell) in keys for row in table.rows for cell in row[:2])
    if not has_prey or len(words) > 1:
        return table
    # At most one cell is no number, so the row that was found holds a prey, not the predators.
    again = open_diet(PREY_HEADINGS)
    if again.lines[:1] >= table.lines[:1]:
        return table
    _name_predators(again, names)
    return again


def _name_predators(table: Table, names: Sequence[str]) -> None:
    """Head each numbered column with the name of the prey whose row has that number."""
    counted = len(table.header) > 1 and not any(row[0][:1].isalpha() for row in table.rows)
    counted &= not any(row[0] in names and FIGURE.fullmatch(row[1]) for row in table.rows)
    labels = table.texts(int(counted))
    numbers = table.texts(0) if counted else [str(row + 1) for row in range(len(table))]
    found = {c: NUMBERED.fullmatch(cell) for c, cell in enumerate(table.header) if c > counted}
    if not any(found.values()):
        shown = ", ".join(repr(table.header[c]) for c in list(found)[:4])
        raise InputError(
            f"{table.source}: the columns ({shown}) name no predators. "
            "Head each with its predator's name."
        )
    # Rows with no numbers of their own say which group is which only if they are the web's order.
    if not counted and [*map(name_key, labels[: len(names)])] != [*map(name_key, names)]:
        raise InputError(
            f"{table.source}: the predators are numbered, but the prey are not in the order of "
            "the groups. Head each column with its predator's name."
        )
    for column, match in found.items():
        if match and numbers.count(match[1]) == 1:
            table.header[column] = labels[numbers.index(match[1])]
    if counted:
        table.header, table.rows = table.header[1:], [row[1:] for row in table.rows]


def read_diet(table: Table, web: FoodWeb) -> tuple[Floats, set[str]]:
    """Return the (n + 1, n) shares with imports last, and the predators whose sums mean nothing."""
    n = len(web.names)
    label = _label_column(table, web)
    columns = further_columns(table, [label], web.names)
    values = signed(table.matrix(columns)).clip(-LARGEST_INPUT, LARGEST_INPUT)
    labels = table.texts(label)
    prey = _positions(table, labels, web, in_rows=True)
    # A formula dragged past the last predator leaves cells under no heading.
    filled = np.count_nonzero(values[prey >= 0], axis=0)
    kept = [k for k, column in enumerate(columns) if table.header[column] or filled[k]]
    columns, values = [columns[k] for k in kept], values[:, kept]
    predators = _positions(table, [table.header[c] for c in columns], web, in_rows=False)
    _settle_unlabelled(table, prey, values[:, predators >= 0], n)
    table.refuse_repeats(prey, (*web.names, IMPORT))
    table.refuse_repeated_columns(predators, (*web.names, IMPORT))
    rows, used = prey >= 0, (predators >= 0) & (predators < n)
    shares = np.zeros((n + 1, n))
    shares[np.ix_(prey[rows], predators[used])] = values[np.ix_(rows, used)]
    if values[:, predators == n].any() or _is_transposed(shares[:n], web):
        table.fault("predators seem to be in rows. Put prey in rows, and predators in columns.")
        table.check()
    spoilt = values[prey == -1].any(axis=0)
    spoilt |= np.isin(columns, [column for _, column in table.unreadable])
    doubtful = {web.names[j] for j in predators[used & spoilt]}
    if (predators == -1).any():
        doubtful |= set(web.names) - {web.names[j] for j in predators[used]}
    return shares, doubtful


def _label_column(table: Table, web: FoodWeb) -> int:
    """Return the column of prey names: the first if it has words, else one of no predator."""
    keys = {name_key(name) for name in web.names}
    strangers = (column for column, cell in enumerate(table.header) if name_key(cell) not in keys)
    has_text = any(row[0][:1].isalpha() and row[0] != "NA" for row in table.rows)
    return 0 if has_text else next(strangers, 0)


def _is_transposed(diet: Floats, web: FoodWeb) -> bool:
    in_columns, in_rows = (np.abs(diet.sum(axis) - 1)[web.is_consumer] < 0.01 for axis in (0, 1))
    return bool(in_rows.sum() > max(in_columns.sum(), in_rows.size / 2))


def _positions(table: Table, labels: list[str], web: FoodWeb, in_rows: bool) -> Ints:
    """Return each label's group, and n for imports. Totals and fleets are passed over."""
    n, groups = len(web.names), set(web.names)
    special = {}
    strangers = [(i, name_key(label)) for i, label in enumerate(labels) if label not in groups]
    keys = {name_key(name) for name in web.names} if strangers else set()
    for i, key in strangers:
        if key not in keys and key in IMPORT_KEYS:
            special[i] = n
        elif key not in keys and (key in TOTAL_KEYS or key in map(name_key, web.fleets)):
            special[i] = PASSED_OVER
        elif in_rows and labels[i] in ("", "NA") and i >= len(labels) - 3:
            special[i] = UNLABELLED
    if in_rows and labels[-1:] == [IMPORT] and len(labels) == n + 1:
        special[n] = n  # Even if a group has taken the name.
    stand_ins = [web.names[0] if i in special else label for i, label in enumerate(labels)]
    found = table.match(stand_ins, web.names, "prey" if in_rows else "predator", in_rows=in_rows)
    found[list(special)] = list(special.values())
    return found


def _settle_unlabelled(table: Table, prey: Ints, values: Floats, imports: int) -> None:
    """Tell by its numbers whether each closing row with no label holds imports or sums."""
    for row in np.flatnonzero(prey == UNLABELLED).tolist():
        above, own = values[:row][prey[:row] >= -1].sum(axis=0), values[row]
        completes = (np.abs(above + own - 1) <= ROUNDING)[own != 0].all()
        # While a group lacks its row, this one may be that prey's.
        if completes and set(prey[prey >= 0].tolist()) == set(range(imports)):
            prey[row] = imports
        elif not own.any() or np.allclose(own, above, rtol=ROUNDING, atol=0):
            prey[row] = PASSED_OVER
        else:
            prey[row] = -1
            table.fault(
                "the row has no label, and its numbers do not settle what it holds. "
                "Label it Sum or Import, or name its prey.",
                row,
            )


def with_diet(web: FoodWeb, shares: Floats, rescale: bool, source: str = "") -> FoodWeb:
    """Give a web the (n + 1, n) shares of a file, scaling a mixotroph's to the part that it eats.

    A mixotroph's shares that already sum to that part are used as they stand.
    """
    totals, eaten = shares.sum(axis=0), web.diet_total
    whole, part = (np.abs(totals / total - 1) <= SHARE_TOLERANCE for total in (1.0, eaten))
    scale = np.where(part & ~whole, 1.0, eaten)
    if rescale:
        _doubt_totals(web, totals, source)
        scale = np.divide(eaten, totals, out=scale, where=web.is_consumer & (totals > 0))
    scaled = shares * scale
    return replace(web, diet=scaled[:-1], diet_import=scaled[-1])


def _doubt_totals(web: FoodWeb, totals: Floats, source: str) -> None:
    """Warn of diets that miss their sum by more than rounding, since rescaling hides a typo."""
    miss = np.minimum(np.abs(totals - 1), np.abs(totals / web.diet_total - 1))
    doubtful = np.flatnonzero(web.is_consumer & (totals > 0) & (miss > ROUNDING + 1e-9))
    if doubtful.size:
        worst = doubtful[np.argsort(-miss[doubtful], kind="stable")]
        listed = ", ".join(f"{web.names[j]!r} ({totals[j]:.4g})" for j in worst[:FAULTS_SHOWN])
        more = f" and {worst.size - FAULTS_SHOWN} more" if worst.size > FAULTS_SHOWN else ""
        warnings.warn(
            f"{source}{': ' if source else ''}Diets are rescaled from sums too far from 1 to be "
            f"rounding, for {listed}{more}. Look for a mistyped or missing share.",
            ForageflowWarning,
            stacklevel=2,
        )
