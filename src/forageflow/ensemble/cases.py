"""Solving a range of cases, where one case's failure becomes a row and spoils no other."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from forageflow.ensemble.shards import FAILED
from forageflow.ensemble.store import vector_column
from forageflow.errors import ForageflowError, SolverError
from forageflow.support.arrays import Floats, Ints

Solver = Callable[[Any, range, Any], pd.DataFrame | pa.Table]
"""`solve(context, cases, draws)`. `draws` is None, or has a row for each case and a `take`."""


def join(tables: list[pa.Table]) -> pa.Table:
    """Stack results in order of case. A column that some of them lack is null there."""
    stacked = pa.concat_tables(tables, promote_options="permissive")
    in_order = (np.diff(stacked["case"].to_numpy()) >= 0).all()
    return stacked if in_order else stacked.sort_by("case")  # Sorting copies every column.


def vector_rows(
    cases: range, webs: Ints, reasons: Sequence[str], arrays: Mapping[str, Floats]
) -> pa.Table:
    """Make a row for each case, with its part of each array as a vector. A reason fails it."""
    status = [FAILED if reason else "ok" for reason in reasons]
    common = {"case": np.array(cases, dtype=np.int64), "status": status, "reason": list(reasons)}
    flat = {
        key: np.reshape(each, (len(cases), np.size(each) // len(cases)))
        for key, each in arrays.items()
    }
    return pa.table(common | {"web": webs} | {k: vector_column(each) for k, each in flat.items()})


def solve_cases(solve: Solver, context: Any, cases: range, draws: Any) -> pa.Table:
    """Call `solve`. If it raises, solve the cases one by one and record those that fail.

    Faults of the input or of the machine are raised: they say nothing about the case.
    """
    try:
        result = solve(context, cases, draws)
    except (MemoryError, OSError, ImportError):
        raise
    except Exception as error:
        if isinstance(error, ForageflowError) and not isinstance(error, SolverError):
            raise
        if len(cases) == 1:
            reason = str(error) if isinstance(error, SolverError) else repr(error)
            return pa.table({"case": [cases[0]], "status": [FAILED], "reason": [reason]})
        return join(
            [
                solve_cases(solve, context, cases[i : i + 1], draws and draws.take([i]))
                for i in range(len(cases))
            ]
        )
    if isinstance(result, pd.DataFrame):
        result = pa.Table.from_pandas(result, preserve_index=False)
    if set(result["case"].to_pylist()) != set(cases):
        raise RuntimeError(f"{solve.__module__} did not return a row for each case of {cases}.")
    return join([result.replace_schema_metadata(None)])
