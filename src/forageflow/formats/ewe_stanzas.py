"""The multi-stanza populations of an Ecopath with Ecosim model."""

from dataclasses import replace

import numpy as np

from forageflow.errors import InputError
from forageflow.foodweb.stanzas import OLDEST_MONTH, stanza_faults, with_stanzas
from forageflow.foodweb.web import USUAL_GROWTH_EXPONENT, FoodWeb, LifeStage, Stanza
from forageflow.formats.ewe_table import EweTable
from forageflow.support.arrays import Bools, Floats

STAGE_AGREEMENT = 0.03
"""Ecopath cuts the ages short and stores the result, so the two sums agree only this well."""


def with_ewe_stanzas(
    web: FoodWeb, groups: EweTable, stanzas: EweTable, stages: EweTable
) -> FoodWeb:
    """Give a web its stanzas. Ecopath takes Z and K from the groups.

    The copies that it stores with the stages go stale, so they only stand in for what is missing.
    """
    owner = stages.rows_in("StanzaID", stanzas.ids("StanzaID"))
    group = stages.rows_in("GroupID", groups.ids("GroupID"))
    start = stages.numbers("AgeStart")
    if (owner < 0).any() or (group < 0).any() or np.isnan(start).any():
        raise InputError("A row of StanzaLifeStage lacks its stanza, its group or its AgeStart.")
    mortality = np.where(web.pb[group] > 0, web.pb[group], stages.numbers("Mortality", np.nan))
    growth = groups.numbers("vbK", 0.0)[group]
    growth = np.where(growth > 0, growth, stages.numbers("vbK", np.nan))
    leads_biomass = stanzas.numbers("LeadingLifeStage", np.inf)
    leads_food = stanzas.numbers("LeadingCB", np.nan)
    found, qb = [], web.qb.copy()
    for row, name in enumerate(stanzas.texts("StanzaName")):
        members = np.flatnonzero(owner == row)
        members = members[np.argsort(start[members], kind="stable")]
        if not members.size:
            continue
        leader, feeder = (
            members[int(np.clip(place, 1, members.size)) - 1]
            for place in (
                leads_biomass[row],
                np.nan_to_num(leads_food[row], nan=leads_biomass[row]),
            )
        )
        ends = [*(start[members[1:]] - 1), OLDEST_MONTH]
        stanza = Stanza(
            name=name,
            stages=tuple(
                LifeStage(
                    web.names[group[k]],
                    int(start[k]),
                    int(end),
                    float(mortality[k]),
                    bool(k == leader),
                )
                for k, end in zip(members.tolist(), ends, strict=True)
            ),
            growth_rate=float(growth[leader]),
            growth_exponent=USUAL_GROWTH_EXPONENT,
            maturity_weight=float(stanzas.numbers("WmatWinf")[row]),
            recruitment_power=float(stanzas.numbers("RecPower", 1.0)[row]),
            accumulation_rate=float(stanzas.numbers("BABsplit", 0.0)[row]),
        )
        if feeder != leader:
            qb[group[leader]] = qb[group[feeder]] / _relative_qb(web, stanza)[group[feeder]]
        found.append(stanza)
    return replace(web, stanzas=tuple(found), qb=qb)


def restated_stages(web: FoodWeb) -> Bools:
    """Say which stages hold a biomass or a Q/B other than the one that their stanza gives."""
    derived = with_stanzas(web)
    stored, found = np.array([web.biomass, web.qb]), np.array([derived.biomass, derived.qb])
    return np.asarray((np.abs(stored - found) > STAGE_AGREEMENT * found).any(axis=0))


def _relative_qb(web: FoodWeb, stanza: Stanza) -> Floats:
    """Return each stage's Q/B over that of the leading stage."""
    unit = replace(web, stanzas=(stanza,), qb=np.ones(len(web.names)))
    return unit.qb if any(stanza_faults(unit)) else with_stanzas(unit).qb
