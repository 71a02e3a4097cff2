"""Solving cases of either method. Each gives one vector: by forage group, then by living group."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from forageflow.analyses.agreement.ladder import Ladder, Runner
from forageflow.analyses.dynamics import feeding_of, read_dynamics
from forageflow.analyses.dynamics_settings import Dynamics
from forageflow.analyses.inputs import Inputs
from forageflow.analyses.tradeoffs.draws import SINGULAR, block_size, case_exponents
from forageflow.analyses.tradeoffs.roles import roles
from forageflow.ensemble.cases import vector_rows
from forageflow.foodweb.draws import WebDraws
from forageflow.models.equilibrium.budgets import budgets
from forageflow.models.equilibrium.responses import responses
from forageflow.support.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """For each group: its elasticity, then its response to depletion."""

    seed: int
    shapes: Mapping[str, Sequence[float]]
    targets: Sequence[Sequence[int]]

    def solve(self, cases: range, draws: WebDraws) -> tuple[Floats, Sequence[str]]:
        """Use the exponents that the trade-off analysis gives to the same cases."""
        step, blocks = block_size(budgets(draws.take([0])).network), []
        for start in range(0, len(cases), step):
            webs = budgets(draws.take(range(len(cases))[start : start + step]))
            drawn = case_exponents(
                self.seed, webs.network, self.shapes, cases[start : start + step]
            )
            found = [responses(webs, drawn, members) for members in self.targets]
            blocks.append(
                np.hstack([np.dstack([r.elasticity, r.depletion_response]) for r in found])
            )
        values = np.concatenate(blocks)
        return values, ["" if np.isfinite(row[:, 1]).all() else SINGULAR for row in values]


@dataclass(frozen=True, eq=False)
class Ecosim:
    """For each group: its elasticity, then at each level its final and its earlier response."""

    runner: Runner
    unit_rates: Sequence[tuple[Sequence[int], float]]
    """For each forage stock: the positions of its groups in the web, and its unit of fishing."""
    levels: Floats
    living: Ints

    def solve(self, cases: range, draws: WebDraws) -> tuple[Floats, Sequence[str]]:
        """Deplete each forage group in turn."""
        ladder, blocks = Ladder(self.runner, cases, draws), []
        for stock, unit in self.unit_rates:
            found, elasticity = ladder.responses(stock, unit, self.levels)
            measures = np.hstack(
                [elasticity[:, None], found.reshape(len(cases), -1, found.shape[-1])]
            )
            blocks.append(measures[:, :, self.living].transpose(0, 2, 1))
        return np.hstack(blocks), ladder.failures


def prepare(settings: Mapping[str, Any], inputs: Inputs) -> Equilibrium | Ecosim:
    """Find the forage groups, and for Ecosim the fishing rates that suit each."""
    web = inputs.web
    cast = roles(web, {**settings, "aggregate": False})
    targets = list(cast.targets.values())
    if "functional_response" in settings:
        return Equilibrium(inputs.seed, settings["functional_response"], targets)
    dynamics = Dynamics.model_validate(settings["feeding"])
    feeding = feeding_of(dynamics, inputs.files.get("vulnerabilities"), web)
    runner = Runner(read_dynamics(settings, inputs, feeding), settings["years"])
    stocks = {name: tuple(cast.in_web(members)) for name, members in cast.targets.items()}
    units = [(stock, runner.unit_rate(web, name, stock)) for name, stock in stocks.items()]
    return Ecosim(runner, units, np.array(settings["depletions"], float), cast.network.in_web)


def solve(context: Equilibrium | Ecosim, cases: range, draws: WebDraws | None) -> pa.Table:
    """Return a row for each case."""
    assert draws is not None
    values, reasons = context.solve(cases, draws)
    return vector_rows(cases, draws.ids, reasons, {"responses": values})
