"""A new study's table of prices and body masses, with the prices that its model holds."""

import warnings
from statistics import median

import pandas as pd

from forageflow.analyses.prices import BODY_MASS, PRICE, SOURCE
from forageflow.errors import ForageflowWarning, InputError
from forageflow.foodweb.economy import Economy
from forageflow.foodweb.roles import Roles
from forageflow.foodweb.stocks import is_fished, populations
from forageflow.foodweb.web import BalancedWeb
from forageflow.formats.economy import read_economy
from forageflow.formats.locate import WebFiles

CHEAPEST_TONNE = 100.0
"""Even fish for meal sell for more than this a tonne, so lower prices are taken as for a kg."""


def _wanted(roles: Roles, web: BalancedWeb) -> tuple[list[str], list[str]]:
    """List the groups that need a price, and the predators that need a body mass."""
    predators = [name for members in roles.guilds.values() for name in members]
    targets = [name for members in roles.fleets.values() for name in members]
    warm = {*roles.guilds.get("seabirds", ()), *roles.guilds.get("mammals", ())}
    sold = [n for n in predators if n not in warm and is_fished(web, [web.index(n)], landed=True)]
    priced = list(dict.fromkeys([*roles.forage, *targets, *sold]))
    return priced, [name for name in predators if name not in sold]


def _economy(files: WebFiles, web: BalancedWeb) -> Economy:
    try:
        return read_economy(files, web)
    except InputError as error:
        warnings.warn(f"The model's prices are left out. {error}", ForageflowWarning, stacklevel=2)
        return Economy()


def _model_prices(files: WebFiles, web: BalancedWeb) -> dict[str, tuple[float, str]]:
    """Return each group's price for a tonne, with its source.

    No model says what weight a price is for. So each is marked as assumed, and results say so
    until the user has checked it.
    """
    economy = _economy(files, web)
    if not (prices := economy.group_prices(web)):
        return {}
    middle = median(prices.values())
    unit, factor = ("kg", 1000) if middle < CHEAPEST_TONNE else ("tonne", 1)
    money = f"in {economy.currency}" if economy.currency else "in no named currency"
    warnings.warn(
        f"{files.model.name} gives prices {money}, and does not say for what weight. Their median "
        f"is {middle:.3g}, so they are taken as dollars a {unit}. Check them in config/values.csv, "
        "and then replace 'assumed' there with their source.",
        ForageflowWarning,
        stacklevel=2,
    )
    source = "assumed: the model's price of {:.6g} {}, taken as dollars a {}"
    return {
        name: (float(f"{price * factor:.6g}"), source.format(price, money, unit))
        for name, price in prices.items()
    }


def propose_values(
    files: WebFiles, roles: Roles, web: BalancedWeb
) -> tuple[pd.DataFrame, list[str]]:
    """Return the table, and what to tell the user about it."""
    priced, weighed = _wanted(roles, web)
    known = _model_prices(files, web)
    stages = populations(web)

    def has_price(name: str) -> bool:
        caught = [web.names[i] for i in stages.get(name, ()) if web.catch[i] > 0]
        return all(group in known for group in caught or [name])

    groups = list(dict.fromkeys([*priced, *known, *weighed]))
    prices, sources = zip(*(known.get(name, (None, None)) for name in groups), strict=True)
    values = pd.DataFrame({"group": groups, PRICE: prices, BODY_MASS: None, SOURCE: sources})
    lacking = [name for name in priced if not has_price(name)]
    return values, [
        *[f"Prices from the model, to check: {', '.join(known)}."] * bool(known),
        f"Prices to fill in, in config/values.csv: {', '.join(lacking) or 'none'}.",
        f"Body masses to fill in there: {', '.join(weighed) or 'none'}.",
    ]
