"""The last job of a study, which writes its page and its manifest."""

from collections.abc import Sequence
from typing import Any

from forageflow.analyses.registry import module_name
from forageflow.analyses.shape import load_section
from forageflow.pipeline.job import Job, digest
from forageflow.study.config import Study, WebSettings
from forageflow.study.layout import MANIFEST, REPORT
from forageflow.study.published.sources import SOURCES
from forageflow.support.checksums import file_digest
from forageflow.support.source import PACKAGE
from forageflow.support.yaml_text import to_yaml


def _web_sentence(web: WebSettings | None) -> str:
    if web is None:
        return "This study uses no food web."
    name = web.model.name if web.model else f"the published {web.dataset} data set"
    draws = {
        "base": "Its inputs count as exact, so trade-offs vary the functional responses only.",
        "published": f"Up to {web.count:,} published versions of it carry its uncertainty.",
        "fresh": f"Up to {web.count:,} versions, drawn from its pedigree, carry its uncertainty.",
    }
    return f"The food web comes from {name}. {draws[web.source]}"


def _sources(study: Study, jobs: Sequence[Job]) -> dict[str, str]:
    files = {file for job in jobs for file in job.files.values() if file.path.is_absolute()}
    listed: dict[str, str] = {}
    for name, sha256 in sorted((file.path.name, file.sha256) for file in files):
        listed[name] = f"{listed[name]}, {sha256}" if name in listed else f"SHA-256 {sha256}"
    for source in SOURCES[study.web.dataset] if study.web and study.web.dataset else ():
        label = ", ".join((source.repository, *source.only))
        listed[label] = f"Commit {source.commit}. Data by {source.credit}."
    return listed


def _without(value: Any, unwanted: str) -> Any:
    if not isinstance(value, dict):
        return value
    return {key: _without(item, unwanted) for key, item in value.items() if key != unwanted}


def report_job(
    study: Study, tables: Sequence[Job], figures: Sequence[Job], readers: Sequence[Job]
) -> Job:
    """Describe the job. `readers` are the other jobs that read users' files."""
    modules = [module_name(name, "report.section") for name in study.selected]
    for name in study.selected:
        modules += [finding.function.split(":")[0] for finding in load_section(name).findings]
    templates = sorted(p for p in (PACKAGE / "report" / "page").glob("*.*") if p.suffix != ".py")
    # How the work was split and run is no part of the results.
    whole, shown = (
        _without(study.as_config(rename), "shard_size") for rename in (str, lambda path: path.name)
    )
    return Job(
        "report",
        study.seed,
        {"page": REPORT, "manifest": MANIFEST},
        {
            "about": {
                "title": study.title,
                "note": study.note,
                "web": _web_sentence(study.web),
                "illustrative": bool(study.web and study.web.illustrative),
                "analyses": study.selected,
                "provenance": _sources(study, [*readers, *tables]),
            },
            "config": digest(whole),
            "templates": digest([file_digest(path) for path in templates]),
        },
        tuple(modules),
        reads={
            "tables": [
                job.stored(name)
                for job in tables
                for name, path in job.outputs.items()
                if path.endswith(".parquet")
            ]
        },
        upstream=[job.key for job in (*tables, *figures)],
        after=[path for job in (*tables, *figures) for path in job.outputs.values()],
        details={"study": study.as_config(str), "config": to_yaml(shown)},
    )
