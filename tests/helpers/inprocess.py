"""Run an analysis's plan in this process, with neither Snakemake nor Dask."""

import json
import pickle
from functools import cache
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
import pandas as pd

from forageflow.analyses.inputs import Inputs
from forageflow.analyses.registry import load, module_name
from forageflow.analyses.shape import Scope, load_section
from forageflow.ensemble.cases import join, solve_cases
from forageflow.ensemble.shards import Shards
from forageflow.ensemble.store import Provenance, write_table
from forageflow.ensemble.tables import parts_of
from forageflow.foodweb.draws import WebDraws
from forageflow.pipeline.splitting import folder_name, shard_path, split
from forageflow.support.marks import with_marks


def _plain(settings):
    return json.loads(json.dumps(settings, allow_nan=False))


def _solve_batch(solver, batch, inputs, draws, folder):
    context = pickle.loads(pickle.dumps(solver.prepare(_plain(batch.settings), inputs)))
    paths = []
    for shard in split(batch.size, batch.shard_size):
        tables = []
        for start in range(0, len(shard), batch.task_size):
            cases, picked = shard[start : start + batch.task_size], None
            if batch.web == "draws":
                picked = draws.take(np.array(cases) % inputs.cycle % len(draws))
            tables.append(solve_cases(solver.solve, context, cases, picked))
        paths.append(Path(shard_path(f"{folder}/{folder_name(batch.name)}", shard)))
        write_table(paths[-1], join(tables), Provenance(batch.name, inputs.seed, ""))
    return Shards(paths)


def run_plan(name, settings, folder, web=None, draws=None, seed=0, **scope):
    """Return the tables of analysis `name`. `scope` takes the other fields of `Scope`."""
    if draws is None and web is not None:
        draws = WebDraws.of(web)
    scope = Scope(**{"webs": len(draws) if draws else 0, "dataset": None, **scope})
    plan = load(name, "plan").plan(settings, scope)

    @cache
    def solved(analysis, batch_name):
        own = (
            plan
            if analysis == name
            else load(analysis, "plan").plan(scope.sections[analysis], scope)
        )
        batch = next(each for each in own.batches if each.name == batch_name)
        earlier = {role: solved(*source) for role, source in batch.after.items()}
        inputs = Inputs(seed, web, batch.files, earlier, cycle=batch.cycle or max(scope.webs, 1))
        return _solve_batch(
            load(analysis, batch.solver), batch, inputs, draws, f"{folder}/{analysis}"
        )

    shards = {batch.name: solved(name, batch.name) for batch in plan.batches}
    tables = {}
    for summary in plan.summaries:
        inputs = Inputs(
            seed,
            web if summary.web else None,
            summary.files,
            {batch: shards[batch] for batch in summary.batches},
            {table: tables[table].copy() for table in summary.reads},
        )
        summarise = resolve_name(module_name(name, summary.function))
        made = summarise(_plain(summary.settings), inputs)
        for table in summary.tables:
            first, *rest = parts_of(made[table])
            whole = pd.concat([first, *rest], ignore_index=True) if rest else first
            tables[table] = with_marks(whole, summary.marks)
    return tables


def _call(specs, tables):
    for spec in specs:
        if set(spec.tables) <= tables.keys():
            frames = [tables[table].copy() for table in spec.tables]
            yield spec, resolve_name(spec.function)(*frames)


def draw_figures(name, tables):
    """Return the section's figures by name."""
    return {spec.name: made for spec, made in _call(load_section(name).figures, tables)}


def findings(name, tables):
    """Return the section's sentences by heading."""
    specs = load_section(name).findings
    return {spec.heading: made for spec, made in _call(specs, tables)}
