"""One run at a time in a results folder.

The system's lock ends with its process, however that ends. But on some shared disks it holds on
one host only, so winning it says nothing of runs elsewhere. Each run therefore also signs the
folder with its host's name, and Snakemake's own lock is cleared only if no other host has signed.
"""

import atexit
import os
import shutil
import socket
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from urllib.parse import quote

from filelock import lock_descriptor

from forageflow.errors import ForageflowError


def _lock_this_host(out: Path) -> bool:
    """Keep other runs on this host out. Return False if the file system has no locks."""
    descriptor = os.open(out / ".snakemake" / "forageflow.lock", os.O_RDWR | os.O_CREAT, 0o666)
    try:
        if lock_descriptor(descriptor, blocking=False):
            return True
    except OSError:
        os.close(descriptor)
        return False
    os.close(descriptor)
    raise ForageflowError(
        f"{out} is in use by another run. Wait for it to end, or choose another folder."
    )


def _sign_off(signature: Path, locks: Path) -> None:
    """A lock that outlives this process keeps its signature, so that this host may clear it."""
    with suppress(OSError):
        if not any(locks.glob("*")):
            signature.unlink()


@cache
def hold(out: Path) -> None:
    """Lock `out` until this process ends, and clear what a killed run on this host left."""
    locks, hosts = out / ".snakemake" / "locks", out / ".snakemake" / "hosts"
    hosts.mkdir(parents=True, exist_ok=True)
    signature = hosts / quote(socket.gethostname(), safe="")
    alone_here = _lock_this_host(out)
    if "--unlock" in sys.argv:  # Snakemake reads the Snakefile first, and tells it nothing of this.
        shutil.rmtree(hosts)
        return
    if any(locks.glob("*")):
        signed = sorted(hosts.iterdir())
        if not (alone_here and signed == [signature]):
            where = " or ".join(path.name for path in signed) or "an unknown host"
            raise ForageflowError(
                f"{out} is in use by another run, on {where}, unless that run was killed. Wait for "
                "it to end. If it has, free the folder by giving the same command with Snakemake's "
                "--unlock, as in `forageflow run -- --unlock`."
            )
        shutil.rmtree(locks)
    signature.touch()
    atexit.register(_sign_off, signature, locks)
