"""Ecosim's long-run responses to a marginal change, and to set depletions of a forage group.

Each web needs its own fishing rate to reach a given depletion. All webs therefore climb one ladder
of rates, and each web's responses are interpolated at the depletions that are asked for.
A population is fished at one rate in all its stages, and depleted in their total biomass.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from forageflow.analyses.dynamics import StudyDynamics
from forageflow.errors import InputError, SolverError
from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.forcing import Forcing, Variants
from forageflow.foodweb.web import BalancedWeb
from forageflow.models.ecosim.projection import Projection
from forageflow.support.arrays import Floats, Ints

_MARGINAL = 1e-3
_RUNGS = (0.15, 0.35, 0.6, 0.9, 1.25, 1.7, 2.3, 3.1, 4.2, 6.0, 9.0, 14.0, 22.0, 40.0, 100.0)
"""Added fishing rates, in units of the rate that would empty the stock if it fell linearly."""
_WIDEST_GAP = 0.4
"""A stock that falls by more than this between two rungs has collapsed: nothing is read there."""
_FINE, _COARSE = 1e-6, 1e-3
"""Ecosim's tolerances, for marginal changes and for the rungs."""
_EARLIER = 0.8
"""The part of the run after which responses are read too, to see whether they have settled."""


@dataclass(frozen=True)
class Runner:
    """How Ecosim is run."""

    source: StudyDynamics
    years: int

    def run(
        self, present: Projection, fishing: dict[str, float], rows: Ints | None = None
    ) -> tuple[Floats, Sequence[str]]:
        """Return (webs, 2, n), relative biomass at the end and earlier, and each web's failure."""
        run = present.run(self.years, Variants(rows), forcing=Forcing(fishing=fishing))
        return run.relative_biomass[:, [-1, round(_EARLIER * self.years) - 1]], run.failures

    def unit_rate(self, web: BalancedWeb, name: str, stock: Sequence[int]) -> float:
        """Return dF / -d ln B for the stock of the base web that is called `name`."""
        groups, alone = list(stock), self.source.of_base(WebDraws.of(web), _FINE)
        shares = web.biomass[groups] / web.biomass[groups].sum()
        rate = shares @ web.pb[groups] / 1000
        (control, fault), (fished, other_fault) = (
            self.run(alone, fishing) for fishing in ({}, _fishing(web, stock, rate))
        )
        if fault[0] or other_fault[0]:
            raise SolverError(f"Ecosim failed on the base web: {fault[0] or other_fault[0]}")
        before, after = (run[0, 0, groups] @ shares for run in (control, fished))
        if not before > _MARGINAL:
            raise InputError(
                f"agreement: {name!r} dies out in Ecosim within {self.years} years with no added "
                "fishing, so it has no long-run response. Lower `years`, or leave it out."
            )
        # Rounding keeps the ladder the same whatever the order of the groups.
        return float(f"{rate / abs(1 - after / before):.3g}")


class Ladder:
    """Runs on some webs, measured against the same webs with no added fishing."""

    def __init__(self, runner: Runner, cases: range, draws: WebDraws) -> None:
        self._runner, self._draws = runner, draws
        self._present = {
            each: runner.source.of_draws(cases, draws, each) for each in (_FINE, _COARSE)
        }
        self._control, failures = runner.run(self._present[_FINE], {})
        self.failures = list(failures)
        """For each web, "" or why one of its runs failed."""

    def responses(self, stock: Sequence[int], unit: float, levels: Floats) -> tuple[Floats, Floats]:
        """Return the changes in all groups for each unit of the forage group that is lost.

        These are (webs, 1 + levels, 2, n), the marginal change first, and NaN at a level that a web
        does not reach. Also return the (webs, n) elasticities to the forage catch.
        """
        rows = np.arange(len(self._draws))
        marginal = self._change(rows, stock, unit * _MARGINAL, _FINE)
        climbs = [[change] for change in marginal]
        for rung in _RUNGS:
            rows = np.array([row for row in rows if _climbing(climbs[row], levels)], int)
            if not rows.size:
                break
            changes = self._change(rows, stock, unit * rung, _COARSE)
            for row, change in zip(rows, changes, strict=True):
                climbs[row].append(change)
        found = np.array([_interpolate(np.array(climb), levels) for climb in climbs])
        return found[..., :-1], self._elasticity(marginal[:, 0, :-1], stock, unit * _MARGINAL)

    def _change(self, rows: Ints, stock: Sequence[int], rate: float, tolerance: float) -> Floats:
        """Return (rows, 2, n + 1): the change in each group, and last in the whole stock."""
        draws, groups = self._draws.take(rows), list(stock)
        fishing = _fishing(draws.base, stock, rate)
        run, failures = self._runner.run(self._present[tolerance], fishing, rows)
        for row, failure in zip(rows, failures, strict=True):
            if failure and not self.failures[row]:
                names = " and ".join(map(repr, fishing))
                self.failures[row] = f"with F = {rate:.3g} added on {names}: {failure}"
        mass = draws.biomass[:, None, groups]
        shares = mass / mass.sum(axis=2, keepdims=True)
        biomass, control = (
            np.dstack([each, (each[:, :, groups] * shares).sum(axis=2)])
            for each in (run, self._control[rows])
        )
        # A group that dies out unfished has no response, and its ratio would be noise.
        return biomass / np.where(control > _MARGINAL, control, np.nan) - 1

    def _elasticity(self, change: Floats, stock: Sequence[int], rate: float) -> Floats:
        draws, groups = self._draws, list(stock)
        catch = (self._present[_FINE].fishing * draws.biomass)[:, groups]
        left = self._control[:, 0, groups]
        before = (catch * left).sum(axis=1)
        after = (catch + rate * draws.biomass[:, groups]) * left * (1 + change[:, groups])
        more_catch = after.sum(axis=1) / np.where(before > 0, before, np.nan) - 1
        return change / more_catch[:, None]


def _fishing(web: BalancedWeb, stock: Sequence[int], rate: float) -> dict[str, float]:
    return {web.names[i]: rate for i in stock}


def _climbing(climb: list[Floats], levels: Floats) -> bool:
    return bool(levels.size and 0 < -climb[-1][0, -1] < levels[-1])


def _interpolate(climb: Floats, levels: Floats) -> Floats:
    """Read one web's changes, by rung, at each level of depletion and for each unit lost."""
    lost = -climb[:, :, -1:]
    with np.errstate(divide="ignore", invalid="ignore"):
        per_loss = climb / lost
    found = np.full((1 + levels.size, *climb.shape[1:]), np.nan)
    found[0] = per_loss[0]
    depletion = lost[:, 0, 0]
    steps = np.diff(depletion)
    usable = 1 + int(np.cumprod((steps > 0) & (steps <= _WIDEST_GAP)).sum())
    if usable > 1:
        known = np.isfinite(per_loss[:usable]).all(axis=0)
        curve = CubicSpline(depletion[:usable], np.where(known, per_loss[:usable], 0.0))
        asked = levels[:, None, None]
        # The curve can overshoot where a predator dies out, but no loss exceeds the whole.
        values = np.maximum(curve(levels), -1 / asked)
        found[1:] = np.where(known & (asked <= depletion[usable - 1]), values, np.nan)
    return found
