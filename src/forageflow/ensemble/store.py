"""Parquet files that say what made them."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import ArrayLike

from forageflow._version import __version__
from forageflow.errors import InputError
from forageflow.support.arrays import Floats
from forageflow.support.atomic import atomic_write

FORMAT_VERSION = 1
_KEY = b"forageflow"
_PART_ROWS = 16_384


@dataclass(frozen=True)
class Provenance:
    """The stamp in a file's Parquet metadata."""

    content: str
    """Its path in the results folder, so that one shard cannot pass for another."""
    seed: int
    inputs_hash: str
    """SHA-256 over the settings, source code and input files behind it, upstream jobs included."""
    warnings: Sequence[str] = ()
    """The warnings of the job that wrote it and of the jobs upstream."""
    package_version: str = __version__
    format_version: int = FORMAT_VERSION


def write_table(path: Path, table: pa.Table, provenance: Provenance) -> None:
    """Write a stamped table, whole or not at all, with a checksum on every page."""
    with table_writer(path, table.schema, provenance) as writer:
        writer.write_table(table)


@contextmanager
def table_writer(
    path: Path, schema: pa.Schema, provenance: Provenance
) -> Iterator[pq.ParquetWriter]:
    """Write a stamped table in parts. The file appears when the last part is in it."""
    stamped = schema.with_metadata({_KEY: json.dumps(asdict(provenance))})
    with (
        atomic_write(path) as file,
        pq.ParquetWriter(
            file, stamped, compression="zstd", use_dictionary=False, write_page_checksum=True
        ) as writer,
    ):
        yield writer


def refuse_newer_format(path: Path, version: int) -> None:
    """Refuse a file whose format this release does not know yet."""
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} is in format {version}, from a newer forageflow. This one ({__version__}) "
            f"reads formats up to {FORMAT_VERSION}: upgrade forageflow to open it."
        )


@contextmanager
def _opened(path: Path) -> Iterator[tuple[pq.ParquetFile, Provenance]]:
    remedy = "Delete it and run the study again."
    try:
        with pq.ParquetFile(path, page_checksum_verification=True) as file:
            try:
                stamp = json.loads((file.schema_arrow.metadata or {})[_KEY])
                refuse_newer_format(path, stamp["format_version"])
                provenance = Provenance(**stamp)
            except (KeyError, TypeError, json.JSONDecodeError):
                raise InputError(f"{path} was not written by forageflow. {remedy}") from None
            yield file, provenance
    except FileNotFoundError:
        raise InputError(f"{path} does not exist.") from None
    except (pa.ArrowInvalid, OSError) as error:
        raise InputError(f"{path} is truncated or damaged ({error}). {remedy}") from error


def read_provenance(path: Path) -> Provenance:
    """Read a file's stamp. A damaged, foreign or too new file is refused by name."""
    with _opened(path) as (_, provenance):
        return provenance


def read_table(path: Path, columns: Sequence[str] | None = None) -> pa.Table:
    """Read a stamped table, or those of `columns` that it has."""
    with _opened(path) as (file, _):
        if columns is not None:
            columns = [name for name in columns if name in file.schema_arrow.names]
        return file.read(columns, use_threads=False).replace_schema_metadata(None)


def read_parts(path: Path, columns: Sequence[str] | None = None) -> Iterator[pa.RecordBatch]:
    """Yield a stamped table some thousand rows at a time, with those of `columns` that it has."""
    with _opened(path) as (file, _):
        for group in range(file.num_row_groups):
            yield from file.iter_batches(_PART_ROWS, [group], columns, use_threads=False)


def read_footer(path: Path) -> pq.FileMetaData:
    """Read a stamped table's size and notes, and none of its rows."""
    with _opened(path) as (file, _):
        return file.metadata


def vector_column(matrix: ArrayLike) -> pa.Array:
    """Make a column that holds one row of `matrix` for each row of its table."""
    values = np.ascontiguousarray(matrix, dtype=np.float64)
    offsets = np.arange(len(values) + 1, dtype=np.int32) * values.shape[1]
    return pa.ListArray.from_arrays(offsets, values.ravel())


def column_matrix(column: pa.ChunkedArray) -> Floats:
    """Undo `vector_column`."""
    values = column.combine_chunks().flatten().to_numpy(zero_copy_only=False)
    return np.asarray(values, np.float64).reshape(len(column), len(values) // max(len(column), 1))
