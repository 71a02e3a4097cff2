"""One stock's ladder on each draw, and the vectors in which its results are kept."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from forageflow.analyses.reference_points.settings import PredatorTarget, ReferencePointsSettings
from forageflow.errors import InputError
from forageflow.foodweb.stocks import Neighbours
from forageflow.models.ecosim.projection import Projection
from forageflow.models.ecosim.stock import Stock
from forageflow.models.key_species import key_indices
from forageflow.models.reference_points import points
from forageflow.models.reference_points.ladder import Ladder, ladders, rungs
from forageflow.models.reference_points.settle import Equilibria, settle
from forageflow.support.arrays import Floats

FIXED = ("unfished", "current", "msy", "b75", "b40", "impact")
"""The points of every stock. One for each weight follows, and then one for each predator."""
OUTCOMES = ("relative_biomass", "relative_spawning_biomass", "catch")
GRID = 31
FAILURE = "The web cannot be run with this stock closed or lightly fished."


@dataclass(frozen=True, eq=False)
class Found:
    """What each draw gave. Rows of a draw that failed are NaN."""

    rates: Floats
    """(draws, points)"""
    states: Floats
    """(draws, points): how the run at each point ended, as `settle` numbers it."""
    outcomes: Floats
    """(draws, points, outcomes + neighbours)"""
    curves: Floats
    """(draws, outcomes + predators, grid)"""
    target_curves: Floats
    """(draws, targets, outcomes, grid): the same with each named predator fished as stated."""
    key: Floats
    """(draws, indices)"""
    grid: Floats
    """(draws, grid): the same in every row."""


class Measures:
    """Reads one draw's runs beside the run with its stock closed."""

    def __init__(
        self, stock: Stock, others: Neighbours, closed: Equilibria, balanced: Floats
    ) -> None:
        self._stock, self._others = stock, others
        own, rest = stock.total(closed.biomass), others.total(closed.biomass)
        persists = np.where(own >= points.GONE * stock.total(balanced), 1.0, np.nan)
        rest = np.where(rest >= points.GONE * others.total(balanced), rest, np.nan)
        spawning = closed.spawning[0] if closed.spawning[0] > 0 else np.nan
        self._unfished = np.array([own, spawning, 1.0, *rest]) * persists

    def __call__(self, ends: Equilibria) -> Floats:
        """(runs, outcomes + neighbours). It is all NaN if the stock dies out even when closed."""
        own = self._stock.total(ends.biomass), ends.spawning[:, 0], ends.catch
        return np.column_stack([*own, self._others.total(ends.biomass)]) / self._unfished


def _curves(ladder: Ladder, measures: Measures, rates: Floats) -> Floats:
    found = ladder.curve(measures(ladder.ends), rates)
    found[:, 2] = np.where(np.isnan(found[:, 0]), np.nan, ladder.catch(rates))
    return found


def _rates(
    ladder: Ladder, measures: Measures, others: Neighbours, settings: ReferencePointsSettings
) -> list[float]:
    """Give the points after `current`, but for the predators'."""
    rates = ladder.fine
    curves = _curves(ladder, measures, rates)
    biomass, catch, rest = curves[:, 0], curves[:, 2], curves[:, len(OUTCOMES) :]
    if np.isnan(biomass[0]):
        return [np.nan] * (len(FIXED) - 2 + len(settings.weights))
    return [
        points.peak(rates, catch),
        *(points.falls_to(rates, biomass, level) for level in (0.75, 0.4)),
        points.impact_rate(rates, rest, points.Impact(**dict(settings.impact))),
        *(points.social_rate(rates, catch, rest[:, others.reliant], w) for w in settings.weights),
    ]


def predator_stock(projection: Projection, stock: Stock, name: str) -> Stock:
    """Find a predator that may be fished apart from the stock."""
    predator = Stock(projection, name)
    if np.intersect1d(predator.groups, stock.groups).size:
        raise InputError(f"{predator.name!r} cannot be both the predator and part of the stock.")
    return predator


def _own_rate(predator: Stock, target: PredatorTarget) -> Floats | None:
    if target.fishing_mortality is not None:
        return np.full(len(predator.present), target.fishing_mortality)
    return None if target.fishing_factor is None else predator.present * target.fishing_factor


def _target_rate(ladder: Ladder, predator: Stock, target: PredatorTarget, row: int) -> float:
    if target.measure == "biomass":
        values, today = predator.total(ladder.ends.biomass), predator.biomass_today[row]
    else:
        values, today = ladder.ends.spawning[:, 1], predator.spawning_today[row]
        if np.isnan(values).all():
            raise InputError(f"{predator.name!r} has no life stages, so no spawning biomass.")
    if target.of == "unfished" and values[0] < points.GONE * today:
        return -np.inf
    level = target.level * (values[0] if target.of == "unfished" else today)
    return points.falls_to(ladder.fine, ladder.curve(values, ladder.fine), level)


def solve_stock(
    projection: Projection, name: str, settings: ReferencePointsSettings, grid: Floats
) -> tuple[Found, list[str]]:
    """Find every point on every draw, and run the web at each. Also say why any draw failed."""
    stock, draws, years = Stock(projection, name), projection.draws, settings.years
    others = Neighbours(projection.web, stock.groups.tolist())
    count, own_points = len(draws), len(FIXED) + len(settings.weights)
    size, shown = own_points + len(settings.predators), [0, 1, 2, *(3 + others.predators)]
    found = Found(
        rates=np.full((count, size), np.nan),
        states=np.full((count, size), np.nan),
        outcomes=np.full((count, size, len(OUTCOMES) + len(others.names)), np.nan),
        curves=np.full((count, len(shown), len(grid)), np.nan),
        target_curves=np.full((count, size - own_points, len(OUTCOMES), len(grid)), np.nan),
        key=np.array([key_indices(draws.web(row), stock.groups.tolist()) for row in range(count)]),
        grid=np.tile(grid, (count, 1)),
    )
    steps = rungs(projection, stock, grid[-1])

    def climb(held: Sequence[tuple[Stock, Floats | None]]) -> dict[int, tuple[Ladder, Measures]]:
        return {
            row: (ladder, Measures(stock, others, ladder.ends[0], draws.biomass[row]))
            for row, ladder in enumerate(ladders(projection, stock, steps, years, held))
            if ladder
        }

    def run_at(
        columns: slice,
        climbed: dict[int, tuple[Ladder, Measures]],
        held: Sequence[tuple[Stock, Floats | None]],
    ) -> None:
        wanted = np.zeros((count, size), dtype=bool)
        wanted[:, columns] = np.isfinite(found.rates[:, columns])
        rows, places = np.nonzero(wanted)
        if rows.size:
            fixed = [(each, None if own is None else own[rows]) for each, own in held]
            ends = settle(projection, rows, [(stock, found.rates[wanted]), *fixed], years)
            found.states[wanted] = ends.state
            for row in np.unique(rows):
                found.outcomes[row, places[rows == row]] = climbed[row][1](ends[rows == row])

    main = climb([])
    for row, (ladder, measures) in main.items():
        found.rates[row, :own_points] = (
            0,
            stock.present[row],
            *_rates(ladder, measures, others, settings),
        )
        found.curves[row] = _curves(ladder, measures, grid).T[shown]
        found.states[row, 0], found.outcomes[row, 0] = (
            ladder.ends.state[0],
            measures(ladder.ends[:1]),
        )
    run_at(slice(1, own_points), main, [])
    for k, target in enumerate(settings.predators):
        predator = predator_stock(projection, stock, target.name)
        climbed = climb(held := [(predator, _own_rate(predator, target))])
        for row, (ladder, measures) in climbed.items():
            found.rates[row, own_points + k] = _target_rate(ladder, predator, target, row)
            found.target_curves[row, k] = _curves(ladder, measures, grid).T[: len(OUTCOMES)]
        run_at(slice(own_points + k, own_points + k + 1), climbed, held)
    return found, [
        "" if row in main else projection.failures[row] or FAILURE for row in range(count)
    ]


def shown_rates(base: Projection, name: str, settings: ReferencePointsSettings) -> Floats:
    """Choose the rates on which all draws' curves are given: to beyond the base web's points."""
    stock = Stock(base, name)
    steps = rungs(base, stock)
    (ladder,), top = ladders(base, stock, steps, settings.years), steps[0, -1]
    if ladder:
        others = Neighbours(base.web, stock.groups.tolist())
        measures = Measures(stock, others, ladder.ends[0], base.draws.biomass[0])
        msy, b75, b40 = _rates(ladder, measures, others, settings)[:3]
        reached = [each for each in (1.5 * msy, 3 * b75, 1.3 * b40) if np.isfinite(each)]
        top = min(top, max(reached, default=top))
    return np.linspace(0, float(f"{max(top, 1.2 * stock.present[0]):.2g}"), GRID)
