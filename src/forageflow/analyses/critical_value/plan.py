"""One batch of price-free terms for the webs, and one summary that prices them."""

from forageflow.analyses.critical_value.borrowed import borrowed_marks
from forageflow.analyses.critical_value.settings import BATCH, CriticalValueSettings
from forageflow.analyses.dowd_study import is_papers_target, published_files
from forageflow.analyses.shape import Batch, Plan, Scope, Summary
from forageflow.errors import InputError

TABLES = (
    "critical_value",
    "critical_value_grid",
    "critical_value_predators",
    "critical_value_comparison",
    "critical_value_ranges",
    "critical_value_claims",
)
_TASK_SIZE = 2000


def plan(settings: CriticalValueSettings, scope: Scope) -> Plan:
    """List the work. Only the target is among the batch's settings."""
    if not scope.webs:
        raise InputError("critical_value needs a food web. Add a `web` section to the config.")
    published = is_papers_target(settings.target, scope)
    files = {"predators": settings.predators} if settings.predators else {}
    if published:
        unpriced = not files and settings.commercial_term is None
        files |= published_files(scope, "classes", *["prices"] * unpriced)
    given = settings.model_dump(
        mode="json", exclude={"predators", "shard_size", "assumed", "calibrated"}
    )
    given["as_published"] = (
        published and settings.has_defaults("price", "mortality", "predators") and bool(files)
    )
    marks = settings.marks(
        "target", "price", "predators", "mortality", "mortalities", "costs", "willingness_to_pay"
    )
    if not published:
        marks += tuple(borrowed_marks(settings))
    if settings.commercial_term is not None:
        marks += settings.marks("commercial_term")
        if not settings.calibrated.get("commercial_term"):
            marks += ("calibrated: the commercial term, in place of predators' prices",)
    batch = Batch(
        BATCH, scope.webs, {"target": settings.target}, settings.shard_size, _TASK_SIZE, "draws"
    )
    summary = Summary(
        "values", "tables:tables", TABLES, given, (BATCH,), web=True, files=files, marks=marks
    )
    return Plan([batch], [summary], {"target": [settings.target]})
