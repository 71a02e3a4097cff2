"""The smallest workbooks of the kinds that openpyxl cannot write, from sheets of CSV text."""

import struct
import zipfile
from itertools import accumulate, groupby
from xml.sax.saxutils import escape

from helpers.web_files import rows_of

ERRORS = {"#DIV/0!": 0x07, "#REF!": 0x17, "#N/A": 0x2A}
"""In Excel's formats `#DIV/0!` comes of a formula, and the others are typed."""
END_OF_CHAIN, FREE = 2**32 - 2, 2**32 - 1


def _is_number(cell):
    return cell.replace(".", "", 1).isdigit()


def _zipped(path, members):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def _ods_cell(cell, repeats):
    kind = 'office:value-type="string"' if cell else ""
    if cell == "#DIV/0!":  # As LibreOffice marks it.
        kind += ' table:formula="of:=1/0" office:string-value="" calcext:value-type="error"'
    elif cell in ERRORS:  # As older programs do, with no mark.
        kind = 'table:formula="of:=[.A1]" office:value-type="float" office:value="0"'
    elif _is_number(cell):
        kind = f'office:value-type="float" office:value="{cell}"'
    text = f"<text:p>{escape(cell)}</text:p>" if cell else ""
    kind += f' table:number-columns-repeated="{repeats}"'
    return f"<table:table-cell {kind}>{text}</table:table-cell>"


def write_ods(path, **sheets):
    body = ""
    for name, text in sheets.items():
        body += f'<table:table table:name="{name}">'
        for row, same in groupby(rows_of(text)):
            cells = "".join(_ods_cell(cell, len(list(run))) for cell, run in groupby(row or [""]))
            repeats = f'table:number-rows-repeated="{len(list(same))}"'
            body += f"<table:table-row {repeats}>{cells}</table:table-row>"
        body += "</table:table>"
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "calcext")
    )
    content = f"<office:document-content {spaces}>{body}</office:document-content>"
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return _zipped(
        path, {"mimetype": kind, "content.xml": content, "META-INF/manifest.xml": "<a/>"}
    )


def _biff(kind, body=b""):
    return struct.pack("<HH", kind, len(body)) + body


def _xls_cell(row, column, cell):
    place = struct.pack("<3H", row, column, 0)
    if cell == "#DIV/0!":
        code = ERRORS[cell]
        return _biff(0x006, place + struct.pack("<BxB3xH6xHBB", 2, code, 0xFFFF, 2, 0x1C, code))
    if cell in ERRORS:
        return _biff(0x205, place + bytes([ERRORS[cell], 1]))
    if _is_number(cell):
        return _biff(0x203, place + struct.pack("<d", float(cell)))
    return _biff(0x204, place + struct.pack("<HB", len(cell), 1) + cell.encode("utf-16-le"))


def _section(kind, records):
    return _biff(0x809, struct.pack("<HH12x", 0x600, kind)) + b"".join(records) + _biff(0x00A)


def write_xls(path, **sheets):
    sections = [
        _section(
            0x10,
            (
                _xls_cell(r, c, cell)
                for r, row in enumerate(rows_of(text))
                for c, cell in enumerate(row)
                if cell
            ),
        )
        for text in sheets.values()
    ]
    first = len(_section(5, [])) + sum(12 + len(name) for name in sheets)
    listing = [
        _biff(0x085, struct.pack("<I2xBx", start, len(name)) + name.encode())
        for name, start in zip(sheets, accumulate(map(len, sections), initial=first), strict=False)
    ]
    path.write_bytes(_compound_file(_section(5, listing) + b"".join(sections)))
    return path


def _compound_file(stream):
    """Sectors 0 to 2 hold the two tables of links and the directory. The stream follows."""

    def sector(numbers):
        return struct.pack(f"<{len(numbers)}I", *numbers).ljust(512, b"\xff")

    def entry(name, kind, child, start, size):
        label = f"{name}\0".encode("utf-16-le")
        return struct.pack(
            "<64sHBx3I36xIQ", label, len(label), kind, FREE, FREE, child, start, size
        )

    store, is_short = stream + bytes(-len(stream) % 512), len(stream) < 4096
    links = sector([2**32 - 3, *[END_OF_CHAIN] * 2, *range(4, 3 + len(store) // 512), END_OF_CHAIN])
    short_links = sector([*range(1, len(store) // 64), END_OF_CHAIN] if is_short else [])
    root = entry("Root Entry", 5, 1, 3 if is_short else END_OF_CHAIN, len(store) * is_short)
    directory = (root + entry("Workbook", 2, FREE, 0 if is_short else 3, len(stream))).ljust(
        512, b"\0"
    )
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H10x9I", 0x3E, 3, 0xFFFE, 9, 6, 1, 2, 0, 4096, 1, 1, END_OF_CHAIN, 0, 0
    )
    return header.ljust(512, b"\xff") + links + short_links + directory + store


def _xlsb(kind, body=b""):
    def seven_bit(number):
        return bytes([number] if number < 128 else [number % 128 + 128, number // 128])

    return seven_bit(kind) + seven_bit(len(body)) + body


def _wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _xlsb_cell(column, cell):
    place = struct.pack("<I4x", column)
    if cell == "#DIV/0!":
        return _xlsb(11, place + bytes([ERRORS[cell]]) + bytes(10))
    if cell in ERRORS:
        return _xlsb(3, place + bytes([ERRORS[cell]]))
    if _is_number(cell):
        return _xlsb(5, place + struct.pack("<d", float(cell)))
    return _xlsb(6, place + _wide(cell))


def write_xlsb(path, **sheets):
    members, listing, links = {}, b"", ""
    for name, text in sheets.items():
        rows = b"".join(
            _xlsb(0, struct.pack("<I13x", r))
            + b"".join(_xlsb_cell(c, cell) for c, cell in enumerate(row) if cell)
            for r, row in enumerate(rows_of(text))
        )
        extent = _xlsb(148, struct.pack("<4I", 0, 20, 0, 20))
        members[f"xl/worksheets/{name}.bin"] = _xlsb(129) + extent + _xlsb(145) + rows + _xlsb(146)
        listing += _xlsb(156, bytes(8) + _wide(f"to {name}") + _wide(name))
        links += f'<Relationship Id="to {name}" Type="/worksheet" Target="worksheets/{name}.bin"/>'
    members["xl/workbook.bin"] = listing + _xlsb(144) + _xlsb(132)
    members["xl/_rels/workbook.bin.rels"] = f"<Relationships>{links}</Relationships>"
    return _zipped(path, members)
