"""The batches and summaries of the optimal-harvest analysis.

A case is one sensitivity, pattern and web. It gives a row for each regime and floor, and one for
each simulated baseline. The grid has a batch for each sensitivity, whose cases are the patterns.
The draw axis has a batch for each sensitivity and pattern, whose cases are the webs.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from forageflow.analyses.control.origin import paper_marks, stand_in_marks
from forageflow.analyses.control.settings import ControlSettings, DrawAxis
from forageflow.analyses.control.web_settings import WebPlan
from forageflow.analyses.dynamics_plan import dynamics_marks, versions, with_dynamics
from forageflow.analyses.shape import Batch, Plan, Scope, Summary
from forageflow.errors import InputError
from forageflow.models.control.axes import SENSITIVITIES, VARIABILITY
from forageflow.models.control.parameters import Parameters

_WEBS_IN_A_TASK = 5
_GRID_TABLES = (
    "optima",
    "baselines",
    "floor_costs",
    "rules",
    "closures",
    "paths",
    "checks",
    "claims",
)
_DRAW_TABLES = ("draws", "intervals", "ranks", "path_bands", "draw_checks")


def plan(settings: ControlSettings, scope: Scope) -> Plan:
    """List the work on the paper's model, on the study's web, or on both."""
    parts = [_paper_plan(settings, scope)] if settings.paper or settings.web is None else []
    parts += [_web_plan(settings.web, scope)] if settings.web else []
    summaries = [summary for part in parts for summary in part.summaries]
    if len(parts) == 2 and scope.dataset == "california_current":
        tables = ("control_optima", "control_floor_costs", "plan_optima")
        summaries.append(
            Summary("models", "web_agreement:table", ("plan_agreement",), reads=tables)
        )
    groups = {key: names for part in parts for key, names in part.groups.items()}
    batches = [batch for part in parts for batch in part.batches]
    return Plan(batches, summaries, groups, joins_groups=settings.web is not None)


def _web_plan(own: WebPlan, scope: Scope) -> Plan:
    if not scope.webs:
        raise InputError("control.web needs a food web. Add a `web` section to the config.")
    files, count = {"values": own.values}, min(own.draws, versions(scope))
    best, drawn = list[Batch](), list[Batch]()
    for case in own.cases():
        name = f"{case['sensitivity']} / {case['variability']}"
        batch = Batch(f"plan {name}", 1, case, 1, 1, "base", files, solver="web_solve")
        best.append(with_dynamics(batch, scope))
        if count > 1:
            batch = replace(batch, name=f"plan draws {name}", size=count, shard_size=5, web="draws")
            drawn.append(with_dynamics(batch, scope))
    marks = (*dynamics_marks(scope), *own.marks())
    summaries = [
        Summary(
            name, f"web_tables:{function}", tables, {}, tuple(b.name for b in used), marks=marks
        )
        for name, function, tables, used in (
            ("plans", "tables", ("plan_optima", "plan_paths"), best),
            ("plan_draws", "intervals", ("plan_intervals",), drawn),
        )
        if used
    ]
    groups = {"web.manage": own.manage, "web.protect": [own.protect] if own.protect else []}
    return Plan([*best, *drawn], summaries, groups | {"web.costs.margins": list(own.costs.margins)})


def _paper_plan(settings: ControlSettings, scope: Scope) -> Plan:
    """The draw axis needs both its settings and a study with web draws."""
    batches = [_grid_batch(settings, name) for name in settings.sensitivity_names]
    not_draws = [key for key in ControlSettings.model_fields if key != "draws"]
    summaries = [
        Summary(
            name="grid",
            function="tables:grid_tables",
            tables=tuple(f"control_{name}" for name in _GRID_TABLES),
            settings={"batches": _layouts(settings, batches), "published": _published(settings)},
            batches=tuple(batch.name for batch in batches),
            marks=paper_marks(settings, settings.variability_names) + settings.marks(*not_draws),
        )
    ]
    if settings.draws is None or scope.webs < 2:
        return Plan(batches, summaries)
    drawn = _draw_batches(settings, settings.draws, scope.webs)
    summaries.append(
        Summary(
            name="draws",
            function="draw_tables:draw_tables",
            tables=tuple(f"control_{name}" for name in _DRAW_TABLES),
            settings={"batches": _layouts(settings, drawn)},
            batches=tuple(batch.name for batch in drawn),
            marks=(
                *paper_marks(settings, settings.draws.variability or settings.variability_names),
                *stand_in_marks(settings.draws.groups),
                *settings.marks(),
            ),
        )
    )
    groups = {f"draws.groups.{species}": [name] for species, name in settings.draws.groups}
    return Plan([*batches, *drawn], summaries, groups)


def _job_settings(
    settings: ControlSettings,
    sensitivity: str,
    patterns: Sequence[str],
    regimes: Sequence[str],
    floors: Sequence[float],
) -> dict[str, Any]:
    return {
        "sensitivity": sensitivity,
        "parameters": settings.parameters_under(sensitivity).model_dump(mode="json"),
        "patterns": list(patterns),
        "cycles": [settings.pattern(name).model_dump(mode="json") for name in patterns],
        "regimes": list(regimes),
        "floors": sorted({0.0, *floors}),
        "intervals_per_year": settings.intervals_per_year,
    }


def _grid_batch(settings: ControlSettings, sensitivity: str) -> Batch:
    patterns = settings.variability_names
    job = _job_settings(settings, sensitivity, patterns, settings.regimes, settings.floors)
    job |= {"groups": None, "samples_per_year": 4}
    return Batch(f"grid {sensitivity}", len(patterns), job, settings.shard_size, task_size=1)


def _draw_batches(settings: ControlSettings, axis: DrawAxis, webs: int) -> list[Batch]:
    regimes = axis.regimes or settings.regimes
    return [
        Batch(
            name=f"draws {sensitivity} / {pattern}",
            size=min(axis.webs or webs, webs),
            settings=_job_settings(settings, sensitivity, [pattern], regimes, axis.floors)
            | {"groups": axis.groups.model_dump(), "samples_per_year": 2},
            shard_size=settings.shard_size,
            task_size=_WEBS_IN_A_TASK,
            web="draws",
        )
        for sensitivity in axis.sensitivities
        for pattern in axis.variability or settings.variability_names
    ]


def _layouts(settings: ControlSettings, batches: Sequence[Batch]) -> list[Mapping[str, Any]]:
    """Tell a summary which rows each batch should hold, and how to read its paths."""
    shared = ("sensitivity", "patterns", "regimes", "floors", "samples_per_year")
    return [
        {
            "name": batch.name,
            "size": batch.size,
            "horizon": batch.settings["parameters"]["horizon"],
            "window": settings.window(batch.settings["parameters"]["horizon"]),
            "start_up": _start_up(batch.settings["parameters"]),
            **{key: batch.settings[key] for key in shared},
        }
        for batch in batches
    ]


def _start_up(parameters: Mapping[str, Any]) -> float:
    """Return the years until natural deaths alone have taken 95% of the first forage fish."""
    return 3 / float(min(parameters[name]["natural_mortality"] for name in ("anchovy", "sardine")))


def _published(settings: ControlSettings) -> dict[str, list[str]]:
    """Name the sensitivities and patterns that are run and reported as the paper has them."""
    run = [name for name in SENSITIVITIES if name in settings.sensitivity_names]
    return {
        "sensitivities": [name for name in run if _is_published(settings, name)],
        "patterns": [name for name in VARIABILITY if settings.pattern(name) == VARIABILITY[name]],
    }


def _is_published(settings: ControlSettings, sensitivity: str) -> bool:
    ours = settings.parameters_under(sensitivity)
    usual_window = settings.window(ours.horizon) == ControlSettings().window(ours.horizon)
    return usual_window and ours == Parameters().changed(SENSITIVITIES[sensitivity])
