"""The batches and summaries of the trade-off analysis."""

from collections.abc import Mapping, Sequence
from math import isclose
from typing import Any

from forageflow.analyses.shape import Batch, Needs, Plan, Scope, Summary
from forageflow.analyses.tradeoffs.settings import (
    BASE,
    RANKED_DRAWS,
    WEB_INPUTS,
    FunctionalResponse,
    TradeoffsSettings,
)
from forageflow.errors import InputError

_NEEDS = Needs(memory_mb=2000, minutes=10)
_TASK_SIZE = 500
_PAPER_WEBS, _COMPARABLE_DRAWS = 500, 2_000


def plan(settings: TradeoffsSettings, scope: Scope) -> Plan:
    """List one batch for each set of functional-response shapes, and the summaries."""
    if not scope.webs:
        raise InputError("tradeoffs needs a food web. Add a `web` section to the config.")
    given = settings.model_dump(mode="json")
    fished = {key: given[key] for key in ("forage", "aggregate")}
    reported = fished | {key: given[key] for key in ("guilds", "max_response")}
    shapes = {BASE: given["functional_response"]}
    others = {n: f"sensitivity {n}" for n, each in sorted(given["sensitivities"].items()) if each}
    for name, batch in others.items():
        changed = {key: value for key, value in given["sensitivities"][name].items() if value}
        shapes[batch] = shapes[BASE] | changed
    batches = [
        _batch(name, settings.draws, fished | {"functional_response": shape}, settings)
        for name, shape in shapes.items()
    ]
    marks = settings.marks("forage", "guilds", "functional_response", "max_response")
    summaries = _main_summaries(settings, scope, reported, marks)
    if others:
        summaries += _sensitivity_summaries(settings, others, shapes, reported, marks)
    if settings.rank_inputs:
        webs = min(scope.webs, settings.draws, RANKED_DRAWS)
        if webs > 1:
            batches.append(_batch(WEB_INPUTS, webs, {"record": WEB_INPUTS}, settings))
        summaries.append(
            Summary(
                "uncertainty",
                "uncertainty:uncertainty",
                ("tradeoffs_inputs", "tradeoffs_explained"),
                reported | {"functional_response": shapes[BASE]},
                batches=(BASE, WEB_INPUTS) if webs > 1 else (BASE,),
                web=True,
                marks=marks,
            )
        )
    groups = {"forage": settings.forage}
    groups |= {f"guilds.{name}": members for name, members in settings.guilds.items()}
    groups |= {f"fleets.{name}": members for name, members in settings.fleets.items()}
    return Plan(batches, summaries, groups, needs=_NEEDS)


def _batch(name: str, size: int, given: Mapping[str, Any], settings: TradeoffsSettings) -> Batch:
    return Batch(name, size, given, settings.shard_size, _TASK_SIZE, web="draws")


def _sensitivity_summaries(
    settings: TradeoffsSettings,
    others: dict[str, str],
    shapes: Mapping[str, Mapping[str, Sequence[float]]],
    reported: dict[str, Any],
    marks: tuple[str, ...],
) -> list[Summary]:
    moving = [
        name
        for name, batch in others.items()
        if not all(
            isclose(a / b, shapes[BASE][key][0] / shapes[BASE][key][1])
            for key, (a, b) in shapes[batch].items()
        )
    ]
    marks += settings.marks("sensitivities")
    return [
        Summary(
            "sensitivities",
            "sensitivities:sensitivities",
            ("tradeoffs_sensitivities",),
            reported | {"batches": others, "moving": moving},
            batches=tuple(others.values()),
            reads=("elasticities", "tradeoffs_responses"),
            web=True,
            marks=marks,
        ),
        Summary(
            "sensitivity_values",
            "values:sensitivity_values",
            ("tradeoffs_sensitivity_pep", "tradeoffs_sensitivity_revenue"),
            reported | {"batches": others, "fleets": settings.fleets},
            batches=tuple(others.values()),
            web=True,
            files={"values": settings.values} if settings.values else {},
            marks=marks + settings.marks("values", "fleets"),
        ),
    ]


def _main_summaries(
    settings: TradeoffsSettings, scope: Scope, reported: dict[str, Any], marks: tuple[str, ...]
) -> list[Summary]:
    read_by_values = ("elasticities", "tradeoffs_responses", "tradeoffs_forage")
    as_published = (
        scope.dataset == "california_current"
        and scope.webs >= _PAPER_WEBS
        and settings.draws >= _COMPARABLE_DRAWS
        and settings.functional_response == FunctionalResponse()
        and settings.max_response == 1
    )
    return [
        Summary(
            "responses",
            "tables:responses",
            (*read_by_values, "tradeoffs_directions"),
            reported,
            batches=(BASE,),
            web=True,
            marks=marks,
        ),
        Summary(
            "values",
            "values:values",
            ("pep", "tradeoffs_revenue", "tradeoffs_claims"),
            reported | {"fleets": settings.fleets, "as_published": as_published},
            batches=(BASE,),
            reads=read_by_values,
            web=True,
            files={"values": settings.values} if settings.values else {},
            marks=settings.marks("values", "fleets"),
        ),
    ]
