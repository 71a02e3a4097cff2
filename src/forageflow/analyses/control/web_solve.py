"""Solving every regime and floor on one version of the study's web."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.dynamics import StudyDynamics, read_dynamics
from forageflow.analyses.earnings import read_prices
from forageflow.analyses.inputs import Inputs
from forageflow.errors import InputError
from forageflow.foodweb.draws import WebDraws
from forageflow.models.ecosim.projection import Projection
from forageflow.models.ecosim.stock import Stock
from forageflow.models.strategies.best_plan import OPTIMAL, Outcome, Planner
from forageflow.models.strategies.fishery import Fishery
from forageflow.models.strategies.luck import cycle_factors
from forageflow.models.strategies.parameters import Costs
from forageflow.models.strategies.profit import Profit


@dataclass(frozen=True, eq=False)
class Context:
    """What all cases of a batch share."""

    dynamics: StudyDynamics
    base: WebDraws
    settings: Mapping[str, Any]
    prices: Mapping[str, float]


def _measures(found: Outcome, free: Outcome, today: Outcome, closed: Outcome) -> dict[str, Any]:
    years, usable = found.predator.sum(), found.status == OPTIMAL
    loss = (free.npv - found.npv) / abs(free.npv or np.nan)
    gain = years / free.predator.sum() - 1
    own = {
        "npv": found.npv,
        "npv_gain": found.npv - today.npv,
        "predator_final": found.predator[-1],
        "predator_minimum": found.predator.min(),
        "predator_years": years,
        "npv_loss": loss,
        "predator_years_gain": gain,
        "elasticity": loss / gain if gain > 1e-9 else np.nan,
    }
    return {key: value if usable else np.nan for key, value in own.items()} | {
        "predator_floor": found.floor if np.isfinite(found.floor) else 0 * closed.predator[-1],
        "floor_from": found.floor_from,
        "npv_present": today.npv,
        "predator_present": today.predator[-1],
        "predator_closed": closed.predator[-1],
        "status": found.status,
        "reason": found.reason,
    }


def plans(
    projection: Projection, settings: Mapping[str, Any], prices: Mapping[str, float]
) -> pd.DataFrame:
    """Give a row for each regime and floor on a projection's first draw, with its paths."""
    fishery, horizon = Fishery(projection, settings["manage"]), settings["horizon"]
    predator = Stock(projection, settings["protect"]) if settings["protect"] else None
    if predator and np.intersect1d(predator.groups, fishery.groups).size:
        raise InputError(f"{predator.name!r} cannot be both protected and managed.")
    factors = np.ones((len(fishery.stocks), horizon + settings["tail"]))
    for k in range(min(len(factors), 2)):
        factors[k] = cycle_factors(settings["variability"], k, factors.shape[1])
    profit = Profit(fishery, prices, Costs(**settings["costs"]))
    planner = Planner(fishery, 0, factors, profit, horizon, settings["knot_years"], predator)
    today, rows, solved = planner.outcome(planner.today), [], dict[frozenset[int], Outcome]()
    labels = {key: settings[key] for key in ("sensitivity", "variability")}
    labels |= {"predator": predator.name if predator else ""}
    for regime in settings["regimes"]:
        # A plan for fewer stocks is a plan for these too, so managing more can never earn less.
        starts = [each for own, each in solved.items() if own <= set(regime)]
        free = solved[frozenset(regime)] = planner.best(regime, starts)
        name, closed = "+".join(fishery.stocks[k].name for k in regime), planner.closed(regime)
        for psi in settings["floors"]:
            found = planner.floored(regime, free, psi) if psi else free
            paths = np.column_stack(
                [found.fishing[:horizon], found.biomass[:horizon], found.predator]
            )
            row = (
                labels | {"regime": name, "psi": float(psi)} | _measures(found, free, today, closed)
            )
            rows.append(
                row | {"paths": paths.T.ravel(), "stocks": [s.name for s in fishery.stocks]}
            )
    return pd.DataFrame(rows)


def prepare(settings: Mapping[str, Any], inputs: Inputs) -> Context:
    """Read the dynamics and the prices."""
    prices = read_prices(inputs.files["values"], inputs.web, settings["manage"])
    return Context(read_dynamics(settings, inputs), WebDraws.of(inputs.web), settings, prices)


def solve(context: Context, cases: range, draws: WebDraws | None) -> pd.DataFrame:
    """Solve the base web, or draws."""
    parts = []
    for row, case in enumerate(cases):
        if draws is None:
            projection = context.dynamics.of_base(context.base)
        else:
            projection = context.dynamics.of_draws(cases[row : row + 1], draws.take([row]))
        parts.append(plans(projection, context.settings, context.prices).assign(case=case))
    return pd.concat(parts, ignore_index=True)
