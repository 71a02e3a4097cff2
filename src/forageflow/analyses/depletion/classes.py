"""How a target's commercial and non-commercial predators fare."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from forageflow.analyses.depletion.rows import ScenarioShards
from forageflow.analyses.depletion.target import Target, change_of
from forageflow.analyses.dowd_study import TARGET
from forageflow.analyses.predator_values import Predators, read_predators
from forageflow.ensemble.quantiles import quantiles
from forageflow.ensemble.store import column_matrix
from forageflow.support.arrays import Bools, Floats


def predator_values(files: Mapping[str, Path], target: Target, written_for: str = "") -> Predators:
    """Class the target's predators.

    The target that the tables were `written_for` gets the classes of `critical_value`, where a
    predator with no row has no value. Another target's unlisted predators go by their landings.
    """
    own = bool(written_for) and Target.named(target.web, written_for).name == target.name
    if own and target.name != TARGET:
        files = {key: path for key, path in files.items() if key != "classes"}
    stages, eaters = np.flatnonzero(target.stages).tolist(), np.flatnonzero(target.predators)
    return read_predators(files, target.web, stages, eaters, guess_unlisted=not own)


def members(target: Target, predators: Predators) -> dict[str, Bools]:
    """Pick the groups of each class. A predator with both kinds of value is in both."""
    found = {}
    for name, own in (
        ("commercial", predators.commercial),
        ("non-commercial", predators.noncommercial),
    ):
        found[name] = target.predators
        found[name][target.predators] = own
    return found


def counts(final: Floats, large_change: float) -> dict[str, Any]:
    """Count, in each run of (runs, predators) final relative biomasses, who changes how."""
    change = change_of(final)
    return {
        "increasing": (change > 0).sum(axis=1),
        "slightly_increasing": ((change > 0) & (change < large_change)).sum(axis=1),
        "declining": (change < 0).sum(axis=1),
        "with_large_change": (np.abs(change) >= large_change).sum(axis=1),
        "with_large_decline": (change <= -large_change).sum(axis=1),
    }


def class_rows(
    runs: ScenarioShards, classes: Mapping[str, Bools], large_change: float
) -> Iterator[dict[str, Any]]:
    """Give the quantiles of each count, for each class."""
    shards = {name: [counts(np.empty((0, 0)), large_change)] for name in classes}
    for table in runs.tables(["final"]):
        final = column_matrix(table["final"])
        for name, own in classes.items():
            shards[name].append(counts(final[:, own], large_change))
    for name, parts in shards.items():
        for measure in parts[0]:
            summary = quantiles(np.concatenate([part[measure] for part in parts]))
            yield {
                "value": name,
                "predators": int(classes[name].sum()),
                "measure": measure,
                **summary.columns(),
                "draws": summary.count,
            }
