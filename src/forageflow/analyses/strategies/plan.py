"""For each trial: the twin runs, then a batch for each rule and each family, and any best plans."""

from dataclasses import replace

from forageflow.analyses.dynamics_plan import dynamics_marks, versions, with_dynamics
from forageflow.analyses.shape import Batch, Needs, Plan, Scope, Summary
from forageflow.analyses.strategies.settings import StrategiesSettings
from forageflow.analyses.strategies.trials import rule_sets, trials
from forageflow.errors import InputError

TABLES = (
    *("strategies", "strategy_frontier", "strategy_choices", "strategy_paths", "strategy_stocks"),
)
TWIN, PLAN = "twin", "plan"
_TASK = 100


def plan(settings: StrategiesSettings, scope: Scope) -> Plan:
    """List the work."""
    if not scope.webs:
        raise InputError("strategies needs a food web. Add a `web` section to the config.")
    prices = {"values": settings.values} if settings.values else {}
    batches: dict[str, Batch] = {}
    for trial in trials(settings):
        twin = Batch(trial.twin, settings.runs, trial.world, settings.shard_size, _TASK, "draws")
        batches[twin.name] = with_dynamics(twin, scope, best=True)
        own, parts = trial.world | trial.scoring, []
        for part, rules in rule_sets(settings).items():
            used = {rule.split(",")[0].strip() for rule in rules} & settings.functions.keys()
            files = prices | {f"function {name}": settings.functions[name] for name in used}
            given = own | {"rules": list(rules)}
            parts.append(replace(twin, name=trial.batch(part), settings=given, files=files))
        if settings.plan_runs:
            given = trial.world | {"costs": trial.scoring["costs"]}
            name = trial.batch(PLAN)
            parts.append(Batch(name, settings.plan_runs, given, 1, 1, "draws", prices))
        for batch in (with_dynamics(each, scope) for each in parts):
            after = {**batch.after, TWIN: ("strategies", twin.name)}
            batches[batch.name] = replace(batch, after=after)
    unused = {"functions", "shard_size", "values", "assumed", "calibrated"}
    summary = Summary(
        "rules",
        "tables:tables",
        TABLES,
        settings.model_dump(exclude=unused) | {"versions": versions(scope)},
        tuple(batches),
        web=True,
        files=prices,
        marks=(*dynamics_marks(scope), *settings.loop_marks()),
    )
    groups = {
        "forage": settings.forage,
        "risk.predators": settings.risk.predators,
        "costs.margins": list(settings.costs.margins),
    }
    return Plan(list(batches.values()), [summary], groups, Needs(2000, 60), joins_groups=True)
