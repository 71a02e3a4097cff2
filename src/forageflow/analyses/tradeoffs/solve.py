"""Solving cases: each is one food web with one draw of the functional responses."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from forageflow.analyses.inputs import Inputs
from forageflow.analyses.tradeoffs.draws import SINGULAR, block_size, case_exponents
from forageflow.analyses.tradeoffs.roles import roles
from forageflow.analyses.tradeoffs.web_inputs import web_input_values
from forageflow.ensemble.shards import FAILED
from forageflow.ensemble.store import vector_column
from forageflow.errors import ForageflowWarning
from forageflow.foodweb.draws import WebDraws
from forageflow.models.equilibrium.budgets import Budgets, budgets, warn_of_caveats
from forageflow.models.equilibrium.responses import forage_stock, relative_responses
from forageflow.support.arrays import Bools, Floats


@dataclass(frozen=True)
class Context:
    """What all the cases of a batch share."""

    seed: int
    targets: Sequence[Sequence[int]]
    shapes: Mapping[str, Sequence[float]]


def prepare(settings: Mapping[str, Any], inputs: Inputs) -> Context | None:
    """Find the forage groups. The batch that only records the webs' inputs needs nothing."""
    if "record" in settings:
        return None
    warn_of_caveats(inputs.web)
    study = roles(inputs.web, settings)
    for target in study.targets:
        if population := study.population_of(target):
            warnings.warn(
                f"{target!r} is only a part of the population {population!r}. Its catch is taken "
                "from the whole stock, as if a tonne of any age counted the same. To fish every "
                "stage, name the population.",
                ForageflowWarning,
                stacklevel=2,
            )
    return Context(inputs.seed, list(study.targets.values()), settings["functional_response"])


def solve(context: Context | None, cases: range, draws: WebDraws | None) -> pa.Table:
    """Return a row for each case, with the vectors of `solve_vectors`.

    `draws` has a row for each case, or one row for all.
    """
    assert draws is not None
    if context is None:
        vectors, solved = {"inputs": web_input_values(draws)}, np.ones(len(cases), dtype=bool)
    else:
        vectors, solved = solve_vectors(context, cases, draws)
    return pa.table(
        {
            "case": np.array(cases, dtype=np.int64),
            "status": np.where(solved, "ok", FAILED),
            "reason": [("" if ok else SINGULAR) for ok in solved],
            "web": np.resize(draws.ids, len(cases)),
            **{name: vector_column(matrix) for name, matrix in vectors.items()},
        }
    )


def solve_vectors(
    context: Context, cases: range, draws: WebDraws
) -> tuple[dict[str, Floats], Bools]:
    """Return each case's stocks, and whether it was solved.

    `forage` holds the targets' biomasses, then their catches, then their relative responses.
    `groups` holds, group after group, biomass, catch and the relative response to each target.
    """
    shared = budgets(draws.take([0]))
    step = block_size(shared.network)
    forage, groups = [], []
    for start in range(0, len(cases), step):
        block = cases[start : start + step]
        webs = shared if len(draws) == 1 else budgets(draws.take(range(start, start + len(block))))
        block_forage, block_groups = _solve_block(context, block, webs)
        forage.append(block_forage)
        groups.append(block_groups)
    vectors = {"forage": np.concatenate(forage), "groups": np.concatenate(groups)}
    return vectors, np.isfinite(vectors["groups"].sum(axis=1))


def _solve_block(context: Context, cases: range, webs: Budgets) -> tuple[Floats, Floats]:
    exponents = case_exponents(context.seed, webs.network, context.shapes, cases)
    relative = relative_responses(webs, exponents, context.targets)
    stocks = [forage_stock(webs, relative[:, i], each) for i, each in enumerate(context.targets)]
    forage = np.hstack(
        [
            *(stock.biomass for stock in stocks),
            *(stock.catch for stock in stocks),
            *(stock.relative_response for stock in stocks),
        ]
    )
    groups = np.empty((len(cases), len(webs.network.names), 2 + len(stocks)))
    groups[:, :, 0], groups[:, :, 1] = webs.biomass, webs.catch
    groups[:, :, 2:] = relative.transpose(0, 2, 1)
    return forage, groups.reshape(len(cases), -1)
