"""How a rule did in each run, beside the twin run in which its stocks were closed."""

from collections.abc import Sequence

import numpy as np

from forageflow.foodweb.stocks import Neighbours
from forageflow.models.reference_points.points import GONE
from forageflow.models.strategies.fishery import Fishery
from forageflow.models.strategies.loop import Future
from forageflow.models.strategies.profit import Profit
from forageflow.support.arrays import Floats, Ints

STOCKS, PREDATORS, FLEETS = "all stocks", "all predators", "all fleets"
LAST_YEARS = 10
PATHS = ("stocks", "catch", "predators")
Label = tuple[str, str]


def _over(values: Floats, twin: Floats) -> Floats:
    """Divide. The share is NaN where the twin has none, and 0 where the run has failed."""
    return np.nan_to_num(values) / np.where(twin > 0, twin, np.nan)


def _mean(values: Floats) -> Floats:
    """Average the known values along the last axis."""
    return _over(np.nansum(values, axis=-1), np.isfinite(values).sum(axis=-1) * 1.0)


class Scorer:
    """A run that fails has no catch and no biomass in any year."""

    def __init__(
        self,
        fishery: Fishery,
        managed: Sequence[int],
        limit: float,
        fall: float,
        profit: Profit | None,
    ) -> None:
        self._fishery, self._managed, self._profit = fishery, list(managed), profit
        self._limit, self._fall = limit, fall
        self._stocks = [fishery.stocks[k] for k in managed]
        groups = [int(group) for stock in self._stocks for group in stock.groups]
        self.others = Neighbours(fishery.projection.web, groups)

    def watched(self, future: Future) -> Floats:
        """(runs, series, years): each stock's biomass, each one's spawners, and the predators."""
        failed = np.isnan(future.biomass).any(axis=(1, 2), keepdims=True)
        own = np.stack([stock.total(future.biomass) for stock in self._stocks], axis=2)
        eaters = self.others.total(future.biomass)[..., self.others.predators]
        series = np.concatenate([own, future.spawning[..., self._managed], eaters], axis=2)
        return np.ascontiguousarray(np.where(failed, np.nan, series).swapaxes(1, 2))

    def __call__(
        self, rows: Ints, future: Future, twin: Floats
    ) -> tuple[dict[Label, Floats], Floats]:
        """Return each measure by group and name, and the (runs, PATHS, years) for figures."""
        own, count, others = self.watched(future), len(self._stocks), self.others
        failed = np.isnan(own[:, 0, 0])
        catch = np.where(failed[:, None, None], 0.0, future.catch)
        late, late_twin = (each[..., -LAST_YEARS:].mean(axis=2) for each in (own, twin))
        level, found = _over(late, late_twin), dict[Label, Floats]()
        caught = [stock.total(catch) for stock in self._stocks]
        for k, stock in enumerate(self._stocks):
            biomass, quota = np.nan_to_num(own[:, k]), future.quota[..., self._managed[k]]
            measures = {
                "relative_biomass": level[:, k],
                "relative_spawning_biomass": level[:, count + k],
                **_catch_measures(caught[k]),
                "fishing_mortality": np.nan_to_num(future.fishing[..., self._managed[k]]).mean(
                    axis=1
                ),
                "years_closed": np.where(failed, 1.0, (quota == 0).mean(axis=1)),
                "years_below_limit": (biomass < self._limit * twin[:, k]).mean(axis=1),
                "years_below_third": (biomass < twin[:, k].max(axis=1)[:, None] / 3).mean(axis=1),
            }
            found |= {(stock.name, key): values for key, values in measures.items()}
        # A predator that dies out in the twin too says nothing about the rule.
        balanced = others.total(self._fishery.projection.draws.biomass[rows])[:, others.predators]
        lasts = late_twin[:, 2 * count :] >= GONE * balanced
        eaters = np.where(lasts, level[:, 2 * count :], np.nan)
        for k, place in enumerate(others.predators):
            found[others.names[place], "relative_biomass"] = eaters[:, k]
            found[others.names[place], "fall"] = np.where(eaters[:, k] < 1 - self._fall, 1.0, 0.0)
        reliant = np.isin(others.predators, others.reliant)
        found[PREDATORS, "relative_biomass"] = _mean(eaters[:, reliant])
        total = sum(caught[1:], caught[0])
        found |= {(STOCKS, key): values for key, values in _catch_measures(total).items()}
        found[STOCKS, "failed"] = failed * 1.0
        if self._profit:
            npv = self._profit.npv(rows, catch, np.nan_to_num(future.fishing))
            npv = np.where(failed[:, None], np.minimum(npv, 0.0), npv)
            for name, shares in self._profit.fleets.items():
                found[name, "npv"] = (npv * shares).sum(axis=1)
            found[FLEETS, "npv"] = npv.sum(axis=1)
        by_year = np.where(lasts[..., None], _over(own, twin)[:, 2 * count :], np.nan)[:, reliant]
        stocks = _over(own[:, :count].sum(axis=1), twin[:, :count].sum(axis=1))
        return found, np.stack([stocks, total, _mean(by_year.swapaxes(1, 2))], axis=1)


def _catch_measures(catch: Floats) -> dict[str, Floats]:
    change = _over(np.abs(np.diff(catch, axis=1)).sum(axis=1), catch[:, 1:].sum(axis=1))
    return {"catch": catch.mean(axis=1), "catch_change": np.nan_to_num(change)}
