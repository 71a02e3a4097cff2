"""Reading a study's config: YAML files, the files that they extend, and overrides."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from forageflow.bundle import find_config
from forageflow.errors import InputError
from forageflow.formats.text import read_text
from forageflow.study.config import Study
from forageflow.support.yaml_text import in_key_order, parse_assignment, parse_yaml

MAX_BYTES = 1_000_000


def _merged(base: Any, overlay: Any) -> Any:
    """Mappings merge key by key. Anything else, and an empty mapping, replaces what was there."""
    if not (isinstance(base, dict) and isinstance(overlay, dict) and overlay):
        return overlay
    return {**base, **{key: _merged(base.get(key), value) for key, value in overlay.items()}}


def _given(study: Study) -> dict[str, Any]:
    """Return what the user wrote, with paths made absolute so that they survive a merge."""
    return study.model_dump(mode="json", exclude_unset=True)


def _read(path: Path, base: dict[str, Any], extending: tuple[Path, ...] = ()) -> Study:
    if path in extending:
        raise InputError(f"{path} extends itself.")
    if path.stat().st_size > MAX_BYTES:
        raise InputError(f"{path} is larger than {MAX_BYTES:,} bytes, so it is not a config.")
    given = parse_yaml(read_text(path), str(path))
    if not isinstance(given, dict):
        raise InputError(f"{path} is not a config: it must hold keys such as `web:`.")
    if (parent := given.pop("extends", None)) is not None:
        try:
            parent_path = find_config(str(parent), path.parent)
        except InputError as error:
            raise InputError(f"{path}: `extends` cannot be used. {error}") from None
        base = _given(_read(parent_path, base, (*extending, path)))
    return Study.checked(_merged(base, given), str(path), path.parent)


def _assign(given: dict[str, Any], assignment: str) -> None:
    key, value = parse_assignment(assignment)
    *parents, last = key.split(".")
    for parent in parents:
        if given.get(parent) is None:
            given[parent] = {}
        given = given[parent]
        if not isinstance(given, dict):
            raise InputError(f"--set {key}: {parent!r} has no keys. Give its whole value.")
    given[last] = value


def load_study(
    paths: Sequence[Path], assignments: Sequence[str] = (), overlay: Mapping[str, Any] | None = None
) -> Study:
    """Read config files, each over the one before, then apply `KEY=VALUE` texts and `overlay`."""
    given: dict[str, Any] = {}
    for path in paths:
        given = _given(_read(path.resolve(), given))
    for assignment in assignments:
        _assign(given, assignment)
    source = f"{paths[-1]} with the settings from the command line"
    study = Study.checked(_merged(given, dict(overlay)) if overlay else given, source)
    # Defaults get the same key order as what was written, so that spelling one out reruns nothing.
    return Study.checked(in_key_order(study.model_dump(mode="json"), source), source)
