"""The jobs of one analysis: its shards and its summaries."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from forageflow.analyses.registry import module_name
from forageflow.analyses.shape import ONE_WEB, Batch, Plan, Summary
from forageflow.errors import InputError
from forageflow.pipeline.batch_jobs import BatchJobs, Draws
from forageflow.pipeline.job import Job, Stored, table_outputs
from forageflow.pipeline.splitting import Existing, folder_name, split
from forageflow.pipeline.web_jobs import WebJobs, dask_details, input_files
from forageflow.study.config import Study

ILLUSTRATIVE = "illustrative food web"


@dataclass(frozen=True)
class AnalysisJobs:
    """One analysis's plan, made into jobs."""

    name: str
    plan: Plan
    study: Study
    existing: Existing
    web_jobs: WebJobs | None
    others: Mapping[str, "AnalysisJobs"]
    """All the study's analyses, this one included."""
    _made: dict[str, BatchJobs] = field(default_factory=dict)

    @property
    def _webs(self) -> WebJobs:
        if self.web_jobs is None:
            raise InputError(f"`{self.name}` needs a food web. Add a `web` section to the config.")
        return self.web_jobs

    def _files(self, paths: Mapping[str, Path]) -> dict[str, Any]:
        published = any(not path.is_absolute() for path in paths.values())
        return {
            "files": input_files(paths, self.name),
            "after": self._webs.data if published else (),
        }

    def _bounds(self, batch: Batch) -> list[range]:
        folder = self._batch_jobs(batch).folder
        return list(split(batch.size, batch.shard_size, self.existing.get(folder, ())))

    def source(self, name: str) -> Draws:
        """Offer one of its batches to the cases of another."""
        batch = next(batch for batch in self.plan.batches if batch.name == name)
        bounds = [0, *(cases.stop for cases in self._bounds(batch))]
        return Draws(batch.size, fresh=self._batch_jobs(batch), bounds=bounds)

    def _batch_jobs(self, batch: Batch) -> BatchJobs:
        if batch.name in self._made:
            return self._made[batch.name]
        template = Job(
            "shard",
            self.study.seed,
            {},
            {"batch": batch.settings, "web": batch.web},
            (module_name(self.name, batch.solver),),
            reads={} if batch.web == "none" else {"base": [self._webs.base.stored("web")]},
            upstream=[] if batch.web == "none" else [self._webs.base.key],
            details={
                **dask_details(self.study, batch.task_size),
                "webs": self.study.web.count if self.study.web else 0,
                "cycle": batch.cycle,
            },
            **self._files(batch.files),
        )
        draws = self._webs.draws if batch.web == "draws" else None
        earlier = {role: self.others[a].source(name) for role, (a, name) in batch.after.items()}
        folder = f"shards/{self.name}/{folder_name(batch.name)}"
        return self._made.setdefault(batch.name, BatchJobs(folder, template, draws, earlier))

    @cached_property
    def batches(self) -> dict[str, BatchJobs]:
        """The jobs of each batch, by its name."""
        batches = {batch.name: self._batch_jobs(batch) for batch in self.plan.batches}
        if len(batches) != len(self.plan.batches):
            raise InputError(f"`{self.name}` lists the same cases twice. Remove the repeat.")
        return batches

    @cached_property
    def shards(self) -> dict[str, list[Stored]]:
        """The shard files of each batch."""
        return {
            batch.name: list(map(self.batches[batch.name].stored, self._bounds(batch)))
            for batch in self.plan.batches
        }

    @cached_property
    def keys(self) -> dict[str, str]:
        """The hash of each whole batch, which is the same however it is split."""
        return {b.name: self.batches[b.name].key(range(b.size)) for b in self.plan.batches}

    def _marks(self, summary: Summary, earlier: Sequence[Job]) -> list[str]:
        uses = {batch.web for batch in self.plan.batches if batch.name in summary.batches}
        marks = []
        if (summary.web or uses - {"none"}) and self._webs.web.illustrative:
            marks.append(ILLUSTRATIVE)
        if "draws" in uses and self._webs.web.source == "base":
            marks.append(ONE_WEB)
        marks += [mark for job in earlier for mark in job.settings["marks"]]
        return list(dict.fromkeys([*marks, *summary.marks]))

    def summary(self, summary: Summary, makers: Mapping[str, Job]) -> Job:
        """Make tables. `makers` has the job behind each earlier table."""
        module, function = summary.function.split(":")
        earlier = [makers[table] for table in summary.reads]
        reads = {f"batch {name}": self.shards[name] for name in summary.batches}
        reads["tables"] = [makers[table].stored(table) for table in summary.reads]
        upstream = [*(self.keys[name] for name in summary.batches), *(job.key for job in earlier)]
        if summary.web:
            reads["base"] = [self._webs.base.stored("web")]
            upstream.append(self._webs.base.key)
        return Job(
            "summary",
            self.study.seed,
            table_outputs(summary.tables),
            {
                "function": function,
                "summary": summary.settings,
                "batches": summary.batches,
                "tables": summary.tables,
                "marks": self._marks(summary, earlier),
            },
            (module_name(self.name, module),),
            reads=reads,
            upstream=upstream,
            **self._files(summary.files),
        )
