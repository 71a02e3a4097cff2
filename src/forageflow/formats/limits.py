"""How large an input may be. The largest published webs have about 200 groups."""

from forageflow.errors import InputError

MEBIBYTE = 2**20

MAX_GROUPS = 2000
"""Living groups and detritus pools."""
MAX_FLEETS = 500
MAX_TABLE_BYTES = 64 * MEBIBYTE
"""A text table or a workbook."""
MAX_XML_BYTES = 128 * MEBIBYTE
MAX_UNPACKED_BYTES = 256 * MEBIBYTE
"""An Ecopath with Ecosim database, which may carry maps, or a workbook once it is unpacked."""
MAX_CELLS = 5_000_000
MAX_ROWS = 200_000
MAX_COLUMNS = 20_000
"""More than a spreadsheet has, since they sometimes write all their empty columns."""
MAX_POINTS = 120_000
"""The months or years of one shape or time series."""
MAX_SERIES = 10_000
"""In one data set."""
MAX_FILES = 2000
"""The tables in a folder of grids and in its subfolders."""
PARSER_MEMORY = 1536 * MEBIBYTE
"""For the process that unpacks a workbook or a database."""


def check_limit(source: object, count: int, limit: int, what: str) -> None:
    """Refuse an input that holds more than `limit` of something."""
    if count > limit:
        raise InputError(f"{source} is too large: it has more than the limit of {limit:,} {what}.")
