"""Running the cases of one shard as tasks."""

import importlib
import pickle
import threading
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pyarrow as pa
from threadpoolctl import threadpool_limits

from forageflow.ensemble.cases import join, solve_cases
from forageflow.errors import ForageflowError, ForageflowWarning
from forageflow.support.environment import numerical_libraries
from forageflow.support.notices import collected_warnings
from forageflow.support.source import code_digest

if TYPE_CHECKING:
    from distributed import Client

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


def _task(
    module: str, code: str, context: bytes, cases: range, draws: bytes
) -> tuple[pa.Table, set[str]]:
    if (own := _software(module)) != code:
        raise ForageflowError(
            f"A Dask worker has other source code or libraries ({own}) than this study ({code}). "
            "Install the same versions there and restart the worker."
        )
    solve = importlib.import_module(module).solve
    notices: set[str] = set()
    with _TURN, threadpool_limits(1), collected_warnings(notices):
        return solve_cases(solve, pickle.loads(context), cases, pickle.loads(draws)), notices


def run_cases(
    client: "Client | None",
    work: Work,
    cases: range,
    draws_for: Callable[[range], Any] = lambda _: None,
    progress: Callable[[int], object] = lambda _: None,
) -> pa.Table:
    """Solve `cases` on the client's workers, or in this process if there is no client.

    Either way each task unpacks its own copy of its inputs, so none can affect another.
    """
    shared = (work.module, _software(work.module), pickle.dumps(work.context))
    chunks = [cases[i : i + work.task_size] for i in range(0, len(cases), work.task_size)]
    last: list[Any] = [None, pickle.dumps(None)]

    def packed(draws: Any) -> bytes:
        if draws is not last[0]:
            last[:] = draws, pickle.dumps(draws)
        return last[1]

    calls = (((*shared, chunk), packed(draws_for(chunk))) for chunk in chunks)
    if client is None:
        results = ((n, _task(*words, draws)) for n, (words, draws) in enumerate(calls))
    else:
        from forageflow.ensemble.tasks import run_tasks

        results = run_tasks(client, _task, calls)
    tables = {}
    for number, (table, notices) in results:
        tables[number] = table
        for notice in notices:
            warnings.warn(notice, ForageflowWarning, stacklevel=2)
        progress(len(chunks[number]))
    return join([tables[number] for number in sorted(tables)])
