"""One batch of price-free terms for the webs, and one summary that prices them."""

from forageflow.analyses.critical_value.settings import BATCH, CriticalValueSettings
from forageflow.analyses.shape import Batch, Plan, Scope, Summary
from forageflow.errors import InputError
from forageflow.support.names import name_key

TABLES = (
    "critical_value",
    "critical_value_grid",
    "critical_value_predators",
    "critical_value_comparison",
    "critical_value_claims",
)
_TASK_SIZE = 2000
_PUBLISHED_CLASSES = "Predator_value.csv"
"""Dowd et al. (2022) classify the predators of mesopelagic fish, and no others."""


def plan(settings: CriticalValueSettings, scope: Scope) -> Plan:
    """List the work. Only the target is among the batch's settings."""
    if not scope.webs:
        raise InputError("critical_value needs a food web. Add a `web` section to the config.")
    published = (
        scope.dataset == "california_current" and name_key(settings.target) == "mesopelagics"
    )
    files = {"predators": settings.predators} if settings.predators else {}
    if published and _PUBLISHED_CLASSES in scope.published:
        files["classes"] = scope.published[_PUBLISHED_CLASSES]
    given = settings.model_dump(
        mode="json", exclude={"predators", "shard_size", "assumed", "calibrated"}
    )
    given["as_published"] = (
        published and settings.has_defaults("price", "mortality", "predators") and bool(files)
    )
    marks = settings.marks(
        "target", "price", "predators", "mortality", "mortalities", "costs", "willingness_to_pay"
    )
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
