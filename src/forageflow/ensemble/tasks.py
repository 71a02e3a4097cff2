"""Calling a function on Dask workers that may come and go, or have the wrong software."""

import itertools
import pickle
import queue
import time
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import CancelledError
from typing import Any

from distributed import Client, Future, KilledWorker

from forageflow._version import __version__
from forageflow.errors import ForageflowError

WORKER_WAIT_SECONDS = 600
_TASKS_PER_THREAD = 3


def _guarded() -> Callable[..., tuple[Any, str | None]]:
    # A nested function is sent by value, so it runs even where forageflow is missing.
    def call(version: str, packed: bytes, data: bytes) -> tuple[Any, str | None]:
        """Return the result, or else a message: Dask would log a raised error with a traceback."""
        try:
            found = f"forageflow {__import__('forageflow').__version__}"
        except ImportError:
            found = "no forageflow"
        if found != f"forageflow {version}":
            return None, (
                f"A Dask worker has {found}, and this study runs forageflow {version}. "
                "Install the same version there and restart the worker."
            )
        from forageflow.errors import ForageflowError

        function, arguments = pickle.loads(packed)
        try:
            return function(*arguments, data), None
        except (ForageflowError, OSError) as error:
            return None, str(error)
        except MemoryError:
            return None, "A Dask worker ran out of memory. Run the study again with more."

    return call


def _result(future: "Future[Any]") -> Any:
    try:
        result, message = future.result()
    except KilledWorker:
        raise ForageflowError(
            "Dask workers keep dying on one task, most often for lack of memory. "
            "Finished shards are kept: run the study again with more memory."
        ) from None
    if message is not None:
        raise ForageflowError(message)
    return result


def run_tasks(
    client: Client, function: Callable[..., Any], calls: Iterable[tuple[tuple[Any, ...], bytes]]
) -> Generator[tuple[int, Any], None, None]:
    """Yield the number and result of `function(*arguments, data)` for each call, as it finishes.

    A few tasks for each worker are in flight at once. They are sent before any worker is there,
    since an adaptive cluster starts its workers only when it sees tasks.
    """
    assert client.scheduler is not None
    call, address = _guarded(), client.scheduler.address
    sent: list[Any] = [None, None]
    finished: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()

    def submit(arguments: tuple[Any, ...], data: bytes) -> "Future[Any]":
        if data is not sent[0]:  # It is sent once while task after task takes the same.
            sent[:] = data, client.submit(bytes, data, pure=False)
        packed = pickle.dumps((function, arguments))
        future = client.submit(call, __version__, packed, sent[1], pure=False)
        future.add_done_callback(finished.put)
        return future

    waiting = enumerate(calls)
    running: dict[Future[Any], int] = {}
    last_worker = time.monotonic()
    try:
        while True:
            if threads := sum(client.nthreads().values()):
                last_worker = time.monotonic()
            elif time.monotonic() - last_worker > WORKER_WAIT_SECONDS:
                raise ForageflowError(
                    f"The Dask scheduler at {address} has had no workers for "
                    f"{WORKER_WAIT_SECONDS} seconds."
                )
            room = max(0, _TASKS_PER_THREAD * max(1, threads) - len(running))
            running |= {submit(*each): number for number, each in itertools.islice(waiting, room)}
            if not running:
                return
            try:
                future = finished.get(timeout=1)
            except queue.Empty:
                continue
            yield running.pop(future), _result(future)
    except (CancelledError, OSError) as error:
        raise ForageflowError(f"The Dask scheduler at {address} was lost: {error}") from None
