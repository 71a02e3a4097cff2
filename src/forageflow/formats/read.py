"""Reading a food web from whatever form it comes in. A file's content tells the form."""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from forageflow.errors import ForageflowWarning, InputError
from forageflow.foodweb.web import FoodWeb
from forageflow.formats import koehn
from forageflow.formats.ewe import ewe_web
from forageflow.formats.ewe_files import is_model_file, model_tables
from forageflow.formats.ewe_grids.find import Grids, basic_grids, holds_grids
from forageflow.formats.ewe_grids.kinds import BY_HEADINGS, Saved
from forageflow.formats.ewe_grids.web import grid_web
from forageflow.formats.grid import Grid
from forageflow.formats.locate import (
    EWE_SUFFIXES,
    WORKBOOK_SUFFIXES,
    WebFiles,
    companions,
    files_in,
    only_model,
    tables_of_groups,
    unclaimed,
    with_companions,
)
from forageflow.formats.rpath import web_from_tables
from forageflow.formats.rpath_groups import HEADINGS
from forageflow.formats.rpath_stanzas import POPULATION_HEADINGS, STAGE_HEADINGS
from forageflow.formats.table import Table, best_sheet, read_table
from forageflow.formats.text import PathLike, read_start
from forageflow.formats.workbook import is_workbook, read_sheets


def read_web(
    model: PathLike,
    diet: PathLike | None = None,
    stanzas: PathLike | None = None,
    stanza_groups: PathLike | None = None,
    *,
    rescale_diet: bool = False,
) -> FoodWeb:
    """Read a food web, or raise an `InputError` that lists what is wrong with its files.

    `model` is an Rpath table of groups, Koehn's group info, a workbook, an `.eiixml` or `.EwEmdb`
    file, a "Basic input" grid, or a folder that holds one model. Without `diet`, the other tables
    are looked for beside it. `rescale_diet` scales each diet to sum to 1.
    """
    return read_files(web_files(model, diet, stanzas, stanza_groups), rescale_diet)


def read_files(files: WebFiles, rescale_diet: bool = False) -> FoodWeb:
    """Read the web from files that `web_files` has found."""
    start = read_start(files.model)
    if is_model_file(start):
        return ewe_web(model_tables(files.model), str(files.model), rescale_diet)
    if holds_grids(files.model):
        return grid_web(Grids.named(files), _stanza_tables(files), rescale_diet)
    if files.parameters:
        return koehn.read_koehn(files, rescale_diet)[0]
    if is_workbook(start):
        return _read_workbook(files, rescale_diet)
    unused = companions(files.model, "stanzas") or unclaimed(files.model, "stanzas")
    if unused and not files.stanzas:
        warnings.warn(
            f"{unused[0]} is not used, so life stages are not linked. To use it, name it with "
            "--stanzas and its partner with --stanza-groups.",
            ForageflowWarning,
            stacklevel=2,
        )
    return web_from_tables(
        read_table(files.model, HEADINGS),
        lambda names: read_table(files.diet or files.model, names),
        _stanza_tables(files),
        rescale_diet,
    )


def web_files(
    model: PathLike,
    diet: PathLike | None = None,
    stanzas: PathLike | None = None,
    stanza_groups: PathLike | None = None,
) -> WebFiles:
    """Return the files that `read_web` opens when it is given these arguments."""
    others = [None if path is None else Path(path) for path in (diet, stanzas, stanza_groups)]
    files = WebFiles(model_in(Path(model)) if Path(model).is_dir() else Path(model), *others)
    if (stanzas is None) != (stanza_groups is None):
        raise InputError("Stanzas need two tables. Give both --stanzas and --stanza-groups.")
    start = read_start(files.model)
    if is_model_file(start):
        if any(others):
            raise InputError(f"{files.model} holds its own diets and stanzas. Give it alone.")
        return files
    if holds_grids(files.model):
        return Grids.found(files.model, Path(model)).files(files)
    if is_workbook(start):
        return files
    if koehn.is_koehn(start):
        return koehn.koehn_files(files)
    if files.diet is None:
        read_table(files.model, HEADINGS).require("Type", "Biomass")
        return with_companions(files)
    return files


def model_in(folder: Path) -> Path:
    """Return the one model of a folder. Rpath's tables come first, and a workbook last."""
    tables = [path for path in tables_of_groups(folder) if not _is_grid(path)]
    if found := tables or files_in(folder, EWE_SUFFIXES):
        return only_model(folder, found)
    grids, books = basic_grids(folder), files_in(folder, WORKBOOK_SUFFIXES)
    if len(books) == 1 and grids and all(grid.parent != folder for grid in grids):
        with suppress(InputError):
            if _has(read_sheets(books[0]), HEADINGS, 5):
                return books[0]
    return only_model(folder, grids or books)


def _is_grid(table: Path) -> bool:
    return Saved(table).kind in BY_HEADINGS or bool(Saved(table).model_name and Saved(table).kind)


def _stanza_tables(files: WebFiles) -> tuple[Table, Table] | None:
    if not (files.stanzas and files.stanza_groups):
        return None
    stages = read_table(files.stanzas, STAGE_HEADINGS)
    return stages, read_table(files.stanza_groups, POPULATION_HEADINGS)


def _read_workbook(files: WebFiles, rescale_diet: bool) -> FoodWeb:
    """Sheets are told apart by their headings, and a table named as a file replaces a sheet."""
    sheets = read_sheets(files.model)

    def take(headings: Sequence[str]) -> Table:
        return Table(sheets.pop(best_sheet(sheets, headings, files.model)), headings)

    def open_diet(names: Sequence[str]) -> Table:
        if files.diet:
            return read_table(files.diet, names)
        if not _has(sheets, names, 2):
            raise InputError(
                f"{files.model} has no sheet with the groups' names as its headings. "
                "Add the diet sheet, or name the diet table with --diet."
            )
        return take(names)

    groups, stanza_tables = take(HEADINGS), _stanza_tables(files)
    found = [_has(sheets, headings, 3) for headings in (STAGE_HEADINGS, POPULATION_HEADINGS)]
    if any(found) and not stanza_tables:
        if not all(found):
            raise InputError(
                f"{files.model} has only one of the two stanza sheets. Add the other, with the "
                f"columns {', '.join(POPULATION_HEADINGS if found[0] else STAGE_HEADINGS)}."
            )
        stanza_tables = take(STAGE_HEADINGS), take(POPULATION_HEADINGS)
    return web_from_tables(groups, open_diet, stanza_tables, rescale_diet)


def _has(sheets: dict[str, Grid], headings: Sequence[str], least: int) -> bool:
    return any(sheet.header_row(headings)[1] >= least for sheet in sheets.values())
