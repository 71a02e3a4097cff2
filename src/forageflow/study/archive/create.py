"""Gathering a finished study into an archive."""

import json
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from forageflow._version import __version__
from forageflow.bundle import PROJECT_FILES, ROOT, files_under, project_files
from forageflow.ensemble.store import FORMAT_VERSION
from forageflow.errors import InputError
from forageflow.study import lock
from forageflow.study.archive.container import Member, member_digest, pack
from forageflow.study.archive.manifest import ARCHIVE_MANIFEST, CONFIG, DATA, RESULTS, read_manifest
from forageflow.study.archive.names import portable_name
from forageflow.study.config import Study
from forageflow.study.layout import MANIFEST, data_folder
from forageflow.study.published.retrieve import check_files
from forageflow.study.published.sources import SOURCES, checksums
from forageflow.study.web_inputs import ecosim_inputs, web_inputs
from forageflow.support.checksums import changed_files
from forageflow.support.source import PACKAGE
from forageflow.support.yaml_text import parse_yaml, to_yaml

_README = """\
# {title}

A study made with forageflow {version} on Python {python}. Open `results/report.html`.

To recompute every table and compare it with `results/tables/`, run these in this folder:

    python3 -m venv ../venv
    ../venv/bin/pip install -r requirements.lock ./code
    ../venv/bin/forageflow verify --rerun .

On Windows, give these commands in the Windows Subsystem for Linux.

`manifest.json` holds the SHA-256 of every file, and the source of any published data.
`CITATION.cff` says what to cite.
"""


def _code() -> dict[str, bytes]:
    members = dict(files_under(PACKAGE, f"code/src/{PACKAGE.name}"))
    for top in PROJECT_FILES:
        members.update({f"code/{name}": content for name, content in project_files(top)})
    return members


def _config_and_inputs(study: Study) -> dict[str, bytes]:
    """Copy the user's files beside a config that finds them there."""
    names: dict[Path, str] = {}

    def rename(path: Path) -> str:
        taken = {name.casefold() for name in names.values()}
        name = f"inputs/{portable_name(path.name)}"
        if name.casefold() in taken:
            name = f"inputs/{len(names)}-{portable_name(path.name)}"
        return names.setdefault(path, name)

    if study.web is not None and study.web.model is not None:
        found = web_inputs(study.web)
        for path in found.values():  # first, since some are found again by their names
            rename(path)
        named = {key: path for key, path in found.items() if key in type(study.web).model_fields}
        study = study.model_copy(update={"web": study.web.model_copy(update=named)})
    config = {**study.as_config(rename), "out": "rerun"}
    inputs = {f"config/{name}": path.read_bytes() for path, name in names.items() if path.is_file()}
    if study.web and (folder := study.web.series_files) and folder.is_dir():
        tables = (path for key, path in ecosim_inputs(study.web).items() if key[:7] == "series ")
        inputs |= {
            f"config/{names[folder]}/{portable_name(p.name)}": p.read_bytes() for p in tables
        }
    return {CONFIG: to_yaml(config).encode(), **inputs}


def _citation(study: Study) -> bytes:
    software = parse_yaml((ROOT / "CITATION.cff").read_text(encoding="utf-8"), "CITATION.cff")
    tool = {key: software[key] for key in ("type", "title", "authors")} | {"version": __version__}
    citation = {
        "cff-version": software["cff-version"],
        "message": "Cite this study, forageflow, and the papers whose methods it uses.",
        "type": "dataset",
        "title": study.title,
        "authors": [{"name": name} for name in study.authors or ["anonymous"]],
        "references": [tool, *software["references"]],
    }
    return to_yaml(citation).encode()


def _finished_study(
    folder: Path, inputs_hash: Callable[[Study], str]
) -> tuple[Study, dict[str, Any]]:
    """Refuse results that the installed code and today's input files would not give."""
    again = "Run the study again, then archive it."
    if not (folder / MANIFEST).is_file():
        raise InputError(f"{folder} has no {MANIFEST}, so no study has finished there. {again}")
    lock.hold(folder)
    manifest = read_manifest(folder / MANIFEST, "results")
    if faults := changed_files(folder, manifest["results"]):
        raise InputError(
            f"{folder} is not as the run left it: {'; '.join(faults)}. Delete those files. {again}"
        )
    study = Study.checked(manifest["study"], str(folder / MANIFEST))
    if inputs_hash(study) != manifest["inputs_hash"]:
        raise InputError(
            f"An input file, a numerical library or forageflow has changed since {folder} was made "
            f"(with version {manifest['package_version']}), so an archive might not reproduce it. "
            + again
        )
    return study, manifest


def create_archive(
    folder: Path, path: Path, inputs_hash: Callable[[Study], str], embed_data: bool = False
) -> None:
    """Write the study in the results `folder` to the archive `path`.

    `inputs_hash` gives the hash that a run of a study would have today.
    """
    study, run = _finished_study(folder, inputs_hash)
    readme = _README.format(title=study.title, version=__version__, python=run["python"])
    pins = "".join(f"{name}=={version}\n" for name, version in run["environment"].items())
    members: dict[str, Member] = {
        "README.md": readme.encode(),
        "CITATION.cff": _citation(study),
        "requirements.lock": pins.encode(),
        **_config_and_inputs(study),
        **{f"{RESULTS}/{name}": folder / name for name in run["results"]},
        **_code(),
    }
    published = {}
    if dataset := study.web and study.web.dataset:
        sources = [asdict(source) for source in SOURCES[dataset]]
        published[dataset] = {"sources": sources, "files": checksums(dataset)}
        if embed_data:
            check_files(folder / data_folder(dataset), checksums(dataset))
            members.update(files_under(folder / data_folder(dataset), f"{DATA}/{dataset}"))
    manifest = {
        "format_version": FORMAT_VERSION,
        "package_version": __version__,
        "python": run["python"],
        "published": published,
        "files": {name: member_digest(member) for name, member in members.items()},
    }
    pack(path, {ARCHIVE_MANIFEST: json.dumps(manifest, indent=1).encode(), **members})
