"""A trial's runs as tables: the measures, the frontier, the choices, the futures and the stocks."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.inputs import Inputs
from forageflow.analyses.strategies import AXES
from forageflow.analyses.strategies.choices import choices, on_frontier
from forageflow.analyses.strategies.plan import PLAN, TABLES
from forageflow.analyses.strategies.scores import Scores, Stored
from forageflow.analyses.strategies.settings import LoopSettings
from forageflow.analyses.strategies.trials import Trial, rule_sets, trials
from forageflow.ensemble.shards import Sample
from forageflow.errors import InputError
from forageflow.foodweb.stocks import Neighbours, find_groups
from forageflow.foodweb.web import BalancedWeb
from forageflow.models.strategies.loop import POINTS
from forageflow.models.strategies.measures import Label

Batches = Mapping[str, tuple[Sample, Sequence[Label]]]


def counted_predators(web: BalancedWeb, settings: LoopSettings) -> list[str]:
    """Give the exact names of the predators whose risk counts. None means all."""
    others = Neighbours(web, [i for name in settings.forage for i in find_groups(web, name)[1]])
    eaters, names = {others.names[k]: others.members[others.names[k]] for k in others.predators}, []
    for given in settings.risk.predators:
        name, groups = find_groups(web, given)
        own = [eater for eater, members in eaters.items() if set(groups) & set(members)]
        if not own:
            raise InputError(f"risk.predators names {name!r}, which eats none of the stocks.")
        names += own
    return names


def _stocks(web: BalancedWeb, trial: Trial, twins: Sample) -> list[dict[str, Any]]:
    forage, regime = trial.world["forage"], trial.world["regime"]
    points = np.reshape([np.median(own) for own in twins.elements("points")], (len(forage), -1))
    spreads = [own[0] for own in twins.elements("spreads")]
    return [
        {"stock": find_groups(web, name)[0]}
        | dict(zip(POINTS, points[forage.index(name)], strict=True))
        | {"spread": spreads[forage.index(name)], "unfished_cv": cv.mean()}
        for name, cv in zip(regime, twins.elements("cv"), strict=True)
    ]


def _shares(rule: Scores, plans: Sample | None) -> dict[str, float]:
    """Compare its NPV with the best plan's, in the runs that have one."""
    if plans is None:
        return {"share_of_plan": np.nan, "share_of_gain": np.nan}
    best, closed = (own.sum() for own in plans.elements("npv"))
    shared = np.isin(next(rule.stored.sample.elements("number")), next(plans.elements("number")))
    own = rule.runs["npv"][shared].sum()
    gain = (own - closed) / (best - closed) if best > closed else np.nan
    return {"share_of_plan": own / best if best > 0 else np.nan, "share_of_gain": gain}


def trial_tables(
    web: BalancedWeb, settings: LoopSettings, trial: Trial, batches: Batches, versions: int
) -> dict[str, pd.DataFrame]:
    """Make a trial's part of each table. Case k was run on version k, and the versions repeat."""
    counted, rules = counted_predators(web, settings), dict[str, Scores]()
    for part, texts in rule_sets(settings).items():
        sample, labels = batches[trial.batch(part)]
        family = part.removeprefix("family ") if part.startswith("family ") else ""
        used = next(sample.elements("number")).astype(np.int64) % versions
        for place, text in enumerate(texts):
            if text not in rules:
                stored = Stored(text, family, sample, place, labels)
                rules[text] = Scores(stored, settings.risk, counted, used)
    scored, plans = list(rules.values()), batches.get(trial.batch(PLAN), (None,))[0]
    chosen = choices(scored, settings.risk, settings.weights)
    shown = [
        each
        for each in scored
        if not each.stored.family or each.rule in {c["rule"] for c in chosen}
    ]
    plain = [each for each in scored if each.stored.family != "forecast"]
    frontier = [
        {"rule": each.rule, "family": each.stored.family, **each.scored}
        | {"meets_limit": each.meets_limit, "recommended": each.rule == chosen[0]["rule"]}
        | {"on_frontier": each in plain and on_frontier(each, plain), **_shares(each, plans)}
        for each in scored
    ]
    measures = pd.concat(each.measures.assign(rule=each.rule) for each in shown)
    drawn = (each for each in shown if not each.stored.family or each.rule == chosen[0]["rule"])
    made = (
        measures[["rule", *scored[0].measures.columns]],
        pd.DataFrame(frontier),
        pd.DataFrame(chosen),
        pd.DataFrame([row for each in drawn for row in each.stored.paths(settings.years)]),
        pd.DataFrame(_stocks(web, trial, batches[trial.twin][0])),
    )
    axes = dict(zip(AXES, trial.labels, strict=True))
    return {name: own.assign(**axes)[[*AXES, *own]] for name, own in zip(TABLES, made, strict=True)}


def joined(parts: Sequence[Mapping[str, pd.DataFrame]]) -> dict[str, pd.DataFrame]:
    """Stack the trials' tables."""
    return {name: pd.concat([own[name] for own in parts], ignore_index=True) for name in TABLES}


def tables(settings: Mapping[str, Any], inputs: Inputs) -> dict[str, pd.DataFrame]:
    """Summarise a study's runs."""
    own, batches = LoopSettings.among({**settings, "values": inputs.files.get("values")}), {}
    for name, shards in inputs.batches.items():
        sample, is_rule = shards.sample(), name.startswith(("rule ", "family "))
        labels = next(shards.tables(["labels"]))["labels"][0].as_py() if is_rule else "[]"
        batches[name] = sample, [tuple(label) for label in json.loads(labels)]
    versions = settings["versions"]
    return joined([trial_tables(inputs.web, own, each, batches, versions) for each in trials(own)])
