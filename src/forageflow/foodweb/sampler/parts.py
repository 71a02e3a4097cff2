"""Dividing a web into parts that the screen can redraw one by one.

A part holds the inputs and diets of its groups, and tests only their losses to one another. Parts
then share no random number, so redrawing one until it passes leaves the distribution as it was,
and their chances of passing no longer multiply. The division affects speed alone.
"""

import numpy as np

from forageflow.foodweb.sampler.proposal import Proposal
from forageflow.support.arrays import Floats, Ints

_SHARES_PER_ATTEMPT = 7.0
"""About how many diet shares the screen draws before it rejects."""


class _Division:
    """Parts, with the spare production that each group has in each proposal of the pilot."""

    def __init__(self, p: Proposal, flows: Floats, spare: Floats) -> None:
        living = p.prey < len(p.grows)
        self.prey, self.predator, self.flows = p.prey[living], p.predator[living], flows[living]
        self.part, self.spare = p.leader.copy(), spare.copy()  # life stages share their factors
        inside = self.part[self.prey] == self.part[self.predator]
        np.subtract.at(self.spare, self.prey[inside], self.flows[inside])

    def between(self, a: int, b: int) -> Ints:
        """List the links that join two parts."""
        eaten, eater = self.part[self.prey], self.part[self.predator]
        return np.flatnonzero(((eaten == a) & (eater == b)) | ((eaten == b) & (eater == a)))

    def gain(self, a: int, b: int) -> float:
        """Return how much harder two parts are to pass as one."""
        links = self.between(a, b)
        groups, row = np.unique(self.prey[links], return_inverse=True)
        before = self.spare[groups]
        after = before.copy()
        np.subtract.at(after, row, self.flows[links])
        return _hardness(after) - _hardness(before)

    def neighbours(self, a: int) -> list[int]:
        """List the other parts that a part eats or is eaten by."""
        eaten, eater = self.part[self.prey], self.part[self.predator]
        return sorted({*eater[eaten == a].tolist(), *eaten[eater == a].tolist()} - {a})

    def merge(self, a: int, b: int) -> None:
        """Move the groups of `b` into `a`."""
        links = self.between(a, b)
        np.subtract.at(self.spare, self.prey[links], self.flows[links])
        self.part[self.part == b] = a


def _hardness(spare: Floats) -> float:
    """Return minus the log of the chance that all these groups pass, were they independent."""
    return float(-np.log((1 + (spare >= 0).sum(axis=1)) / (1 + spare.shape[1])).sum())


def divide(p: Proposal, flows: Floats, spare: Floats) -> Ints:
    """Return each group's part. Parts are joined, the best pair first, while that saves effort.

    `flows` has a row for each link, and `spare` has each group's production less what it loses to
    all but predators. Both have a column for each proposal of the pilot.
    """
    division = _Division(p, flows, spare)
    labels = np.unique(division.part).tolist()
    hardness = {a: _hardness(division.spare[division.part == a]) for a in labels}
    gains = {(a, b): division.gain(a, b) for a in labels for b in division.neighbours(a) if a < b}
    while gains:
        # A round passes every part and then completes the proposal. Harder parts mean fewer rounds.
        cost = {a: _SHARES_PER_ATTEMPT * np.exp(value) for a, value in hardness.items()}
        a_round = sum(cost.values()) + len(p.prey)
        savings = {
            (a, b): gain
            - np.log1p(
                (cost[a] * np.exp(hardness[b] + gain) - cost[a] - cost[b]) / a_round,
            )
            for (a, b), gain in gains.items()
        }
        a, b = max(savings, key=savings.__getitem__)
        if savings[a, b] <= 0:
            break
        hardness[a] += hardness.pop(b) + gains[a, b]
        division.merge(a, b)
        gains = {pair: gain for pair, gain in gains.items() if a not in pair and b not in pair}
        gains |= {(min(a, c), max(a, c)): division.gain(a, c) for c in division.neighbours(a)}
    return np.unique(division.part, return_inverse=True)[1]
