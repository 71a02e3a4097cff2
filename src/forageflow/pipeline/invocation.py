"""What the Snakefile does around its rules: load the study, guard its folder, and sign off."""

import gc
import json
import os
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from forageflow.analyses.shape import load_section
from forageflow.bundle import find_config
from forageflow.errors import ForageflowError
from forageflow.pipeline.flow import FINISHED, Flow
from forageflow.pipeline.job import digest
from forageflow.pipeline.outline import Outline
from forageflow.pipeline.preflight import check_credentials, check_web
from forageflow.pipeline.runner import ERROR_PREFIX, ending_on_error
from forageflow.pipeline.slurm import watch_slurm
from forageflow.pipeline.splitting import existing_shards
from forageflow.report.study import STUDY_SECTION
from forageflow.study import lock
from forageflow.study.config import Study
from forageflow.study.config_file import load_study
from forageflow.study.layout import MANIFEST, REPORT, data_folder
from forageflow.study.published.retrieve import MIRROR_VARIABLE, check_access, mirror_of
from forageflow.study.published.sources import SOURCES, checksums
from forageflow.support.atomic import atomic_write


@dataclass
class Handover:
    """What `forageflow run` and the Snakefile that it starts share. That command signs off."""

    flow: Flow
    invocation: "Invocation | None" = None


_HANDED_OVER: ContextVar[Handover | None] = ContextVar("handover", default=None)


def save_state(out: Path, kind: str, value: Any) -> Path:
    """Keep JSON in the results folder, under a name that other content never takes."""
    path = out / ".snakemake" / kind / f"{digest(value)[:16]}.json"
    if not path.exists():
        with atomic_write(path) as file:
            file.write(json.dumps(value).encode())
    return path


@dataclass(frozen=True)
class Invocation:
    """One start of Snakemake on a study."""

    flow: Flow
    out: Path
    opened: float = field(default_factory=time.time)
    signs_off: bool = True

    @cached_property
    def outline(self) -> Outline:
        """What the Snakefile declares its rules from."""
        flow, execution = self.flow, self.flow.study.execution
        outputs = {rule: list(job.outputs.values()) for rule, job in flow.single_jobs.items()}
        paths = [path for made in outputs.values() for path in made]
        return Outline(
            out=self.out,
            analyses={name: analysis.plan.needs for name, analysis in flow.analyses.items()},
            threads=1 if execution.scheduler else execution.workers,
            outputs=outputs,
            summaries=list(flow.summaries),
            figures=list(flow.figures),
            finished=flow.finished,
            captions={p: self._caption(p) for p in paths if p.endswith((".png", ".csv"))},
            jobs={**flow.single_jobs, **{batch.folder: batch for batch in flow.batches}},
        )

    @cached_property
    def plan_folder(self) -> Path:
        """Where cluster jobs find the outline. A run with any other plan has another folder."""
        name = digest(self.flow.report.key, self.flow.study.model_dump_json(), self.flow.existing)
        return self.out / ".snakemake" / "outlines" / name[:16]

    def _caption(self, output: str) -> str:
        sections = [STUDY_SECTION, *map(load_section, self.flow.analyses)]
        kind, name = Path(output).parent.name, Path(output).stem
        text = next(x.caption for each in sections for x in getattr(each, kind) if x.name == name)
        path = self.out / ".snakemake" / "captions" / f"{digest(text)[:16]}.rst"
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8")
        return str(path)

    def start(self, workflow: Any) -> None:
        """Get ready for the jobs that Snakemake is about to run."""
        jobs = list(workflow.dag.needrun_jobs())
        with ending_on_error():
            watch_slurm(workflow, jobs)
        web = self.flow.study.web
        if web and web.dataset and any(job.rule.name == "retrieve" for job in jobs):
            # Otherwise the news would wait for whatever long job had started beside it.
            with ending_on_error():
                mirror = mirror_of(web.dataset)
                if mirror and mirror.resolve() == (self.out / data_folder(web.dataset)).resolve():
                    raise ForageflowError(
                        f"{MIRROR_VARIABLE} names this run's own `data` folder, which is about to "
                        "be replaced. Point it at a copy."
                    )
                check_access(SOURCES[web.dataset], checksums(web.dataset), mirror)
        # The results are about to change, so withdraw the word that the study is whole.
        for name in (MANIFEST, REPORT):
            (self.out / name).unlink(missing_ok=True)
        for folder in {self.out / FINISHED, *self.plan_folder.parent.iterdir()}:
            if folder != self.plan_folder:
                shutil.rmtree(folder, ignore_errors=True)

    def succeed(self) -> None:
        """Say where the report is."""
        if self.signs_off:
            announce(self.flow, self.out)

    def fail(self) -> None:
        """Repeat the errors of this run's jobs."""
        for text in self.errors() if self.signs_off else ():
            print(f"{ERROR_PREFIX}{text}", file=sys.stderr)

    def errors(self) -> list[str]:
        """Return each distinct error that this run's jobs logged, with the log that has it."""
        errors: dict[str, Path] = {}
        for log in sorted((self.out / "logs").rglob("*.log")):
            if log.is_file() and log.stat().st_mtime >= self.opened:
                text = log.read_text(encoding="utf-8", errors="replace")
                if text.startswith(ERROR_PREFIX):
                    errors.setdefault(text.removeprefix(ERROR_PREFIX).rstrip(), log)
        return [f"{text}\n  (from {log})" for text, log in errors.items()]


def announce(flow: Flow, out: Path) -> None:
    """Print the warnings of a study that is whole, its headline, and where its report is."""
    if not ((out / flow.finished).exists() and (out / MANIFEST).exists()):
        return
    manifest = json.loads((out / MANIFEST).read_text(encoding="utf-8"))
    for text in manifest["warnings"]:
        print(f"warning: {text}", file=sys.stderr)
    others = sorted(
        {
            path.stem
            for folder in ("tables", "figures")
            for path in (out / folder).glob("[!.]*")
            if path.relative_to(out).as_posix() not in manifest["results"]
        }
    )
    if others:
        print(f"warning: left from another run, not updated: {', '.join(others)}", file=sys.stderr)
    for sentence in manifest.get("headline", ()):
        print(sentence)
    if flow.study.note:
        print(f"Note: {flow.study.note}")
    print(f"The report is {out / REPORT}", flush=True)


def plan_study(study: Study, out: Path) -> Flow:
    """Plan every job and check the web, so that a study that cannot work starts nothing."""
    flow = Flow(study, existing_shards(out)).planned()
    check_credentials(flow)
    check_web(flow, out)
    return flow


@contextmanager
def handed_over(flow: Flow) -> Iterator[Handover]:
    """Offer a plan to a Snakefile that is read in this process, which need not make it again."""
    token = _HANDED_OVER.set(handover := Handover(flow))
    try:
        yield handover
    finally:
        _HANDED_OVER.reset(token)


def _plan(workflow: Any) -> Invocation:
    paths = [Path(path) for path in workflow.overwrite_configfiles]
    paths = paths or [find_config(None, Path(workflow.main_snakefile).parent)]
    study = load_study(paths, overlay=workflow.config_settings.config)
    out = Path.cwd() if workflow.overwrite_workdir else Path(study.out).expanduser().resolve()
    handover = _HANDED_OVER.get()
    if handover is None:
        return Invocation(plan_study(study, out), out)
    # Arguments to Snakemake, such as --config or --directory, may have changed the study since.
    changed = handover.flow.study != study or workflow.overwrite_workdir
    flow = plan_study(study, out) if changed else handover.flow
    handover.invocation = Invocation(flow, out, signs_off=False)
    return handover.invocation


def open_invocation(workflow: Any) -> Invocation:
    """Plan the study that Snakemake's command line names, or exit with status 2 and the reason."""
    with ending_on_error():
        invocation = _plan(workflow)
        if not workflow.output_settings.dryrun:
            lock.hold(invocation.out)
            invocation.outline.save(invocation.plan_folder)
    if mirror := os.environ.get(MIRROR_VARIABLE):  # jobs run in the results folder
        os.environ[MIRROR_VARIABLE] = str(Path(mirror).expanduser().resolve())
    # Snakemake's graph is a great many lasting objects, which the collector would scan repeatedly.
    gc.set_threshold(100_000)
    return invocation
