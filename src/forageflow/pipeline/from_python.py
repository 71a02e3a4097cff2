"""Running a study from a script or a notebook."""

import json
import os
import signal
import subprocess
import sys
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from forageflow.bundle import find_config
from forageflow.errors import ForageflowError, ForageflowWarning, InputError
from forageflow.pipeline.runner import ERROR_PREFIX
from forageflow.study.config_file import load_study
from forageflow.study.outcome import StudyResults


def _plain(value: Any) -> Any:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise InputError(f"A setting must be a number, text, list or dict, not {value!r}.")


def _follow(command: list[str], progress: bool) -> None:
    """Run the command, pass its progress on, and raise its error."""
    failure: list[str] = []
    with subprocess.Popen(
        command,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
        env={**os.environ, "PYTHONIOENCODING": "utf-8"},
    ) as run:
        assert run.stderr is not None
        try:
            for line in run.stderr:
                if failure or line.startswith((ERROR_PREFIX, "Traceback")):
                    failure.append(line)
                elif line.startswith("warning: "):
                    warnings.warn(line.partition(" ")[2].strip(), ForageflowWarning, stacklevel=3)
                elif progress:
                    print(line, end="", flush=True)
        except BaseException:
            run.send_signal(signal.SIGINT)
            run.communicate()
            raise
    if run.returncode:
        cause = "".join(failure).removeprefix(ERROR_PREFIX).strip()
        raise ForageflowError(cause or f"The run ended with status {run.returncode}.")


def run_study(
    config: str | os.PathLike[str] | None = None,
    *,
    out: str | os.PathLike[str] | None = None,
    only: str | Sequence[str] | None = None,
    settings: Mapping[str, Any] | None = None,
    cores: int | None = None,
    progress: bool = True,
) -> StudyResults:
    """Bring a study up to date as `forageflow run` does, and return its results.

    `config` is a file, a study's folder or the name of a bundled study. `settings` changes some of
    its keys, as in `{"tradeoffs.draws": 500}`.
    """
    changes = dict(settings or {})
    if out is not None:
        changes["out"] = out
    if only is not None:
        changes["only"] = [only] if isinstance(only, str) else list(only)
    if cores is not None and cores < 1:
        raise InputError(f"cores must be 1 or more, not {cores}.")
    assignments = [
        f"{key}={json.dumps(value, default=_plain, ensure_ascii=False)}"
        for key, value in changes.items()
    ]
    path = find_config(None if config is None else os.fspath(config), Path.cwd())
    study = load_study([path], assignments)
    # Snakemake needs a process of its own: it changes the folder, and starts an event loop.
    command = [sys.executable, "-P", "-m", "forageflow", "run", str(path)]
    command += [f"--set={assignment}" for assignment in assignments]
    _follow([*command, *([f"--cores={cores}"] if cores else [])], progress)
    return StudyResults(study.out)
