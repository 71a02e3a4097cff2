"""Finding the Snakemake profiles that a user means, wherever the command is typed."""

import os
from collections.abc import Sequence
from pathlib import Path

from forageflow.bundle import DEFAULT_CONFIG, ROOT


def study_folder(config: Path) -> Path | None:
    """Return the folder of the study that a config belongs to. A bundled study has none."""
    folder = config.parent
    folder = folder.parent if folder.name == DEFAULT_CONFIG.parent.name else folder
    return None if folder == ROOT else folder


def _is_profile(path: Path) -> bool:
    return any(path.glob("config*.yaml")) or any(path.glob("profile*.yaml"))


def _find(name: str, folder: Path | None) -> str:
    """Look in the study's folder, then here, then where Snakemake does, and last in the bundle."""
    from snakemake.cli import get_profile_dir

    if Path(name).name != name or name == "none":
        return name
    for root in filter(None, (folder, Path.cwd())):
        for path in (root / name, root / "profiles" / name):
            if _is_profile(path):
                return str(path)
    bundled = ROOT / "profiles" / name
    return str(bundled) if _is_profile(bundled) and not get_profile_dir(name) else name


def with_profiles(arguments: Sequence[str], folder: Path | None) -> list[str]:
    """Return Snakemake's arguments with the path of each profile, for the study in `folder`."""
    words = [
        part
        for word in arguments
        for part in (word.split("=", 1) if word.startswith("--profile=") else [word])
    ]
    if "--profile" not in words and (name := os.environ.get("SNAKEMAKE_PROFILE")):
        words = ["--profile", name, *words]
    for position in range(1, len(words)):
        if words[position - 1] == "--profile":
            words[position] = _find(words[position], folder)
    chosen = any(word.startswith("--workflow-profile") for word in words)
    if folder and not chosen and _is_profile(default := folder / "profiles" / "default"):
        words = ["--workflow-profile", str(default), *words]
    return words
