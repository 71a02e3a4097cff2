"""A predator's biomass over its own fishing rate and the stock's, on the base web."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.inputs import Inputs
from forageflow.analyses.reference_points.draws import predator_stock
from forageflow.models.ecosim.projection import Projection
from forageflow.models.ecosim.stock import Stock
from forageflow.models.reference_points.settle import SETTLED, settle
from forageflow.support.arrays import Floats

_STEPS = 11


def predator_map(base: Projection, name: str, eater: str, grid: Floats, years: int) -> pd.DataFrame:
    """Settle the web under each pair of rates."""
    stock = Stock(base, name)
    predator = predator_stock(base, stock, eater)
    top = 2 * predator.present[0] if predator.is_fished[0] else predator.natural_mortality[0] / 2
    axes = np.meshgrid(np.linspace(0, grid[-1], _STEPS), np.linspace(0, top, _STEPS))
    own, theirs = (axis.ravel() for axis in axes)
    ends = settle(base, np.zeros(own.size, np.int64), [(stock, own), (predator, theirs)], years)
    return pd.DataFrame(
        {
            "forage": stock.name,
            "predator": predator.name,
            "fishing_mortality": own,
            "predator_fishing_mortality": theirs,
            "biomass_over_present": predator.total(ends.biomass) / predator.biomass_today[0],
            "spawning_biomass_over_present": ends.spawning[:, 1] / predator.spawning_today[0],
            "settled": ends.state == SETTLED,
            "present": stock.present[0],
            "predator_present": predator.present[0],
        }
    )


def table(settings: Mapping[str, Any], inputs: Inputs) -> dict[str, pd.DataFrame]:
    """Gather a study's maps."""
    cells = pd.concat([shards.frame() for shards in inputs.batches.values()], ignore_index=True)
    return {
        "reference_map": cells.drop(columns=["case", "status", "reason", "batch"], errors="ignore")
    }
