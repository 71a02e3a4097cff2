"""One batch for each method, on the same webs, and the summary that compares them."""

from dataclasses import replace
from math import ceil
from typing import Any

from forageflow.analyses.agreement.settings import ECOSIM, EQUILIBRIUM, AgreementSettings
from forageflow.analyses.depletion.plan import feeding_marks
from forageflow.analyses.depletion.settings import DepletionSettings
from forageflow.analyses.dynamics_plan import versions, with_dynamics
from forageflow.analyses.shape import Batch, Needs, Plan, Scope, Summary
from forageflow.analyses.tradeoffs.settings import TradeoffsSettings
from forageflow.errors import InputError

_NEEDS = Needs(memory_mb=1500, minutes=20)
TABLES = ("agreement", "agreement_depletion", "agreement_quantiles")
_SHARED = ("forage", "guilds", "functional_response")
_ECOSIM_TASK, _EQUILIBRIUM_TASK = 128, 500
_DRAWS_A_WEB = 50
"""A shard of the equilibrium model holds this many times the cases of one of Ecosim."""


def plan(settings: AgreementSettings, scope: Scope) -> Plan:
    """List the work. Case k of either batch is on web k, and the webs repeat once they run out."""
    if not scope.webs:
        raise InputError("agreement needs a food web. Add a `web` section to the config.")
    shared, marks = _from_tradeoffs(settings, scope)
    depletion = scope.sections.get("depletion") or DepletionSettings.model_validate(
        {"targets": shared["forage"][:1]}
    )
    marks += feeding_marks(depletion, scope) + settings.marks()
    webs = min(settings.webs, versions(scope))
    draws = webs * ceil(settings.draws / webs) if webs == versions(scope) else webs
    levels = {"forage": shared["forage"], "depletions": sorted(settings.depletions)}
    feeding = depletion.model_dump(include={"vulnerability", "handling"})
    batches = [
        Batch(
            ECOSIM,
            webs,
            levels | {"feeding": feeding, "years": settings.years},
            settings.shard_size,
            _ECOSIM_TASK,
            web="draws",
            files={"vulnerabilities": depletion.vulnerabilities}
            if depletion.vulnerabilities
            else {},
        ),
        Batch(
            EQUILIBRIUM,
            draws,
            {key: shared[key] for key in ("forage", "functional_response")},
            settings.shard_size * _DRAWS_A_WEB,
            _EQUILIBRIUM_TASK,
            web="draws",
        ),
    ]
    batches[0] = with_dynamics(batches[0], scope, best=True)
    batches[1] = replace(batches[1], cycle=batches[0].cycle)
    judged = settings.model_dump(include={"tolerance", "negligible"})
    summary = Summary(
        "comparison",
        "tables:tables",
        TABLES,
        levels | judged | {"guilds": shared["guilds"]},
        batches=(ECOSIM, EQUILIBRIUM),
        web=True,
        marks=marks,
    )
    groups = {f"guilds.{name}": members for name, members in (settings.guilds or {}).items()}
    return Plan(batches, [summary], groups | {"forage": settings.forage or []}, needs=_NEEDS)


def _from_tradeoffs(
    settings: AgreementSettings, scope: Scope
) -> tuple[dict[str, Any], tuple[str, ...]]:
    """Fill in what the section leaves out, and return the marks that come with it."""
    tradeoffs = scope.sections.get("tradeoffs")
    if tradeoffs is None:
        if settings.forage is None:
            raise InputError("agreement needs `forage`, or a `tradeoffs` section to take it from.")
        tradeoffs = TradeoffsSettings.model_validate({"forage": settings.forage})
    own = settings.model_dump(mode="json", include=set(_SHARED), exclude_none=True)
    taken = [key for key in _SHARED if key not in own]
    marks = tradeoffs.marks(*taken) if taken else ()
    return tradeoffs.model_dump(mode="json", include=set(taken)) | own, marks
