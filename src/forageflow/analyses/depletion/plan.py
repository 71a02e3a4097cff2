"""One batch for the base web, one for each target on the draws, and the summaries."""

from pathlib import Path

from forageflow.analyses.depletion.settings import DepletionSettings
from forageflow.analyses.dowd_study import TARGET, published_files
from forageflow.analyses.dynamics_plan import (
    FIT,
    dynamics_marks,
    has_own_dynamics,
    versions,
    with_dynamics,
)
from forageflow.analyses.dynamics_settings import Dynamics
from forageflow.analyses.shape import ONE_WEB, Batch, Plan, Scope, Summary
from forageflow.errors import InputError

BASE = "base web"
TASK_SIZE = 240
TABLES = tuple(
    f"depletion_{name}"
    for name in ("changes", "trajectories", "scenarios", "pools", "classes", "predators", "claims")
)
_ON_SOME_ROWS = ("assessment_error", "quota_first_year", "predators")
_FEEDING = ("vulnerability", "vulnerabilities", "handling")


def batch_name(target: str) -> str:
    """Name the batch that fishes `target` on the draws."""
    return f"draws of {target}"


def _classes(settings: DepletionSettings, scope: Scope) -> tuple[dict[str, Path], list[str], str]:
    """Find the tables that class predators, their marks, and the target that they are for."""
    files = published_files(scope, "classes") if scope.dataset == "california_current" else {}
    valued = scope.sections.get("critical_value")
    if settings.predators:
        return files | {"predators": settings.predators}, list(settings.marks("predators")), ""
    if valued and valued.predators:
        marks = list(valued.marks("predators"))
        return files | {"predators": valued.predators}, marks, valued.target
    return files, [], TARGET if files else ""


def feeding_marks(settings: DepletionSettings, scope: Scope) -> tuple[str, ...]:
    """Word what the runs' dynamics rest on. Refuse two sources of vulnerabilities."""
    if not has_own_dynamics(scope):
        return settings.marks(*_FEEDING) + dynamics_marks(scope)[1:]
    if not settings.has_defaults(*_FEEDING):
        raise InputError(
            "`depletion` sets its own feeding, but the study's dynamics come from `fit` or `web`. "
            "Remove that from `depletion`, and give any table as `web.vulnerabilities`."
        )
    return dynamics_marks(scope)


def plan(settings: DepletionSettings, scope: Scope) -> Plan:
    """List the work. On the base web, a case is one series of assessment errors."""
    shared = settings.model_dump(mode="json", include={*Dynamics.model_fields, "trajectory_draws"})
    shared |= {"harvest_rates": sorted(settings.harvest_rates), "rules": sorted(settings.rules)}
    files = {"vulnerabilities": settings.vulnerabilities} if settings.vulnerabilities else {}
    random = "quota" in settings.rules and settings.assessment_error > 0
    count = versions(scope)
    webs = min(settings.draws or count, count) if count > 1 else 0
    batches = [
        Batch(
            name=BASE,
            size=settings.assessment_draws if random else 1,
            settings={**shared, "targets": sorted(settings.targets)},
            shard_size=settings.shard_size,
            task_size=max(TASK_SIZE // len(settings.targets) // 8, 1) * 8,
            web="base",
            files=files,
        )
    ]
    batches += [
        Batch(
            name=batch_name(target),
            size=webs,
            settings={**shared, "targets": [target]},
            shard_size=settings.shard_size,
            task_size=TASK_SIZE,
            web="draws",
            files=files,
        )
        for target in settings.targets
        if webs
    ]
    batches = [with_dynamics(batch, scope) for batch in batches]
    as_published = not (files or scope.ecosim or FIT in scope.sections) and settings.has_defaults(
        *Dynamics.model_fields.keys() - {"tolerance"}
    )
    classes, class_marks, written_for = _classes(settings, scope)
    summary = Summary(
        name="tables",
        function="tables:tables",
        tables=TABLES,
        settings={
            **shared,
            "targets": list(settings.targets),
            "large_change": settings.large_change,
            "drifts": bool({"scenario", "has_series"} & scope.ecosim.keys()),
            "quota_marks": list(settings.marks("assessment_error", "quota_first_year")),
            "class_marks": class_marks,
            "classes_written_for": written_for,
            "as_published": as_published and scope.dataset == "california_current",
        },
        batches=tuple(batch.name for batch in batches),
        web=True,
        files=classes,
        marks=feeding_marks(settings, scope)
        + settings.marks(where=lambda key: key not in (*_ON_SOME_ROWS, *_FEEDING))
        + (() if webs else (ONE_WEB,)),
    )
    return Plan(batches, [summary], groups={"targets": settings.targets})
