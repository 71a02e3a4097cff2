"""The user's prices, for analyses that count a fishery's profit."""

from collections.abc import Sequence
from pathlib import Path

from forageflow.analyses.prices import read_values
from forageflow.errors import InputError
from forageflow.foodweb.stocks import find_groups, is_fished
from forageflow.foodweb.web import BalancedWeb
from forageflow.support.marks import caveat


def read_prices(path: Path, web: BalancedWeb, managed: Sequence[str]) -> dict[str, float]:
    """Read them. A managed stock must have one, and any other landings without one are a caveat."""
    values = read_values(path, web)
    for name, groups in (find_groups(web, each) for each in managed):
        caught = [i for i in groups if is_fished(web, [i], landed=True)] or groups[-1:]
        if lacking := values.lacks_price(web.names[i] for i in caught):
            raise InputError(f"{path} has {lacking}, so fishing {name} has no profit to count.")
    landed = [name for i, name in enumerate(web.names) if is_fished(web, [i], landed=True)]
    if lacking_count := sum(name not in values.price for name in landed):
        caveat(
            f"an NPV without the {lacking_count} of {len(landed)} landed groups that have no price"
        )
    if values.assumed & values.price.keys():
        caveat("assumed prices")
    return values.price
