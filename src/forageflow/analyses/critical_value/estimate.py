"""The critical value in one process, for a notebook."""

import tempfile
from pathlib import Path
from typing import Any

import pandas as pd

from forageflow.analyses.critical_value.plan import plan
from forageflow.analyses.critical_value.settings import BATCH, CriticalValueSettings
from forageflow.analyses.critical_value.solve import prepare, solve
from forageflow.analyses.critical_value.tables import tables
from forageflow.analyses.inputs import Inputs
from forageflow.analyses.shape import ONE_WEB, Scope
from forageflow.ensemble.cases import solve_cases
from forageflow.ensemble.shards import Shards
from forageflow.ensemble.store import Provenance, write_table
from forageflow.foodweb.balance import require_balanced
from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.web import BalancedWeb
from forageflow.support.marks import with_marks


def estimate_critical_value(
    webs: BalancedWeb | WebDraws, target: str, **settings: Any
) -> pd.DataFrame:
    """Return a study's `critical_value` table, for one web or for draws.

    `settings` are keys of the `critical_value` section of a config, such as `price`.
    """
    given = CriticalValueSettings.checked({"target": target, **settings}, "The settings")
    marks = []
    if isinstance(webs, BalancedWeb):
        webs, marks = WebDraws.stack(require_balanced(webs), [webs], [0]), [ONE_WEB]
    planned = plan(given, Scope(len(webs), None))
    (batch,), (summary,) = planned.batches, planned.summaries
    rows = solve_cases(solve, prepare(batch.settings, Inputs(0, webs.base)), range(len(webs)), webs)
    with tempfile.TemporaryDirectory(prefix="forageflow-") as scratch:
        write_table(shard := Path(scratch, "webs.parquet"), rows, Provenance(BATCH, 0, ""))
        inputs = Inputs(0, webs.base, summary.files, {BATCH: Shards([shard])})
        table = tables(summary.settings, inputs)["critical_value"]
    return with_marks(table, [*marks, *summary.marks])
