"""Harvest rules tested in one call."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.earnings import read_prices
from forageflow.analyses.one_question import Tables, as_draws, as_list, blocks, note_failures
from forageflow.analyses.strategies.plan import PLAN
from forageflow.analyses.strategies.runs import Arrays, Runs, World, base_facts
from forageflow.analyses.strategies.settings import LoopSettings
from forageflow.analyses.strategies.tables import Batches, counted_predators, joined, trial_tables
from forageflow.analyses.strategies.trials import Trial, rule_sets, trials
from forageflow.ensemble.shards import Sample
from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.web import BalancedWeb
from forageflow.models.ecosim.projection import Projection, Setup
from forageflow.models.strategies.measures import Label
from forageflow.models.strategies.rules import Function, Rule, parse_rule

_BLOCK = 100


@dataclass(frozen=True, eq=False, repr=False)
class Strategies(Tables):
    """The tables that a study stores."""

    choices: pd.DataFrame
    frontier: pd.DataFrame
    measures: pd.DataFrame
    paths: pd.DataFrame
    stocks: pd.DataFrame


def _batches(
    draws: WebDraws,
    setup: Setup | None,
    settings: LoopSettings,
    trial: Trial,
    sets: dict[str, list[Rule]],
    seed: int,
) -> Batches:
    prices = (
        read_prices(settings.values, draws.base, trial.world["regime"]) if settings.values else None
    )
    world = World.of(trial.world | trial.scoring, seed, prices)
    facts = base_facts(world, Projection(WebDraws.of(draws.base), setup))
    parts: dict[str, list[tuple[Arrays, list[str]]]] = {}
    labels: list[Label] = []

    def runs(cases: range) -> Runs:
        projection = Projection(draws.take(np.array(cases) % len(draws)), setup)
        return Runs(world, projection, cases, facts["spreads"])

    for cases in blocks(settings.runs, _BLOCK):
        own = runs(cases)
        twins, reasons = own.twins(facts)
        parts.setdefault(trial.twin, []).append((twins, reasons))
        for part, rules in sets.items():
            arrays, labels = own.scores(rules, twins)
            parts.setdefault(trial.batch(part), []).append((arrays, reasons))
    if settings.plan_runs:
        parts[trial.batch(PLAN)] = [runs(range(settings.plan_runs)).best_plans()]
    note_failures([reason for _, reasons in parts[trial.twin] for reason in reasons])
    batches = {}
    for name, made in parts.items():
        arrays = {key: np.concatenate([each[key] for each, _ in made]) for key in made[0][0]}
        reasons = [reason for _, each in made for reason in each]
        cases_run = np.arange(len(reasons))
        batches[name] = (
            Sample.of(arrays | {"number": cases_run.astype(np.float64)}, cases_run, reasons),
            labels,
        )
    return batches


def evaluate_strategies(
    webs: BalancedWeb | WebDraws,
    forage: str | Sequence[str],
    rules: Sequence[str | Function] | str | None = None,
    *,
    setup: Setup | None = None,
    seed: int = 0,
    **settings: Any,
) -> Strategies:
    """Run rules on a web or its draws. `settings` are the other keys of the `strategies` section.

    A rule is its text, or a function that is given a `Knowledge` and returns quotas.
    """
    listed = [rules] if isinstance(rules, str) else list(rules or ())
    functions = {getattr(f, "__name__", "function"): f for f in listed if not isinstance(f, str)}
    names = [f if isinstance(f, str) else getattr(f, "__name__", "function") for f in listed]
    given = settings | {"forage": as_list(forage)} | ({"rules": names} if names else {})
    own, draws = LoopSettings.checked(given, "The arguments"), as_draws(webs)
    sets = {
        k: [parse_rule(text, functions) for text in texts] for k, texts in rule_sets(own).items()
    }
    counted_predators(draws.base, own)
    parts = [
        trial_tables(
            draws.base, own, each, _batches(draws, setup, own, each, sets, seed), len(draws)
        )
        for each in trials(own)
    ]
    measures, frontier, choices, paths, stocks = joined(parts).values()
    return Strategies(choices, frontier, measures, paths, stocks)
