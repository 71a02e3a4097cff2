"""Reading a model's prices and costs. Defaults that nobody has touched are not data."""

import warnings

import numpy as np

from forageflow.errors import ForageflowWarning
from forageflow.foodweb.checks import refuse
from forageflow.foodweb.economy import Costs, Economy
from forageflow.foodweb.web import FoodWeb
from forageflow.formats.ewe_grids.groups import Groups
from forageflow.formats.ewe_grids.rows import listed
from forageflow.formats.ewe_model import ModelFile, named, open_model
from forageflow.formats.sources import Model, Source
from forageflow.support.arrays import Floats

DEFAULT_PRICE = 1.0
DEFAULT_COSTS = ((0, 40, 40), (0, 0, 0), (0, 0, 1))
"""Fixed, effort and sailing costs in per cent, as Ecopath and its older versions fill them in."""
COST_COLUMNS = {"FixedCost": "fixedcost", "VariableCost": "effort", "SailingCost": "sailing"}
"""A model file's columns, and how the grid's headings start."""


def read_economy(model: Model, web: FoodWeb) -> Economy:
    """Read the prices and costs of a model file or of saved grids. Other forms have none."""
    source = Source(model)
    if source.is_file:
        with open_model(source.path, web) as stored:
            prices, costs, non_market = _stored(stored, web)
            about = stored.table("EcopathModel")
            units = about.texts("UnitMonetary") if about.has("UnitMonetary") else []
    elif source.grids:
        units, (prices, costs, non_market) = [], _saved(Groups(source.grids), web)
    else:
        return Economy()
    return Economy(
        prices=_set_prices(prices, web, source),
        costs={
            fleet: Costs(*(own / 100).tolist())
            for fleet, own in zip(web.fleets, costs, strict=True)
            if (own >= 0).all() and tuple(own) not in DEFAULT_COSTS
        },
        non_market={web.names[i]: float(non_market[i]) for i in np.flatnonzero(non_market > 0)},
        currency=next(filter(str.isalpha, units), ""),
    )


def _set_prices(prices: Floats, web: FoodWeb, source: Source) -> dict[tuple[str, str], float]:
    """Keep the prices of what is landed, unless it all has the same one."""
    places = np.argwhere((prices > 0) & (web.landings > 0))
    found = {(web.names[i], web.fleets[f]): float(prices[i, f]) for i, f in places}
    distinct = set(found.values())
    if distinct == {DEFAULT_PRICE} or (len(distinct) == 1 and len(found) > 1):
        return {}
    if ones := [repr(group) for (group, _), price in found.items() if price == DEFAULT_PRICE]:
        warnings.warn(
            f"{source.path}: a price of {listed(list(dict.fromkeys(ones)))} is 1, which is also "
            "what Ecopath fills in. It is used as it stands, so check that it was meant.",
            ForageflowWarning,
            stacklevel=3,
        )
    return found


def _empty(web: FoodWeb) -> tuple[Floats, Floats, Floats]:
    """Return unknown prices, costs and non-market values."""
    n, f = web.landings.shape
    return np.full((n, f), np.nan), np.full((f, len(COST_COLUMNS)), np.nan), np.full(n, np.nan)


def _stored(model: ModelFile, web: FoodWeb) -> tuple[Floats, Floats, Floats]:
    prices, costs, non_market = _empty(web)
    catch, fleets, groups = (model.table(f"Ecopath{name}") for name in ("Catch", "Fleet", "Group"))
    pairs = named(catch, "GroupID", model.groups), named(catch, "FleetID", model.fleets)
    for group, fleet, price in zip(*pairs, catch.numbers("Price", np.nan), strict=True):
        if group and fleet:
            prices[web.index(group), web.fleets.index(fleet)] = price
    rows = [web.fleets.index(fleet) for fleet in named(fleets, "FleetID", model.fleets)]
    costs[rows] = np.column_stack([fleets.numbers(column, np.nan) for column in COST_COLUMNS])
    rows = [web.index(group) for group in named(groups, "GroupID", model.groups)]
    non_market[rows] = groups.numbers("NonMarketValue", np.nan)
    return prices, costs, non_market


def _saved(groups: Groups, web: FoodWeb) -> tuple[Floats, Floats, Floats]:
    prices, costs, non_market = _empty(web)
    kept = [groups.names.index(name) for name in web.names]
    if web.fleets and (rows := groups.open("prices")):
        prices = groups.by_fleet(rows, web.fleets)[kept]
    if web.fleets and (rows := groups.open("fleets")):
        fleets = rows.positions(web.fleets, kind="fleet")
        given = np.column_stack([rows.per_cent(start) for start in COST_COLUMNS.values()])
        costs[fleets[fleets >= 0]] = given[fleets >= 0]
    if (rows := groups.open("non_market")) and rows.columns:
        non_market = groups.spread(groups.positions(rows), rows.values(rows.columns)[:, 0])[kept]
    refuse(groups.faults)
    return prices, costs, non_market
