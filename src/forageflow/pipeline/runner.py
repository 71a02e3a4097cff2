"""Running one job in its own process: its log, its errors, and its end if the run is killed."""

import gc
import importlib
import os
import shlex
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil

from forageflow.errors import ForageflowError
from forageflow.pipeline.job import Job
from forageflow.pipeline.warm_client import PARENT_VARIABLE
from forageflow.support.notices import collected_warnings

ERROR_PREFIX = "error: "


@contextmanager
def ending_on_error() -> Iterator[None]:
    """Exit with status 2 and the message, since Snakemake would show a traceback."""
    try:
        yield
    except (ForageflowError, OSError) as error:
        print(f"{ERROR_PREFIX}{error}", file=sys.stderr)
        sys.exit(2)


def step_command() -> str:
    """Return the shell command of every rule. Its jobs will end when this process does."""
    os.environ[PARENT_VARIABLE] = str(os.getpid())
    if shlex.quote(sys.executable) != sys.executable:
        # Snakemake puts the interpreter's path in shell commands unquoted, and a space breaks them.
        folder, sys.executable = os.path.split(sys.executable)
        os.environ["PATH"] = folder + os.pathsep + os.environ.get("PATH", "")
    return f"{sys.executable} -P -m forageflow.pipeline {{output:q}} {{threads}} {{log:q}}"


def _end_with_parent() -> None:
    """Exit when the Snakemake process dies, even by SIGKILL. Dask's workers then follow."""
    try:
        parent = psutil.Process(int(os.environ[PARENT_VARIABLE]))
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.25)
    except psutil.NoSuchProcess:
        pass
    os._exit(1)


def _run(job: Job, threads: int) -> set[str]:
    from forageflow.pipeline.context import Context  # after the BLAS threads are set

    context = Context(job, threads)
    with collected_warnings(context.warnings):
        context.check_inputs()
        importlib.import_module(job.module).run(context)
    return context.warnings


def one_blas_thread() -> None:
    """Keep the numerical libraries that are imported after this to one thread."""
    for library in ("OMP", "OPENBLAS", "MKL", "NUMEXPR"):
        os.environ[f"{library}_NUM_THREADS"] = "1"


def run_job(find: Callable[[], Job], threads: int, log: str) -> int:
    """Run a job's step, and return 0, 2 for an error with a message, or 1 for a fault of ours."""
    one_blas_thread()
    # Importing, compiling and drawing make many lasting objects, which need not be scanned often.
    gc.set_threshold(50_000)
    if PARENT_VARIABLE in os.environ:
        threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        status, lines = 0, [f"warning: {text}" for text in sorted(_run(find(), threads))]
    except (ForageflowError, OSError) as error:
        status, lines = 2, [f"{ERROR_PREFIX}{error}"]
    except MemoryError:
        status, lines = 2, [f"{ERROR_PREFIX}The job ran out of memory. Try a smaller `shard_size`."]
    except KeyboardInterrupt:
        status, lines = 130, ["Interrupted."]
    except Exception as error:
        cause = f"{ERROR_PREFIX}{type(error).__name__}: {error}"
        status, lines = 1, [cause, traceback.format_exc()]
    text = "".join(f"{line}\n" for line in lines)
    try:
        Path(log).write_text(text, encoding="utf-8")
    except OSError:
        sys.stderr.write(text)
    sys.stdout.flush()
    sys.stderr.flush()
    return status
