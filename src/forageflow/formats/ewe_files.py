"""The tables of an Ecopath with Ecosim model, from its XML export or its Access database."""

import csv
import io
import logging
import re
import struct
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias
from urllib.parse import unquote
from xml.sax import SAXException
from xml.sax.handler import ContentHandler
from xml.sax.xmlreader import AttributesImpl

from forageflow.errors import InputError
from forageflow.formats.isolated import run_isolated
from forageflow.formats.limits import (
    MAX_FLEETS,
    MAX_GROUPS,
    MAX_UNPACKED_BYTES,
    MAX_XML_BYTES,
    check_limit,
)
from forageflow.formats.text import decode, read_start
from forageflow.support.checksums import file_digest

Columns: TypeAlias = dict[str, list[str]]
"""A table's cells as text, by column. The names of tables and columns are in lower case."""

MAX_LINKS = 1_100_000
"""Ecopath stores a row for every pair of groups, so this allows a little over 1,000 groups."""

TABLES = {
    "EcopathGroup": MAX_GROUPS,
    "EcopathFleet": MAX_FLEETS,
    "EcopathModel": MAX_GROUPS,
    "Stanza": MAX_GROUPS,
    "StanzaLifeStage": MAX_GROUPS,
    "EcopathDiscardFate": MAX_LINKS // 10,
    "EcopathCatch": MAX_LINKS // 10,
    "EcopathDietComp": MAX_LINKS,
}
"""The tables that a food web needs, with the most rows that each may have."""

MAX_ENTRIES = MAX_LINKS // 10
FURTHER_TABLES = {
    "EcosimScenarioForcingMatrix": MAX_LINKS,
    "EcosimScenarioArena": MAX_LINKS,
    "EcosimTimeSeriesDataset": MAX_GROUPS,
    **dict.fromkeys(
        (
            "EcosimScenarioGroup",
            "EcosimScenarioFleet",
            "EcosimScenarioPredPreyShape",
            "EcosimScenarioLandingsShape",
            "EcosimScenarioShapeMedWeightsGroup",
            "EcosimScenarioShapeMedWeightsFleet",
            "EcosimScenarioCapacityDrivers",
            "EcosimStanzaShape",
            "EcosimShape",
            "EcosimShapeTime",
            "EcosimShapeEggProd",
            "EcosimShapeFishRate",
            "EcosimShapeMediation",
            "EcosimTimeSeries",
            "EcosimTimeSeriesGroup",
            "EcosimTimeSeriesFleet",
            "Pedigree",
            "EcopathGroupPedigree",
            "EcospaceScenario",
            "EcotracerScenario",
        ),
        MAX_ENTRIES,
    ),
}
"""The same for scenarios, time series and pedigrees."""
WITH_WEB = TABLES | {"EcosimScenario": MAX_GROUPS}
"""The list of scenarios is read with the web, to say that they are there."""
EVERY_TABLE = WITH_WEB | FURTHER_TABLES

DAMAGED = "damaged tables"
"""Holds what is wrong with any of `FURTHER_TABLES`, so that the rest of the model still opens."""
DESCRIBED = {
    "EcopathModel",
    "EcosimScenario",
    "EcosimTimeSeriesDataset",
    "Pedigree",
    "EcospaceScenario",
    "EcotracerScenario",
}
"""The tables with free text, whose commas are not always quoted."""

UNREADABLE = "?"
"""Stands for a cell that stray commas have put in doubt."""
TYPED = re.compile(r"[-+.,0-9e]*|true|false", re.IGNORECASE)
"""What a column that is not of text may hold."""

MAX_FIELDS = 255
MAX_ELEMENTS = 2 * MAX_LINKS
MAX_DEPTH = 20


def is_database(content: bytes) -> bool:
    """Tell an Access database by its first bytes."""
    return content[4:19] in (b"Standard Jet DB", b"Standard ACE DB")


def is_xml(content: bytes) -> bool:
    """Tell XML by its first characters, in any Unicode encoding."""
    start = content[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith((b"<?xml", b"<EwEModel", b"<!"))


def is_model_file(start: bytes) -> bool:
    """Tell a database or an XML export by its first bytes."""
    return is_database(start) or is_xml(start)


_last_read: dict[str, tuple[bool, dict[str, Columns]]] = {}
"""By the digest of a file: whether all its tables were read, and those that were."""


def model_tables(path: Path, everything: bool = False) -> dict[str, Columns]:
    """Return the tables that a web needs, or `everything`. The last file read is remembered."""
    database = is_database(read_start(path))
    check_limit(
        path, path.stat().st_size, MAX_UNPACKED_BYTES if database else MAX_XML_BYTES, "bytes"
    )
    digest = file_digest(path)
    known = _last_read.get(digest)
    if known is None or (everything and not known[0]):
        if database:
            cells = all_database_cells if everything else database_cells
            known = everything, run_isolated(cells, path, "an Ecopath with Ecosim database")
        else:
            known = everything, xml_tables(path.read_bytes(), str(path), everything)
        _last_read.clear()
        _last_read[digest] = known
    return known[1]


def all_database_cells(path: str) -> dict[str, Columns]:
    """Return the text of every cell of every table that is read."""
    return database_cells(path, EVERY_TABLE)


def database_cells(path: str, wanted: dict[str, int] = WITH_WEB) -> dict[str, Columns]:
    """Return the text of every cell of the `wanted` tables."""
    from access_parser import AccessParser

    logging.disable()
    database = AccessParser(path)
    stored = {name.lower(): name for name in database.catalog}
    tables: dict[str, Columns] = {DAMAGED: {}}
    for name in wanted:
        try:
            if name.lower() in stored:
                tables[name.lower()] = _stored(database.get_table(stored[name.lower()]), name, path)
        except Exception as error:
            if name in TABLES:
                raise
            large = isinstance(error, InputError)
            fault = f"has over {wanted[name]:,} rows" if large else "is damaged"
            tables[DAMAGED][name.lower()] = [f"The table {name} {fault}, and cannot be read."]
    return tables


def _stored(table: Any, name: str, path: str) -> Columns:
    count = table.table_header.number_of_rows
    check_limit(path, count, EVERY_TABLE[name], f"rows in {name}")
    columns = table.parse()
    # The parser passes over rows that it cannot read.
    if any(len(cells) != count for cells in columns.values()) or (count and not columns):
        raise ValueError(f"in {name}, which should have {count} rows")
    return {heading.lower(): list(map(_text, cells)) for heading, cells in columns.items()}


def _text(value: Any) -> str:
    """Give a single-precision number as it was typed: 0.03, and not 0.029999999329."""
    if isinstance(value, float) and abs(value) < 3e38:
        for digits in range(6, 10):
            text = f"{value:.{digits}g}"
            if struct.unpack("f", struct.pack("f", float(text)))[0] == value:
                return text
    return "" if value is None else str(value)


class _Collector(ContentHandler):
    """Keeps the rows of the wanted tables as the XML streams past."""

    def __init__(self, source: str, wanted: dict[str, int]) -> None:
        super().__init__()
        self.wanted = wanted
        self.source = source
        self.found: dict[str, tuple[list[str], list[str]]] = {}
        self._table: str | None = None
        self._pieces: list[str] | None = None
        self._depth = self._elements = 0

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        self._depth += 1
        self._elements += 1
        if self._elements > MAX_ELEMENTS or self._depth > MAX_DEPTH:
            check_limit(self.source, self._elements, MAX_ELEMENTS, "XML elements")
            check_limit(self.source, self._depth, MAX_DEPTH, "levels of XML")
        if name == "Row" and self._table:
            self._pieces = []
        elif name == "Table":
            title = attrs.get("Name", "").lower()
            self._table = next((table for table in self.wanted if table.lower() == title), None)
            if self._table:
                self.found[self._table] = (
                    attrs.get("Columns", "").lower().split(",", MAX_FIELDS),
                    [],
                )

    def characters(self, content: str) -> None:
        if self._pieces is not None:
            self._pieces.append(content)

    def endElement(self, name: str) -> None:
        self._depth -= 1
        if name == "Row" and self._table and self._pieces is not None:
            rows = self.found[self._table][1]
            rows.append("".join(self._pieces).strip())
            if len(rows) > (limit := self.wanted[self._table]):
                check_limit(self.source, len(rows), limit, f"rows in {self._table}")
        elif name == "Table":
            self._table = None
        self._pieces = None


def xml_tables(content: bytes, source: str, everything: bool = False) -> dict[str, Columns]:
    """Read an `.eiixml` file."""
    from defusedxml import DefusedXmlException
    from defusedxml.sax import parse

    collector = _Collector(source, EVERY_TABLE if everything else WITH_WEB)
    try:
        parse(io.BytesIO(_as_utf8(content, source)), collector, forbid_dtd=True)
    except DefusedXmlException:
        raise InputError(
            f"{source} has a DOCTYPE, which Ecopath never writes. Remove it."
        ) from None
    except SAXException as error:
        place = str(error).removeprefix("<unknown>:")
        raise InputError(f"{source} is damaged XML, at {place}. Export it again.") from None
    tables: dict[str, Columns] = {DAMAGED: {}}
    for name, (headings, rows) in collector.found.items():
        try:
            tables[name.lower()] = _columns(name, headings, rows)
        except InputError as error:
            if name in TABLES:
                raise InputError(f"{source}: {error}") from None
            tables[DAMAGED][name.lower()] = [str(error)]
    return tables


def _as_utf8(content: bytes, source: str) -> bytes:
    """Go by the bytes, since editors change a file's encoding and leave its declaration."""
    declared = re.match(rb'<\?xml[^>]*encoding=["\']((?:windows|iso)-[-\d]+)', content, re.I)
    if declared and not content.isascii():
        try:
            content.decode()
        except UnicodeError:
            with suppress(LookupError, UnicodeError):
                content = content.decode(declared[1].decode()).encode()
    if not content.isascii() or b"\0" in content:
        content = decode(content, source).encode()
    return re.sub(rb"\A\s*<\?xml[^>]*\?>", b"", content, count=1)


def _columns(name: str, declared: list[str], rows: list[str]) -> Columns:
    """Split rows into the `declared` columns, each of which is a heading and a type."""
    headings = [column.split(":")[0].strip() for column in declared]
    columns: list[list[str]] = [[] for _ in headings]
    for number, row in enumerate(rows, start=1):
        cells = _cells(row)
        if len(cells) != len(headings) and name in DESCRIBED:
            cells = _realigned(cells, [column.endswith("string") for column in declared])
        if len(cells) != len(headings):
            raise InputError(
                f"row {number} of {name} has {len(cells)} cells for {len(headings)} "
                "columns. Export the model again."
            )
        for column, cell in zip(columns, cells, strict=True):
            column.append(sys.intern(cell))
    return {
        heading: _decoded(cells) if heading.endswith(("name", "title")) else cells
        for heading, cells in zip(headings, columns, strict=True)
    }


def _cells(row: str) -> list[str]:
    """Split a row. Ecopath quotes text for its commas, but not for its line breaks."""
    if '"' not in row:
        return row.split(",", MAX_FIELDS)
    try:
        return next(csv.reader([re.sub(r"[\r\n]", " ", row)]))
    except csv.Error:
        return []


def _realigned(cells: list[str], is_text: list[bool]) -> list[str]:
    """Give the surplus cells to each text in turn, and keep what all sound readings agree on."""
    surplus = len(cells) - len(is_text)
    readings = [
        cells[: place + 1] + cells[place + 1 + surplus :]
        for place, text in enumerate(is_text)
        if text and surplus > 0
    ]
    sound = [
        reading
        for reading in readings
        if all(text or TYPED.fullmatch(cell) for text, cell in zip(is_text, reading, strict=True))
    ]
    choices = [{reading[place] for reading in sound} for place in range(len(is_text))]
    return [found.pop() if len(found) == 1 else UNREADABLE for found in choices]


def _decoded(names: Iterable[str]) -> list[str]:
    """Undo URL encoding. Names that hold spaces were never encoded, so `Cod 2+` keeps its sign."""
    texts = list(names)
    if any(" " in text for text in texts):
        return texts
    return [unquote(re.sub(r"(?<=[^+])\+(?=[^+])", " ", text)) for text in texts]
