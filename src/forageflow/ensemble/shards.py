"""Reading the results of one batch of cases, without holding them all."""

import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from forageflow.ensemble.store import column_matrix, read_table
from forageflow.errors import SolverError
from forageflow.support.arrays import Floats, Ints

FAILED = "failed"
"""The `status` of a row that has no result. Every other status is an answer."""


@dataclass(frozen=True, eq=False)
class Sample:
    """The vector results of the cases that did not fail, on disk or in memory."""

    elements: Callable[[str], Iterator[Floats]]
    """As `Shards.elements`."""
    webs: Ints
    """The web of each case."""

    @classmethod
    def of(cls, arrays: Mapping[str, Floats], webs: Ints, reasons: Sequence[str]) -> Self:
        """Hold arrays that have a row for each case."""
        sound = np.array([not reason for reason in reasons])
        if not sound.any():
            raise SolverError(reasons[0])
        return cls(lambda key: iter(arrays[key][sound].reshape(sound.sum(), -1).T), webs[sound])


@dataclass(frozen=True)
class Shards:
    """The shard files of one batch, in order of case. Readers leave failed rows out."""

    paths: Sequence[Path]

    def tables(self, columns: Sequence[str] | None = None) -> Iterator[pa.Table]:
        """Yield the rows that did not fail, one shard at a time."""
        wanted = None if columns is None else list(dict.fromkeys([*columns, "status"]))
        for path in self.paths:
            table = read_table(path, wanted)
            table = table.filter(pc.not_equal(table["status"], FAILED))
            if table.num_rows:
                yield table if columns is None else table.select(list(columns))

    def frame(self, columns: Sequence[str] | None = None) -> pd.DataFrame:
        """Gather the rows that did not fail. Ask for few columns when there are many cases."""
        tables = list(self.tables(columns))
        if not tables:
            return pd.DataFrame(columns=list(columns or ()))
        return pa.concat_tables(tables, promote_options="permissive").to_pandas()

    def elements(self, column: str) -> Iterator[Floats]:
        """Yield the first element of a vector column across all rows, then the second and so on."""
        return self.transposed(column_matrix(table[column]) for table in self.tables([column]))

    def sample(self) -> "Sample":
        """Offer the vector columns, or say why there are none."""
        webs = self.frame(["web"])["web"].to_numpy(np.int64)
        if not webs.size:
            raise SolverError(f"Every case failed. The first: {self.failures()['reason'][0]}")
        return Sample(self.elements, webs)

    def transposed(self, blocks: Iterable[Floats]) -> Iterator[Floats]:
        """Yield each column of a matrix that comes as blocks of rows.

        The values pass through a scratch file beside the shards, so exact quantiles need the memory
        of one block and of one number for each row, however many columns there are.
        """
        with tempfile.TemporaryFile(dir=self.paths[0].parent) as scratch:
            places, width = [], 0
            for matrix in blocks:
                places.append((scratch.tell(), len(matrix) * matrix.itemsize))
                width = matrix.shape[1]
                scratch.write(matrix.T.tobytes())
            for element in range(width):
                values = bytearray()
                for start, length in places:
                    scratch.seek(start + element * length)
                    values += scratch.read(length)
                yield np.frombuffer(values)

    def parts(self, cases: int) -> Iterator[tuple[range, Self]]:
        """Split the batch into runs of whole shards, each of about so many cases."""
        start, first = 0, 0
        for last, path in enumerate(self.paths, 1):
            stop = read_table(path, ["case"])["case"][-1].as_py() + 1
            if stop - start >= cases or last == len(self.paths):
                yield range(start, stop), replace(self, paths=self.paths[first:last])
                start, first = stop, last

    def failures(self, columns: Sequence[str] = ()) -> pd.DataFrame:
        """Gather `case`, `reason` and any of `columns` that the failed rows have."""
        tables = (read_table(path, ["case", "status", "reason", *columns]) for path in self.paths)
        failed = [table.filter(pc.equal(table["status"], FAILED)) for table in tables]
        gathered = pa.concat_tables(failed, promote_options="permissive")
        return gathered.drop_columns("status").to_pandas()

    def count(self) -> int:
        """Count all rows, failed ones included."""
        return sum(read_table(path, ["case"]).num_rows for path in self.paths)

    def lost_cases(self) -> tuple[float, int]:
        """Count the cases lost, each by the share of its rows that failed, and all the cases."""
        lost, cases = 0.0, 0
        for path in self.paths:
            rows = read_table(path, ["case", "status"]).to_pandas()
            shares = (rows["status"] == FAILED).groupby(rows["case"]).mean()
            lost, cases = lost + shares.sum(), cases + len(shares)
        return lost, cases
