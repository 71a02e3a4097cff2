"""The fishing rates through time that earn most, found by shooting on Ecosim."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import minimize
from threadpoolctl import threadpool_limits

from forageflow.models.ecosim.stock import Stock
from forageflow.models.strategies.fishery import Fishery
from forageflow.models.strategies.loop import all_catch
from forageflow.models.strategies.profit import Profit
from forageflow.support.arrays import Floats

OPTIMAL, FAILED, INFEASIBLE = "ok", "failed", "floor_infeasible"
_MOST = 5.0
"""F is at most this many times the larger of M and today's F."""
_NUDGE = 1e-4
_ROUNDS, _STEPS, _FLAT = 4, 150, 1e-3
"""A plan has also converged if a whole search gains less than that share of a year's stake."""
_FIRST_STEPS, _NEAR = 30, 1e-3
"""A floor cannot be met if the first steps do not come within that share of it."""
_UNMET = "No plan was found that meets the floor."
_GAIN = 1e-7
"""A search ends when a step gains less than this share of what is at stake."""
_SLACK = 1e-5
"""The share by which a plan may miss its floor."""


@dataclass(frozen=True, eq=False)
class Outcome:
    """A plan and what it gives."""

    fishing: Floats
    """(years, stocks): the F on every named stock, through the tail too."""
    npv: float
    biomass: Floats
    """(years, stocks)"""
    predator: Floats
    """(horizon,): at each year's end. It is NaN if none is protected."""
    status: str = OPTIMAL
    reason: str = ""
    floor: float = np.nan
    floor_from: float = np.nan
    """The first year in which the whole floor applies."""


class Planner:
    """One draw under one future of nature, which the planner knows in advance.

    F runs straight between knots up to the `horizon`. In the years of `factors` beyond that it is
    constant, so that it does not pay to mine a stock in the plan's last years.
    """

    def __init__(
        self,
        fishery: Fishery,
        row: int,
        factors: Floats,
        profit: Profit,
        horizon: int,
        knot_years: int = 1,
        predator: Stock | None = None,
    ) -> None:
        self._fishery, self._row, self._factors, self._profit = fishery, row, factors, profit
        self._horizon, self._predator, years = horizon, predator, factors.shape[1]
        knots = np.unique([*range(0, horizon, knot_years), horizon - 1])
        within = np.transpose([np.interp(range(horizon), knots, own) for own in np.eye(len(knots))])
        self._basis = block_diag(within, np.ones((years - horizon, int(years > horizon))))
        self._present = np.array([stock.present[row] for stock in fishery.stocks])
        natural = [stock.natural_mortality[row] for stock in fishery.stocks]
        self._typical = np.maximum(self._present, natural).clip(0.02, 4.0)
        self.today = np.tile(self._present, (years, 1))
        """The plan that changes nothing."""

    def _run(self, fishing: Floats) -> tuple[Floats, Floats, Floats]:
        """Give the NPV by group, the stocks and the predator, for (runs, years, stocks) of F."""
        fishery, rows = self._fishery, np.full(len(fishing), self._row)
        factors = np.broadcast_to(self._factors, (len(rows), *self._factors.shape))
        variants = fishery.varied(rows, factors)
        for k, stock in enumerate(fishery.stocks):
            variants = stock.fished(variants, fishing[..., k])
        run = fishery.projection.run(fishing.shape[1], variants, checked=False)
        biomass = np.stack([stock.biomass(run, rows) for stock in fishery.stocks], axis=2)
        eater = self._predator.biomass(run, rows) if self._predator else biomass[..., 0] * np.nan
        return self._profit.npv(rows, all_catch(run), fishing), biomass, eater[:, : self._horizon]

    def outcome(self, fishing: Floats) -> Outcome:
        """Run one plan."""
        npv, biomass, predator = (each[0] for each in self._run(fishing[None]))
        found = Outcome(fishing, float(npv.sum()), biomass, predator)
        failed = replace(found, status=FAILED, reason="The web cannot be run under this plan.")
        return found if np.isfinite(found.npv) else failed

    def closed(self, managed: Sequence[int]) -> Outcome:
        """Run the plan that closes these stocks."""
        return self.outcome(np.where(np.isin(range(len(self._present)), managed), 0.0, self.today))

    def best(
        self, managed: Sequence[int], starts: Sequence[Outcome] = (), floor: Floats | None = None
    ) -> Outcome:
        """Search from the best of today's fishing, closure and `starts`, above any yearly floor."""

        def allowed(found: Outcome) -> bool:
            met = floor is None or bool((found.predator >= floor * (1 - _SLACK)).all())
            return met and bool(np.isfinite(found.npv))

        tried = [self.outcome(self.today), self.closed(managed), *starts]
        sound = [each for each in tried if np.isfinite(each.npv)]
        if not sound:
            return tried[0]
        start = max(sound, key=lambda each: (allowed(each), each.npv))
        if floor is not None and not allowed(start):
            start = self.outcome(self._search(list(managed), start.fishing, floor, _FIRST_STEPS)[0])
            if not (start.predator >= floor * (1 - _NEAR)).all():
                return replace(start, status=INFEASIBLE, reason=_UNMET)
        found, stake = start, self._stake(list(managed)).sum()
        for _ in range(_ROUNDS):
            # A search can lose its way where the NPV is flat or rough. A new one starts afresh.
            fishing, settled = self._search(list(managed), found.fishing, floor, _STEPS)
            before, found = found, self.outcome(fishing)
            if settled := settled or abs(found.npv - before.npv) < _FLAT * stake:
                break
        if allowed(start) and not (allowed(found) and found.npv >= start.npv):
            found = replace(start, status=OPTIMAL, reason="")
        if floor is not None and not allowed(found):
            return replace(found, status=INFEASIBLE, reason=_UNMET)
        unsettled = replace(found, status=FAILED, reason="The search did not converge.")
        return found if settled else unsettled

    def _stake(self, managed: list[int]) -> Floats:
        """(stocks,): about what a year of fishing each at its typical rate would bring in."""
        projection, rows = self._fishery.projection, np.array([self._row])
        worth = []
        for k in managed:
            stock, catch = self._fishery.stocks[k], np.zeros((2, 1, len(projection.web.names)))
            parts = self._fishery.fished_parts(k, projection.biomass[rows], rows)
            catch[0, 0, stock.groups] = self._typical[k] * parts
            npv = self._profit.npv(rows.repeat(2), catch, np.zeros((2, 1, len(self._present))))
            worth.append(np.subtract(*npv.sum(axis=1)))
        return np.maximum(worth, 1e-6 * max(worth) + 1e-300)

    @threadpool_limits.wrap(limits=1)
    def _search(
        self, managed: list[int], start: Floats, floor: Floats | None, steps: int
    ) -> tuple[Floats, bool]:
        basis, typical, stake = self._basis, self._typical[managed], self._stake(managed)
        # In these units the NPV bends about equally along every variable.
        weight = np.outer(self._profit.weights(len(basis)) @ basis, stake / stake.sum())
        unit, memory = typical / np.sqrt(weight.clip(1e-8)), dict[bytes, tuple[Floats, Floats]]()

        def plans(points: Floats) -> Floats:
            fishing = np.tile(self.today, (len(points), 1, 1))
            fishing[..., managed] = basis @ (points.reshape(-1, *unit.shape).clip(0) * unit)
            return fishing

        def values(point: Floats, slopes: bool = False) -> tuple[Floats, Floats]:
            """Give the loss and each year's room above the floor, or else their derivatives."""
            if (key := point.tobytes() + bytes(slopes)) not in memory:
                nudge = _NUDGE * (typical / unit).ravel()
                points = np.vstack([point, point + np.diag(nudge)]) if slopes else point[None]
                npv, _, eater = self._run(plans(points))
                found = np.column_stack([-npv.sum(axis=1) / stake.sum(), eater * room - 10])
                found = np.nan_to_num((found[1:] - found[0]).T / nudge) if slopes else found[0]
                lost = np.nan_to_num(found[0], nan=1e6), np.nan_to_num(found[1:], nan=-10)
                memory[key] = lost
            return memory[key]

        room = np.zeros(self._horizon) if floor is None else 10 / floor.clip(1e-300)
        limits = {
            "type": "ineq",
            "fun": lambda x: values(x)[1],
            "jac": lambda x: values(x, True)[1],
        }
        most = (_MOST * typical / unit).ravel()
        first = (np.linalg.lstsq(basis, start[:, managed])[0] / unit).ravel().clip(0, most)
        found = minimize(
            lambda point: float(values(point)[0]),
            first,
            jac=lambda point: values(point, True)[0].copy(),
            method="SLSQP",
            bounds=np.column_stack([0 * most, most]),
            constraints=[] if floor is None else [limits],
            options={"maxiter": steps, "ftol": _GAIN},
        )
        # Code 8 is a step that gains nothing, which is how a search ends in the solver's own noise.
        return plans(found.x[None])[0].round(10), found.status in (0, 8)

    def floored(self, managed: Sequence[int], free: Outcome, psi: float) -> Outcome:
        """Keep the predator above its final level under `free`, plus ψ of what closure would add.

        A predator that starts lower has time to rebuild: until the same mix of its two paths
        reaches the floor, it must keep up with that mix.
        """
        closed = self.closed(managed)
        mix = free.predator + psi * (closed.predator - free.predator)
        if free.status == FAILED or closed.status == FAILED:
            return replace(free, status=FAILED, reason=free.reason or closed.reason)
        first = int((mix >= mix[-1]).argmax())
        floor = np.where(np.arange(len(mix)) < first, mix, mix[-1])
        if (free.predator >= floor * (1 - _SLACK)).all():
            found = replace(free, reason="The optimum without a floor already meets it.")
        else:
            shares = (min(psi, 1.0), (1 + min(psi, 1.0)) / 2)
            blends = [free.fishing + share * (closed.fishing - free.fishing) for share in shares]
            found = self.best(managed, [self.outcome(each) for each in blends], floor)
        return replace(found, floor=float(mix[-1]), floor_from=first + 1)
