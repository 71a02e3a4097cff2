"""The best plans on the study's web as tables, and beside those of the paper's model."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.inputs import Inputs
from forageflow.ensemble.quantiles import quantiles

KEYS = ["sensitivity", "variability", "regime", "psi"]
_FIRST = [*KEYS, "npv", "predator_final", "predator_floor", "status"]
_MEASURES = ["npv", "npv_gain", "predator_final", "npv_loss", "elasticity"]


def split(rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Part solved rows into the table of optima and that of paths."""
    parts = []
    for _, row in rows[rows["status"] == "ok"].iterrows():
        lines = [(name, key) for key in ("fishing_mortality", "biomass") for name in row["stocks"]]
        lines.append((row["predator"], "predator_biomass"))
        for (group, measure), values in zip(
            lines, np.reshape(row["paths"], (len(lines), -1)), strict=True
        ):
            own = {"group": group, "measure": measure, "year": np.arange(len(values)) + 1}
            parts += [pd.DataFrame({**row[KEYS], **own, "value": values})] * bool(group)
    empty = pd.DataFrame(columns=[*KEYS, "group", "measure", "year", "value"])
    optima = rows.drop(columns=["paths", "stocks", "case"], errors="ignore")
    optima = optima[[*_FIRST, *optima.columns.difference(_FIRST, sort=False)]]
    return optima, pd.concat(parts or [empty], ignore_index=True)


def tables(settings: Mapping[str, Any], inputs: Inputs) -> dict[str, pd.DataFrame]:
    """Gather the base web's plans. One that failed keeps its row."""
    parts = [
        own for shards in inputs.batches.values() for own in (shards.frame(), shards.failures(KEYS))
    ]
    rows = pd.concat([own for own in parts if len(own)], ignore_index=True)
    optima, paths = split(rows.assign(status=rows["status"].fillna("failed")))
    return {"plan_optima": optima, "plan_paths": paths}


def intervals(settings: Mapping[str, Any], inputs: Inputs) -> dict[str, pd.DataFrame]:
    """Give quantiles across the draws, and count those whose floor cannot be met."""
    found = []
    for shards in inputs.batches.values():
        for key, own in shards.frame([*KEYS, "status", *_MEASURES]).groupby(KEYS, sort=False):
            counts = {"draws": len(own), "infeasible": int((own["status"] != "ok").sum())}
            labels = dict(zip(KEYS, key, strict=True))
            found += [
                labels | {"measure": m} | quantiles(own[m]).columns() | counts for m in _MEASURES
            ]
    return {"plan_intervals": pd.DataFrame(found)}
