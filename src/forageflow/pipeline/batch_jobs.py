"""The shard jobs of one batch. Any one of them is made without listing the others."""

import bisect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from forageflow.pipeline.job import Job, Stored, digest
from forageflow.pipeline.splitting import shard_path


@dataclass(frozen=True)
class BatchJobs:
    """What the shards in one folder share."""

    folder: str
    template: Job
    draws: "Draws | None" = None
    """The webs that its cases run over, if any."""
    earlier: Mapping[str, "Draws"] = field(default_factory=dict)
    """The batches that its cases read, by role."""

    def _sources(self, cases: range) -> list[tuple[str, "Draws", range]]:
        found = [(f"batch {role}", source, cases) for role, source in self.earlier.items()]
        cycle = self.template.details.get("cycle") or cases.stop
        webs = cases if cases.stop <= cycle else range(cycle)
        return [("draws", self.draws, webs), *found] if self.draws else found

    def key(self, cases: range) -> str:
        """Hash what the results of these cases rest on, however they are split into shards."""
        return self._unlinked(cases).key

    def stored(self, cases: range) -> Stored:
        """Refer to the file of one shard."""
        return Stored(shard_path(self.folder, cases), self.key(cases))

    def shard(self, cases: range) -> Job:
        """Return the job that solves these cases."""
        job = self._unlinked(cases)
        files = {role: source.files(own) for role, source, own in self._sources(cases)}
        return replace(job, reads={**job.reads, **{role: f for role, f in files.items() if f}})

    def _unlinked(self, cases: range) -> Job:
        job = self.template
        return replace(
            job,
            outputs={"shard": shard_path(self.folder, cases)},
            settings={**job.settings, "cases": [cases.start, cases.stop]},
            upstream=[*job.upstream, *(source.key(own) for _, source, own in self._sources(cases))],
        )


@dataclass(frozen=True)
class Draws:
    """Where webs, or an earlier batch, are stored. Case k is given row k, and the rows repeat."""

    count: int
    published: Stored | None = None
    fresh: BatchJobs | None = None
    bounds: Sequence[int] = ()
    """The first web of each fresh shard, and the end of the last."""

    @cached_property
    def _source_key(self) -> str | None:
        if self.fresh:
            return self.fresh.key(range(0))
        return self.published.key if self.published else None

    @cached_property
    def _stored(self) -> dict[int, Stored]:
        return {}

    def key(self, cases: range) -> str:
        """Hash the draws of these cases. Their count matters only once the draws repeat."""
        if self._source_key is None:
            return "base"
        return digest(self._source_key, self.count if cases.stop > self.count else None)

    def files(self, cases: range) -> list[Stored]:
        """Return the files that hold the draws of these cases: none for the base web alone."""
        if self.fresh is None:
            return [self.published] if self.published else []
        numbers = self._shards_of(cases)
        for n in numbers:
            if n not in self._stored:
                self._stored[n] = self.fresh.stored(range(self.bounds[n], self.bounds[n + 1]))
        return [self._stored[n] for n in numbers]

    def _shards_of(self, cases: range) -> Sequence[int]:
        shards = len(self.bounds) - 1
        if len(cases) >= self.count:
            return range(shards)
        webs = (cases[0] % self.count, cases[-1] % self.count)
        first, last = (bisect.bisect_right(self.bounds, web) - 1 for web in webs)
        if webs[0] <= webs[1]:
            return range(first, last + 1)
        return [*range(last + 1), *range(max(first, last + 1), shards)]
