"""The runs of one trial, as a study, the command and a Python program all make them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Self

import numpy as np

from forageflow.analyses.strategies.trials import SCORE, SETS
from forageflow.ensemble.seeds import stream
from forageflow.errors import SolverError
from forageflow.models.ecosim.projection import Projection
from forageflow.models.strategies.best_plan import FAILED, Planner
from forageflow.models.strategies.fishery import Fishery
from forageflow.models.strategies.loop import Future, closed_loop
from forageflow.models.strategies.luck import Luck, draw_luck
from forageflow.models.strategies.measures import Label, Scorer
from forageflow.models.strategies.parameters import Assessment, Costs, Nature
from forageflow.models.strategies.profit import Profit
from forageflow.models.strategies.rules import Rule, parse_rule
from forageflow.models.strategies.unfished import BURN_IN, rule_points, spreads_for, variation
from forageflow.support.arrays import Floats

Arrays = dict[str, Floats]
_CALIBRATION_RUNS = 24


@dataclass(frozen=True, eq=False)
class World:
    """A trial's settings, with any prices."""

    seed: int
    forage: Sequence[str]
    regime: Sequence[str]
    nature: Nature
    years: int
    points: str
    assessment: Assessment = field(default_factory=Assessment)
    costs: Costs = field(default_factory=Costs)
    fall: float = 1.0
    limit: float = 0.0
    prices: Mapping[str, float] | None = None

    @classmethod
    def of(
        cls, given: Mapping[str, Any], seed: int, prices: Mapping[str, float] | None = None
    ) -> Self:
        """Read a trial's `world`, with or without its `scoring`."""
        kinds = {"nature": Nature, "assessment": Assessment, "costs": Costs}
        own = {key: given[key] for key in given.keys() & cls.__dataclass_fields__.keys()}
        own |= {key: kind(**own[key]) for key, kind in kinds.items() if key in own}
        return cls(seed=seed, prices=prices, **own)

    @property
    def managed(self) -> list[int]:
        """The places of the regime's stocks among all."""
        return [self.forage.index(name) for name in self.regime]

    def luck(self, runs: Sequence[tuple[int, int]], spreads: Floats) -> Luck:
        """Draw the chance in runs that are each named by a case and a set."""
        streams = [partial(stream, self.seed, "strategies", *run) for run in runs]
        return draw_luck(streams, self.forage, spreads, self.nature, self.assessment, self.years)


def base_facts(world: World, base: Projection) -> Arrays:
    """Find on the base web what all runs share: the rules' points, and each stock's spread."""
    fishery, longer = Fishery(base, world.forage), replace(world, years=world.years + BURN_IN)
    runs = [(case, len(SETS)) for case in range(_CALIBRATION_RUNS)]
    spreads = spreads_for(fishery, world.nature, lambda own: longer.luck(runs, own).factors)
    points = rule_points(fishery)[0]
    if np.isnan(points).any():
        raise SolverError("The base web cannot be run with each stock closed or lightly fished.")
    return {"points": points, "spreads": spreads}


class Runs:
    """Some cases on their draws. Every array that it returns has a row for each case."""

    def __init__(self, world: World, projection: Projection, cases: range, spreads: Floats) -> None:
        self._world, self._fishery = world, Fishery(projection, world.forage)
        self._rows = np.arange(len(cases)).repeat(len(SETS))
        self._luck = world.luck([(case, kind) for case in cases for kind in SETS], spreads)
        self._profit = Profit(self._fishery, world.prices, world.costs) if world.prices else None
        self._scorer = Scorer(self._fishery, world.managed, world.limit, world.fall, self._profit)

    def _future(self, rule: Rule, points: Floats) -> Future:
        world, rows = self._world, self._rows
        given = (rows, points[rows], self._luck, world.assessment)
        return closed_loop(self._fishery, world.managed, rule, *given)

    def _by_case(self, values: Floats) -> Floats:
        return values.reshape(-1, len(SETS), *values.shape[1:])

    def twins(self, facts: Arrays) -> tuple[Arrays, list[str]]:
        """Close the regime's stocks. Also say why any case cannot be used."""
        projection = self._fishery.projection
        shared = {key: np.repeat(own[None], len(projection.draws), 0) for key, own in facts.items()}
        if self._world.points == "own":
            own = rule_points(self._fishery)
            shared["points"] = np.where(np.isnan(own), shared["points"], own)
        closed = self._by_case(
            self._scorer.watched(self._future(parse_rule("closed"), shared["points"]))
        )
        lost = np.isnan(closed[:, :, 0, 0].sum(axis=1))
        reasons = [
            reason or "The web cannot be run even with the stocks closed." * bool(failed)
            for reason, failed in zip(projection.failures, lost, strict=True)
        ]
        cv = variation(closed[:, SCORE, : len(self._world.regime)])
        return shared | {"closed": closed, "cv": cv}, reasons

    def scores(self, rules: Sequence[Rule], twins: Arrays) -> tuple[Arrays, list[Label]]:
        """Give each rule's `measures K` and `paths K`, and the label of each measure."""
        found, points = {}, twins["points"].reshape(-1, len(self._world.forage), 4)
        closed = twins["closed"].reshape(len(self._rows), -1, self._world.years)
        for k, rule in enumerate(rules):
            measures, paths = self._scorer(self._rows, self._future(rule, points), closed)
            found[f"measures {k}"] = self._by_case(np.column_stack(list(measures.values())))
            found[f"paths {k}"] = self._by_case(paths)[:, SCORE]
        return found, list(measures)

    def best_plans(self) -> tuple[Arrays, list[str]]:
        """Give the most that each scoring run can earn, and say why any search failed."""
        assert self._profit is not None
        world, factors = self._world, self._by_case(self._luck.factors)[:, SCORE]
        planners = (
            Planner(self._fishery, row, own, self._profit, world.years)
            for row, own in enumerate(factors)
        )
        found = [(each.best(world.managed), each.closed(world.managed)) for each in planners]
        npv = np.array([(best.npv, closed.npv) for best, closed in found])
        return {"npv": npv}, [best.reason * (best.status == FAILED) for best, _ in found]
