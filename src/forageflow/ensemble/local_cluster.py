"""A job's own Dask cluster, which other users of the machine can neither drive nor read."""

import logging
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

import dask.config
from distributed import Client, Nanny, Scheduler, Security, SpecCluster, Worker
from tenacity import Retrying, retry_if_exception_type, stop_after_attempt

_TRIES = stop_after_attempt(3)
_CONFIG = {
    # Solvers may hold the GIL for a long time, and sampling their stacks only slows them.
    "distributed.scheduler.worker-ttl": None,
    "distributed.admin.tick.limit": "1h",
    "distributed.worker.profile.enabled": False,
    "distributed.admin.system-monitor.gil.enabled": False,
    # Dask has its workers hand freed memory back at once, and each task then faults it in again.
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": 128 * 2**20,
    "distributed.nanny.pre-spawn-environ.MALLOC_MMAP_THRESHOLD_": 32 * 2**20,
}


class _WithoutHttp:
    """Dask serves HTTP to anyone even with its dashboard off, and has no setting to stop it."""

    def start_http_server(self, *_: object, **__: object) -> None:
        pass


class _Scheduler(_WithoutHttp, Scheduler):
    pass


class _Worker(_WithoutHttp, Worker):
    pass


@contextmanager
def local_cluster(workers: int) -> Iterator[Client]:
    """Yield a client of new worker processes, on loopback and over TLS.

    Both ends of a connection must show a key that is made here and ends with the job.
    """
    security = Security.temporary()
    common = {"host": "127.0.0.1", "protocol": "tls://", "security": security, "dashboard": False}
    # Workers import from their scratch folder, which by default is one that all users share.
    with tempfile.TemporaryDirectory(prefix="forageflow-") as scratch, dask.config.set(_CONFIG):
        options = {
            "worker_class": _Worker,
            "nthreads": 1,
            "memory_limit": 0,
            "local_directory": scratch,
            "silence_logs": logging.ERROR,
        }
        nanny = {"cls": Nanny, "options": common | options}
        # Dask replaces a worker that dies, unless it was still starting.
        again = Retrying(retry=retry_if_exception_type(RuntimeError), stop=_TRIES, reraise=True)
        with (
            again(
                lambda: SpecCluster(
                    scheduler={"cls": _Scheduler, "options": {**common, "port": 0}},
                    workers=dict.fromkeys(range(workers), nanny),
                    security=security,
                    silence_logs=logging.ERROR,
                )
            ) as cluster,
            Client(cluster, set_as_default=False) as client,
        ):
            yield client
