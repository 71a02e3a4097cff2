"""Assembling the page from result tables and figures."""

import base64
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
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


@dataclass(frozen=True)
class About:
    """What the page says of the study itself."""

    title: str
    note: str
    web: str
    illustrative: bool
    analyses: Mapping[str, Section]
    warnings: Sequence[str]
    provenance: Mapping[str, str]
    config: str


def _finding(analysis: str, spec: FindingSpec, tables: Mapping[str, StoredTable]) -> dict[str, Any]:
    frames = [tables[name].frame() for name in spec.tables]
    return {
        "heading": spec.heading,
        "leading": spec.leading,
        "analysis": analysis,
        "sentences": resolve_name(spec.function)(*(frame.copy() for frame in frames)),
        "marks": marks_of(frames),
    }


def _section(
    name: str, section: Section, tables: Mapping[str, StoredTable], image: Callable[[str], bytes]
) -> dict[str, Any]:
    made = [spec for spec in section.tables if spec.name in tables]
    findings = [_finding(name, f, tables) for f in section.findings if set(f.tables) <= set(tables)]
    return {
        "name": name,
        "title": section.title,
        "introduction": section.introduction,
        "findings": [finding for finding in findings if finding["sentences"]],
        "figures": [
            {"spec": spec, "png": base64.b64encode(image(spec.name)).decode()}
            for spec in section.figures
            if set(spec.tables) <= set(tables)
        ],
        "tables": [table_view(spec, tables[spec.name]) for spec in made],
        "marks": list(dict.fromkeys(mark for spec in made for mark in tables[spec.name].marks)),
    }


def build_page(
    about: About, tables: Mapping[str, StoredTable], image: Callable[[str], bytes]
) -> str:
    """Return the page. `image` gives the PNG of a figure by name."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    sections = [_section(*each, tables, image) for each in about.analyses.items()]
    findings = [finding for section in sections for finding in section["findings"]]
    study = {spec.name: table_view(spec, tables[spec.name]) for spec in STUDY_SECTION.tables}
    verdict = REPRODUCTION.columns.index("agrees")
    study["reproduction"].rows.sort(key=lambda row: row[verdict] == "not compared")
    claims = tables["reproduction"].frame()
    return environment.get_template("page.html").render(
        about=about,
        sections=sections,
        findings=sorted(findings, key=lambda finding: not finding["leading"]),
        study=study,
        verdicts=claims["agrees"].value_counts().to_dict(),
        tuned=int(((claims["agrees"] == "yes") & (claims["tuned"] == "yes")).sum()),
        rows=int(tables["case_counts"].frame()["rows"].sum()),
    )
