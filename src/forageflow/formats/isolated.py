"""Running a third-party parser in a process of its own, with bounded memory and time.

A damaged workbook or database can make its parser loop for ever, or abort the interpreter.
"""

import importlib
import json
import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import Any

from forageflow.errors import InputError
from forageflow.formats.limits import MEBIBYTE, PARSER_MEMORY

CPU_SECONDS = 5
CPU_SECONDS_PER_MEBIBYTE = 3
MOST_CPU_SECONDS = 120
WAIT_PER_CPU_SECOND = 4
"""Where the system cannot limit a process, the clock does, with room for a busy machine."""


def run_isolated(parse: Callable[[str], Any], path: Path, kind: str) -> Any:
    """Return `parse(path)`, which must be plain JSON data. `kind` says what the file should be."""
    seconds = CPU_SECONDS + CPU_SECONDS_PER_MEBIBYTE * path.stat().st_size // MEBIBYTE
    seconds = min(seconds, MOST_CPU_SECONDS)
    task = [parse.__module__, parse.__name__, str(path), str(seconds)]
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-m", "forageflow.formats.isolated", *task],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            check=True,
            timeout=None if _system_limits() else WAIT_PER_CPU_SECOND * seconds,
        )
        answer = json.loads(child.stdout)
    except subprocess.SubprocessError:
        answer = {"fault": "reading it passed the limit on memory or time"}
    if "refusal" in answer:
        raise InputError(answer["refusal"])
    if "fault" in answer:
        raise InputError(
            f"{path} cannot be read as {kind}: {answer['fault']}. It may be damaged, protected by "
            "a password or too large. Open it in the program that wrote it, and save it again."
        )
    return answer["result"]


def _system_limits() -> ModuleType | None:
    """Return the module that limits a process, which Windows lacks."""
    try:
        return importlib.import_module("resource")
    except ImportError:
        return None


def _limit(seconds: int) -> None:
    if resource := _system_limits():
        for kind, limit in (
            (resource.RLIMIT_AS, PARSER_MEMORY),
            (resource.RLIMIT_CPU, seconds),
            (resource.RLIMIT_CORE, 0),
        ):
            with suppress(ValueError, OSError):  # A lower limit is already in force.
                resource.setrlimit(kind, (limit, limit))


def _answer(module: str, function: str, path: str, seconds: str) -> dict[str, Any]:
    _limit(int(seconds))
    try:
        return {"result": getattr(importlib.import_module(module), function)(path)}
    except InputError as error:
        return {"refusal": str(error)}
    except BaseException as error:  # A panic in a Rust library is not an Exception.
        return {"fault": " ".join(f"{type(error).__name__} {error}".split())[:120]}


if __name__ == "__main__":
    print(json.dumps(_answer(*sys.argv[1:])))
