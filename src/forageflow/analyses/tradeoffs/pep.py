"""Price equivalent points (equation 8): what one predator must be worth to offset the catch."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.prices import ForagePrice, Values
from forageflow.analyses.tradeoffs.roles import Roles
from forageflow.analyses.tradeoffs.rows import SUMMARY_COLUMNS, joined
from forageflow.ensemble.quantiles import ERROR_COLUMNS, QUANTILE_COLUMNS
from forageflow.foodweb.roles import warm_blooded
from forageflow.foodweb.stocks import is_fished

_WARM_GUILD = re.compile("bird|mammal", re.IGNORECASE)
_KG_PER_TONNE = 1000.0
_COLUMNS = [
    *("forage", "group", "guild"),
    *(column for column in SUMMARY_COLUMNS if column != "direction"),
    *("forage_price", "body_mass_kg", "landed", "diet_share", "assumptions"),
]


def price_equivalent_points(
    study: Roles, responses: pd.DataFrame, known: Values, forage: Mapping[str, ForagePrice]
) -> pd.DataFrame:
    """Give a row to each predator that clearly loses, and to any other loser with a body mass.

    A loss in either the biomass response or the depletion response earns a row. The forage
    group's own members get none, nor do market species with no body mass: their loss is revenue.
    """
    graph = study.network
    own = {(name, graph.names[i]) for name, members in study.targets.items() for i in members}
    others = [pair not in own for pair in zip(responses["forage"], responses["group"], strict=True)]
    weighed = responses["group"].isin(known.body_mass) & np.array(others, dtype=bool)
    unmarketed = (responses["guild"] != "") & ~responses["group"].isin(_marketed(study))
    wanted = responses[unmarketed | weighed]
    wanted = wanted[wanted["measure"].isin(["biomass_response", "depletion_response"])]
    loses = (wanted["direction"] == "negative").groupby([wanted["forage"], wanted["group"]])
    losers = wanted[loses.transform("any") & (wanted["measure"] == "biomass_response")]
    rows = [_priced(row, known, forage[row["forage"]]) for row in losers.to_dict("records")]
    return pd.DataFrame(rows, columns=_COLUMNS)


def _marketed(study: Roles) -> list[str]:
    """Name the groups with a real fishery. No bird or mammal is one, even where it is hunted."""
    web, graph = study.web, study.network
    warm = warm_blooded(web)
    return [
        name
        for name, i, guild in zip(graph.names, graph.in_web, study.guild, strict=True)
        if is_fished(web, [i], landed=True) and not (warm[i] or _WARM_GUILD.search(guild))
    ]


def _priced(row: dict[str, Any], known: Values, price: ForagePrice) -> dict[str, Any]:
    """PEP = P W / |S_x|. It rises with a negative S_x, so its quantiles are those of S_x, mapped.

    Area cancels in S_x, which is tonnes of predator for each tonne a year of catch.
    """
    group = row["group"]
    mass = known.body_mass.get(group, np.nan)
    worth = price.amount * mass / _KG_PER_TONNE
    clear = row["direction"] == "negative"
    priced = {
        "forage_price": price.amount,
        "body_mass_kg": mass,
        "reason": joined(
            "" if clear else "it declines with the forage group, but not clearly with its catch",
            row["reason"],
            price.missing,
            f"no body mass for {group}" if np.isnan(mass) else "",
        ),
        "assumptions": joined(price.mark, known.mark([group], "body mass")),
    }
    for quantile, error in zip(QUANTILE_COLUMNS, ERROR_COLUMNS, strict=True):
        loss = -row[quantile] if clear else np.nan
        priced[quantile], priced[error] = worth / loss, row[error] * worth / loss**2
    return row | priced
