"""Where the workflow, profiles and bundled studies are: in the wheel, or in a checkout."""

from collections.abc import Iterator
from pathlib import Path

from forageflow.errors import InputError, suggestion
from forageflow.support.source import PACKAGE

ROOT = PACKAGE / "_bundle" if (PACKAGE / "_bundle").is_dir() else PACKAGE.parents[1]
SNAKEFILE = ROOT / "Snakefile"
DEFAULT_CONFIG = Path("config", "config.yaml")

PROJECT_FILES = (
    "CITATION.cff",
    "LICENSE",
    "README.md",
    "Snakefile",
    "config",
    "envs",
    "profiles",
    "pyproject.toml",
    "workflow",
)
"""With the package's source, these make a project that pip can install."""

_BUNDLED_CONFIG = (
    "california_current/values.csv",
    "california_current.yaml",
    "california_current_reduced.yaml",
    "config.yaml",
    "example",
    "fresh_webs.yaml",
    "menhaden",
    "menhaden.yaml",
)


def files_under(path: Path, name: str) -> Iterator[tuple[str, bytes]]:
    """Yield the files under `path` as if it were called `name`, without caches."""
    if path.is_file():
        yield name, path.read_bytes()
        return
    for child in sorted(path.iterdir()):
        if child.name not in ("__pycache__", "_bundle") and not child.name.startswith("."):
            yield from files_under(child, f"{name}/{child.name}")


def project_files(top: str) -> Iterator[tuple[str, bytes]]:
    """Yield one of `PROJECT_FILES`. A checkout's `config` may hold a user's own files too."""
    for name in [f"config/{name}" for name in _BUNDLED_CONFIG] if top == "config" else [top]:
        yield from files_under(ROOT / name, name)


def bundled_studies() -> dict[str, Path]:
    """Return the config of each bundled study by name. `example` is the offline study."""
    studies = {path.stem: path for path in sorted((ROOT / "config").glob("*.yaml"))}
    return {"example": ROOT / DEFAULT_CONFIG, **studies}


def find_config(name: str | None, folder: Path) -> Path:
    """Find the config that a user in `folder` means: a file, a study's folder or a bundled name."""
    name = name or "config"
    given = folder / Path(name).expanduser()
    for path in (given, given / DEFAULT_CONFIG, folder / "config" / f"{name}.yaml"):
        if path.is_file():
            return path.resolve()
    studies = bundled_studies()
    if name not in studies:
        raise InputError(
            f"{name} is neither a config file nor a bundled study ({', '.join(studies)})."
            + suggestion(name, studies)
        )
    return studies[name]
