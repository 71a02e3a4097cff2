"""The tables of the grid: every regime, pattern, sensitivity and floor on the given parameters."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.control.checks import checked, checks_table
from forageflow.analyses.control.claims import control_claims
from forageflow.analyses.control.columns import FLOOR_COST, PELICAN_BOUNDS, RUN, SCENARIO, SERIES
from forageflow.analyses.control.rows import marked, optimised, read_rows
from forageflow.analyses.inputs import Inputs
from forageflow.ensemble.shards import Shards
from forageflow.models.control.axes import BASELINES, RULES, STOCKS, regime_policy

_LABELS = [*SCENARIO, "regime", "psi"]
_SOLVER = ["reason", "solver_status", "iterations", "attempts", "replay_error"]
_OPTIMA = [*_LABELS, "status", *RUN, *PELICAN_BOUNDS, "pelican_gain", "closure_gain", *_SOLVER]
_FLOOR_COSTS = [*_LABELS, "status", "pelican_floor", "floor_binds", *FLOOR_COST, "reason"]
_BASELINES = [*SCENARIO, "regime", "status", *RUN, "pelican_gain", "reason"]
_CLOSURES = [*_LABELS, "stock", "harvest", "start", "end", "duration", "spans_trough", "start_up"]
_SARDINE_OPTIMA = ("S", "A+S+H")


def grid_tables(settings: Mapping[str, Any], inputs: Inputs) -> dict[str, pd.DataFrame]:
    """Make every table of the grid."""
    batches = [(layout, inputs.batches[layout["name"]]) for layout in settings["batches"]]
    read = [read_rows(layout, shards, range(layout["size"])) for layout, shards in batches]
    rows = pd.concat(read, ignore_index=True)
    optima = optimised(rows)
    paths = [path for batch in batches for path in _paths(*batch)]
    closures = [closure for batch in batches for closure in _closures(*batch)]
    tables = {
        "optima": optima[_OPTIMA],
        "baselines": rows.loc[rows["regime"].isin(list(BASELINES)), _BASELINES],
        "floor_costs": optima.loc[optima["psi"] > 0, _FLOOR_COSTS],
        "rules": _rules(rows),
        "closures": pd.DataFrame(closures, columns=_CLOSURES),
        "paths": pd.concat(paths or [pd.DataFrame(columns=[*_LABELS, "horizon", "year", *SERIES])]),
    }
    tables["floor_costs"] = _with_fishing_changes(tables["floor_costs"], tables["paths"])
    tables = {name: marked(table) for name, table in tables.items()}
    tables["claims"] = control_claims(rows, tables, settings["published"])
    tables["checks"] = checks_table([checked(rows)], "the grid")
    return {f"control_{name}": table for name, table in tables.items()}


def _solved(shards: Shards, column: str) -> Iterator[dict[str, Any]]:
    for table in shards.tables([*_LABELS, "status", column]):
        yield from (row for row in table.to_pylist() if row["status"] == "ok")


def _paths(layout: Mapping[str, Any], shards: Shards) -> Iterator[pd.DataFrame]:
    years = (
        np.arange(layout["window"] * layout["samples_per_year"] + 1) / layout["samples_per_year"]
    )
    for row in _solved(shards, "path"):
        series = np.reshape(row["path"], (-1, len(SERIES)))[: len(years)].T
        labels = {label: row[label] for label in _LABELS} | {"horizon": layout["horizon"]}
        yield pd.DataFrame({**labels, "year": years, **dict(zip(SERIES, series, strict=True))})


def _closures(layout: Mapping[str, Any], shards: Shards) -> Iterator[dict[str, Any]]:
    """Yield the closures that begin inside the reporting window, at their full length."""
    for row in _solved(shards, "closures"):
        policy = BASELINES.get(row["regime"]) or regime_policy(row["regime"])
        for closure in row["closures"]:
            harvest = policy[STOCKS.index(closure["stock"])]
            if harvest != "closed" and closure["start"] < layout["window"]:
                duration = closure["end"] - closure["start"]
                early = closure["start"] < layout["start_up"]
                yield row | closure | {"harvest": harvest, "duration": duration, "start_up": early}


def _with_fishing_changes(costs: pd.DataFrame, paths: pd.DataFrame) -> pd.DataFrame:
    """Add how much each floor changes each stock's mean F over the reported years."""
    names = {f"{stock}_fishing_mortality": f"{stock}_fishing_change" for stock in STOCKS}
    means = paths.groupby(_LABELS)[list(names)].mean().astype(float)
    bound, free = (
        means.reindex(pd.MultiIndex.from_frame(labels)).set_axis(costs.index)
        for labels in (costs[_LABELS], costs[_LABELS].assign(psi=0.0))
    )
    return costs.join((bound / free.where(free > 0) - 1).rename(columns=names))


def _rules(rows: pd.DataFrame) -> pd.DataFrame:
    """Set each sardine control rule beside the optima that manage sardine alone and everything."""
    rules = rows[rows["regime"].isin(RULES)]
    optima = rows[rows["regime"].isin(_SARDINE_OPTIMA) & (rows["psi"] == 0)]
    both = rules.merge(optima, on=list(SCENARIO), suffixes=("", "_optimal"))
    sardine, total = (both[f"{name}_optimal"] for name in ("npv_sardine", "npv"))
    loss = 1 - both["npv"] / total.where(total > 0)
    gain = both["pelican_years"] / both["pelican_years_optimal"] - 1
    return both[list(SCENARIO)].assign(
        rule=both["regime"],
        regime=both["regime_optimal"],
        npv_sardine=both["npv_sardine"],
        npv_sardine_optimal=sardine,
        npv_sardine_loss=1 - both["npv_sardine"] / sardine.where(sardine > 0),
        pelican_final=both["pelican_final"],
        pelican_final_optimal=both["pelican_final_optimal"],
        pelican_years_gain=gain,
        npv_optimal=total,
        npv_loss=loss,
        elasticity=loss / gain.where(gain > 0),
    )
