"""Turn shards, or earlier tables, into result tables."""

import importlib

from forageflow.analyses.inputs import Inputs
from forageflow.ensemble.shards import Shards
from forageflow.ensemble.tables import parts_of
from forageflow.pipeline.context import Context
from forageflow.pipeline.web_tables import read_base
from forageflow.support.marks import caveats, with_marks


def run(context: Context) -> None:
    """Store each table with the assumptions that it rests on."""
    job = context.job
    inputs = Inputs(
        seed=job.seed,
        base=read_base(context.paths("base")[0]) if "base" in job.reads else None,
        files=context.files,
        batches={name: Shards(context.paths(f"batch {name}")) for name in job.settings["batches"]},
        tables=context.tables(),
    )
    summarise = getattr(importlib.import_module(job.modules[0]), job.settings["function"])
    tables = summarise(job.settings["summary"], inputs)
    marks = [*job.settings["marks"], *caveats(context.warnings)]
    for name in job.settings["tables"]:
        parts = parts_of(tables[name])
        context.write_table(name, (with_marks(part, marks) for part in parts))
