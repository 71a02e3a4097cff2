"""Balanced webs drawn from a pedigree. Web number k depends on the seed and on k alone."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from numbers import Integral
from typing import NamedTuple

import numpy as np

from forageflow.errors import ForageflowWarning, InputError
from forageflow.foodweb.balance import balance, complete_inputs, require_balanced
from forageflow.foodweb.detritus import with_detritus
from forageflow.foodweb.diagnose import negative_respiration, overdrawn
from forageflow.foodweb.draws import DRAW_ARRAYS, WebDraws, links
from forageflow.foodweb.pedigree import Pedigree
from forageflow.foodweb.sampler.kernels import Draw, new_draw, search
from forageflow.foodweb.sampler.proposal import ANCHOR, BIOMASS, CATCH, EE, PB, QB, describe
from forageflow.foodweb.sampler.screen import design_screen, run_pilot
from forageflow.foodweb.sampler.variates import State, new_state
from forageflow.foodweb.web import FoodWeb, gross_efficiency
from forageflow.support.arrays import Floats

TRIAL_WEBS, TRIAL_EFFORT = 2, 60_000_000
"""A pedigree is hopeless if drawing this many diet shares does not give this many webs."""

SECONDS_PER_SHARE = 1e-7
"""About what one core takes to draw a diet share and the numbers that go with it."""

_ROUND_EFFORT = 5_000_000
"""Compiled code returns this often, so that it can be interrupted."""

_CHEAP_WEBS = 16
_GROUPS_SHOWN = 10
_STREAMS = int.from_bytes(b"webs")
_PILOT, _TRIAL, _WEB = range(3)


@dataclass(frozen=True, eq=False)
class Sample:
    """Webs, and how many proposals it took to find them."""

    draws: WebDraws
    proposals: int

    @property
    def acceptance_rate(self) -> float:
        """The share of proposals that balanced, as plain rejection would count it."""
        return len(self.draws) / self.proposals if self.proposals else float("nan")


class _Trial(NamedTuple):
    webs: int
    proposals: int
    effort: int


def sample_webs(web: FoodWeb, pedigree: Pedigree, seed: int, numbers: Sequence[int]) -> WebDraws:
    """Draw the balanced webs that have the given numbers in the stream of `seed`."""
    return Sampler(web, pedigree).sample(seed, numbers).draws


def _stream(seed: int, *identity: int) -> State:
    return new_state(np.random.SeedSequence(seed, spawn_key=(_STREAMS, *identity)))


def _cautions(draws: WebDraws) -> Iterator[str]:
    """Yield what is doubtful in the draws, in words that do not depend on how many there are."""
    base = draws.base
    if base.stanzas:
        yield (
            "Sampled webs keep each stanza's age structure: the pedigree's spreads of P/B are not "
            "used for life stages, nor those of biomass and Q/B but for the leading stage."
        )
    for pool in np.flatnonzero(overdrawn(draws).any(axis=0)):
        yield (
            f"In some sampled webs more {base.names[pool]!r} is taken than flows in. "
            "They are kept, since only living groups must balance."
        )
    if negative_respiration(base, gross_efficiency(draws.pb, draws.qb)).any():
        yield (
            "In some sampled webs a group's respiration is negative, since PB/QB + Unassim is "
            "above 1. They are kept."
        )


class Sampler:
    """Rejection sampling around one web. A hopeless pedigree is refused on construction.

    `web` is the web as it was entered: what it leaves unknown is solved anew in every draw.
    """

    def __init__(self, web: FoodWeb, pedigree: Pedigree) -> None:
        pedigree.check(web.names)
        self._base = require_balanced(balance(web, warn=False))
        self._inputs = complete_inputs(web)
        self._proposal, self._layout = describe(self._inputs, pedigree)
        # Fixed streams: neither the screen nor the verdict on a pedigree may depend on the seed.
        pilot = run_pilot(self._proposal, _stream(0, _PILOT))
        self._screen = design_screen(self._proposal, pilot)
        self._trial = self._try(_ROUND_EFFORT)
        if self._trial.webs < _CHEAP_WEBS:
            self._screen = design_screen(self._proposal, pilot, divided=True)
            self._trial = self._try(TRIAL_EFFORT)
        if self._trial.webs < TRIAL_WEBS:
            raise InputError(self._hopeless(pilot.failure_rate))

    @property
    def seconds_per_web(self) -> float:
        """Roughly what a web costs one core. It comes from a count, and not from a clock."""
        return SECONDS_PER_SHARE * self._trial.effort / self._trial.webs

    def sample(self, seed: int, numbers: Sequence[int]) -> Sample:
        """Draw the webs that have the given numbers in the stream of `seed`."""
        for value in (seed, *numbers):
            if not isinstance(value, Integral) or value < 0:
                raise InputError(f"Seeds and web numbers are whole and not negative, not {value}.")
        base, (prey, predator) = self._base, links(self._base)
        rows = {name: np.empty((len(numbers), len(base.names))) for name in DRAW_ARRAYS}
        rows["link_shares"] = np.empty((len(numbers), len(prey)))
        draw, proposals = new_draw(self._proposal), 0
        for row, number in enumerate(numbers):
            rng, found = _stream(seed, _WEB, number), False
            while not found:
                found, count, _ = search(rng, self._proposal, self._screen, draw, _ROUND_EFFORT)
                proposals += round(count)
            arrays = self._in_web_order(draw)
            arrays["link_shares"] = arrays["diet"][prey, predator]
            for name in DRAW_ARRAYS:
                rows[name][row] = arrays[name]
        draws = WebDraws(base, np.array(numbers, np.int64), **rows)
        for caution in _cautions(draws):
            warnings.warn(caution, ForageflowWarning, stacklevel=2)
        return Sample(draws, proposals)

    def _in_web_order(self, draw: Draw) -> dict[str, Floats]:
        """Put an accepted proposal in the user's order, and balance its detritus pools."""
        p, layout, base, given = self._proposal, self._layout, self._base, self._inputs
        values, own = p.centre * draw.factor, np.flatnonzero(p.unknown != ANCHOR)
        values[p.unknown[own], own] = draw.solved[own]
        values[QB] *= np.where(p.grows & (p.unknown == PB), draw.solved, 1.0)
        rationed = (p.anchor >= 0) & ~p.sized
        values[QB, rationed] = draw.eaten[rationed] / values[BIOMASS, rationed]
        values[CATCH] = draw.factor[CATCH]
        inputs = np.array([given.biomass, given.pb, base.qb, base.ee, np.ones_like(base.ee)])
        inputs[:, layout.groups] = values
        diets = np.vstack([base.diet, base.diet_import])
        diets[layout.prey, layout.predator] = draw.share
        web = replace(
            base,
            biomass=inputs[BIOMASS],
            pb=inputs[PB],
            qb=inputs[QB],
            ee=inputs[EE],
            diet=diets[:-1],
            diet_import=diets[-1],
            landings=base.landings * inputs[CATCH, :, None],
            discards=base.discards * inputs[CATCH, :, None],
        )
        return {**vars(with_detritus(web)), "catch_scale": inputs[CATCH]}

    def _try(self, limit: int) -> _Trial:
        """Draw a few webs, or as few as two if they are dear, within a limit on the effort."""
        rng, draw = _stream(0, _TRIAL), new_draw(self._proposal)
        webs = proposals = effort = 0
        while webs < (_CHEAP_WEBS if effort < _ROUND_EFFORT else TRIAL_WEBS) and effort < limit:
            found, count, spent = search(rng, self._proposal, self._screen, draw, _ROUND_EFFORT)
            webs, proposals, effort = webs + found, proposals + round(count), effort + spent
        return _Trial(webs, proposals, effort)

    def _hopeless(self, failure_rate: Floats) -> str:
        webs, proposals, _ = self._trial
        worst = np.argsort(-failure_rate, kind="stable")[:_GROUPS_SHOWN]
        failing = ", ".join(
            f"{self._base.names[self._layout.groups[i]]!r} ({failure_rate[i]:.0%} of proposals)"
            for i in worst[failure_rate[worst] > 0]
        )
        return (
            f"The pedigree gives too few balanced webs to sample: {webs} in {proposals:,} "
            f"proposals. Of the {np.count_nonzero(failure_rate)} groups that fail, those that fail "
            f"most are {failing}. Narrow the pedigree of these groups and of their predators."
        )
