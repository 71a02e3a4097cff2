"""What a step sees of its job: checked inputs, and outputs that are stamped and written whole."""

from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd
import pyarrow as pa

from forageflow.ensemble.store import Provenance, read_provenance, read_table, write_table
from forageflow.ensemble.tables import Parts, write_result
from forageflow.errors import InputError
from forageflow.pipeline.job import Job
from forageflow.study.published.retrieve import MIRROR_VARIABLE, check_files
from forageflow.study.published.sources import checksums
from forageflow.support.atomic import atomic_write
from forageflow.support.checksums import file_digest


@dataclass
class Context:
    """A job that is running in the results folder."""

    job: Job
    threads: int
    warnings: set[str] = field(default_factory=set)
    """Those of this job and of the results that it reads."""

    def check_inputs(self) -> None:
        """Refuse any input that is damaged, or that is not the one this study was planned with."""
        if self.job.installed_code() != self.job.code:
            raise InputError("The installed code has changed since the run was planned.")
        for file in self.job.files.values():
            if file.path.is_dir():
                check_files(file.path.resolve(), checksums(file.path.name))
            elif not file.path.is_absolute() and not file.path.exists():
                raise InputError(
                    f"The copy of the published data lacks {file.path.name}, which this study "
                    f"reads. Add it to the folder that {MIRROR_VARIABLE} names, or unset that to "
                    f"download it. Then delete {file.path.parent.resolve()} and run again."
                )
            elif file_digest(file.path) != file.sha256:
                raise InputError(f"{file.path.resolve()} has changed since the run was planned.")
        for stored in (stored for files in self.job.reads.values() for stored in files):
            path = Path(stored.path).resolve()
            stamp = read_provenance(path)
            if (stamp.content, stamp.inputs_hash) != (stored.path, stored.key):
                raise InputError(
                    f"{path} was made for other cases, settings, inputs or code than this study's. "
                    "Delete it and run the study again, or redo everything with Snakemake's "
                    "--forceall."
                )
            self.warnings.update(stamp.warnings)

    @property
    def files(self) -> dict[str, Path]:
        """The input files, by key."""
        return {name: file.path.resolve() for name, file in self.job.files.items()}

    def paths(self, role: str) -> list[Path]:
        """Return the results that the job reads in one role."""
        return [Path(stored.path).resolve() for stored in self.job.reads.get(role, ())]

    def tables(self) -> dict[str, pd.DataFrame]:
        """Read the result tables that the job asked for, by name."""
        return {path.stem: read_table(path).to_pandas() for path in self.paths("tables")}

    def write(self, output: str, table: pa.Table) -> None:
        """Write a stamped Parquet output."""
        write_table(Path(self.job.outputs[output]).resolve(), table, self._stamp(output))

    def write_text(self, output: str, text: str) -> None:
        """Write a UTF-8 output."""
        with atomic_write(Path(self.job.outputs[output]).resolve()) as file:
            file.write(text.encode())

    def write_table(self, name: str, table: Parts) -> None:
        """Write a result table and its CSV twin."""
        write_result(Path(self.job.outputs[name]).resolve(), table, self._stamp(name))

    def _stamp(self, output: str) -> Provenance:
        return Provenance(
            self.job.outputs[output], self.job.seed, self.job.key, sorted(self.warnings)
        )
