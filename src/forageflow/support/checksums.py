"""SHA-256 checksums of files."""

import hashlib
from collections.abc import Mapping
from pathlib import Path


def file_digest(path: Path) -> str:
    """Return the SHA-256 of a file."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def changed_files(folder: Path, checksums: Mapping[str, str]) -> list[str]:
    """Describe each listed file that is missing or has changed."""
    return [
        f"{name} {'has changed' if (folder / name).exists() else 'is missing'}"
        for name, digest in checksums.items()
        if not (folder / name).is_file() or file_digest(folder / name) != digest
    ]
