"""The folder of a new study."""

from collections.abc import Mapping
from pathlib import Path

from forageflow.bundle import ROOT, project_files
from forageflow.errors import InputError
from forageflow.support.atomic import atomic_write

_SNAKEFILE = b'''\
"""The workflow of the installed forageflow, on config/config.yaml."""

from forageflow.bundle import SNAKEFILE


include: str(SNAKEFILE)


rule study:
    input:
        rules.all.input,
'''
_SCHEMA = "workflow/schemas/config.schema.json"


def bundled_configs() -> dict[str, bytes]:
    """Return the bundled studies with their input files."""
    return dict(project_files("config"))


def write_study(folder: Path, configs: Mapping[str, bytes]) -> list[str]:
    """Write `configs` beside all that Snakemake needs, and return any notes for the user.

    No file that is there is replaced.
    """
    files = {
        **configs,
        **dict(project_files("profiles")),
        "Snakefile": _SNAKEFILE,
        _SCHEMA: (ROOT / _SCHEMA).read_bytes(),
    }
    paths = [folder / name for name in (*files, "slurm")]
    if taken := [path for path in paths if path.exists() or path.is_symlink()]:
        raise InputError(f"{taken[0]} is there already. Choose another folder for the new study.")
    for name, content in files.items():
        with atomic_write(folder / name) as file:
            file.write(content)
    # `snakemake --profile slurm` looks here, and not in profiles/.
    try:
        (folder / "slurm").symlink_to(Path("profiles", "slurm"), target_is_directory=True)
    except (OSError, NotImplementedError):
        # It is moved, since a user would set their account in only one of two copies.
        (folder / "profiles" / "slurm").rename(folder / "slurm")
        return [f"No link can be made here, so the Slurm profile is in {folder / 'slurm'}."]
    return []
