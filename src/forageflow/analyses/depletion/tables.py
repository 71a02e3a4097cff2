"""Quantiles of each group's change, of its trajectory, and of each scenario's totals."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.depletion.claims import claims
from forageflow.analyses.depletion.plan import BASE, batch_name
from forageflow.analyses.depletion.rows import ScenarioShards, kept_years
from forageflow.analyses.inputs import Inputs
from forageflow.ensemble.quantiles import quantiles
from forageflow.ensemble.store import column_matrix
from forageflow.foodweb.web import BalancedWeb
from forageflow.models.ecosim.accumulation import accumulating
from forageflow.support.arrays import Floats

NO_CHANGE = 1e-9
"""A change below this is rounding, and counts as none."""
NOT_AT_EQUILIBRIUM = "web not at equilibrium, so biomass is relative to a run with no added fishing"

Row = dict[str, Any]


def tables(settings: Mapping[str, Any], inputs: Inputs) -> dict[str, pd.DataFrame]:
    """Summarise every scenario, on the base web and on the draws."""
    web = inputs.web
    parts: dict[str, list[pd.DataFrame]] = {"changes": [], "trajectories": [], "scenarios": []}
    for webs, runs in _scenarios(settings, inputs):
        first_runs = replace(runs, cases=settings["trajectory_draws"])
        for name, used, rows in (
            ("changes", runs, _changes(runs, web, settings["large_change"])),
            ("trajectories", first_runs, _trajectories(first_runs, web, settings["years"])),
            ("scenarios", runs, _totals(runs, web, settings)),
        ):
            labels = {key: getattr(runs, key) for key in ("target", "rule", "harvest_rate")}
            labels["webs"] = webs
            parts[name].append(pd.DataFrame([labels | row for row in rows]))
            parts[name][-1]["failed"] = used.failed()
    made = {name: pd.concat(frames, ignore_index=True) for name, frames in parts.items()}
    if accumulating(web):
        made = {name: table.assign(assumptions=NOT_AT_EQUILIBRIUM) for name, table in made.items()}
    made["claims"] = claims(settings, inputs, made["changes"])
    return {f"depletion_{name}": table for name, table in made.items()}


def _scenarios(settings: Mapping[str, Any], inputs: Inputs) -> Iterator[tuple[str, ScenarioShards]]:
    web = inputs.web
    for given, rule, rate in product(
        settings["targets"], settings["rules"], settings["harvest_rates"]
    ):
        for webs, batch in (("base", BASE), ("draws", batch_name(given))):
            if batch in inputs.batches:
                paths = inputs.batches[batch].paths
                yield webs, ScenarioShards(paths, web.names[web.index(given)], rule, rate)


def _elements(runs: ScenarioShards, column: str, width: int) -> Iterator[Floats]:
    """Yield the `width` elements of a vector column. They are empty if every run failed."""
    elements = runs.elements(column)
    for _ in range(width):
        yield next(elements, np.empty(0))


def _change(relative_biomass: Floats) -> Floats:
    return np.where(np.abs(relative_biomass - 1) < NO_CHANGE, 0.0, relative_biomass - 1)


def _roles(web: BalancedWeb, target: int) -> list[str]:
    return np.select(
        [np.arange(len(web.names)) == target, web.diet[target] > 0, web.is_detritus],
        ["target", "predator", "detritus"],
        np.where(web.diet[:, target] > 0, "prey", "other"),
    ).tolist()


def _changes(runs: ScenarioShards, web: BalancedWeb, large_change: float) -> Iterator[Row]:
    target = web.index(runs.target)
    finals = _elements(runs, "final", len(web.names))
    for group, (role, final) in enumerate(zip(_roles(web, target), finals, strict=True)):
        change = pd.Series(_change(final))
        summary = quantiles(change)
        yield {
            "group": web.names[group],
            "role": role,
            "diet_share": web.diet[target, group],
            **summary.columns(),
            **summary.direction_columns(),
            "minimum": change.min(),
            "maximum": change.max(),
            "chance_of_decline": (change < 0).mean(),
            "chance_of_large_decline": (change <= -large_change).mean(),
            "draws": summary.count,
        }


def _trajectories(runs: ScenarioShards, web: BalancedWeb, years: int) -> Iterator[Row]:
    cells = list(product(kept_years(years), web.names))
    for (year, group), values in zip(cells, _elements(runs, "path", len(cells)), strict=True):
        summary = quantiles(values)
        yield {"group": group, "year": year, **summary.columns(), "draws": summary.count}


def _totals(runs: ScenarioShards, web: BalancedWeb, settings: Mapping[str, Any]) -> Iterator[Row]:
    target, large = web.index(runs.target), settings["large_change"]
    predators = np.array(_roles(web, target)) == "predator"

    def measures(final: Floats, catch: Floats, shortfall: Floats) -> dict[str, Any]:
        change = _change(final)
        return {
            "target_biomass": final[:, target].copy(),
            "mean_catch": catch,
            "mean_shortfall": shortfall,
            "groups_with_large_change": (np.abs(change[:, web.is_living]) >= large).sum(axis=1),
            "groups_increasing": (change[:, web.is_living] > 0).sum(axis=1),
            "predators_declining": (change[:, predators] < 0).sum(axis=1),
            "predators_with_large_decline": (change[:, predators] <= -large).sum(axis=1),
        }

    shards = [measures(np.empty((0, len(web.names))), np.empty(0), np.empty(0))]
    for table in runs.tables(["final", "catch", "shortfall"]):
        catch, shortfall = table["catch"].to_numpy(), table["shortfall"].to_numpy()
        shards.append(measures(column_matrix(table["final"]), catch, shortfall))
    for measure in shards[0]:
        summary = quantiles(np.concatenate([shard[measure] for shard in shards]))
        yield {
            "years": settings["years"],
            "large_change": large,
            "measure": measure,
            **summary.columns(),
            "draws": summary.count,
        }
