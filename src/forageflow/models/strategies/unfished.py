"""What is worked out before any rule is run: its reference points, and how much nature varies."""

from collections.abc import Callable

import numpy as np

from forageflow.errors import InputError
from forageflow.models.reference_points.ladder import ladders, rungs
from forageflow.models.reference_points.points import peak
from forageflow.models.strategies.fishery import Fishery
from forageflow.models.strategies.loop import POINTS
from forageflow.models.strategies.parameters import PRODUCTION_SPREAD, RECRUIT_SPREAD, Nature
from forageflow.support.arrays import Floats
from forageflow.support.marks import caveat

BURN_IN = 10
_SETTLING_YEARS, _ROUNDS, _CLOSE, _WIDEST = 500, 12, 0.01, 2.0


def rule_points(fishery: Fishery) -> Floats:
    """(draws, stocks, POINTS). Those of a draw that cannot be run are NaN."""
    projection = fishery.projection
    found = np.full((len(projection.draws), len(fishery.stocks), len(POINTS)), np.nan)
    for k, stock in enumerate(fishery.stocks):
        climbed = ladders(projection, stock, rungs(projection, stock), _SETTLING_YEARS)
        for row, ladder in enumerate(climbed):
            if ladder is None:
                continue
            unfished = fishery.fished_parts(k, ladder.ends.biomass[:1], np.array([row])).sum()
            natural, msy = (
                stock.natural_mortality[row],
                peak(ladder.fine, ladder.catch(ladder.fine)),
            )
            if not np.isfinite(msy):
                caveat(f"rules that take M for F_MSY, as the yield of {stock.name} has no peak")
            found[row, k] = (
                unfished,
                natural,
                msy if np.isfinite(msy) else natural,
                stock.present[row],
            )
    return found


def variation(biomass: Floats) -> Floats:
    """Give the CV over the last axis of years. A closed stock grows in the first few: skip them."""
    kept = biomass[..., min(BURN_IN, biomass.shape[-1] // 2) :]
    return kept.std(axis=-1) / np.maximum(kept.mean(axis=-1), 1e-300)


def spreads_for(fishery: Fishery, nature: Nature, factors: Callable[[Floats], Floats]) -> Floats:
    """Give each stock's spread. `factors` draws the runs in which `biomass_cv` is to be met."""
    count, usual = len(fishery.stocks), np.where(fishery.staged, RECRUIT_SPREAD, PRODUCTION_SPREAD)
    if nature.spread is not None or nature.biomass_cv == 0:
        return np.full(count, nature.spread or 0.0)
    if nature.biomass_cv is None:
        return usual * (not nature.cycles and not nature.series)
    spreads = usual
    for _ in range(_ROUNDS):
        drawn = factors(spreads)
        rows = np.zeros(len(drawn), dtype=np.int64)
        variants = fishery.closed(fishery.varied(rows, drawn), range(count))
        run = fishery.projection.run(drawn.shape[2], variants, checked=False)
        biomass = np.stack([stock.biomass(run, rows)[:, BURN_IN:] for stock in fishery.stocks], 1)
        found = variation(biomass).mean(axis=0)
        if (np.abs(found / nature.biomass_cv - 1) < _CLOSE).all():
            return spreads
        spreads = np.fmin(spreads * nature.biomass_cv / np.maximum(found, 1e-9), _WIDEST)
    worst = int(np.abs(np.nan_to_num(found) - nature.biomass_cv).argmax())
    raise InputError(
        f"No spread from 0 to {_WIDEST:g} gives {fishery.stocks[worst].name} an unfished CV of "
        f"{nature.biomass_cv:g}. The search ended at {found[worst]:.2g}. Give `spread` instead."
    )
