"""Solve one shard of an analysis's cases."""

import importlib
from functools import lru_cache

import numpy as np

from forageflow.analyses.inputs import Inputs
from forageflow.ensemble.shards import Shards
from forageflow.foodweb.draws import WebDraws
from forageflow.pipeline.context import Context
from forageflow.pipeline.dispatch import dispatch
from forageflow.pipeline.web_tables import StoredDraws, read_base


def run(context: Context) -> None:
    """Store a row, or several, for each case."""
    job = context.job
    (module,) = job.modules
    base = read_base(context.paths("base")[0]) if "base" in job.reads else None
    stored = StoredDraws(context.paths("draws")) if "draws" in job.reads else None
    cycle = job.details["cycle"] or max(1, job.details["webs"])

    @lru_cache(maxsize=1)
    def picked(first: int, count: int) -> WebDraws | None:
        if stored is not None:
            return stored.pick(np.arange(first, first + count) % cycle % job.details["webs"])
        if base is not None and job.settings["web"] == "draws":
            return WebDraws.of(base).take([0] * count)
        return None

    def draws_for(cases: range) -> WebDraws | None:
        return picked(cases.start % cycle, len(cases))

    roles = [role for role in job.reads if role.startswith("batch ")]
    earlier = {role.removeprefix("batch "): Shards(context.paths(role)) for role in roles}
    inputs = Inputs(job.seed, base, context.files, earlier, cycle=cycle)
    prepared = importlib.import_module(module).prepare(job.settings["batch"], inputs)
    context.write("shard", dispatch(context, module, prepared, draws_for))
