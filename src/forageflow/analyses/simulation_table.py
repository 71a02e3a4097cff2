"""A run of one web as a long table."""

import numpy as np
import pandas as pd

from forageflow.foodweb.web import BalancedWeb
from forageflow.models.ecosim.results import Simulation
from forageflow.support.arrays import Floats


def simulation_table(web: BalancedWeb, result: Simulation, first_year: int = 1) -> pd.DataFrame:
    """Give a row to each group at the end of each year, or of each month if the run kept them.

    Catches are those of that year or month, in t/km². `first_year` is what year 1 is called.
    """
    kept, months = result.monthly or result, result.monthly
    shape = kept.relative_biomass.shape

    def of_groups(values: Floats, names: tuple[str, ...], otherwise: float) -> Floats:
        whole = np.full(shape, otherwise)
        whole[..., [web.index(name) for name in names]] = values
        return whole.ravel()

    rows, groups = kept.relative_biomass.size, len(web.names)
    columns = {"year": np.repeat(result.years + first_year - 1, rows // len(result.years))}
    if months:
        columns["month"] = np.tile(np.repeat(months.months, groups), len(result.years))
    table = pd.DataFrame(columns).assign(
        group=web.names * (rows // groups),
        relative_biomass=kept.relative_biomass.ravel(),
        biomass=(kept.relative_biomass * web.biomass).ravel(),
        added_catch=of_groups(kept.catch, result.harvested, 0.0),
        shortfall=of_groups(kept.shortfall, result.harvested, 0.0),
        fleet_catch=kept.fleet_catch.ravel(),
    )
    if result.stages:
        table["spawning_biomass"] = of_groups(kept.spawning_biomass, result.stages, np.nan)
    if months:
        for name in ("fishing_mortality", "total_mortality", "feeding_time"):
            table[name] = getattr(months, name).ravel()
        if result.stages:
            table["mean_weight"] = of_groups(months.mean_weight, result.stages, np.nan)
    return table
