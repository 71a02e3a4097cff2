"""Solving twin runs, the runs of some rules, or best plans."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from forageflow.analyses.dynamics import StudyDynamics, read_dynamics
from forageflow.analyses.earnings import read_prices
from forageflow.analyses.inputs import Inputs
from forageflow.analyses.strategies.plan import TWIN
from forageflow.analyses.strategies.runs import Arrays, Runs, World, base_facts
from forageflow.ensemble.cases import vector_rows
from forageflow.errors import InputError, SolverError
from forageflow.foodweb.draws import WebDraws
from forageflow.models.strategies.rules import Function, parse_rule

_KEPT = ("points", "spreads", "closed")


@dataclass(frozen=True, eq=False)
class Context:
    """What all cases of a batch share."""

    dynamics: StudyDynamics
    world: World
    rules: list[str]
    functions: dict[str, tuple[Path, str]] = field(default_factory=dict)
    """The file and the source of each. A worker may be on another machine."""
    facts: Arrays | None = None
    """For the twins."""
    twins: Mapping[int, Arrays] = field(default_factory=dict)
    """By case, for the rest."""


def load_function(name: str, path: Path, source: str) -> Function:
    """Run a user's file, and return its function."""
    defined: dict[str, Any] = {"__name__": path.stem, "__file__": str(path)}
    try:
        exec(compile(source, path, "exec"), defined)
        return defined[name]
    except Exception as error:
        raise InputError(f"{path} does not give the rule {name!r}: {error!r}") from error


def prepare(settings: Mapping[str, Any], inputs: Inputs) -> Context:
    """Read the dynamics, and either the twins or what they need."""
    dynamics, files = read_dynamics(settings, inputs), inputs.files
    prices = (
        read_prices(files["values"], inputs.web, settings["regime"]) if "values" in files else None
    )
    world = World.of(settings, inputs.seed, prices)
    if TWIN not in inputs.batches:
        facts = base_facts(world, dynamics.of_base(WebDraws.of(inputs.web)))
        return Context(dynamics, world, [], facts=facts)
    rows = inputs.batches[TWIN].frame(["case", *_KEPT]).itertuples(index=False)
    twins = {case: dict(zip(_KEPT, own, strict=True)) for case, *own in rows}
    functions = {
        key.removeprefix("function "): (path, path.read_text(encoding="utf-8-sig"))
        for key, path in files.items()
        if key.startswith("function ")
    }
    return Context(dynamics, world, settings.get("rules", []), functions, twins=twins)


def solve(context: Context, cases: range, draws: WebDraws) -> pa.Table:
    """Return a row for each case. It fails only if no rule could be compared with its twin."""
    projection = context.dynamics.of_draws(cases, draws)
    if context.facts:
        runs = Runs(context.world, projection, cases, context.facts["spreads"])
        arrays, reasons = runs.twins(context.facts)
        return vector_rows(cases, draws.ids, reasons, arrays)
    if not all(case in context.twins for case in cases):
        raise SolverError("The twin run with the stocks closed failed.")
    twins = {key: np.array([context.twins[case][key] for case in cases]) for key in _KEPT}
    runs = Runs(context.world, projection, cases, twins["spreads"][0])
    if not context.rules:
        arrays, reasons = runs.best_plans()
        return vector_rows(cases, draws.ids, reasons, arrays | {"number": np.array(cases) * 1.0})
    functions = {name: load_function(name, *own) for name, own in context.functions.items()}
    arrays, labels = runs.scores([parse_rule(text, functions) for text in context.rules], twins)
    table = vector_rows(
        cases, draws.ids, [""] * len(cases), arrays | {"number": np.array(cases) * 1.0}
    )
    return table.append_column("labels", pa.array([json.dumps(labels)] * len(cases)))
