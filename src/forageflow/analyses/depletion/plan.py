"""One batch for the base web, one for each target on the draws, and the summaries."""

from forageflow.analyses.depletion.settings import DepletionSettings
from forageflow.analyses.dynamics_settings import Dynamics
from forageflow.analyses.shape import ONE_WEB, Batch, Plan, Scope, Summary

BASE = "base web"
TASK_SIZE = 240
TABLES = tuple(f"depletion_{name}" for name in ("changes", "trajectories", "scenarios", "claims"))


def batch_name(target: str) -> str:
    """Name the batch that fishes `target` on the draws."""
    return f"draws of {target}"


def plan(settings: DepletionSettings, scope: Scope) -> Plan:
    """List the work. On the base web, a case is one series of assessment errors."""
    shared = settings.model_dump(mode="json", include={*Dynamics.model_fields, "trajectory_draws"})
    shared |= {"harvest_rates": sorted(settings.harvest_rates), "rules": sorted(settings.rules)}
    files = {"vulnerabilities": settings.vulnerabilities} if settings.vulnerabilities else {}
    random = "quota" in settings.rules and settings.assessment_error > 0
    webs = min(settings.draws or scope.webs, scope.webs) if scope.webs > 1 else 0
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
    as_published = not files and settings.has_defaults(
        *Dynamics.model_fields.keys() - {"tolerance"}
    )
    summary = Summary(
        name="tables",
        function="tables:tables",
        tables=TABLES,
        settings={
            **shared,
            "targets": list(settings.targets),
            "large_change": settings.large_change,
            "as_published": as_published and scope.dataset == "california_current",
        },
        batches=tuple(batch.name for batch in batches),
        web=True,
        marks=settings.marks() + (() if webs else (ONE_WEB,)),
    )
    return Plan(batches, [summary], groups={"targets": settings.targets})
