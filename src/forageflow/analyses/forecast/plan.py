"""One batch for each scenario of each fishery, and one summary."""

from forageflow.analyses.forecast.cells import FISHERIES
from forageflow.analyses.forecast.scenarios import scenarios
from forageflow.analyses.forecast.settings import ForecastSettings
from forageflow.analyses.shape import Batch, Needs, Plan, Scope, Summary
from forageflow.models.forecast.parameters import errors_in_a_path

_BYTES_AN_ERROR = 32
"""Training and fresh paths each keep a normal draw and its error, besides shocks and forecasts."""


def plan(settings: ForecastSettings, scope: Scope) -> Plan:
    """List the work. A batch holds its own scenario alone, so a new one reruns no other."""
    cases = list(scenarios(settings))
    batches = [
        Batch(
            name=scenario.batch,
            size=scenario.size,
            settings=scenario.model_dump(mode="json"),
            shard_size=settings.shard_size,
            task_size=2,
        )
        for scenario in cases
    ]
    fisheries = [name for name in FISHERIES if getattr(settings, name)]
    summary = Summary(
        name="tables",
        function="tables:tables",
        tables=tuple(f"forecast_{name}" for name in (*fisheries, "checks", "claims")),
        settings=settings.model_dump(mode="json", exclude={"shard_size"}),
        batches=tuple(batch.name for batch in batches),
    )
    errors = max(errors_in_a_path(s, settings.horizon) for case in cases for s in case.stocks)
    memory = 1000 + _BYTES_AN_ERROR * errors * settings.samples // 10**6
    return Plan(batches, [summary], needs=Needs(memory_mb=max(memory, Needs().memory_mb)))
