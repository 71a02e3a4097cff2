"""Merging groups of a balanced web into one, with every flow kept."""

from collections.abc import Sequence

import numpy as np

from forageflow.errors import InputError
from forageflow.foodweb.stocks import find_stock
from forageflow.foodweb.web import BalancedWeb, gross_efficiency
from forageflow.support.arrays import Floats
from forageflow.support.names import name_key


def aggregate(web: BalancedWeb, members: Sequence[str], name: str) -> BalancedWeb:
    """Merge living groups into one called `name`, in the place of the first of them in the web.

    Biomass, production, consumption, catch and every flow are kept, migration and waste included.
    A population's name stands for all its stages. A population that loses a stage is dissolved:
    its other stages stay as ordinary groups.
    """
    rows = _member_rows(web, members, name)
    kept = np.setdiff1d(np.arange(len(web.names)), rows[1:])

    def total(values: Floats) -> Floats:
        merged = values.copy()
        merged[rows[0]] = values[rows].sum(axis=0)
        return merged[kept]

    def mean(values: Floats, weights: Floats) -> Floats:
        merged, weight = values.copy(), weights[rows].sum()
        if weight != 0:
            merged[rows[0]] = weights[rows] @ values[rows] / weight
        return merged[kept]

    food = web.consumption
    waste = web.waste
    pb, qb = mean(web.pb, web.biomass), mean(web.qb, web.biomass)
    merged_names = {web.names[i] for i in rows}
    return BalancedWeb(
        names=tuple(name if i == rows[0] else web.names[i] for i in kept),
        is_detritus=web.is_detritus[kept],
        producer_share=mean(web.producer_share, food),
        biomass=total(web.biomass),
        pb=pb,
        qb=qb,
        ee=mean(web.ee, web.biomass * web.pb),
        prod_cons=gross_efficiency(pb, qb),
        accumulation=total(web.accumulation),
        unassimilated=mean(web.unassimilated, food),
        detritus_input=total(web.detritus_input),
        diet=total(mean(web.diet.T, food).T),
        diet_import=mean(web.diet_import, food),
        detritus_fate=mean(web.detritus_fate, waste),
        fleets=web.fleets,
        landings=total(web.landings),
        discards=total(web.discards),
        discard_fate=web.discard_fate,
        immigration=total(web.immigration),
        emigration_rate=mean(web.emigration_rate, web.biomass),
        accumulation_rate=np.where(kept == rows[0], 0.0, web.accumulation_rate[kept]),
        stanzas=tuple(
            stanza
            for stanza in web.stanzas
            if merged_names.isdisjoint(stage.group for stage in stanza.stages)
        ),
    )


def _member_rows(web: BalancedWeb, members: Sequence[str], name: str) -> list[int]:
    rows = sorted(i for member in members for i in find_stock(web, member)[1])
    if not rows or len(set(rows)) < len(rows):
        raise InputError(f"The aggregate {name!r} must list its groups, each of them once.")
    if web.is_detritus[rows].any():
        raise InputError(f"The aggregate {name!r} lists detritus. Only living groups can merge.")
    if web.is_consumer[rows].any() != web.is_consumer[rows].all():
        raise InputError(f"The aggregate {name!r} mixes producers and consumers.")
    if any(name_key(other) == name_key(name) for i, other in enumerate(web.names) if i not in rows):
        raise InputError(f"The aggregate cannot be called {name!r}: another group has that name.")
    return rows
