"""The key-species indices of every group of one web."""

import numpy as np
import pandas as pd

from forageflow.foodweb.balance import balance
from forageflow.foodweb.stocks import populations
from forageflow.foodweb.web import FoodWeb
from forageflow.models.key_species import THRESHOLDS, key_indices


def key_species(web: FoodWeb) -> pd.DataFrame:
    """Give each group's and each population's indices, and whether any is above its line."""
    web = balance(web) if np.isnan(web.biomass[web.is_consumer]).any() else web
    stocks = {name: (i,) for i, name in enumerate(web.names)} | populations(web)
    table = pd.DataFrame(
        [key_indices(web, each) for each in stocks.values()], columns=[*THRESHOLDS]
    )
    table["key"] = (table > pd.Series(THRESHOLDS)).any(axis=1)
    table.insert(0, "group", list(stocks))
    return table
