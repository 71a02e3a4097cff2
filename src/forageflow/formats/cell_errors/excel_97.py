"""Error cells in `.xls` workbooks."""

import io
import struct
from collections.abc import Iterator, Sequence

from olefile import OleFileIO

from forageflow.formats.cell_errors.shape import ErrorCell, error_text

BEGIN, END, SHEET, FORMULA, TRUTH_OR_ERROR = 0x809, 0x00A, 0x085, 0x006, 0x205
FORMULA_ERROR, NOT_A_NUMBER = 2, b"\xff\xff"


def xls_errors(content: bytes, sheets: Sequence[str]) -> Iterator[ErrorCell]:
    """Yield the errors, whether typed or of a formula. `sheets` names all of them, in order."""
    stream = _workbook_stream(content)
    starts = [body[:4] for kind, body in _records(stream, 0) if kind == SHEET]
    for name, start in zip(sheets, starts, strict=True):
        for kind, body in _records(stream, int.from_bytes(start, "little")):
            if kind == TRUTH_OR_ERROR and body[7]:
                code = body[6]
            elif kind == FORMULA and body[6] == FORMULA_ERROR and body[12:14] == NOT_A_NUMBER:
                code = body[8]
            else:
                continue
            row, column = struct.unpack_from("<HH", body)
            yield ErrorCell(name, row, column, error_text(code))


def _workbook_stream(content: bytes) -> bytes:
    with OleFileIO(io.BytesIO(content)) as container:
        for name in ("Workbook", "Book"):
            if container.exists(name):
                return container.openstream(name).read()
    raise ValueError("it holds no workbook")


def _records(stream: bytes, place: int) -> Iterator[tuple[int, bytes]]:
    """Yield the records of the section that begins at `place`, but not those of charts in it."""
    depth = 0
    while place + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, place)
        depth += (kind == BEGIN) - (kind == END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[place + 4 : place + 4 + size]
        place += 4 + size
