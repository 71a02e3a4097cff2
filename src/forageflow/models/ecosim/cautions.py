"""What a user should know of a web, a scenario or its series before trusting a run."""

from collections.abc import Iterator

import numpy as np

from forageflow.foodweb.diagnose import overdrawn
from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.scenario import Mediation, Scenario, Shape
from forageflow.foodweb.series import DataSet, SeriesKind
from forageflow.foodweb.stanzas import cohorts
from forageflow.models.ecosim.accumulation import accumulating
from forageflow.models.ecosim.budget import stage_groups
from forageflow.models.ecosim.ewe.shapes import is_inert


def some(names: list[str]) -> str:
    """List the first few names."""
    more = f" and {len(names) - 5} more" if len(names) > 5 else ""
    return ", ".join(map(repr, names[:5])) + more


def web_cautions(draws: WebDraws, scenario: Scenario | None) -> Iterator[str]:
    """Yield what keeps the webs from rest, or what a run must do to hold them there."""
    web = draws.base
    if names := accumulating(web):
        yield (
            "This web is not at equilibrium, so it changes even without added fishing. "
            f"Biomass accumulates in {some(names)}."
        )
    if names := [web.names[i] for i in np.flatnonzero(overdrawn(draws).any(axis=0))]:
        where = ", in some draws" if len(draws) > 1 else ""
        outcome = (
            "As in EwE, such a pool runs down even without added fishing."
            if scenario
            else "The run makes up the difference with a constant supply from outside the web."
        )
        yield f"More is taken from {some(names)} than flows in{where}. {outcome}"
    to_itself = web.detritus_fate[web.is_detritus].diagonal() > 0
    if names := [web.names[i] for i in np.flatnonzero(web.is_detritus)[to_itself]]:
        yield (
            f"The detritus fate of {some(names)} is the pool itself. The run exports that share "
            "of its surplus, so that the pool holds steady. To let it pile up, give it a BioAcc."
        )
    if names := [s.name for s in web.stanzas if cohorts(web, s).weight[-1] <= s.maturity_weight]:
        yield (
            f"In {some(names)}, next to no animal lives to reach the weight Wmat. "
            "The run holds recruitment constant, however the adults are fished."
        )
    if not scenario:
        return
    if names := [web.names[i] for i in stage_groups(web) if web.immigration[i] > 0]:
        yield (
            f"As in EwE, the immigrants of {some(names)} join no cohort, so such a stage falls "
            "even without added fishing."
        )
    shapes = {each.shape.name: each.shape for each in scenario.influences}
    if names := [n for n, each in shapes.items() if isinstance(each, Mediation) and is_inert(each)]:
        yield (
            f"As in EwE, the mediation {some(names)} has no effect: it follows no group or fleet, "
            "or is 0 in the balanced web."
        )


def left_out(draws: WebDraws, scenario: Scenario | None, series: DataSet) -> tuple[str, ...]:
    """Name all that a scenario and its series hold, and a run does not follow."""
    found, applied, web = [*series.unmodelled], set(), draws.base
    if scenario:
        found = [*scenario.unmodelled, *found]
        shapes = [each.shape for each in scenario.influences] + [scenario.nutrient_forcing]
        shapes += [each.driver for each in scenario.responses]
        applied = {each.number for each in shapes if isinstance(each, Shape) and each.number}
        if mixed := [web.names[i] for i in np.flatnonzero(web.is_consumer * web.producer_share)]:
            found.append(f"EwE's treatment of the mixotroph {some(mixed)} as a consumer alone")
    forcing = [each for each in series.series if each.kind == SeriesKind.FORCING]
    if names := [each.name for each in forcing if each.shape not in applied]:
        found.append(f"the forcing series {some(names)}, which no scenario applies to a group")
    return tuple(dict.fromkeys(found))
