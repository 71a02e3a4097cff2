"""Checking an archive against its manifest, and against a rerun."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from forageflow.ensemble.store import read_table
from forageflow.errors import InputError
from forageflow.study.archive.compare import difference
from forageflow.study.archive.container import is_sealed, unpack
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


def rerun_archive(
    archive: Path, folder: Path, manifest: dict[str, Any], out: Path, run: Callable[[Study], None]
) -> dict[str, bool]:
    """Recompute the study with the installed forageflow. Say of each table if it is identical.

    The archive's own code is never run. A table that differs beyond rounding is an error.
    """
    # An archive is someone else's file: it may not send work anywhere, or read outside itself.
    overlay = {"out": str(out), "execution": {"workers": 1, "scheduler": None}}
    study = load_study([folder / CONFIG], overlay=overlay)

    def inside(path: Path) -> str:
        if not path.is_relative_to(folder):
            raise InputError(f"The config in {archive} names {path}, which is outside the archive.")
        return str(path)

    study.as_config(inside)
    _claim(out, file_digest(folder / ARCHIVE_MANIFEST))
    if (folder / DATA).is_dir():
        os.environ[MIRROR_VARIABLE] = str(folder / DATA)
    run(study)
    identical, faults = {}, []
    for path in map(Path, manifest["files"]):
        if path.parent == Path(RESULTS, "tables") and path.suffix == ".parquet":
            old, new = (
                read_table(p).to_pandas() for p in (folder / path, out / "tables" / path.name)
            )
            identical[path.stem] = old.equals(new)
            if fault := difference(old, new):
                faults.append(f"{path.stem}: {fault}")
    _refuse(archive, f"(from forageflow {manifest['package_version']}) did not reproduce", faults)
    return identical
