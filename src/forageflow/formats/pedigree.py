"""Tables of how uncertain a web's inputs are, in Koehn's convention or in Rpath's."""

import warnings
from dataclasses import fields, replace
from pathlib import Path

import numpy as np

from forageflow.errors import ForageflowWarning, InputError
from forageflow.foodweb.pedigree import Pedigree
from forageflow.foodweb.web import FoodWeb
from forageflow.formats.ewe_pedigree import is_ewe_pedigree, own_pedigrees, read_ewe_pedigree
from forageflow.formats.koehn import EE_BOUNDS, KOEHN, is_koehn, koehn_files, read_koehn
from forageflow.formats.locate import WebFiles, companions
from forageflow.formats.rpath_columns import Slot, assign_columns, further_columns
from forageflow.formats.rpath_groups import GROUP, known, name_column
from forageflow.formats.table import Table, read_table
from forageflow.formats.text import PathLike, read_start
from forageflow.formats.workbook import is_workbook, read_sheets
from forageflow.support.arrays import Floats, Ints

RPATH = {"biomass": ("Biomass", "B"), "pb": ("PB",), "qb": ("QB",), "diet": ("Diet",)}
HEADINGS = [*GROUP, *(name for form in (KOEHN, RPATH) for names in form.values() for name in names)]


def read_pedigree(path: PathLike, web: FoodWeb) -> Pedigree:
    """Read a pedigree. Columns of CVs mark Koehn's convention, and any other table is Rpath's.

    An Ecopath with Ecosim model file gives its own levels of confidence.
    An EE that is an input stays as it was entered, unless `ee_low` and `ee_high` give it a range.
    """
    pedigree = read_ewe_pedigree(path, web) if is_ewe_pedigree(path) else _read(path, web)
    try:
        pedigree.check(web.names)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return pedigree


def _read(path: PathLike, web: FoodWeb) -> Pedigree:
    table = read_table(path, HEADINGS)
    if is_koehn(read_start(path)) and table.find(*KOEHN["diet"]) is None:
        return _from_koehn_files(Path(path), web)
    has_cvs = any(table.find(*headings) is not None for headings in KOEHN.values())
    rows = _rows(table, web)
    pedigree = _koehn(table, rows, web) if has_cvs else _rpath(table, rows, web)
    table.check()
    return pedigree


def pedigrees_of(files: WebFiles) -> list[Path]:
    """Return the files that may hold a web's pedigree: one of its own, or else those beside it."""
    if files.parameters:
        return [files.parameters]
    if (own := own_pedigrees(files)) is not None:
        return own
    if is_workbook(read_start(files.model)):
        sheets = read_sheets(files.model).values()
        marks = (["PB", "QB", "Diet"], [headings[0] for headings in KOEHN.values()])
        if any(sheet.header_row(mark)[1] >= 3 for sheet in sheets for mark in marks):
            return [files.model]
    return companions(files.model, "pedigree")


def _from_koehn_files(path: Path, web: FoodWeb) -> Pedigree:
    own, pedigree = read_koehn(koehn_files(WebFiles(path)))
    try:
        rows = [own.index(name) for name in web.names]
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return replace(
        pedigree, **{f.name: getattr(pedigree, f.name)[rows] for f in fields(pedigree)[1:]}
    )


def _rows(table: Table, web: FoodWeb) -> Ints:
    """Return each group's row, and -1 for a pool that has none. Rows for fleets are passed over."""
    names = (*web.names, *(fleet for fleet in web.fleets if fleet not in web.names))
    labels = table.texts(name_column(table))
    # Each living group must have its row, so nothing is lost with a row that has no name.
    unnamed = np.array([label in ("", "NA") and label not in names for label in labels], dtype=bool)
    labels = [names[0] if blank else label for blank, label in zip(unnamed, labels, strict=True)]
    positions = np.where(unnamed, -1, table.match(labels, names, "group", in_rows=True))
    table.refuse_repeats(np.where(np.isin(names, web.fleets)[positions], -1, positions), names)
    rows = np.full(len(names) + 1, -1)
    rows[positions[::-1]] = np.arange(len(table))[::-1]
    rows = rows[: len(web.names)]
    if lacking := [repr(web.names[i]) for i in np.flatnonzero(web.is_living & (rows < 0))]:
        table.fault(f"there is no row for {', '.join(lacking[:20])}. Zeros hold a group fixed.")
    return rows


def _column(table: Table, column: int, rows: Ints, limit: float = np.inf) -> Floats:
    values = known(table.numbers(column))
    for row in np.flatnonzero((values < 0) | (values > limit)).tolist():
        bounds = "0 or more" if np.isinf(limit) else f"from 0 to {limit:g}"
        table.fault(f"{table.header[column]} is {values[row]:g}. It must be {bounds}.", row)
    return np.append(values, np.nan)[rows]


def _ee_range(table: Table, rows: Ints, web: FoodWeb) -> tuple[Floats, Floats]:
    if all(table.find(heading) is None for heading in EE_BOUNDS):
        return np.full(len(rows), np.nan), np.full(len(rows), np.nan)
    low, high = (_column(table, column, rows, 1) for column in table.require(*EE_BOUNDS))
    for i in np.flatnonzero((low > high) | (np.isnan(low) != np.isnan(high))):
        table.fault("give both ee_low and ee_high, the lower first, or neither.", rows[i])
    outside = np.flatnonzero(web.is_living & ((web.ee < low) | (web.ee > high)))
    if outside.size and not table.faults:
        listed = ", ".join(f"{web.names[i]!r} ({web.ee[i]:g})" for i in outside[:20])
        warnings.warn(
            f"{table.source}: the range from ee_low to ee_high leaves out the EE that is entered "
            f"for {listed}, so no sampled web will have it.",
            ForageflowWarning,
            stacklevel=2,
        )
    return low, high


def _koehn(table: Table, rows: Ints, web: FoodWeb) -> Pedigree:
    spreads = {
        name: np.nan_to_num(_column(table, column, rows))
        for name, column in zip(KOEHN, table.require(*KOEHN.values()), strict=True)
    }
    low, high = _ee_range(table, rows, web)
    return Pedigree("koehn", ee_low=low, ee_high=high, **spreads)


def _rpath(table: Table, rows: Ints, web: FoodWeb) -> Pedigree:
    base = table.require(*RPATH.values())
    spreads = {
        name: np.nan_to_num(_column(table, column, rows, np.inf if name == "diet" else 1))
        for name, column in zip(RPATH, base, strict=True)
    }
    columns = further_columns(
        table, [name_column(table), *base, *map(table.find, EE_BOUNDS)], web.fleets
    )
    catch = np.zeros(len(rows))
    if len(columns) == len(web.fleets):
        slots = [Slot("landings", fleet) for fleet in web.fleets]
        for fleet, column in enumerate(assign_columns(table, columns, slots)):
            taken = web.landings[:, fleet] + web.discards[:, fleet]
            catch += taken * np.nan_to_num(_column(table, column, rows, 1))
    elif columns:
        table.fault(
            f"the web has {len(web.fleets)} fleet(s), and {len(columns)} column(s) follow Group, "
            "Biomass, PB, QB and Diet. Give one for each fleet, or none."
        )
    catch = np.divide(catch, web.catch, out=np.zeros_like(catch), where=web.catch > 0)
    low, high = _ee_range(table, rows, web)
    # A mean of ones may round to just above 1.
    return Pedigree("rpath", catch=catch.clip(max=1), ee_low=low, ee_high=high, **spreads)
