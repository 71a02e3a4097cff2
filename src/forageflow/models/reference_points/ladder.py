"""A ladder of fishing rates on a stock, from none to collapse, and the curves through its rungs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator

from forageflow.models.ecosim.projection import Projection
from forageflow.models.ecosim.stock import Stock
from forageflow.models.reference_points.settle import FAILED, LEG, Equilibria, settle
from forageflow.support.arrays import Floats

RUNGS = 16
COLLAPSED = 0.02
"""A stock below this share of its unfished biomass has collapsed."""
_SCAN = np.array([0, 0.25, 0.5, 1, 2, 4, 8, 16])
"""Multiples of natural mortality, for a first look."""
_SLOWEST = 0.02
_MOST_MONTHLY = 20.0
"""A scenario's monthly step cannot follow a higher F."""
_FINE = 40


def rungs(projection: Projection, stock: Stock, reach: float = 0.0) -> Floats:
    """(draws, RUNGS): rates up to `reach` or beyond, closest where the stock falls fast."""
    count = len(projection.draws)
    most = _MOST_MONTHLY / _SCAN[-1] if projection.simulator.scenario else np.inf
    unit = np.maximum(stock.natural_mortality, stock.present / 8).clip(_SLOWEST, most)
    rates, shares, rows = unit[:, None] * _SCAN, np.empty((count, len(_SCAN))), np.arange(count)
    while rows.size:
        ends = settle(projection, rows.repeat(len(_SCAN)), [(stock, rates[rows].ravel())], LEG)
        biomass = stock.total(ends.biomass).reshape(len(rows), -1)
        shares[rows] = np.nan_to_num(biomass / biomass[:, :1])
        # A stock that makes up little for its losses collapses far below its M. Look closer.
        rows = rows[(shares[rows, 1] < COLLAPSED) & (rates[rows, 1] > _SLOWEST / 4)]
        rates[rows] /= _SCAN[-1]
    found = []
    for own, left in zip(rates, shares, strict=True):
        left = np.minimum.accumulate(np.append(1.0, left[1:]))
        size = min(int(np.count_nonzero(left >= COLLAPSED)) + 1, len(own))
        fine = own[size - 1] * np.linspace(0, 1, 200) ** 2
        fall = 1 - PchipInterpolator(own[:size], left[:size])(fine)
        way = 0.6 * fall + 0.4 * np.sqrt(fine / fine[-1])
        chosen = np.interp(np.linspace(0.08, 1, RUNGS - 2) * way[-1], way, fine)
        found.append([0.0, *chosen, max(reach, 1.25 * fine[-1])])
    return np.array(found)


@dataclass(frozen=True, eq=False)
class Ladder:
    """One draw's equilibria. It ends before the first run that failed."""

    rates: Floats
    ends: Equilibria

    @property
    def fine(self) -> Floats:
        """Rates close enough for straight lines between them."""
        steps = np.linspace(0, len(self.rates) - 1, _FINE * (len(self.rates) - 1) + 1)
        return np.interp(steps, np.arange(len(self.rates)), self.rates)

    def curve(self, values: Floats, rates: Floats) -> Floats:
        """Interpolate what has a value on each rung. It is NaN beyond the ladder."""
        known = np.isfinite(values).all(axis=0)
        found = PchipInterpolator(self.rates, np.nan_to_num(values), extrapolate=False)(rates)
        return np.where(known, found, np.nan)

    def catch(self, rates: Floats) -> Floats:
        """Interpolate catch through catch for each unit of F, since its peak lies between rungs."""
        each = PchipInterpolator(self.rates[1:], self.ends.catch[1:] / self.rates[1:])
        return np.where(rates <= self.rates[-1], rates * each(rates).clip(0), np.nan)


def ladders(
    projection: Projection,
    stock: Stock,
    rates: Floats,
    years: int,
    others: Sequence[tuple[Stock, Floats | None]] = (),
) -> list[Ladder | None]:
    """Climb each draw's `rates`, with any F of its own on `others`. None is a draw that fails."""
    count, size = rates.shape
    held = [(other, None if own is None else own.repeat(size)) for other, own in others]
    ends = settle(projection, np.arange(count).repeat(size), [(stock, rates.ravel()), *held], years)
    sound = np.logical_and.accumulate(ends.state.reshape(rates.shape) != FAILED, axis=1).sum(axis=1)
    return [
        Ladder(rates[row, :last], ends[row * size : row * size + last]) if last >= 4 else None
        for row, last in enumerate(sound)
    ]
