"""Running the cases of one shard as Dask tasks."""

import importlib
import itertools
import pickle
import threading
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pyarrow as pa
from distributed import Client, KilledWorker, as_completed
from threadpoolctl import threadpool_limits

from forageflow.ensemble.cases import join, solve_cases
from forageflow.errors import ForageflowError, ForageflowWarning
from forageflow.support.environment import numerical_libraries
from forageflow.support.notices import collected_warnings
from forageflow.support.source import code_digest

# Solvers keep compiled problems between tasks, so the threads of one worker take turns.
_TURN = threading.Lock()


@dataclass(frozen=True)
class Work:
    """What all tasks of a shard share. It travels with each, so a lost worker loses no input."""

    module: str
    """The module whose `solve` is called."""
    context: Any
    task_size: int


def _software(module: str) -> str:
    return f"source code {code_digest(module)[:16]} on {numerical_libraries()}"


def _task(work: Work, code: str, cases: range, draws: bytes) -> tuple[pa.Table, set[str]]:
    if (own := _software(work.module)) != code:
        raise ForageflowError(
            f"A Dask worker has other source code or libraries ({own}) than this study ({code}). "
            "Install the same versions there and restart the worker."
        )
    solve = importlib.import_module(work.module).solve
    notices: set[str] = set()
    with _TURN, threadpool_limits(1), collected_warnings(notices):
        return solve_cases(solve, work.context, cases, pickle.loads(draws)), notices


def run_cases(
    client: Client,
    work: Work,
    cases: range,
    draws_for: Callable[[range], Any] = lambda _: None,
    progress: Callable[[int], object] = lambda _: None,
) -> pa.Table:
    """Solve `cases` on the cluster. Only a few tasks for each worker are in flight at once."""
    code = _software(work.module)
    chunks = {}
    sent: list[Any] = [None, pickle.dumps(None)]

    def shared(draws: Any) -> Any:
        """Send draws once while task after task takes the same ones. Each unpacks its own copy."""
        if draws is not sent[0]:
            sent[:] = draws, client.submit(bytes, pickle.dumps(draws), pure=False)
        return sent[1]

    def submit(start: int) -> Any:
        chunk = cases[start : start + work.task_size]
        future = client.submit(_task, work, code, chunk, shared(draws_for(chunk)), pure=False)
        chunks[future.key] = chunk
        return future

    waiting = map(submit, range(0, len(cases), work.task_size))
    running = as_completed(
        list(itertools.islice(waiting, 3 * max(1, len(client.nthreads())))), loop=client.loop
    )
    tables = {}
    for future in running:
        running.update(list(itertools.islice(waiting, 1)))
        try:
            table, notices = future.result()
        except KilledWorker as error:
            raise ForageflowError(
                "Dask workers keep dying on one task, most often for lack of memory. "
                "Finished shards are kept: run the study again with more memory."
            ) from error
        chunk = chunks.pop(future.key)
        tables[chunk.start] = table
        for notice in notices:
            warnings.warn(notice, ForageflowWarning, stacklevel=2)
        progress(len(chunk))
    return join([tables[start] for start in sorted(tables)])
