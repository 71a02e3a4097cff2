"""The sheets of a workbook, as rows of cells."""

import zipfile
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from forageflow.errors import InputError
from forageflow.formats.cell_errors.shape import ErrorCell
from forageflow.formats.grid import Grid, as_seen, make_grid
from forageflow.formats.isolated import run_isolated
from forageflow.formats.limits import (
    MAX_CELLS,
    MAX_ROWS,
    MAX_TABLE_BYTES,
    MAX_UNPACKED_BYTES,
    check_limit,
)
from forageflow.formats.numbers import EITHER_WAY
from forageflow.support.checksums import file_digest

ZIPPED, COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    """Tell a workbook by its first bytes, whatever the file is called."""
    return content.startswith((ZIPPED, COMPOUND))


def read_sheets(path: Path) -> dict[str, Grid]:
    """Return the visible sheets that are not empty, by name."""
    check_limit(path, path.stat().st_size, MAX_TABLE_BYTES, "bytes")
    return dict(_sheets(path, file_digest(path)))


@lru_cache(maxsize=1)
def _sheets(path: Path, digest: str) -> dict[str, Grid]:
    """The `digest` keeps a workbook that has changed from being taken for the one last read."""
    grids = {
        name: make_grid(f"{path}, sheet {name!r}", enumerate(rows, start=1))
        for name, rows in run_isolated(sheet_cells, path, "a workbook").items()
    }
    if not any(grid.rows for grid in grids.values()):
        raise InputError(f"{path} is empty.")
    return {name: grid for name, grid in grids.items() if grid.rows}


def sheet_cells(path: str) -> dict[str, list[list[str]]]:
    """Return the text of every cell of every visible sheet."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    _check_unpacked_size(path)
    with Path(path).open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    sheets, cells = {}, 0
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            height, width = (last + 1 for last in sheet.end or (0, 0))
            cells += height * width
            check_limit(path, height, MAX_ROWS, "rows")
            check_limit(path, cells, MAX_CELLS, "cells")
            rows = sheet.to_python(skip_empty_area=False)
            sheets[about.name] = [list(map(_text, row)) for row in rows]
    for name, row, column, text in _error_cells(path, book.sheet_names):
        if name in sheets:
            check_limit(path, (row + 1) * (column + 1), MAX_CELLS, "cells")
            grid = sheets[name]
            grid.extend([] for _ in range(row + 1 - len(grid)))
            grid[row].extend([""] * (column + 1 - len(grid[row])))
            grid[row][column] = text
    return sheets


def _text(value: object) -> str:
    if not isinstance(value, float):
        return as_seen(str(value))
    text = repr(value).removesuffix(".0")
    return text + "0" if EITHER_WAY.fullmatch(text) else text


def _error_cells(path: str, sheets: list[str]) -> Iterator[ErrorCell]:
    # Only the process that unpacks a workbook needs these.
    from forageflow.formats.cell_errors.excel_97 import xls_errors
    from forageflow.formats.cell_errors.excel_zip import excel_errors
    from forageflow.formats.cell_errors.open_document import ods_errors

    content = Path(path).read_bytes()
    if not content.startswith(ZIPPED):
        yield from xls_errors(content, sheets)
        return
    with zipfile.ZipFile(path) as archive:
        yield from (ods_errors if "content.xml" in archive.namelist() else excel_errors)(archive)


def _check_unpacked_size(path: str) -> None:
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        check_limit(path, unpacked, MAX_UNPACKED_BYTES, "bytes once unpacked")
