"""A batch of draws for each stock, a map for each named predator, and their summary."""

from forageflow.analyses.dynamics_plan import dynamics_marks, versions, with_dynamics
from forageflow.analyses.reference_points.settings import ReferencePointsSettings
from forageflow.analyses.shape import Batch, Needs, Plan, Scope, Summary
from forageflow.errors import InputError

TABLES = ("advice", "reference_points", "reference_curves", "reference_effects", "key_species")
WEB = "food_web"
MAP, CLAIMS = "reference_map", "reference_points_claims"
_TASK = 8


def map_batch(stock: str) -> str:
    """Name the batch of a stock's maps."""
    return f"maps of {stock}"


def plan(settings: ReferencePointsSettings, scope: Scope) -> Plan:
    """List the work."""
    if not scope.webs:
        raise InputError("reference_points needs a food web. Add a `web` section to the config.")
    shared = settings.model_dump(include={"predators", "impact", "weights", "years"})
    size, names = min(settings.draws, versions(scope)), [each.name for each in settings.predators]
    marks = (*dynamics_marks(scope), *settings.marks())
    batches = [
        Batch(stock, size, shared | {"forage": [stock]}, settings.shard_size, _TASK, web="draws")
        for stock in settings.forage
    ]
    given = shared | {"forage": settings.forage}
    summaries = [
        Summary(
            "points", "tables:tables", TABLES, given, tuple(settings.forage), web=True, marks=marks
        )
    ]
    drawn = {"forage": settings.forage}
    summaries.append(Summary("web", "web_table:table", (WEB,), drawn, web=True))
    if names:
        own = {"mapped": list(dict.fromkeys(names)), "years": settings.years}
        maps = tuple(map(map_batch, settings.forage))
        batches += [
            Batch(name, 1, own | {"forage": [stock]}, 1, 1, web="base")
            for name, stock in zip(maps, settings.forage, strict=True)
        ]
        summaries.append(Summary("maps", "maps:table", (MAP,), {}, maps, marks=marks))
    if scope.dataset == "nwacs_mice":
        summaries.append(Summary("claims", "claims:claims", (CLAIMS,), given, reads=TABLES[1:2]))
    batches = [with_dynamics(batch, scope, best=True) for batch in batches]
    groups = {"forage": settings.forage, "predators": names}
    return Plan(batches, summaries, groups, Needs(1500, 30), joins_groups=True)
