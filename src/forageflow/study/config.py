"""The typed config of a study. The JSON schema and the config reference are made from it."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, create_model, model_validator

from forageflow.analyses.registry import ANALYSES, load
from forageflow.errors import suggestion
from forageflow.study.published.sources import GRIDS, PUBLISHED_WEBS
from forageflow.support.settings import AnalysisSettings, InputFile, Settings

MAX_WEBS = 1_000_000
_ECOSIM_FILES = ("vulnerabilities", "series_files")


class DrawSettings(Settings):
    """The Monte Carlo versions of the web that analyses run over."""

    source: Literal["base", "published", "fresh"] | None = None
    """`published` is the data set's own draws, `fresh` samples new ones from the pedigree, and
    `base` is the web alone. The default is the first of these that the web allows."""
    count: int = Field(default=500, ge=1, le=MAX_WEBS)
    """How many webs. It has no effect with `base`."""
    shard_size: int = Field(default=1000, ge=1, le=10_000)
    """Fresh webs sampled in one job."""


class WebSettings(Settings):
    """The food web: either the user's own files, or a published data set."""

    model: InputFile | None = None
    """An Rpath base table, a workbook, an `.eiixml` file or an `.EwEmdb` database."""
    diet: InputFile | None = None
    """The diet table, where `model` is a CSV file."""
    stanzas: InputFile | None = None
    """Rpath's table of life stages."""
    stanza_groups: InputFile | None = None
    """Rpath's table of multi-stanza populations."""
    pedigree: InputFile | None = None
    """The uncertainty of the web's inputs, which fresh draws need."""
    rescale_diet: bool = False
    """Whether to scale each diet to a sum of 1, where otherwise it would be refused."""
    illustrative: bool = False
    """Whether the web is invented. Every result that rests on it then says so."""
    dataset: Literal["california_current", "nwacs_mice"] | None = None
    """A published data set to retrieve, in place of `model`. The second is the menhaden model."""
    scenario: str | None = None
    """An Ecosim scenario of `model`, by name or by number from 1. Every run then follows it."""
    vulnerabilities: InputFile | None = None
    """A table of V by link, predator or prey, for every run. It overrides the scenario's."""
    series: str | None = None
    """A data set of time series that comes with `model`, by name or by number from 1."""
    series_files: InputFile | None = None
    """A table of time series, or a folder of them, in place of `series`."""
    first_year: int | None = None
    """The year of the balanced web, if the series start in another."""
    force_catches: bool = False
    """Whether to take the series' catches from the web, and not just compare them with its own."""
    start: Literal["history", "balanced"] | None = None
    """Whether futures start at the end of the series, or else of the scenario, or from the balanced
    web. The default is `history` if there are series."""
    draws: DrawSettings = DrawSettings()
    """The versions of the web that analyses run over."""

    @model_validator(mode="after")
    def _sources_fit(self) -> Self:
        if (self.model is None) == (self.dataset is None):
            raise ValueError("give either `model` or `dataset`")
        brought = [key for key in self.files if self.own_format or key in ("model", "diet")]
        if self.dataset is not None and brought:
            raise ValueError(f"`dataset` brings its own files, so remove {', '.join(brought)}")
        if self.own_format and (self.scenario or self.series):
            raise ValueError("`scenario` and `series` are parts of a `model`")
        if self.series and self.series_files:
            raise ValueError("give either `series` or `series_files`")
        if not (self.series or self.series_files):
            if self.first_year is not None or self.force_catches:
                raise ValueError("`first_year` and `force_catches` need `series` or `series_files`")
            if self.start == "history" and not self.scenario:
                raise ValueError("`start: history` needs series or a `scenario`")
        if self.source == "fresh" and not self.own_format and self.pedigree is None:
            raise ValueError("`draws.source: fresh` needs a `pedigree`")
        if self.source == "published":
            if self.dataset not in PUBLISHED_WEBS:
                raise ValueError("`draws.source: published` needs a `dataset` that has draws")
            if self.draws.count > PUBLISHED_WEBS[self.dataset]:
                raise ValueError(
                    f"`draws.count` is {self.draws.count}, but {PUBLISHED_WEBS[self.dataset]} webs "
                    "are published. Set `draws.source: fresh` for more"
                )
        return self

    @property
    def own_format(self) -> bool:
        """Whether the web is a data set that has a reader and draws of its own."""
        return self.dataset is not None and self.dataset not in GRIDS

    @property
    def files(self) -> dict[str, Path]:
        """The user's files that hold the web, by key."""
        paths = {key: value for key, value in self if isinstance(value, Path)}
        return {key: path for key, path in paths.items() if key not in _ECOSIM_FILES}

    @property
    def ecosim(self) -> dict[str, Any]:
        """The keys that say how Ecosim runs the web, where they are set."""
        keys = {"scenario", "series", "first_year", "force_catches"}
        found = self.model_dump(include=keys, exclude_defaults=True)
        has_series = bool(self.series or self.series_files)
        flags = {"has_series": has_series, "has_table": self.vulnerabilities is not None}
        flags["from_history"] = self.start == "history" if self.start else has_series
        return found | {key: True for key, value in flags.items() if value}

    @property
    def source(self) -> str:
        """Where the draws come from."""
        implied = "published" if self.own_format else "fresh" if self.pedigree else "base"
        return self.draws.source or implied

    @property
    def count(self) -> int:
        """How many versions of the web the study has."""
        return 1 if self.source == "base" else self.draws.count


class TlsSettings(Settings):
    """The PEM files with which to reach a scheduler. They are never copied or stored."""

    ca_file: InputFile
    """The certificate of the authority that signed the scheduler's."""
    cert: InputFile
    """Your certificate."""
    key: InputFile | None = None
    """Your private key, if it is not in `cert`."""


class ExecutionSettings(Settings):
    """How cases are run. No result depends on it."""

    workers: int = Field(default=1, ge=1, le=1024)
    """Dask workers, and so threads, for each shard. Snakemake runs shards side by side anyway."""
    scheduler: str | None = Field(default=None, pattern=r"^\S+$")
    """The address of a running Dask scheduler, such as `tcp://127.0.0.1:8786`, to use instead."""
    tls: TlsSettings | None = None
    """Credentials for a `tls://` scheduler. Without them, those in Dask's own config are used."""
    max_failed_share: float = Field(default=0.005, ge=0, le=1)
    """The run fails when more than this share of one analysis's cases has failed."""

    @model_validator(mode="after")
    def _tls_is_used(self) -> Self:
        if self.tls and self.scheduler and not self.scheduler.startswith(("tls://", "wss://")):
            raise ValueError("`tls` is given, so `scheduler` must start with tls://")
        return self


class _Common(Settings):
    """The keys of a study that belong to no analysis."""

    title: str = "Forage fish study"
    """The heading of the report."""
    authors: tuple[str, ...] = ()
    """Who made the study, for the citation metadata of its archive."""
    note: str = ""
    """A caveat for the top of the report. It is printed after each run too."""
    seed: int = Field(default=0, ge=0, lt=2**32)
    """Every random stream is derived from it."""
    out: str = Field(default="results", min_length=1)
    """The results folder, from where the study is started. `--out` replaces it."""
    only: tuple[str, ...] = ()
    """The analyses to run, if not all that have a section. `--only` replaces it."""
    web: WebSettings | None = None
    """The food web."""
    execution: ExecutionSettings = ExecutionSettings()
    """How cases are run."""


def _section(analysis: str) -> Any:
    kind = getattr(load(analysis, "settings"), analysis.title().replace("_", "") + "Settings")
    return kind | None, Field(default=None, description=load(analysis).__doc__)


_Sections: Any = create_model("_Sections", __base__=Settings, **{a: _section(a) for a in ANALYSES})


class Study(_Sections, _Common):
    """A whole study. An analysis runs when its section is there: `{}` takes all its defaults."""

    @model_validator(mode="after")
    def _has_work(self) -> Self:
        if not self.sections:
            raise ValueError(f"no analysis has a section. Add one of: {', '.join(ANALYSES)}")
        for name in self.only:
            if name not in self.sections:
                raise ValueError(
                    f"`only` names {name!r}, but the study's analyses are "
                    f"{', '.join(self.sections)}.{suggestion(name, self.sections)}"
                )
        return self

    @property
    def sections(self) -> dict[str, AnalysisSettings]:
        """The settings of each analysis that the study has."""
        return {name: getattr(self, name) for name in ANALYSES if getattr(self, name) is not None}

    @property
    def selected(self) -> list[str]:
        """The analyses that are to run."""
        return [name for name in self.sections if not self.only or name in self.only]

    def as_config(self, rename: Callable[[Path], str]) -> dict[str, Any]:
        """Spell out every setting that is not about this machine, with each file renamed."""

        def plain(value: Any) -> Any:
            if isinstance(value, dict):
                return {key: plain(item) for key, item in value.items()}
            if isinstance(value, list | tuple):
                return list(map(plain, value))
            return rename(value) if isinstance(value, Path) else value

        machine = {"workers", "scheduler", "tls"}
        return plain(self.model_dump(exclude={"out": True, "execution": machine}))
