"""Assembling the page from result tables and figures."""

import base64
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import distribution
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import jinja2

from forageflow.ensemble.tables import StoredTable
from forageflow.report.page.cells import table_view
from forageflow.report.shape import FindingSpec, Section
from forageflow.report.study import REPRODUCTION, STUDY_SECTION
from forageflow.support.marks import marks_of

_FOLDER = Path(__file__).parent
_PLOTLY = "plotly/package_data/plotly.min.js"


@dataclass(frozen=True)
class About:
    """What the page says of the study itself."""

    title: str
    note: str
    web: str
    illustrative: bool
    analyses: Mapping[str, Sequence[Section]]
    warnings: Sequence[str]
    provenance: Mapping[str, str]
    config: str


@dataclass(frozen=True)
class Page:
    """The report, and the sentences with which it opens."""

    html: str
    headline: list[str]


def _finding(spec: FindingSpec, tables: Mapping[str, StoredTable]) -> dict[str, Any]:
    frames = [tables[name].frame() for name in spec.tables]
    content = resolve_name(spec.function)(*(frame.copy() for frame in frames))
    return {"spec": spec, "content": content, "marks": marks_of(frames)}


def _section(
    name: str, section: Section, tables: Mapping[str, StoredTable], image: Callable[[str], bytes]
) -> dict[str, Any]:
    made = [spec for spec in section.tables if spec.name in tables]
    findings = [_finding(f, tables) for f in section.findings if set(f.tables) <= set(tables)]
    places = {finding["spec"].place for finding in findings}
    own = {"analysis": name, "papers": section.papers_fishery, "tabled": "answer" in places}
    return {
        "name": name,
        "title": section.title,
        "introduction": section.introduction,
        "papers": section.papers_fishery,
        "findings": [finding | own for finding in findings if finding["content"]],
        "figures": [
            {"spec": spec, "png": base64.b64encode(image(spec.name)).decode()}
            for spec in section.figures
            if set(spec.tables) <= set(tables)
        ],
        "tables": [table_view(spec, tables[spec.name]) for spec in made],
        "marks": list(dict.fromkeys(mark for spec in made for mark in tables[spec.name].marks)),
    }


def _placed(sections: Sequence[dict[str, Any]], kind: str, place: str) -> list[dict[str, Any]]:
    return [each for section in sections for each in section[kind] if each["spec"].place == place]


def build_page(
    about: About, tables: Mapping[str, StoredTable], image: Callable[[str], bytes]
) -> Page:
    """Return the page. `image` gives the PNG of a figure by name."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    sections = [
        _section(f"{name}-{k + 1}" if k else name, section, tables, image)
        for name, own in about.analyses.items()
        for k, section in enumerate(own)
        if any(spec.name in tables for spec in section.tables)
    ]
    findings, headlines, answers, explorers = (
        _placed(sections, "findings", place)
        for place in ("findings", "headline", "answer", "explorer")
    )
    study = {spec.name: table_view(spec, tables[spec.name]) for spec in STUDY_SECTION.tables}
    verdict = REPRODUCTION.columns.index("agrees")
    study["reproduction"].rows.sort(key=lambda row: row[verdict] == "not compared")
    claims = tables["reproduction"].frame()
    library = Path(str(distribution("plotly").locate_file(_PLOTLY)))
    html = environment.get_template("page.html").render(
        about=about,
        sections=sections,
        findings=sorted(findings, key=lambda finding: not finding["spec"].leading),
        headlines=headlines,
        answers=answers,
        answer_marks=list(dict.fromkeys(m for f in (*answers, *headlines) for m in f["marks"])),
        pictures={place: _placed(sections, "figures", place) for place in ("answer", "web")},
        explorer=next(iter(explorers), None),
        plotly=library.read_text(encoding="utf-8") if explorers else "",
        study=study,
        verdicts=claims["agrees"].value_counts().to_dict(),
        tuned=int(((claims["agrees"] == "yes") & (claims["tuned"] == "yes")).sum()),
        rows=int(tables["case_counts"].frame()["rows"].sum()),
    )
    return Page(html, [sentence for each in headlines for sentence in each["content"]])
