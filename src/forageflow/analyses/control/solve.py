"""Solving one scenario: every regime at every floor, and the simulated baselines."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pyarrow as pa

from forageflow.analyses.control.columns import DEFAULTS, NUMBERS, SERIES
from forageflow.analyses.inputs import Inputs
from forageflow.ensemble.store import vector_column
from forageflow.errors import ForageflowWarning, InputError, SolverError
from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.web import BalancedWeb
from forageflow.models.control.axes import BASELINES, Variability
from forageflow.models.control.integrator import Trajectory
from forageflow.models.control.optimize import HarvestProblem
from forageflow.models.control.outcomes import closures, optimum_outcomes, run_outcomes, thinned
from forageflow.models.control.parameters import Parameters
from forageflow.models.control.simulate import simulate
from forageflow.models.control.web_scaling import (
    LEAST_SHARE,
    Groups,
    diet_shares,
    scaled_parameters,
)
from forageflow.support.arrays import Floats

_CLOSURE = pa.struct(
    {"stock": pa.string(), "start": pa.float64(), "end": pa.float64(), "spans_trough": pa.bool_()}
)
_UNLIKE = 3
"""The factor between a web's diet share and the model's beyond which the user is told."""
_Row = tuple[dict[str, Any], Trajectory | None]


@dataclass(frozen=True)
class Context:
    """One batch's settings, parsed."""

    parameters: Parameters
    cycles: tuple[Variability, ...]
    groups: Groups | None
    settings: Mapping[str, Any]


def prepare(settings: Mapping[str, Any], inputs: Inputs) -> Context:
    """Parse a batch's settings, and find its species in the web."""
    parameters = Parameters.checked(settings["parameters"], "control.parameters")
    names = settings["groups"]
    return Context(
        parameters=parameters,
        cycles=tuple(Variability(**cycles) for cycles in settings["cycles"]),
        groups=_find_groups(names, inputs.web, parameters) if names else None,
        settings=dict(settings),
    )


def _find_groups(names: Mapping[str, str], web: BalancedWeb, parameters: Parameters) -> Groups:
    groups = Groups(**{species: web.index(name) for species, name in names.items()})
    if len(set(groups)) < len(groups) or not web.is_living[list(groups)].all():
        raise InputError("control.draws.groups must name four different living groups.")
    for (predator, prey), share in diet_shares(web, groups).items():
        key = f"{predator}_diet_share"
        modelled = getattr(getattr(parameters, prey), key)
        if share < LEAST_SHARE:
            effect = "That link is too weak to scale by, so every draw keeps the model's share."
        elif not share / _UNLIKE <= modelled <= share * _UNLIKE:
            effect = "Draws vary the model's share, and do not replace it."
        else:
            continue
        warnings.warn(
            f"{names[prey]} is {100 * share:.2g}% of the diet of {names[predator]} in this web, "
            f"and control.parameters.{prey}.{key} is {modelled:.0%}. {effect}",
            ForageflowWarning,
            stacklevel=1,
        )
    return groups


def solve(context: Context, cases: range, draws: WebDraws | None) -> pa.Table:
    """Solve cases that are recruitment patterns or, given `draws`, food webs."""
    rows: list[_Row] = []
    for position, case in enumerate(cases):
        pattern, parameters = case, context.parameters
        labels: dict[str, Any] = {"case": case, "sensitivity": context.settings["sensitivity"]}
        if draws is not None and context.groups is not None:
            web = draws.web(position)
            parameters, capped = scaled_parameters(parameters, draws.base, web, context.groups)
            pattern = 0
            labels |= {"web": int(draws.ids[position]), "diet_capped": capped}
        labels["variability"] = context.settings["patterns"][pattern]
        solved = _scenario(context, parameters, context.cycles[pattern])
        rows += [(labels | outcomes, run) for outcomes, run in solved]
    return _table(rows, context.parameters.horizon * context.settings["samples_per_year"])


@lru_cache(maxsize=32)
def _guide(regime: str, cycles: Variability, parameters: Parameters, mesh: int) -> HarvestProblem:
    """Return the base web's problem, whose answers are kept as starts for all its draws."""
    return HarvestProblem(regime, cycles, parameters, intervals_per_year=mesh)


def _scenario(context: Context, parameters: Parameters, cycles: Variability) -> Iterator[_Row]:
    mesh = context.settings["intervals_per_year"]
    for regime in context.settings["regimes"]:
        guide = _guide(regime, cycles, context.parameters, mesh) if context.groups else None
        problem = HarvestProblem(regime, cycles, parameters, guide=guide, intervals_per_year=mesh)
        for psi in context.settings["floors"]:
            outcomes = optimum_outcomes(problem, psi)
            yield {"regime": regime, "psi": psi, **outcomes}, problem.solve(psi).trajectory
    for name, policy in BASELINES.items():
        labels = {"regime": name, "psi": 0.0}
        try:
            run = simulate(parameters, cycles, policy)
        except SolverError as error:
            yield labels | {"status": "failed", "reason": str(error)}, None
        else:
            yield labels | {"status": "ok"} | run_outcomes(run), run


def _path(run: Trajectory | None, steps: int) -> Floats:
    if run is None:
        return np.full((steps + 1) * len(SERIES), np.nan)
    series = np.column_stack([run.biomass, run.pelicans, run.fishing_mortality])
    return thinned(series, steps).ravel()


def _table(rows: list[_Row], steps: int) -> pa.Table:
    blank = dict.fromkeys(NUMBERS, np.nan) | DEFAULTS
    table = pa.Table.from_pylist([dict(sorted((blank | row).items())) for row, _ in rows])
    stretches = [closures(run) if run else [] for _, run in rows]
    table = table.append_column("closures", pa.array(stretches, pa.list_(_CLOSURE)))
    return table.append_column("path", vector_column([_path(run, steps) for _, run in rows]))
