"""The shape that all analyses share. This module is light: the Snakefile imports it.

An analysis is a package, named in `registry.py`, with these modules:

- `__init__`: a docstring that describes it in the config, and its `COMMANDS`, if it has any, each
  as `name: (module, summary)`.
- `settings`: its section of the config, a class named like `SocialValueSettings`.
- `plan`: `plan(settings, scope) -> Plan`, which lists its batches of cases and its summaries.
- `solve`: `prepare(settings, inputs) -> context`, run once for each shard where the files are, and
  `solve(context, cases, draws) -> table`, run as a Dask task on a range of cases.
- `tables` and its neighbours: functions `(settings, inputs) -> {table name: DataFrame}`. A table
  too long for memory is given as an iterator of DataFrames.
- `report/`: its `section`, with figures and findings that read result tables only.

`settings` and `plan` import nothing slow. A job reruns when its settings, its input files, or the
source of a module that it imports has changed, so each job is given only the settings it uses.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from forageflow.analyses.registry import load, module_name
from forageflow.report.shape import Section

ONE_WEB = "one food web with no uncertainty in its inputs"
"""The mark on results that would rest on draws, in a study that has none."""


@dataclass(frozen=True)
class Scope:
    """What a plan may know about the rest of the study."""

    webs: int
    """How many food-web draws the study has. 1 is the base web alone, and 0 is no web."""
    dataset: str | None
    """The published data set that the web comes from, if any."""
    published: Mapping[str, Path] = field(default_factory=dict)
    """Where each file of that data set will be, by file name."""
    sections: Mapping[str, Any] = field(default_factory=dict)
    """The settings of every analysis in the study, by name."""
    ecosim: Mapping[str, Any] = field(default_factory=dict)
    """The keys of `web` that say how Ecosim runs it, where they are set."""
    ecosim_files: Mapping[str, Path] = field(default_factory=dict)
    """The files that those keys need."""


@dataclass(frozen=True)
class Batch:
    """Cases 0 to `size - 1`, all solved with the same settings.

    A case's result depends on the settings, the seed and its number alone. It may be several rows.
    """

    name: str
    """Any text, unique in its analysis. It is the `batch` column of the results."""
    size: int
    settings: Mapping[str, Any]
    """Plain JSON values for `prepare`. Leave out `size`, so that more cases rerun no old ones."""
    shard_size: int
    """Cases in one Snakemake job."""
    task_size: int
    """Cases in one Dask task."""
    web: Literal["none", "base", "draws"] = "none"
    """With `draws`, case k is given draw k, and the draws repeat once they run out."""
    files: Mapping[str, Path] = field(default_factory=dict)
    after: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """Batches, each as (analysis, name), whose case k `prepare` is given for case k of this one.
    They repeat once they run out."""
    cycle: int | None = None
    """The webs start again after this many cases, to stay in step with such a batch."""
    solver: str = "solve"
    """The analysis's module that has its `prepare` and `solve`."""


@dataclass(frozen=True)
class Summary:
    """One job that turns shards, or earlier tables, into tables."""

    name: str
    """An identifier, unique in its analysis."""
    function: str
    """`module:function`, with the module relative to the analysis, such as `tables:paths`."""
    tables: tuple[str, ...]
    """The tables that it returns. Their names are unique in the study."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    batches: tuple[str, ...] = ()
    """Names of the batches that it reads."""
    reads: tuple[str, ...] = ()
    """Names of the tables that it reads."""
    web: bool = False
    """Whether it reads the base web."""
    files: Mapping[str, Path] = field(default_factory=dict)
    marks: tuple[str, ...] = ()
    """The assumed and calibrated inputs behind its tables, from `AnalysisSettings.marks`."""


@dataclass(frozen=True)
class Needs:
    """What one shard first asks a cluster for. Leave room to spare: each retry doubles both."""

    memory_mb: int = 2500
    """For each of its Dask workers."""
    minutes: int = 30


@dataclass(frozen=True)
class Plan:
    """All the work of one analysis."""

    batches: Sequence[Batch]
    summaries: Sequence[Summary]
    groups: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """Group names by the config key that gives them, to be checked before any job starts."""
    needs: Needs = Needs()
    joins_groups: bool = False
    """Whether those names may join several groups, as in "Sardine + Anchovy"."""


def load_sections(analysis: str) -> list[Section]:
    """Return an analysis's sections of the report, with the full name of each function."""
    module = load(analysis, "report.section")

    def located(specs: Sequence[Any]) -> tuple[Any, ...]:
        package = module_name(analysis, "report")
        return tuple(replace(spec, function=f"{package}.{spec.function}") for spec in specs)

    return [
        replace(
            each,
            findings=located(each.findings),
            figures=located(each.figures),
            tables=tuple(replace(t, tolerance=t.tolerance or each.tolerance) for t in each.tables),
        )
        for each in getattr(module, "SECTIONS", None) or [module.SECTION]
    ]


def load_section(analysis: str) -> Section:
    """Return all of them as one."""
    first, *rest = load_sections(analysis)
    for each in rest:
        parts = ("findings", "figures", "tables")
        first = replace(first, **{key: getattr(first, key) + getattr(each, key) for key in parts})
    return first
