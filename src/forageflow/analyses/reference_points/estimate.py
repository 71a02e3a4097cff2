"""Key species and reference points, each in one call."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.one_question import Tables, as_draws, as_list, blocks, note_failures
from forageflow.analyses.reference_points.draws import shown_rates, solve_stock
from forageflow.analyses.reference_points.maps import predator_map
from forageflow.analyses.reference_points.settings import ReferencePointsSettings
from forageflow.analyses.reference_points.tables import stock_tables
from forageflow.ensemble.shards import Sample
from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.web import BalancedWeb
from forageflow.models.ecosim.projection import Projection, Setup

_BLOCK = 8


@dataclass(frozen=True, eq=False, repr=False)
class ReferencePoints(Tables):
    """The tables that a study stores. `maps` is empty unless a predator is named."""

    points: pd.DataFrame
    advice: pd.DataFrame
    curves: pd.DataFrame
    effects: pd.DataFrame
    key_species: pd.DataFrame
    maps: pd.DataFrame


def estimate_reference_points(
    webs: BalancedWeb | WebDraws,
    forage: str | Sequence[str],
    *,
    setup: Setup | None = None,
    **settings: Any,
) -> ReferencePoints:
    """Find each stock's points on a web or its draws. `settings` are the keys of the section."""
    own = ReferencePointsSettings.checked(settings | {"forage": as_list(forage)}, "The arguments")
    draws = as_draws(webs)
    draws = draws.take(range(len(draws))[: settings.get("draws")])
    base, samples, maps = Projection(WebDraws.of(draws.base), setup), {}, [pd.DataFrame()]
    for name in own.forage:
        grid = shown_rates(base, name, own)
        parts = [
            solve_stock(Projection(draws.take(rows), setup), name, own, grid)
            for rows in blocks(len(draws), _BLOCK)
        ]
        arrays = {k: np.concatenate([getattr(p, k) for p, _ in parts]) for k in vars(parts[0][0])}
        samples[name] = Sample.of(arrays, draws.ids, reasons := [r for _, rs in parts for r in rs])
        note_failures(reasons)
        eaters = dict.fromkeys(target.name for target in own.predators)
        maps += [predator_map(base, name, eater, grid, own.years) for eater in eaters]
    advice, points, curves, effects, key = stock_tables(draws.base, samples, own).values()
    return ReferencePoints(points, advice, curves, effects, key, pd.concat(maps, ignore_index=True))
