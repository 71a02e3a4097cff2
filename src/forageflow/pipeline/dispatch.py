"""Sending a shard's cases to Dask, with a progress bar."""

import os
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import Any

import pyarrow as pa
from tqdm import tqdm

from forageflow.ensemble.cluster import connect
from forageflow.ensemble.execution import Work, run_cases
from forageflow.pipeline.context import Context


def dispatch(
    context: Context, module: str, prepared: Any, draws_for: Callable[[range], Any] = lambda _: None
) -> pa.Table:
    """Run `module.solve` on the job's cases. The bar shows on a terminal only."""
    job = context.job
    cases = range(*job.settings["cases"])
    label = "/".join(PurePosixPath(job.outputs["shard"]).parts[1:-1])
    work = Work(module, prepared, job.details["task_size"])
    hidden = True if os.environ.get("TQDM_DISABLE") else None
    with (
        connect(context.threads, job.details["scheduler"], job.details["tls"]) as client,
        tqdm(total=len(cases), desc=label, unit="case", disable=hidden, leave=False) as bar,
    ):
        return run_cases(client, work, cases, draws_for, bar.update)
