"""What to tell the author of a web that is unbalanced or doubtful."""

from collections.abc import Iterator

import numpy as np

from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.unknowns import open_appetites, spare_equations
from forageflow.foodweb.web import BalancedWeb, FoodWeb
from forageflow.support.arrays import Bools, Floats

ROUNDING = 1e-9
"""An EE this little above 1 is 1, up to the rounding of the arithmetic."""

GROUPS_SHOWN = 25
TAKERS_SHOWN = 3


def imbalance(web: BalancedWeb) -> str:
    """Say which living groups have an EE above 1, by how much, and who takes them; else ""."""
    over = np.flatnonzero(web.is_living & ~(web.ee <= 1 + ROUNDING))
    if not over.size:
        return ""
    worst_first = over[np.argsort(-web.ee[over], kind="stable")]
    count = "1 group loses more than it produces"
    if over.size > 1:
        count = f"{over.size} groups lose more than they produce"
    lines = [f"The web is not balanced: {count}."]
    lines += [f"- {_shortfall(web, i)}" for i in worst_first[:GROUPS_SHOWN]]
    if over.size > GROUPS_SHOWN:
        lines.append(f"- and {over.size - GROUPS_SHOWN} more.")
    lines.append(
        "Raise such a group's Biomass or PB by the factor EE, or lower what takes it: "
        "a predator's Biomass, QB or diet share, or the catch."
    )
    return "\n".join(lines)


def _shortfall(web: BalancedWeb, i: int) -> str:
    takers = [
        *(repr(name) for name in web.names),
        *(f"the fleet {name!r}" for name in web.fleets),
        "accumulation",
        "emigration",
    ]
    others = [web.accumulation[i], web.emigration_rate[i] * web.biomass[i]]
    taken = np.concatenate(
        [web.diet[i] * web.consumption, web.landings[i] + web.discards[i], others]
    ).clip(min=0)
    heaviest = [k for k in np.argsort(-taken, kind="stable")[:TAKERS_SHOWN] if taken[k] > 0]
    production = web.biomass[i] * web.pb[i]
    return (
        f"{web.names[i]!r} has EE = {_unlike_one(web.ee[i])}: it produces {production:.4g} t/km² "
        f"a year and loses {production * (web.ee[i] - 1):.4g} more than that, most to "
        + ", ".join(f"{takers[k]} ({taken[k] / taken.sum():.0%})" for k in heaviest)
        + "."
    )


def _unlike_one(value: float) -> str:
    return f"{value:.5g}" if abs(value - 1) > 1e-3 else f"{value:.10g}"


def respiration_share(web: BalancedWeb) -> Floats:
    """Return the share of its food that each consumer respires, and NaN for other groups."""
    return 1 - web.unassimilated - web.prod_cons


def negative_respiration(web: BalancedWeb, prod_cons: Floats) -> Bools:
    """Say which consumers would produce more than they assimilate at these values of P/Q."""
    return (web.producer_share == 0) & (prod_cons + web.unassimilated > 1 + ROUNDING)


def overdrawn(webs: BalancedWeb | WebDraws) -> Bools:
    """Say which pools lose and accumulate more than flows in: (n,) for a web, (w, n) for draws."""
    base = webs.base if isinstance(webs, WebDraws) else webs
    unfed = np.isinf(webs.ee)
    excess = (np.where(unfed, 1.0, webs.ee) - 1 - ROUNDING) * webs.biomass * webs.pb
    return base.is_detritus & (unfed | (excess + base.accumulation > 0))


def cautions(given: FoodWeb, web: BalancedWeb) -> Iterator[str]:
    """Yield what is doubtful in `web`, the solution of `given`, though it may be balanced."""
    kept = 1 - respiration_share(web)
    if listed := _listed(web, negative_respiration(web, web.prod_cons), kept):
        yield f"Respiration is negative, since PB/QB + Unassim is above 1, for {listed}."
    if listed := _listed(web, web.is_detritus & (web.ee > 1 + ROUNDING), web.ee):
        unfed = " Nothing flows into a pool at inf: check the detritus and discard fates."
        advice = unfed if np.isinf(web.ee).any() else ""
        yield f"More detritus is eaten than flows in, so EE is above 1, for {listed}.{advice}"
    if listed := _listed(web, overdrawn(web) & (web.ee <= 1 + ROUNDING), web.accumulation):
        yield f"BioAcc is more than the detritus that is left uneaten, for {listed}."
    negative, arriving = web.is_living & (web.ee < -ROUNDING), web.net_emigration < 0
    for cause, groups in (("Negative BioAcc", ~arriving), ("Immigration", arriving)):
        if listed := _listed(web, negative & groups, web.ee):
            yield f"{cause} outweighs predation and catch, so EE is below 0, for {listed}."
    restated = np.abs(given.accumulation - web.accumulation) > 0.01 * np.abs(web.accumulation)
    if listed := _listed(web, restated & (given.accumulation != 0), given.accumulation):
        yield f"BioAccRate already fixes BioAcc, so the given BioAcc is not used for {listed}."
    if listed := _listed(web, web.is_living & (np.abs(given.ee - web.ee) > 1e-3), given.ee):
        yield (
            f"Biomass and PB already fix EE, so the EE that was given is not used for {listed}. "
            "Leave one of the three unknown."
        )
    unused = (given.prod_cons > 0) & (np.abs(given.prod_cons - web.prod_cons) > 0.01)
    if listed := _listed(web, unused, given.prod_cons):
        yield f"PB and QB already fix ProdCons, so the one that was given is not used for {listed}."
    for stanza in web.stanzas:
        for stage in stanza.stages:
            i = web.index(stage.group)
            if abs(web.pb[i] / stage.mortality - 1) > 0.01:
                yield (
                    f"{stage.group!r} has PB = {web.pb[i]:g} but Z = {stage.mortality:g} in its "
                    "stanza. Z sets the biomass and QB of the stages, and all else uses PB."
                )
            if stanza.accumulation_rate and web.accumulation[i]:
                yield (
                    f"{stage.group!r} has a BioAcc, and its stanza has a BAB. In a simulation the "
                    "two add up, so clear one if they state the same growth."
                )


def sized_by_prey(inputs: FoodWeb, web: BalancedWeb) -> Iterator[str]:
    """Yield a caution if a biomass rests on a prey's EE, since it may be blank by mistake."""
    if listed := _listed(web, open_appetites(inputs) & ~np.isnan(inputs.qb), web.biomass):
        prey = _listed(web, spare_equations(inputs), inputs.ee)
        yield f"The Biomass of {listed} is solved from the EE that was given for {prey}."


def _listed(web: FoodWeb, chosen: Bools, values: Floats) -> str:
    rows = np.flatnonzero(chosen)
    shown = [f"{web.names[i]!r} ({_unlike_one(values[i])})" for i in rows[:GROUPS_SHOWN]]
    more = f" and {rows.size - GROUPS_SHOWN} more" if rows.size > GROUPS_SHOWN else ""
    return ", ".join(shown) + more
