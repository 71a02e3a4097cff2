"""Reading a batch's rows, with a failed row in place of every one that is missing."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.control.columns import DEFAULTS, NUMBERS, SCENARIO
from forageflow.ensemble.shards import FAILED, Shards
from forageflow.models.control.axes import BASELINES, LOW_STOCKS_ASSUMPTION, REGIMES

KEYS = ("case", "regime", "psi")
"""What tells apart the rows of one batch."""


def read_rows(layout: Mapping[str, Any], shards: Shards, cases: range) -> pd.DataFrame:
    """Return a row for every regime, floor and baseline of `cases`, without vectors.

    The pelican gains are relative to open access in the same case.
    """
    results = ["status", *DEFAULTS, *NUMBERS]
    parts = (shards.frame([*KEYS, *results]), shards.failures([*KEYS, *results]))
    answers, failures = (part.reindex(columns=[*KEYS, *results]) for part in parts)
    labelled = [part for part in (answers, failures.dropna(subset="regime")) if len(part)]
    rows = _expected(layout, cases)
    if labelled:
        rows = rows.merge(pd.concat(labelled), how="left", on=list(KEYS))
    rows = rows.reindex(columns=[*SCENARIO, *KEYS, *results])
    lost = rows["case"].map(failures.groupby("case")["reason"].first())
    rows["reason"] = rows["reason"].astype(object).where(rows["reason"].notna(), lost)
    for column, default in {**DEFAULTS, "status": FAILED}.items():
        known = rows[column].astype(object).where(rows[column].notna(), default)
        rows[column] = known.astype(type(default))
    rows = rows.astype(dict.fromkeys(NUMBERS, np.float64))
    open_access = rows[rows["regime"] == "open_access"].set_index("case")["pelican_final"]
    rows["pelican_gain"] = rows["pelican_final"] / rows["case"].map(open_access) - 1
    rows["closure_gain"] = rows["pelican_closed"] / rows["case"].map(open_access) - 1
    return rows


def policies(layout: Mapping[str, Any]) -> list[tuple[str, float]]:
    """List the regime and floor of each row of a case."""
    optima = [(regime, float(psi)) for regime in layout["regimes"] for psi in layout["floors"]]
    return optima + [(name, 0.0) for name in BASELINES]


def _expected(layout: Mapping[str, Any], cases: range) -> pd.DataFrame:
    patterns, runs = layout["patterns"], policies(layout)
    return pd.DataFrame(
        [
            (layout["sensitivity"], patterns[case % len(patterns)], case, regime, psi)
            for case in cases
            for regime, psi in runs
        ],
        columns=[*SCENARIO, *KEYS],
    )


def optimised(rows: pd.DataFrame) -> pd.DataFrame:
    """Keep the rows of regimes, and drop those of simulated baselines."""
    return rows[rows["regime"].isin(REGIMES)]


def marked(table: pd.DataFrame) -> pd.DataFrame:
    """Number the rows afresh, and add the assumption that one sensitivity's rows rest on."""
    assumed = np.where(table["sensitivity"] == "low_stocks", LOW_STOCKS_ASSUMPTION, "")
    return table.assign(assumptions=assumed.astype(object)).reset_index(drop=True)
