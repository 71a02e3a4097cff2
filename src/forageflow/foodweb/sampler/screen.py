"""Choosing what the screen looks at. The choice affects speed, and never the distribution."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from forageflow.foodweb.sampler.kernels import Screen, new_draw, search
from forageflow.foodweb.sampler.parts import divide
from forageflow.foodweb.sampler.proposal import BIOMASS, EE, PB, Proposal
from forageflow.foodweb.sampler.variates import State
from forageflow.support.arrays import Bools, Floats, Ints

_PILOT_PROPOSALS, _PILOT_EFFORT = 1000, 20_000_000
_KEPT_PROPOSALS = 500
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
    flows: Floats
    """What each link carries, with a column for each of the first proposals."""
    spare: Floats
    """Likewise what each group can lose to predators: no end of it, unless its EE is solved."""


def run_pilot(proposal: Proposal, rng: State) -> Pilot:
    """Draw and solve proposals without a screen."""
    draw, unscreened = new_draw(proposal), _flatten(proposal, [{}], _one_part(proposal))
    failures: list[Ints] = []
    eaten, flows, spare, effort = [], [], [], 0
    tested, n = (proposal.unknown == EE) & ~proposal.sized, len(proposal.grows)
    while len(failures) < _PILOT_PROPOSALS and effort < _PILOT_EFFORT:
        effort += search(rng, proposal, unscreened, draw, 1)[2]
        failures.append(draw.failed.copy())
        eaten.append(draw.eaten.copy())
        if len(failures) <= _KEPT_PROPOSALS:
            flows.append(draw.share * draw.eaten[proposal.predator])
            other = draw.losses[:n] - np.bincount(proposal.prey, flows[-1], n + 1)[:n]
            supply = (proposal.centre * draw.factor)[[BIOMASS, PB]].prod(axis=0)
            spare.append(np.where(tested, supply - other, np.inf))
    typical = np.nan_to_num(np.median(eaten, axis=0)).clip(0)
    return Pilot(np.mean(failures, axis=0), typical, np.transpose(flows), np.transpose(spare))


def _one_part(proposal: Proposal) -> Ints:
    return np.zeros(len(proposal.grows), np.int64)


def design_screen(proposal: Proposal, pilot: Pilot, divided: bool = False) -> Screen:
    """Plan the visits to the whole web, or to each of its parts."""
    part = divide(proposal, pilot.flows, pilot.spare) if divided else _one_part(proposal)
    visits = [_visits(proposal, pilot, part == k) for k in range(part.max() + 1)]
    return _flatten(proposal, visits, part)


def _visits(proposal: Proposal, pilot: Pilot, members: Bools) -> Visits:
    """Visit next, each time, the group that rejects most for the numbers that it needs."""
    flow = proposal.share * pilot.eaten[proposal.predator]
    eaters = {}
    for i in np.flatnonzero(members).tolist():
        taken = np.flatnonzero((proposal.prey == i) & (flow > 0) & members[proposal.predator])
        taken = taken[np.argsort(-flow[taken], kind="stable")]
        parts = flow[taken] / flow[taken].sum()
        eaters[i] = list(zip(taken.tolist(), parts.tolist(), strict=True))

    tested = (
        (proposal.unknown == EE) & ~proposal.sized & (pilot.failure_rate >= _LEAST_FAILURE_RATE)
    )
    needs = {i: _needs(proposal, eaters, i) for i in np.flatnonzero(tested & members).tolist()}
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
    return chosen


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


def _flatten(p: Proposal, parts: Sequence[Visits], part: Ints) -> Screen:
    visits = {group: links for each in parts for group, links in each.items()}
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
        part=part.astype(np.int64),
        first_visit=np.cumsum([0, *map(len, parts)], dtype=np.int64),
    )
