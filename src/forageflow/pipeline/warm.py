"""A process that imports the libraries once, and forks a copy of itself for each local job.

Importing takes longer than most jobs of a small study. Each job still has a process of its own,
which ends when the command that Snakemake started for it does. The socket is in a folder that
only this user can open.
"""

import csv
import gc
import importlib
import json
import os
import select
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from forageflow.pipeline.outline import saved_outline
from forageflow.pipeline.runner import one_blas_thread, run_job
from forageflow.pipeline.warm_client import STARTED, WARM_VARIABLE
from forageflow.support.source import read_imports_ahead

if TYPE_CHECKING:
    from resource import struct_rusage

_LIBRARIES = (
    "forageflow.pipeline.context",
    "forageflow.pipeline.dispatch",
    "forageflow.pipeline.web_tables",
    "forageflow.report.style",
    "forageflow.support.compiled",
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_pdf",
    "fontTools.subset",
    "scipy.linalg",
    "scipy.optimize",
    "scipy.special",
)
_UNMEASURED = ("max_vms", "max_uss", "max_pss", "io_in", "io_out")


@contextmanager
def warm_process() -> Iterator[None]:
    """Offer a warm process to the jobs that this one starts. Only Linux can fork it safely."""
    if sys.platform != "linux":
        yield
        return
    folder = tempfile.mkdtemp(prefix="forageflow-")
    with socket.socket(socket.AF_UNIX) as door:
        with suppress(OSError):  # such as too long a path: jobs then start by themselves
            door.bind(f"{folder}/jobs")
            door.listen(socket.SOMAXCONN)
            os.environ[WARM_VARIABLE] = f"{os.getpid()}:{folder}/jobs"
        command = [sys.executable, "-P", "-m", __name__, str(door.fileno()), folder]
        server = subprocess.Popen(command, stdin=subprocess.PIPE, pass_fds=[door.fileno()])
    try:
        yield
    finally:
        os.environ.pop(WARM_VARIABLE, None)
        server.communicate()


def _run_has_ended() -> bool:
    return bool(select.select([sys.stdin], [], [], 0)[0])


def _warm_up() -> None:
    one_blas_thread()
    gc.disable()
    for name in _LIBRARIES:
        if _run_has_ended():
            return
        importlib.import_module(name)
    importlib.import_module("numba.core.registry").cpu_target.target_context.refresh()
    read_imports_ahead()
    gc.freeze()  # Otherwise each job's collector would walk, and so copy, all of this memory.
    gc.enable()


def _end_with(link: socket.socket) -> None:
    with suppress(OSError):
        link.recv(1)
    os._exit(1)


def _job(link: socket.socket, request: dict[str, Any]) -> NoReturn:
    status = 1
    try:
        os.chdir(request["folder"])
        os.environ.clear()
        os.environ.update(request["environment"])
        tempfile.tempdir = None
        link.sendall(STARTED)
        threading.Thread(target=_end_with, args=[link], daemon=True).start()
        output, threads, log = request["arguments"]
        status = run_job(lambda: saved_outline().maker(output), int(threads), log)
    finally:
        with suppress(OSError):
            link.sendall(bytes([status]))
        os._exit(status)


def _correct_benchmark(request: dict[str, Any], used: "struct_rusage") -> None:
    """Snakemake measured only the command that waited for the job. Put the job's own use there."""
    log = Path(request["arguments"][-1])
    path = Path(request["folder"], "benchmarks", *log.parts[1:]).with_suffix(".tsv")
    with suppress(OSError, ValueError, KeyError):
        (row,) = csv.DictReader(path.read_text(encoding="utf-8").splitlines(), delimiter="\t")
        seconds = used.ru_utime + used.ru_stime
        row |= dict.fromkeys(_UNMEASURED, "NA") | {
            "max_rss": f"{used.ru_maxrss / 1024:.2f}",
            "cpu_time": f"{seconds:.2f}",
            "mean_load": f"{100 * seconds / max(float(row['s']), 0.01):.2f}",
        }
        lines = ("\t".join(cells) + "\n" for cells in (row, row.values()))
        path.write_text("".join(lines), encoding="utf-8")


def _serve(door: socket.socket) -> None:
    """Fork for each request until standard input closes, as it does however the run ends."""
    running: dict[int, dict[str, Any]] = {}
    ended = []

    def reap(options: int) -> None:
        while running and (found := os.wait4(-1, options))[0]:
            ended.append((running.pop(found[0]), found[2]))

    while sys.stdin not in (ready := select.select([door, sys.stdin], [], [], 1)[0]):
        reap(os.WNOHANG)
        if ready:
            with door.accept()[0] as link, link.makefile("rb") as lines, suppress(ValueError):
                request = json.loads(lines.readline())
                if not (child := os.fork()):
                    door.close()
                    _job(link, request)
                running[child] = request
    for child in running:
        os.kill(child, signal.SIGKILL)
    reap(0)
    for request, used in ended:
        _correct_benchmark(request, used)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C ends the commands, and so their jobs.
    try:
        with socket.socket(fileno=int(sys.argv[1])) as listening:
            if listening.getsockname():
                _warm_up()
                _serve(listening)
    finally:
        shutil.rmtree(sys.argv[2], ignore_errors=True)
    os._exit(0)
