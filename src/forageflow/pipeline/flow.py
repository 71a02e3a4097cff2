"""All the jobs of a study, as the Snakefile and the archive see them."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

from forageflow.analyses.registry import load
from forageflow.analyses.shape import Scope, load_section
from forageflow.pipeline.analysis_jobs import AnalysisJobs
from forageflow.pipeline.batch_jobs import BatchJobs
from forageflow.pipeline.job import Job, table_outputs
from forageflow.pipeline.limits import check_size
from forageflow.pipeline.report_job import report_job
from forageflow.pipeline.splitting import Existing
from forageflow.pipeline.web_jobs import WebJobs
from forageflow.report.shape import FigureSpec
from forageflow.study.config import Study
from forageflow.study.layout import data_folder
from forageflow.study.published.sources import checksums
from forageflow.study.web_inputs import ecosim_inputs

FINISHED = ".snakemake/finished"


@dataclass(frozen=True)
class Flow:
    """A study's jobs. Each is worked out when it is first asked for."""

    study: Study
    existing: Existing = field(default_factory=dict)

    @cached_property
    def webs(self) -> WebJobs | None:
        """The web's jobs, if the study has a web."""
        return WebJobs(self.study, self.study.web, self.existing) if self.study.web else None

    @cached_property
    def analyses(self) -> dict[str, AnalysisJobs]:
        """The analyses that are to run. A study past the limits on its size is refused."""
        web = self.study.web
        dataset = web.dataset if web else None
        files = (
            {name: data_folder(dataset) / name for name in checksums(dataset)} if dataset else {}
        )
        sections, ecosim = (
            self.study.sections,
            (web.ecosim, ecosim_inputs(web)) if web else ({}, {}),
        )
        scope = Scope(web.count if web else 0, dataset, files, sections, *ecosim)
        plans = {n: load(n, "plan").plan(sections[n], scope) for n in self.study.selected}
        needed = {a for plan in plans.values() for b in plan.batches for a, _ in b.after.values()}
        for name in sorted(needed - plans.keys()):  # `only` leaves it out, but for its cases.
            plans[name] = replace(load(name, "plan").plan(sections[name], scope), summaries=())
        check_size(plans, web)
        jobs: dict[str, AnalysisJobs] = {}
        for name, plan in plans.items():
            jobs[name] = AnalysisJobs(name, plan, self.study, self.existing, self.webs, jobs)
        return jobs

    @cached_property
    def batches(self) -> list[BatchJobs]:
        """All that is split into shards."""
        batches = [batch for jobs in self.analyses.values() for batch in jobs.batches.values()]
        return [*batches, self.webs.fresh] if self.webs else batches

    @cached_property
    def summaries(self) -> dict[str, Job]:
        """The analyses' summaries, by rule name."""
        jobs: dict[str, Job] = {}
        makers: dict[str, Job] = {}
        for name, analysis in self.analyses.items():
            for summary in analysis.plan.summaries:
                job = jobs[f"{name}_{summary.name}"] = analysis.summary(summary, makers)
                makers.update(dict.fromkeys(summary.tables, job))
        return jobs

    @cached_property
    def _makers(self) -> dict[str, str]:
        """The rule behind each table of the analyses."""
        return {
            table: rule for rule, job in self.summaries.items() for table in job.settings["tables"]
        }

    def _reading(self, tables: list[str]) -> dict[str, Any]:
        jobs = {table: self.summaries[self._makers[table]] for table in tables}
        return {
            "reads": {"tables": [job.stored(table) for table, job in jobs.items()]},
            "upstream": [job.key for job in jobs.values()],
        }

    @cached_property
    def audit(self) -> Job:
        """Count failed cases."""
        batches = [(name, batch) for name, jobs in self.analyses.items() for batch in jobs.keys]
        return Job(
            "audit",
            self.study.seed,
            table_outputs(["case_counts", "failures"]),
            {"batches": batches, "max_failed_share": self.study.execution.max_failed_share},
            reads={f"{name} {batch}": self.analyses[name].shards[batch] for name, batch in batches},
            upstream=[self.analyses[name].keys[batch] for name, batch in batches],
        )

    @cached_property
    def reproduction(self) -> Job:
        """Gather the papers' claims."""
        claims = [table for table in self._makers if table.endswith("_claims")]
        outputs = table_outputs(["reproduction"])
        return Job("reproduction", self.study.seed, outputs, **self._reading(claims))

    @cached_property
    def figure_specs(self) -> dict[str, list[FigureSpec]]:
        """The figures of each analysis whose tables this study makes."""
        return {
            name: [f for f in load_section(name).figures if set(f.tables) <= self._makers.keys()]
            for name in self.analyses
        }

    @cached_property
    def figures(self) -> dict[str, Job]:
        """Figure jobs by rule name. Figures that rest on the same summaries share a job."""
        groups: dict[tuple[str, ...], dict[str, Any]] = defaultdict(dict)
        for specs in self.figure_specs.values():
            for spec in specs:
                rules = tuple(sorted({self._makers[table] for table in spec.tables}))
                groups[rules][spec.name] = (*spec.function.split(":"), spec.tables)
        return {
            f"draw_{'_and_'.join(rules)}": Job(
                "figures",
                self.study.seed,
                {f"{f}_{kind}": f"figures/{f}.{kind}" for f in figures for kind in ("png", "pdf")},
                {"figures": figures},
                tuple(sorted({module for module, _, _ in figures.values()})),
                **self._reading(sorted({t for _, _, tables in figures.values() for t in tables})),
            )
            for rules, figures in groups.items()
        }

    @cached_property
    def report(self) -> Job:
        """Write the page, and the manifest that says the study is whole."""
        readers = [batch.template for batch in self.batches]
        tables = [*self.summaries.values(), self.audit, self.reproduction]
        return report_job(self.study, tables, list(self.figures.values()), readers)

    @cached_property
    def single_jobs(self) -> dict[str, Job]:
        """The job of each rule that has just one, by the rule's name."""
        jobs = {"base_web": self.webs.base} if self.webs else {}
        if self.webs and self.webs.retrieve:
            jobs |= {"retrieve": self.webs.retrieve, "published_webs": self.webs.published}
        last = {"audit": self.audit, "reproduction": self.reproduction, "report": self.report}
        return jobs | self.summaries | self.figures | last

    def planned(self) -> Self:
        """Work out every job now, so that a missing file or an impossible plan is refused."""
        _ = self.report
        return self

    @property
    def finished(self) -> str:
        """A marker named after the whole plan, so that a changed plan is never taken for done."""
        return f"{FINISHED}/{self.report.key}"
