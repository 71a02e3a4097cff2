"""Fleet revenue responses (equation 6): dollars of landings for a dollar more of forage catch.

Each group is priced before a fleet's groups are added up. One mean price for the fleet can give the
wrong sign, when a cheap group gains and a dear one loses.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.prices import ForagePrice, Values
from forageflow.analyses.tradeoffs.roles import Roles
from forageflow.analyses.tradeoffs.rows import SUMMARY_COLUMNS, joined, peak_warning, summary
from forageflow.analyses.tradeoffs.sample import Sample
from forageflow.support.arrays import Floats

_COLUMNS = ["forage", "fleet", *SUMMARY_COLUMNS, "forage_price", "assumptions"]
_IDLE = "the fleet lands nothing in this food web, other than the forage group"


def fleet_revenue(
    study: Roles,
    sample: Sample,
    max_response: float | None,
    known: Values,
    forage: Mapping[str, ForagePrice],
) -> pd.DataFrame:
    """Give a row to each forage group and fleet."""
    rows: dict[tuple[str, str], dict[str, Any]] = {}
    priced: dict[str, dict[str, list[int]]] = {target: {} for target in study.targets}
    for target, price in forage.items():
        for fleet, members in study.fleets.items():
            landed = [i for i in members if members[i] and i not in study.targets[target]]
            names = [study.network.names[i] for i in landed]
            missing = joined(price.missing, known.lacks_price(names)) if landed else _IDLE
            rows[target, fleet] = summary(np.empty(0), sample) | {
                "forage": target,
                "fleet": fleet,
                "reason": missing,
                "forage_price": price.amount,
                "assumptions": joined(price.mark, known.mark(names, "predator price")),
            }
            if not missing:
                priced[target][fleet] = landed
    sums: dict[tuple[str, str], Floats] = {}
    for outcome in sample.outcomes(study, max_response) if any(priced.values()) else ():
        target, group = outcome.target, outcome.group
        for fleet, landed in priced[target].items():
            if group in landed:
                ratio = _price_of_catch(study, known, fleet, group) / forage[target].amount
                total = sums.pop((target, fleet), 0.0) + ratio * outcome.kept("catch_response")
                if group == landed[-1]:
                    found = summary(total, sample)
                    found["reason"] = joined(found["reason"], peak_warning(outcome))
                    rows[target, fleet] |= found
                else:
                    sums[target, fleet] = total
    return pd.DataFrame(list(rows.values()), columns=_COLUMNS)


def _price_of_catch(study: Roles, known: Values, fleet: str, group: int) -> float:
    """Give what a fleet earns from a tonne of a group's catch, of which it lands only a share."""
    landed_share = study.fleets[fleet][group] / study.web.catch[study.network.in_web[group]]
    return float(known.price[study.network.names[group]] * landed_share)
