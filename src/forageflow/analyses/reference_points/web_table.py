"""The base web as a table of links, for the report's drawing of it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.inputs import Inputs
from forageflow.foodweb.balance import trophic_levels
from forageflow.foodweb.stocks import find_groups, whole_stocks


def table(settings: Mapping[str, Any], inputs: Inputs) -> dict[str, pd.DataFrame]:
    """Give a row for each link. A population counts as one, and so does each forage stock."""
    web = inputs.web
    stocks = {name: list(own) for name, own in (find_groups(web, n) for n in settings["forage"])}
    taken = {group for own in stocks.values() for group in own}
    rest = whole_stocks(web) | {web.names[i]: [int(i)] for i in np.flatnonzero(web.is_detritus)}
    nodes = {name: [i for i in own if i not in taken] for name, own in rest.items()} | stocks
    levels, weights = trophic_levels(web), np.nan_to_num(web.biomass) + 1e-300
    level = {
        name: np.average(levels[own], weights=weights[own]) for name, own in nodes.items() if own
    }
    rows = [
        (prey, eater, flow / web.consumption[nodes[eater]].sum(), level[prey], level[eater])
        for prey in level
        for eater in level
        if prey != eater and (flow := web.flows[np.ix_(nodes[prey], nodes[eater])].sum()) > 0
    ]
    columns = ["prey", "predator", "diet_share", "prey_level", "predator_level"]
    links = pd.DataFrame(rows, columns=columns)
    roles = {f"{role}_is_forage": links[role].isin(list(stocks)) for role in columns[:2]}
    return {"food_web": links.assign(**roles)}
