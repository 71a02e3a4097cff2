"""Write the page, and the manifest of the finished study."""

import json
import platform
from collections.abc import Mapping
from pathlib import Path

from forageflow._version import __version__
from forageflow.analyses.shape import load_sections
from forageflow.ensemble.store import FORMAT_VERSION
from forageflow.ensemble.tables import StoredTable
from forageflow.errors import InputError
from forageflow.pipeline.context import Context
from forageflow.report.page.build import About, build_page
from forageflow.support.checksums import file_digest
from forageflow.support.environment import installed_versions, numerical_libraries
from forageflow.support.notices import merged


def _check_twins(tables: Mapping[str, StoredTable], digests: Mapping[str, str]) -> None:
    """A CSV file carries no stamp, and a spreadsheet may have saved over it."""
    for name, table in tables.items():
        if digests[twin := f"tables/{name}.csv"] != table.twin_digest:
            raise InputError(
                f"{Path(twin).resolve()} has been edited. Move it away and run the study again."
            )


def run(context: Context) -> None:
    """Store both. The manifest lists each result with its SHA-256."""
    job, tables = context.job, {path.stem: StoredTable(path) for path in context.paths("tables")}
    digests = {path: file_digest(Path(path)) for path in job.after}
    _check_twins(tables, digests)
    warnings = merged(context.warnings)
    described = job.settings["about"]
    provenance = {
        "Software": f"forageflow {__version__} on Python {platform.python_version()}",
        "Libraries": numerical_libraries(),
        "Seed": str(job.seed),
        **described["provenance"],
    }
    sections = {name: load_sections(name) for name in described["analyses"]}
    about = About(
        **{**described, "provenance": provenance, "analyses": sections},
        warnings=warnings,
        config=job.details["config"],
    )
    page = build_page(about, tables, lambda name: Path(f"figures/{name}.png").read_bytes())
    context.write_text("page", page.html)
    manifest = {
        "format_version": FORMAT_VERSION,
        "package_version": __version__,
        "inputs_hash": job.key,
        "study": job.details["study"],
        "python": platform.python_version(),
        "environment": installed_versions(),
        "headline": page.headline,
        "warnings": warnings,
        "results": {**digests, job.outputs["page"]: file_digest(Path(job.outputs["page"]))},
    }
    context.write_text("manifest", json.dumps(manifest, indent=1))
