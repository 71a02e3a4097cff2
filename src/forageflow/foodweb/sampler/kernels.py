"""The compiled search for a proposal that balances.

A proposal's numbers are drawn only when they are first needed. A screen sums part of the losses of
the groups that fail most. No loss is negative, so a partial sum above a group's production proves
that the whole proposal would fail. Whatever passes is completed and put to the full test.
"""

from typing import NamedTuple

import numpy as np

from forageflow.foodweb.diagnose import ROUNDING
from forageflow.foodweb.sampler.proposal import ANCHOR, BIOMASS, CATCH, EE, PB, QB, Proposal
from forageflow.foodweb.sampler.variates import (
    State,
    gamma,
    helper,
    inlined,
    log_gamma,
    normal,
    uniform,
)
from forageflow.support.arrays import Floats, Ints
from forageflow.support.compiled import kernel

EE_LIMIT = 1.0 + ROUNDING
LEAST_SHARE = 1e-10
"""No diet share falls below this part of its base value, so that every draw has every link."""


class Screen(NamedTuple):
    """Groups to visit in turn, each with some of the links on which it is eaten."""

    groups: Ints
    first_step: Ints
    """Where each group's steps start, and then where the last ones end."""
    link: Ints
    """The link of each step."""
    predator: Ints
    weight: Floats
    """The base share of each step's link."""
    weight_after: Floats
    """The base shares of the predator's links that are still not drawn after each step."""
    skipped: Ints
    """1 for each link that no step draws."""
    part: Ints
    """Each group's part. A part's steps draw numbers of its own groups alone."""
    first_visit: Ints
    """Where each part's visits start, and then where the last ones end."""


class Draw(NamedTuple):
    """Working arrays. After a search they hold the last proposal that was completed."""

    factor: Floats
    """(5, n): the factor on each input."""
    share: Floats
    solved: Floats
    """Each group's unknown."""
    failed: Ints
    """1 for each group whose unknown is out of bounds."""
    eaten: Floats
    """What each group eats, or a lower bound on it during the screen."""
    diet_left: Floats
    begun: Ints
    """The number of the last proposal in which each group's biomass and Q/B were drawn."""
    finished: Ints
    """The same for its other inputs."""
    passed: Ints
    """The number with which each part passed the screen."""
    losses: Floats
    system: Floats
    """The equations of the `coupled` groups, with the right-hand side as the last column."""
    coupled: Ints
    """The groups that grow, and the anchors."""
    row: Ints
    """Each group's row in `system`, or -1."""
    column: Ints
    """The column of `system` to which each group's food is proportional, or -1."""


def new_draw(proposal: Proposal) -> Draw:
    """Allocate the working arrays."""
    n, coupled = len(proposal.grows), np.flatnonzero(proposal.grows | (proposal.unknown == ANCHOR))
    row = np.full(n + 1, -1)
    row[coupled] = np.arange(len(coupled))
    return Draw(
        factor=np.ones((5, n)),
        share=np.zeros(len(proposal.share)),
        solved=np.zeros(n),
        failed=np.zeros(n, np.int64),
        eaten=np.zeros(n),
        diet_left=np.zeros(n),
        begun=np.zeros(n, np.int64),
        finished=np.zeros(n, np.int64),
        passed=np.zeros(n, np.int64),
        losses=np.zeros(n + 1),
        system=np.zeros((len(coupled), len(coupled) + 1)),
        coupled=coupled,
        row=row,
        column=np.where(proposal.grows, row[:n], row[proposal.anchor]),
    )


@inlined
def _factor(rng: State, spread: float, lognormal: bool) -> float:
    if spread == 0.0:
        return 1.0
    if lognormal:
        return np.exp(spread * (normal(rng) - spread / 2))
    return 1.0 + spread * (2.0 * uniform(rng) - 1.0)


@inlined
def _begin(rng: State, p: Proposal, d: Draw, i: int, number: int) -> None:
    """Draw what group `i` needs as a predator, unless this proposal has it already."""
    if d.begun[i] == number:
        return
    for group in (p.leader[i], i):
        if d.begun[group] != number:
            d.begun[group] = number
            leader = p.leader[group]
            for row in (BIOMASS, QB):
                if leader == group:
                    d.factor[row, group] = _factor(rng, p.spread[row, group], p.lognormal)
                else:
                    d.factor[row, group] = d.factor[row, leader]
            d.eaten[group] = 0.0 if d.column[group] >= 0 else _appetite(p, d, group)
            d.diet_left[group] = p.diet_total[group]


@inlined
def _finish(rng: State, p: Proposal, d: Draw, i: int, number: int) -> None:
    """Draw all the inputs of group `i` but its diet, unless this proposal has them already."""
    _begin(rng, p, d, i, number)
    if d.finished[i] != number:
        d.finished[i] = number
        for row in (PB, EE, CATCH):
            d.factor[row, i] = _factor(rng, p.spread[row, i], p.lognormal and row != EE)


@inlined
def _appetite(p: Proposal, d: Draw, i: int) -> float:
    return p.centre[BIOMASS, i] * d.factor[BIOMASS, i] * p.centre[QB, i] * d.factor[QB, i]


@inlined
def _supply(p: Proposal, d: Draw, i: int) -> float:
    """Return the coefficient on a group's unknown in its balance."""
    supply = 1.0
    for row in (BIOMASS, PB, EE):
        supply *= p.centre[row, i] * d.factor[row, i]
    return supply - p.loss_rate[i] if p.unknown[i] == BIOMASS else supply


@inlined
def _removals(p: Proposal, d: Draw, i: int) -> float:
    """Return the losses that depend on no unknown and on no predator."""
    stock = 0.0 if p.unknown[i] == BIOMASS else p.centre[BIOMASS, i] * d.factor[BIOMASS, i]
    return p.centre[CATCH, i] * d.factor[CATCH, i] + p.fixed_losses[i] + p.loss_rate[i] * stock


@inlined
def _screen(rng: State, p: Proposal, s: Screen, d: Draw, number: int, part: int) -> int:
    """Return the step at which a part of the proposal is shown to fail, or -1 if it is not."""
    for visit in range(s.first_visit[part], s.first_visit[part + 1]):
        i = s.groups[visit]
        _finish(rng, p, d, i, number)
        supply, loss = _supply(p, d, i), _removals(p, d, i)
        limit = supply * EE_LIMIT if p.unknown[i] == EE else np.inf
        for step in range(s.first_step[visit], s.first_step[visit + 1]):
            j = s.predator[step]
            _begin(rng, p, d, j, number)
            share = s.weight[step]
            if p.concentration[j] > 0.0:
                # A Dirichlet share is a beta fraction of what the earlier shares have left.
                this = gamma(rng, p.concentration[j] * share)
                others = gamma(rng, p.concentration[j] * s.weight_after[step])
                share = d.diet_left[j] * (this / (this + others))
                d.diet_left[j] *= others / (this + others)
            d.share[s.link[step]] = share
            loss += share * d.eaten[j]
            if loss > limit:
                return step
        if p.grows[i] and supply > 0.0:
            d.eaten[i] = _appetite(p, d, i) * max(loss, 0.0) / supply
    return -1


@helper
def _finish_diet(rng: State, p: Proposal, s: Screen, d: Draw, j: int) -> None:
    """Divide what is left of a predator's diet among the links that the screen skipped."""
    links = range(p.first_link[j], p.first_link[j + 1])
    if p.concentration[j] == 0.0:
        for link in links:
            d.share[link] = p.share[link]
        return
    # Gamma variates of small shape underflow, so they are compared as logarithms.
    largest, total = -np.inf, 0.0
    for link in links:
        if s.skipped[link]:
            d.share[link] = log_gamma(rng, p.concentration[j] * p.share[link])
            largest = max(largest, d.share[link])
    for link in links:
        if s.skipped[link]:
            d.share[link] = np.exp(d.share[link] - largest)
            total += d.share[link]
    for link in links:
        if s.skipped[link]:
            d.share[link] *= d.diet_left[j] / total
        d.share[link] = max(d.share[link], LEAST_SHARE * p.share[link])


@helper
def _eliminate(system: Floats) -> None:
    """Solve by Gaussian elimination with row exchanges, leaving the answer in the last column."""
    size = len(system)
    for k in range(size):
        pivot = k
        for i in range(k + 1, size):
            if abs(system[i, k]) > abs(system[pivot, k]):
                pivot = i
        for j in range(k, size + 1):
            system[k, j], system[pivot, j] = system[pivot, j], system[k, j]
        for i in range(k + 1, size):
            if system[i, k] != 0.0:
                ratio = system[i, k] / system[k, k]
                for j in range(k + 1, size + 1):
                    system[i, j] -= ratio * system[k, j]
    for k in range(size - 1, -1, -1):
        for j in range(k + 1, size):
            system[k, size] -= system[k, j] * system[j, size]
        system[k, size] /= system[k, k]


@helper
def _solve(p: Proposal, d: Draw) -> None:
    """Solve a complete proposal's mass balance for every unknown."""
    n, size = len(p.grows), len(d.coupled)
    for k in range(size):
        i = d.coupled[k]
        for j in range(size):
            d.system[k, j] = 0.0
        d.system[k, size] = _removals(p, d, i)
        if p.grows[i]:
            d.system[k, k] = _supply(p, d, i)
        else:
            d.system[k, size] -= _supply(p, d, i)
    for i in range(n):
        d.eaten[i] = 1.0 if p.anchor[i] >= 0 else _appetite(p, d, i)
    for link in range(len(p.prey)):
        k, j = d.row[p.prey[link]], p.predator[link]
        if k >= 0 and d.column[j] >= 0:
            d.system[k, d.column[j]] -= d.share[link] * d.eaten[j]
        elif k >= 0:
            d.system[k, size] += d.share[link] * d.eaten[j]
    _eliminate(d.system)
    for i in range(n):
        if d.column[i] >= 0:
            d.eaten[i] *= d.system[d.column[i], size]
        if p.sized[i]:
            d.factor[BIOMASS, i] = d.eaten[i] / (p.centre[QB, i] * d.factor[QB, i])
        d.losses[i] = _removals(p, d, i)
    for link in range(len(p.prey)):
        d.losses[p.prey[link]] += d.share[link] * d.eaten[p.predator[link]]
    for i in range(n):
        k = d.row[i]
        d.solved[i] = d.system[k, size] if k >= 0 else d.losses[i] / _supply(p, d, i)


@kernel(_nrt=False)
def search(rng: State, p: Proposal, s: Screen, d: Draw, effort: int) -> tuple[bool, float, int]:
    """Draw proposals until one balances, or until about `effort` diet shares have been drawn.

    Return whether one did, the number of proposals as plain rejection would count them, and
    the effort spent.
    """
    n, number, spent, proposals = len(p.grows), 0, 0, 0.0
    for i in range(n):
        d.begun[i] = d.finished[i] = 0
    while spent < effort:
        number += 1
        combinations = 1.0
        for part in range(len(s.first_visit) - 1):
            attempts = 1
            while True:
                step = _screen(rng, p, s, d, number, part)
                if step < 0:
                    break
                spent += step - s.first_step[s.first_visit[part]] + 1
                if spent >= effort:
                    return False, proposals + combinations * attempts, spent
                attempts += 1
                number += 1
            combinations *= attempts
            d.passed[part] = number
        proposals += combinations
        spent += len(p.prey) + n + len(d.coupled) ** 3 // 200
        for i in range(n):
            _finish(rng, p, d, i, d.passed[s.part[i]])
            _finish_diet(rng, p, s, d, i)
        _solve(p, d)
        failures = 0
        for i in range(n):
            x = d.solved[i]
            d.failed[i] = not (x <= EE_LIMIT if p.unknown[i] == EE else 0.0 < x < np.inf)
            failures += d.failed[i]
        if failures == 0:
            return True, proposals, spent
    return False, proposals, spent
