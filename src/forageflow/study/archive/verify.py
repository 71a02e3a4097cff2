"""Checking an archive against its manifest, and against a rerun."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from packaging.version import Version

from forageflow._version import __version__
from forageflow.analyses.registry import ANALYSES
from forageflow.analyses.shape import load_section
from forageflow.errors import InputError
from forageflow.report.shape import Tolerance
from forageflow.report.study import STUDY_SECTION
from forageflow.study.archive.compare import Comparison, compare
from forageflow.study.archive.container import is_sealed, unpack
from forageflow.study.archive.corrections import corrections_since
from forageflow.study.archive.manifest import ARCHIVE_MANIFEST, CONFIG, DATA, RESULTS, read_manifest
from forageflow.study.config import Study
from forageflow.study.config_file import load_study
from forageflow.study.published.retrieve import MIRROR_VARIABLE
from forageflow.support.checksums import changed_files, file_digest


def _refuse(archive: Path, verdict: str, faults: list[str]) -> None:
    if faults:
        raise InputError(f"{archive} {verdict}:" + "".join(f"\n  {fault}" for fault in faults))


def check_archive(archive: Path, scratch: Path) -> tuple[Path, dict[str, Any]]:
    """Check an archive, packed or unpacked. Return its unpacked folder and its manifest."""
    if not archive.exists():
        raise InputError(f"{archive} does not exist.")
    folder = archive
    if archive.is_file():
        folder = scratch / "unpacked"
        unpack(archive, folder)
    if not (folder / ARCHIVE_MANIFEST).is_file():
        raise InputError(f"{archive} has no {ARCHIVE_MANIFEST}, so it is not a forageflow archive.")
    manifest = read_manifest(folder / ARCHIVE_MANIFEST, "files")
    faults = changed_files(folder, manifest["files"])
    if archive.is_file() and not is_sealed(archive):
        faults.append(
            "its bytes are not those that forageflow wrote. If it was repacked on purpose, "
            "unpack it and verify the folder"
        )
    _refuse(archive, "fails its checksums", faults)
    return folder.resolve(), manifest


def _claim(out: Path, archive_key: str) -> None:
    """Results that are in `out` already would pass for recomputed, unless this rerun made them."""
    marker = out / ".snakemake" / f"rerun-of-{archive_key}"
    if not marker.exists() and out.exists() and any(out.iterdir()):
        raise InputError(f"{out} is not empty, so a rerun there would prove nothing.")
    marker.parent.mkdir(parents=True, exist_ok=True)
    marker.touch()


@dataclass(frozen=True)
class Reproduction:
    """The tables of an archive whose results all came out again."""

    tables: dict[str, Comparison]
    notes: list[str]
    """What a later release says differently about those results."""


def tolerances() -> dict[str, Tolerance]:
    """Return the tolerance of each table, as its analysis states it."""
    sections = [STUDY_SECTION, *map(load_section, ANALYSES)]
    return {
        table.name: table.tolerance or section.tolerance
        for section in sections
        for table in section.tables
    }


def compare_results(
    archive: Path, folder: Path, manifest: dict[str, Any], out: Path
) -> Reproduction:
    """Refuse a rerun in `out` whose results differ from the archive's, and name any correction.

    A correction explains a difference but does not excuse it, since it cannot vouch for the old
    numbers. Only remarks that a later release has restated may differ.
    """
    made_by, stated = manifest["package_version"], tolerances()
    tables, faults = {}, []
    restated: dict[str, list[str]] = {}
    for path in map(Path, manifest["files"]):
        if path.parent != Path(RESULTS, "tables") or path.suffix != ".parquet":
            continue
        name = path.stem
        tolerance = stated.get(name, Tolerance())
        tables[name] = compare(folder / path, out / "tables" / path.name, tolerance)
        changes, differences = corrections_since(made_by, name), []
        for column, fault in tables[name].faults.items():
            if remark := next((each for each in changes if each.restates(column)), None):
                restated.setdefault(str(remark), []).append(name)
            else:
                differences.append(fault)
        if differences:
            more = f" ({len(differences)} columns differ)" if differences[1:] else ""
            causes = "".join(f"\n    {each}" for each in changes if not each.remarks)
            faults.append(f"{name}: {differences[0]}{more}{causes}")
    if not tables:
        raise InputError(f"{archive} holds no tables, so there is nothing to reproduce.")
    if faults and Version(made_by) != Version(__version__):
        faults.append(
            f"This is forageflow {__version__}. To check the results as they were published, rerun "
            "them with the archive's own code, as its README.md says."
        )
    _refuse(archive, f"(from forageflow {made_by}) did not reproduce", faults)
    notes = [f"{text} See {', '.join(dict.fromkeys(names))}." for text, names in restated.items()]
    return Reproduction(tables, notes)


def rerun_archive(
    archive: Path, folder: Path, manifest: dict[str, Any], out: Path, run: Callable[[Study], None]
) -> Reproduction:
    """Recompute the study with the installed forageflow, by calling `run`, and compare it.

    The archive's own code is never run. A table that differs beyond its tolerance is an error.
    """
    # An archive is someone else's file: it may not send work anywhere, or read outside itself.
    overlay = {"out": str(out), "execution": {"workers": 1, "scheduler": None}}
    study = load_study([folder / CONFIG], overlay=overlay)

    def inside(path: Path) -> str:
        if not path.is_relative_to(folder):
            raise InputError(f"The config in {archive} names {path}, which is outside the archive.")
        if path.suffix == ".py":
            raise InputError(
                f"The study in {archive} runs {path.name}, a program that came with it, and verify "
                "never runs an archive's code. Unpack the archive and read that file. If you trust "
                f"it, run `forageflow run {CONFIG}` there, and compare the tables."
            )
        return str(path)

    study.as_config(inside)
    _claim(out, file_digest(folder / ARCHIVE_MANIFEST))
    if (folder / DATA).is_dir():
        os.environ[MIRROR_VARIABLE] = str(folder / DATA)
    run(study)
    return compare_results(archive, folder, manifest, out)
