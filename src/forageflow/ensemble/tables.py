"""Result tables of any length on disk: a Parquet file, and its CSV twin beside it."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import TypeAlias

import pandas as pd
import pyarrow as pa

from forageflow.ensemble.store import Provenance, read_footer, read_parts, read_table, table_writer
from forageflow.support.atomic import atomic_write
from forageflow.support.marks import COLUMN, marks_of
from forageflow.support.spreadsheet import to_csv

Parts: TypeAlias = pd.DataFrame | Iterable[pd.DataFrame]
"""A table, or the parts of one that grows with the number of cases. Parts have the same columns."""

_TWIN_KEY = b"forageflow_csv_sha256"


def parts_of(table: Parts) -> Iterator[pd.DataFrame]:
    """Yield the parts of a table, which may be its only one."""
    return iter([table] if isinstance(table, pd.DataFrame) else table)


def write_result(path: Path, table: Parts, provenance: Provenance) -> None:
    """Write a table and its twin, holding one part at a time."""
    parts = (pa.Table.from_pandas(part, preserve_index=False) for part in parts_of(table))
    first, digest = next(parts), hashlib.sha256()
    with (
        table_writer(path, first.schema, provenance) as writer,
        atomic_write(path.with_suffix(".csv")) as twin,
    ):
        for part in chain([first], parts):
            stored = part.cast(first.schema).replace_schema_metadata(None)
            text = to_csv(stored.to_pandas(), header=part is first).encode()
            writer.write_table(stored)
            twin.write(text)
            digest.update(text)
        writer.add_key_value_metadata({_TWIN_KEY: digest.hexdigest()})


@dataclass(frozen=True)
class StoredTable:
    """A result table, of which no more is read than is asked for."""

    path: Path

    def __len__(self) -> int:
        return read_footer(self.path).num_rows

    def frame(self) -> pd.DataFrame:
        """Read all of it."""
        return read_table(self.path).to_pandas()

    def head(self, columns: Sequence[str], rows: int) -> pd.DataFrame:
        """Read some columns of its first rows."""
        parts = []
        for part in read_parts(self.path, columns):
            parts.append(part)
            if sum(map(len, parts)) >= rows:
                break
        if not parts:
            return pd.DataFrame(columns=list(columns))
        return pa.Table.from_batches(parts).to_pandas()[list(columns)].head(rows)

    @cached_property
    def marks(self) -> list[str]:
        """Every assumption that some row rests on."""
        return marks_of(part.to_pandas() for part in read_parts(self.path, [COLUMN]))

    @property
    def twin_digest(self) -> str:
        """The SHA-256 that its CSV twin had when both were written."""
        return read_footer(self.path).metadata[_TWIN_KEY].decode()
