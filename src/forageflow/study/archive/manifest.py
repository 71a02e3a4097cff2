"""The manifests of a finished study and of an archive, and the files that they vouch for."""

import json
from pathlib import Path
from typing import Any

from packaging.version import Version

from forageflow.ensemble.store import refuse_newer_format
from forageflow.errors import InputError
from forageflow.study.archive.names import stays_inside

ARCHIVE_MANIFEST = "manifest.json"
CONFIG = "config/config.yaml"
RESULTS = "results"
DATA = "data"


def read_manifest(path: Path, listing: str) -> dict[str, Any]:
    """Read a manifest whose key `listing` maps paths inside its folder to checksums."""
    try:
        manifest = json.loads(path.read_text(encoding="utf-8"))
        refuse_newer_format(path, manifest["format_version"])
        inside = [stays_inside(name) for name, _ in manifest[listing].items()]
        if all(inside):
            Version(manifest["package_version"])
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(f"{path} is damaged, or is not a forageflow manifest.") from None
    if not all(inside):
        raise InputError(f"{path} lists files outside its folder.")
    return manifest
