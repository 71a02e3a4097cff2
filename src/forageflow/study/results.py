"""Reading the tables of a study."""

import json
import os
import warnings
from pathlib import Path

import pandas as pd

from forageflow.ensemble.store import read_table
from forageflow.errors import ForageflowWarning, InputError, suggestion
from forageflow.study.layout import MANIFEST


def _is_current(folder: Path, table: str) -> bool:
    """Say whether the last run finished with this table. An archive's results always did."""
    if not (folder / MANIFEST).is_file():
        return not (folder / ".snakemake").exists()
    manifest = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
    return f"tables/{table}.parquet" in manifest["results"]


def read_result(folder: str | os.PathLike[str], table: str) -> pd.DataFrame:
    """Read a table, such as `elasticities`, from a results folder of this or an earlier release."""
    tables = {path.stem: path for path in Path(folder, "tables").glob("*.parquet")}
    if table not in tables:
        raise InputError(f"{folder} has no table {table!r}.{suggestion(table, tables)}")
    if not _is_current(Path(folder), table):
        message = f"{tables[table]} is not from the last finished run, so it may be out of date."
        warnings.warn(message, ForageflowWarning, stacklevel=2)
    return read_table(tables[table]).to_pandas()
