"""The flows of balanced webs, from which both engines take their coefficients.

Nothing here multiplies matrices across webs, since BLAS rounds a row differently according to how
many rows there are.
"""

from typing import NamedTuple

import numpy as np

from forageflow.errors import InputError
from forageflow.foodweb.draws import WebDraws, links
from forageflow.foodweb.feeding import link_mask
from forageflow.foodweb.web import BalancedWeb
from forageflow.models.ecosim.layout import Index, index
from forageflow.support.arrays import Floats, Ints
from forageflow.support.compiled import kernel

FISHING_CEILING = 5.0
"""A catch is pursued with a fishing mortality of at most this, per year, plus the group's P/B."""


def stage_groups(web: BalancedWeb) -> list[int]:
    """List the groups that are life stages, stanza by stanza and youngest first."""
    return [web.index(stage.group) for stanza in web.stanzas for stage in stanza.stages]


def ratio(top: Floats | float, bottom: Floats) -> Floats:
    """Divide, with 0 for a group that has no biomass or no food."""
    return np.divide(top, bottom, out=np.zeros(bottom.shape), where=bottom > 0)


class Flows(NamedTuple):
    """Each has one row for each web, in t/km² a year."""

    by_link: Floats
    intake: Floats
    eaten: Floats
    """Of each group, and last of the pool outside the web."""


@kernel(_nrt=False)
def _add_up(shares: Floats, outside: Floats, throughput: Floats, ends: Index, found: Flows) -> None:
    for web in range(len(shares)):
        for link in range(len(ends)):
            prey, predator, column = ends[link, 0], ends[link, 1], ends[link, 2]
            share = shares[web, column] if prey < outside.shape[1] else outside[web, predator]
            flow = found.by_link[web, link] = share * throughput[web, predator]
            found.intake[web, predator] += flow
            found.eaten[web, prey] += flow


def flows(draws: WebDraws, prey: Ints, predator: Ints) -> Flows:
    """Find Q0 on some links. Those from outside carry primary production and imports."""
    base, groups, count = draws.base, len(draws.base.names), len(draws)
    linked = link_mask(base)
    if draws.diet_import[:, ~linked[groups]].any():
        raise InputError("A draw imports food for a group that imports none in the base web.")
    column = np.zeros(linked.shape, dtype=np.int64)
    column[links(base)] = np.arange(draws.link_shares.shape[1])
    given = (
        draws.link_shares,
        draws.diet_import + base.producer_share,
        draws.biomass * np.where(base.is_consumer, draws.qb, draws.pb),
    )
    found = Flows(*(np.zeros((count, size)) for size in (len(prey), groups, groups + 1)))
    ends = index(np.column_stack([prey, predator, column[prey, predator]]).reshape(-1, 3))
    _add_up(*(np.require(each, np.float64, ["C", "W"]) for each in given), ends, found)
    return found


def discards_to_pools(draws: WebDraws) -> Floats:
    """(webs, pools, n): each group's discards that reach each pool, in the balanced web."""
    return draws.catch_scale[:, None, :] * (draws.base.discards @ draws.base.discard_fate).T
