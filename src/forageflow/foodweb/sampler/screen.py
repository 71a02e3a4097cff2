"""Choosing what the screen looks at. The choice affects speed, and never the distribution."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from forageflow.foodweb.sampler.kernels import Screen, new_draw, search
from forageflow.foodweb.sampler.proposal import EE, Proposal
from forageflow.foodweb.sampler.variates import State
from forageflow.support.arrays import Floats, Ints

_PILOT_PROPOSALS, _PILOT_EFFORT = 1000, 20_000_000
_LEAST_FAILURE_RATE = 0.01
_LEAST_PART = 0.01
"""The screen skips a link that carries less than this part of the losses that are being tested."""
_LEAST_SHAPE = 0.1
"""Gamma variates whose shapes sum to less than this could all underflow."""

Visits = dict[int, list[int]]
"""Groups in the order of their visits, with the links to draw at each."""


@dataclass(frozen=True)
class Pilot:
    """What a few complete proposals showed."""

    failure_rate: Floats
    """The share of proposals in which each group fails."""
    eaten: Floats
    """Each group's median consumption."""


def run_pilot(proposal: Proposal, rng: State) -> Pilot:
    """Draw and solve proposals without a screen."""
    draw, unscreened = new_draw(proposal), _flatten(proposal, {})
    failures: list[Ints] = []
    eaten, effort = [], 0
    while len(failures) < _PILOT_PROPOSALS and effort < _PILOT_EFFORT:
        effort += search(rng, proposal, unscreened, draw, 1)[2]
        failures.append(draw.failed.copy())
        eaten.append(draw.eaten.copy())
    return Pilot(np.mean(failures, axis=0), np.nan_to_num(np.median(eaten, axis=0)).clip(0))


def design_screen(proposal: Proposal, pilot: Pilot) -> Screen:
    """Visit next, each time, the group that rejects most for the numbers that it needs."""
    flow = proposal.share * pilot.eaten[proposal.predator]
    eaters = {}
    for i in range(len(proposal.grows)):
        taken = np.flatnonzero((proposal.prey == i) & (flow > 0))
        taken = taken[np.argsort(-flow[taken], kind="stable")]
        parts = flow[taken] / flow[taken].sum()
        eaters[i] = list(zip(taken.tolist(), parts.tolist(), strict=True))

    tested = (
        (proposal.unknown == EE) & ~proposal.sized & (pilot.failure_rate >= _LEAST_FAILURE_RATE)
    )
    needs = {i: _needs(proposal, eaters, i) for i in np.flatnonzero(tested).tolist()}
    # The cost of a visit: one for its group, for each link, and for each predator's consumption.
    predator = proposal.predator.tolist()
    draws = {
        i: {("inputs", group) for group in visits}
        | {("share", link) for links in visits.values() for link in links}
        | {("eaten", predator[link]) for links in visits.values() for link in links}
        for i, visits in needs.items()
    }
    chosen: Visits = {}
    while draws:
        best = max(draws, key=lambda i: pilot.failure_rate[i] / (len(draws[i]) + 1))
        done = draws.pop(best)
        for other in draws.values():
            other -= done
        for group, links in needs[best].items():
            chosen.setdefault(group, links)
    return _flatten(proposal, chosen)


def _needs(p: Proposal, eaters: Mapping[int, list[tuple[int, float]]], tested: int) -> Visits:
    """List the visits that bound a group's losses: first to predators whose biomass is solved."""
    visits: Visits = {}
    entered = set()

    def visit(group: int, importance: float) -> None:
        entered.add(group)
        links = []
        for link, part in eaters[group]:
            if importance * part < _LEAST_PART:
                break
            predator = int(p.predator[link])
            if p.grows[predator] and predator not in entered:
                visit(predator, importance * part * 0.9)
            if not p.grows[predator] or predator in visits:
                links.append(link)
        visits[group] = links

    visit(tested, 1.0)
    return visits


def _flatten(p: Proposal, visits: Visits) -> Screen:
    skipped = np.ones(len(p.share), np.int64)
    steps, weight_after, first_step = [], [], [0]
    for links in visits.values():
        for link in links:
            j = p.predator[link]
            diet = slice(p.first_link[j], p.first_link[j + 1])
            if 0 < p.concentration[j] * (p.share[diet] * skipped[diet]).sum() < _LEAST_SHAPE:
                continue
            skipped[link] = 0
            steps.append(link)
            weight_after.append((p.share[diet] * skipped[diet]).sum())
        first_step.append(len(steps))
    drawn = np.array(steps, np.int64)
    return Screen(
        groups=np.array(list(visits), np.int64),
        first_step=np.array(first_step, np.int64),
        link=drawn,
        predator=p.predator[drawn],
        weight=p.share[drawn],
        weight_after=np.array(weight_after, float),
        skipped=skipped,
    )
