"""Quantiles of each group's change, of its trajectory, and of each scenario's totals."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.depletion.claims import claims
from forageflow.analyses.depletion.classes import class_rows, members, predator_values
from forageflow.analyses.depletion.plan import BASE, batch_name
from forageflow.analyses.depletion.rows import ScenarioShards, kept_years
from forageflow.analyses.depletion.target import POOLS, Target, change_of
from forageflow.analyses.inputs import Inputs
from forageflow.analyses.predator_values import GUESS_MARK, Predators
from forageflow.ensemble.quantiles import quantiles
from forageflow.ensemble.store import column_matrix
from forageflow.models.ecosim.accumulation import accumulating
from forageflow.support.arrays import Floats
from forageflow.support.marks import with_marks

NOT_AT_EQUILIBRIUM = "web not at equilibrium, so biomass is relative to a run with no added fishing"
LEAST_DEPLETION = 0.01
"""A run that takes less of the target gives no response: the solver's error would swamp it."""

Row = dict[str, Any]


def tables(settings: Mapping[str, Any], inputs: Inputs) -> dict[str, pd.DataFrame]:
    """Summarise every scenario, on the base web and on the draws."""
    parts: dict[str, list[pd.DataFrame]] = {}
    for given in settings["targets"]:
        for name, frame in _of_target(given, settings, inputs):
            parts.setdefault(name, []).append(frame)
    made = {name: pd.concat(frames, ignore_index=True) for name, frames in parts.items()}
    if accumulating(inputs.web) or settings["drifts"]:
        made = {name: with_marks(table, [NOT_AT_EQUILIBRIUM]) for name, table in made.items()}
    made["claims"] = claims(settings, inputs, made["changes"])
    return {f"depletion_{name}": table for name, table in made.items()}


def _of_target(
    given: str, settings: Mapping[str, Any], inputs: Inputs
) -> Iterator[tuple[str, pd.DataFrame]]:
    target = Target.named(inputs.web, given)
    predators = predator_values(inputs.files, target, settings["classes_written_for"])
    classed = [*settings["class_marks"], *[GUESS_MARK] * predators.by_landings]
    large, years = settings["large_change"], settings["years"]
    batches = {"base": BASE, "draws": batch_name(given)}
    for rule, rate, webs in product(settings["rules"], settings["harvest_rates"], batches):
        if batches[webs] not in inputs.batches:
            continue
        runs = ScenarioShards(inputs.batches[batches[webs]].paths, target.name, rule, rate)
        first_runs = replace(runs, cases=settings["trajectory_draws"])
        labels = {"target": target.name, "rule": rule, "harvest_rate": rate, "webs": webs}
        marks = settings["quota_marks"] if rule == "quota" else []
        for name, used, rows, own_marks in (
            ("changes", runs, _changes(runs, target, large), []),
            ("trajectories", first_runs, _trajectories(first_runs, target, years), []),
            ("scenarios", runs, _totals(runs, target, settings), []),
            ("pools", runs, _pools(runs, target, years), []),
            ("classes", runs, class_rows(runs, members(target, predators), large), classed),
        ):
            frame = pd.DataFrame([labels | row for row in rows]).assign(failed=used.failed())
            yield name, with_marks(frame, [*marks, *own_marks])
    yield "predators", with_marks(_predators(target, predators), classed)


def _predators(target: Target, predators: Predators) -> pd.DataFrame:
    groups = np.array(target.web.names)[target.predators]
    columns = {"group": groups, "value": predators.values, "basis": predators.basis}
    return pd.DataFrame({"target": target.name, **columns}, dtype=str)


def _elements(runs: ScenarioShards, column: str, width: int) -> Iterator[Floats]:
    """Yield the `width` elements of a vector column. They are empty if every run failed."""
    elements = runs.elements(column)
    for _ in range(width):
        yield next(elements, np.empty(0))


def _column(runs: ScenarioShards, name: str) -> Floats:
    return runs.frame([name])[name].to_numpy(float)


def _changes(runs: ScenarioShards, target: Target, large_change: float) -> Iterator[Row]:
    names = target.web.names
    depletion = 1 - _column(runs, "left")
    depleted = depletion >= LEAST_DEPLETION
    finals = _elements(runs, "final", len(names))
    for name, role, share, final in zip(
        names, target.roles, target.diet_share, finals, strict=True
    ):
        change = pd.Series(change_of(final))
        summary = quantiles(change)
        yield {
            "group": name,
            "role": role,
            "diet_share": share,
            **summary.columns(),
            **summary.direction_columns(),
            "minimum": change.min(),
            "maximum": change.max(),
            "chance_of_decline": (change < 0).mean(),
            "chance_of_large_decline": (change <= -large_change).mean(),
            "response": (change[depleted] / depletion[depleted]).median(),
            "draws": summary.count,
        }


def _trajectories(runs: ScenarioShards, target: Target, years: int) -> Iterator[Row]:
    cells = list(product(kept_years(years), target.web.names))
    for (year, group), values in zip(cells, _elements(runs, "path", len(cells)), strict=True):
        summary = quantiles(values)
        yield {"group": group, "year": year, **summary.columns(), "draws": summary.count}


def _pools(runs: ScenarioShards, target: Target, years: int) -> Iterator[Row]:
    sizes = dict(zip(POOLS, target.pools.sum(axis=1), strict=True))
    cells = list(product(kept_years(years), POOLS))
    for (year, pool), values in zip(cells, _elements(runs, "pools", len(cells)), strict=True):
        summary = quantiles(values)
        row = {"pool": pool, "members": sizes[pool], "year": year}
        yield {**row, **summary.columns(), "draws": summary.count}


def _totals(runs: ScenarioShards, target: Target, settings: Mapping[str, Any]) -> Iterator[Row]:
    living, large = target.web.is_living, settings["large_change"]

    def counts(final: Floats) -> dict[str, Any]:
        change = change_of(final)
        return {
            "groups_with_large_change": (np.abs(change[:, living]) >= large).sum(axis=1),
            "groups_increasing": (change[:, living] > 0).sum(axis=1),
            "predators_declining": (change[:, target.predators] < 0).sum(axis=1),
            "predators_with_large_decline": (change[:, target.predators] <= -large).sum(axis=1),
        }

    shards = [counts(np.empty((0, living.size)))]
    shards += [counts(column_matrix(table["final"])) for table in runs.tables(["final"])]
    measures = {
        "target_biomass": _column(runs, "left"),
        "mean_catch": _column(runs, "catch"),
        "mean_shortfall": _column(runs, "shortfall"),
        **{name: np.concatenate([shard[name] for shard in shards]) for name in shards[0]},
    }
    for measure, values in measures.items():
        summary = quantiles(values)
        yield {
            "years": settings["years"],
            "large_change": large,
            "measure": measure,
            **summary.columns(),
            "draws": summary.count,
        }
