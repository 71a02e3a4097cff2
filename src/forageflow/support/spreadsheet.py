"""CSV that a spreadsheet opens as data, whatever the groups are called."""

import pandas as pd

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def as_text(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    if not (isinstance(cell, str) and cell.startswith(FORMULA_STARTS)):
        return cell
    try:
        float(cell)
    except ValueError:
        return f"'{cell}"
    return cell


def to_csv(table: pd.DataFrame, header: bool = True) -> str:
    """Write a table at full precision, with no index and with empty cells for missing values."""
    safe = table.copy()
    for name in table.select_dtypes(exclude=["number", "bool"]):
        cells = table[name].astype(object)
        quoted = {cell: text for cell in cells.unique() if (text := as_text(cell)) is not cell}
        safe[name] = cells.replace(quoted) if quoted else cells
    return safe.rename(columns=as_text).to_csv(index=False, header=header, lineterminator="\n")
