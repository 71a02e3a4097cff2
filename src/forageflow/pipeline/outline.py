"""A planned study as the Snakefile sees it, and its copy on disk.

Each job takes its own part from that copy, as does the Snakefile when a cluster job reads it again.
So a job starts as fast in a large study as in a small one, and later edits of the config do not
reach it. This module is light for the same reason.
"""

import os
import pickle
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from forageflow.analyses.shape import Needs
from forageflow.errors import ForageflowError
from forageflow.pipeline.batch_jobs import BatchJobs
from forageflow.pipeline.job import Job, digest
from forageflow.pipeline.runner import ending_on_error
from forageflow.support.atomic import atomic_write

PLAN_VARIABLE = "FORAGEFLOW_PLAN"
_OUTLINE = ""


@dataclass(frozen=True)
class Outline:
    """The rules of a study."""

    out: Path
    analyses: Mapping[str, Needs]
    """Each has a rule for its shards."""
    threads: int
    """For each shard."""
    outputs: Mapping[str, Sequence[str]]
    """The files of each rule that has just one job, by the rule's name."""
    summaries: Sequence[str]
    figures: Sequence[str]
    finished: str
    captions: Mapping[str, str]
    """The file with the caption of each figure and table, for `snakemake --report`."""
    jobs: dict[str, Job | BatchJobs] = field(default_factory=dict)
    """By rule, or by folder of shards. One that is missing here is read from `saved`."""
    saved: Path | None = None

    def job(self, rule: str) -> Job:
        """Return the one job of a rule."""
        return self._find(rule)

    def shard(self, folder: str, cases: range) -> Job:
        """Return the job of a shard."""
        return self._find(folder).shard(cases)

    def maker(self, output: str) -> Job:
        """Return the job that makes a file."""
        for rule, made in self.outputs.items():
            if output in made:
                return self.job(rule)
        folder, _, name = output.removesuffix(".parquet").rpartition("/")
        return self.shard(folder, range(*map(int, name.split("-"))))

    def _find(self, name: str) -> Any:
        if name not in self.jobs:
            if self.saved is None:
                raise ForageflowError(f"{name} is no part of this study.")
            self.jobs[name] = _read(self.saved, name)
        return self.jobs[name]

    def save(self, folder: Path) -> None:
        """Write a copy, which the jobs that this process starts will find."""
        for name, part in {**self.jobs, _OUTLINE: replace(self, jobs={}, saved=folder)}.items():
            with atomic_write(_path(folder, name)) as file:
                pickle.dump(part, file)
        os.environ[PLAN_VARIABLE] = str(folder)


def _path(folder: Path, name: str) -> Path:
    return folder / f"{digest(name)[:16]}.pickle"


def _read(folder: Path, name: str) -> Any:
    try:
        return pickle.loads(_path(folder, name).read_bytes())
    except FileNotFoundError:
        raise ForageflowError(
            f"This job's plan is not in {folder}. Either this node does not share that disk, or a "
            "later run has replaced the one that submitted the job."
        ) from None


def saved_outline() -> Outline:
    """Return the outline of the run that started this job, or exit with status 2 and why."""
    with ending_on_error():
        if PLAN_VARIABLE not in os.environ:
            raise ForageflowError(f"The executor did not pass {PLAN_VARIABLE} on to this job.")
        return _read(Path(os.environ[PLAN_VARIABLE]), _OUTLINE)
