"""Fishing a range of webs at every rate under every rule. A case has one row for each."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pyarrow as pa

from forageflow.analyses.depletion.rows import kept_years
from forageflow.analyses.depletion.target import Target
from forageflow.analyses.dynamics import StudyDynamics, assessment_errors, feeding_of, read_dynamics
from forageflow.analyses.dynamics_settings import Dynamics
from forageflow.analyses.inputs import Inputs
from forageflow.ensemble.shards import FAILED
from forageflow.ensemble.store import vector_column
from forageflow.errors import InputError
from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.forcing import Forcing, Quota, Variants
from forageflow.models.ecosim.results import Simulation
from forageflow.support.arrays import Floats

_VALUES_AT_ONCE = 4_000_000
"""Webs times years times groups in one call, which bounds memory on large webs and long runs."""


@dataclass(frozen=True)
class Context:
    """What every task of a batch needs."""

    seed: int
    dynamics: Dynamics
    source: StudyDynamics
    base: WebDraws
    """The base web as a single draw."""
    targets: tuple[str, ...]
    rules: tuple[str, ...]
    harvest_rates: tuple[float, ...]
    trajectory_draws: int


def prepare(settings: Mapping[str, Any], inputs: Inputs) -> Context:
    """Find the targets in the web, and read the table of vulnerabilities."""
    web = inputs.web
    dynamics = Dynamics(**{key: settings[key] for key in Dynamics.model_fields})
    targets = tuple(Target.named(web, name).name for name in settings["targets"])
    for target in targets:
        if targets.count(target) > 1:
            raise InputError(f"depletion.targets names {target!r} twice, in different spellings.")
    return Context(
        seed=inputs.seed,
        dynamics=dynamics,
        source=read_dynamics(
            settings, inputs, feeding_of(dynamics, inputs.files.get("vulnerabilities"), web)
        ),
        base=WebDraws.of(web),
        targets=targets,
        rules=tuple(settings["rules"]),
        harvest_rates=tuple(settings["harvest_rates"]),
        trajectory_draws=settings["trajectory_draws"],
    )


def solve(context: Context, cases: range, draws: WebDraws | None) -> pa.Table:
    """Run the cases. Without `draws` they are the base web under different assessment errors."""
    size = max(_VALUES_AT_ONCE // context.base.biomass.size // context.dynamics.years, 8)
    tables: list[pa.Table] = []
    for first in range(0, len(cases), size):
        rows = np.arange(len(cases))[first : first + size]
        webs = context.base.take(0 * rows) if draws is None else draws.take(rows)
        tables += _scenarios(context, cases[first : first + size], webs, alike=draws is None)
    return pa.concat_tables(tables)


def _scenarios(context: Context, cases: range, webs: WebDraws, alike: bool) -> Iterator[pa.Table]:
    dynamics = context.dynamics

    if alike:
        present = context.source.of_base(context.base, dynamics.tolerance)
    else:
        present = context.source.of_draws(cases, webs, dynamics.tolerance)

    def run(forcing: Forcing | None, count: int) -> Simulation:
        rows = np.zeros(count, dtype=np.int64) if alike else np.arange(count)
        return present.run(dynamics.years, Variants(rows), forcing=forcing)

    unfished = None if present.at_rest else run(None, len(cases))
    for target in context.targets:
        errors = assessment_errors(dynamics, context.seed, target, cases)
        errors = np.pad(errors, ((0, 0), (present.history, 0)))
        for rule, rate in product(context.rules, context.harvest_rates):
            if rule == "quota":
                quota = Quota(rate, present.history + dynamics.quota_first_year, errors)
                result = run(Forcing(quota={target: quota}), len(cases))
            elif alike and cases[0] > 0:
                continue
            else:
                # With no assessment error in it, a run on the base web is made for case 0 alone.
                result = run(Forcing(fishing={target: rate}), 1 if alike else len(cases))
            labels = {"target": target, "rule": rule, "harvest_rate": float(rate)}
            yield _rows(context, cases, webs, labels, result, unfished)


def _pooled(path: Floats, weights: Floats) -> Floats:
    """(webs, years, pools): the summed biomass of each pool, and NaN if it has no members."""
    terms = np.ascontiguousarray(path[:, :, None] * weights[:, None])
    return np.where(weights.sum(-1)[:, None] > 0, terms.sum(-1), np.nan)


def _rows(
    context: Context,
    cases: range,
    webs: WebDraws,
    labels: dict[str, Any],
    result: Simulation,
    unfished: Simulation | None,
) -> pa.Table:
    count, years = len(result.failures), np.array(kept_years(context.dynamics.years)) - 1
    path, reasons = result.relative_biomass[:, years], list(result.failures)
    weights = webs.biomass[:count, None] * Target.named(webs.base, labels["target"]).pools
    reference = unfished.relative_biomass[:count, years] if unfished else np.ones_like(path)
    pools = _pooled(path, weights) / _pooled(reference, weights)
    path /= reference
    if unfished:
        for row, reason in enumerate(unfished.failures[:count]):
            reasons[row] = f"With no added fishing, {reason}" if reason else reasons[row]
    catch, shortfall = (np.ascontiguousarray(x.sum(-1)) for x in (result.catch, result.shortfall))
    kept = min(max(context.trajectory_draws - cases[0], 0), count)
    flat = path.reshape(count, -1)
    return pa.table(
        {
            "case": np.array(cases[:count], dtype=np.int64),
            "status": [FAILED if reason else "ok" for reason in reasons],
            "reason": reasons,
            **{key: [value] * count for key, value in labels.items()},
            "web": webs.ids[:count],
            "catch": catch.mean(axis=1),
            "shortfall": shortfall.mean(axis=1),
            "left": pools[:, -1, 0].copy(),
            "pools": vector_column(pools.reshape(count, -1)),
            "final": vector_column(path[:, -1]),
            "path": pa.concat_arrays([vector_column(flat[:kept]), vector_column(flat[kept:, :0])]),
        }
    )
