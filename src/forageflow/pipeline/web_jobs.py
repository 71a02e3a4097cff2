"""The jobs that turn a study's web files into the stored web and its draws."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from forageflow.errors import InputError
from forageflow.pipeline.batch_jobs import BatchJobs, Draws
from forageflow.pipeline.job import InputFile, Job, digest
from forageflow.pipeline.splitting import Existing, split
from forageflow.study.config import Study, WebSettings
from forageflow.study.layout import data_folder
from forageflow.study.published.sources import checksums
from forageflow.study.web_inputs import web_inputs
from forageflow.support.checksums import file_digest

FRESH_FOLDER = "shards/webs/fresh"
_WEBS_PER_TASK = 50


def dask_details(study: Study, task_size: int) -> dict[str, Any]:
    """Say how a shard's cases are sent to Dask."""
    execution = study.execution
    tls = dict(execution.tls or {})
    return {"task_size": task_size, "scheduler": execution.scheduler, "tls": tls}


def input_files(paths: Mapping[str, Path], section: str) -> dict[str, InputFile]:
    """Fingerprint files by their content, so that a moved or touched file reruns nothing."""
    files = {}
    for key, path in paths.items():
        if not path.is_absolute():
            _, dataset, *name = path.parts
            files[key] = InputFile(path, checksums(dataset)["/".join(name)])
        elif path.is_file():
            files[key] = InputFile(path, file_digest(path))
        else:
            raise InputError(f"The config's `{section}` section names {path}, which is not a file.")
    return files


@dataclass(frozen=True)
class WebJobs:
    """The web's part of a study."""

    study: Study
    web: WebSettings
    existing: Existing

    @cached_property
    def retrieve(self) -> Job | None:
        """Get the published data set, if the study uses one."""
        if (name := self.web.dataset) is None:
            return None
        settings = {"dataset": name, "checksums": digest(checksums(name))}
        return Job("retrieve", 0, {"folder": data_folder(name).as_posix()}, settings)

    @property
    def data(self) -> list[str]:
        """The folder that `retrieve` makes, if any."""
        return list(self.retrieve.outputs.values()) if self.retrieve else []

    @cached_property
    def _files(self) -> dict[str, InputFile]:
        if self.web.own_format and (name := self.web.dataset):
            return {"dataset": InputFile(data_folder(name), digest(checksums(name)))}
        return input_files(web_inputs(self.web), "web")

    @cached_property
    def base(self) -> Job:
        """Read and balance the web."""
        return Job(
            "base_web",
            0,
            {"web": "webs/base.parquet"},
            {"rescale_diet": self.web.rescale_diet, "unused_scenario": not self.web.scenario},
            files={key: file for key, file in self._files.items() if "pedigree" not in key},
            after=self.data,
        )

    @cached_property
    def published(self) -> Job:
        """Read the data set's own draws."""
        outputs = {"webs": "webs/published.parquet"}
        return Job("published_webs", 0, outputs, files=self._files, after=self.data)

    @cached_property
    def fresh(self) -> BatchJobs:
        """Sample fresh webs."""
        template = Job(
            "fresh_webs",
            self.study.seed,
            {},
            {"rescale_diet": self.web.rescale_diet},
            files=self._files,
            after=self.data,
            details=dask_details(self.study, _WEBS_PER_TASK),
        )
        return BatchJobs(FRESH_FOLDER, template)

    @cached_property
    def draws(self) -> Draws:
        """The files that hold the study's draws."""
        count = self.web.count
        if self.web.source == "published":
            return Draws(count, published=self.published.stored("webs"))
        if self.web.source == "fresh":
            shards = split(count, self.web.draws.shard_size, self.existing.get(FRESH_FOLDER, ()))
            return Draws(count, fresh=self.fresh, bounds=[0, *(shard.stop for shard in shards)])
        return Draws(count)
