"""Handing a job to the run's warm process. Every job imports this first, so it is light."""

import json
import os
import socket
import sys
from collections.abc import Sequence

PARENT_VARIABLE = "FORAGEFLOW_PARENT_PID"
WARM_VARIABLE = "FORAGEFLOW_WARM"
"""The id of the Snakemake process whose jobs may use the socket, a colon, and the socket's path."""
STARTED = b"+"
KILLED = 137


def run_warm(arguments: Sequence[str]) -> int | None:
    """Return the job's exit status, or None if it must run in this process.

    A cluster job inherits the variable, but has a Snakemake process of its own. It must stay in
    its allocation, even on the host that submitted it.
    """
    owner, _, address = os.environ.get(WARM_VARIABLE, "").partition(":")
    if not address or owner != os.environ.get(PARENT_VARIABLE):
        return None
    request = {"arguments": arguments, "folder": os.getcwd(), "environment": dict(os.environ)}  # noqa: PTH109
    with socket.socket(socket.AF_UNIX) as link:
        try:
            link.connect(address)
            link.sendall(json.dumps(request).encode() + b"\n")
            if link.recv(1) != STARTED:
                return None
        except OSError:
            return None
        try:
            status = link.recv(1)
        except KeyboardInterrupt:
            return 130
    if not status:
        print(f"error: The job for {arguments[0]} was killed.", file=sys.stderr)
    return status[0] if status else KILLED
