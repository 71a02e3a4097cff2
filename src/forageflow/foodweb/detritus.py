"""What flows into and out of the detritus pools of a balanced web."""

from dataclasses import replace

import numpy as np

from forageflow.errors import InputError
from forageflow.foodweb.web import BalancedWeb
from forageflow.support.arrays import Floats

DEFAULT_TURNOVER = 0.5
"""Inflow over biomass, per year, of a pool that is given neither a biomass nor a P/B."""


def pool_transfers(web: BalancedWeb) -> Floats:
    """(d, d): the share of each pool's surplus that enters each other pool."""
    shares = web.detritus_fate[web.is_detritus]
    np.fill_diagonal(shares, 0.0)
    return shares


def detritus_inflow(web: BalancedWeb) -> Floats:
    """(d,): all that enters each pool in a year, in t/km², the surplus of other pools included."""
    direct = (
        web.waste[web.is_living] @ web.detritus_fate[web.is_living]
        + web.discards.sum(axis=0) @ web.discard_fate
        + web.detritus_input[web.is_detritus]
    )
    spare = direct - _used(web) - web.accumulation[web.is_detritus]
    return direct + _surplus(web, spare) @ pool_transfers(web)


def _used(web: BalancedWeb) -> Floats:
    pools = web.is_detritus
    return web.diet[pools] @ np.where(pools, 0.0, web.consumption) + web.catch[pools]


def _surplus(web: BalancedWeb, spare: Floats) -> Floats:
    """Solve surplus = max(0, spare + surplus @ transfers), adding pools as they turn positive."""
    transfers = pool_transfers(web)
    surplus, giving = np.zeros_like(spare), np.zeros(spare.size, dtype=bool)
    while (joining := ~giving & (spare + surplus @ transfers > 0)).any():
        giving |= joining
        among = transfers[np.ix_(giving, giving)]
        if among.any() and np.abs(np.linalg.eigvals(among)).max() > 1 - 1e-9:
            looped = np.flatnonzero(web.is_detritus)[giving][among.any(axis=0) & among.any(axis=1)]
            raise InputError(
                f"The pools {', '.join(repr(web.names[i]) for i in looped)} pass all their surplus "
                "round a loop, so it never leaves. Lower the detritus fates of one of them."
            )
        surplus[giving] = np.linalg.solve(np.eye(len(among)) - among.T, spare[giving])
    return surplus


def with_detritus(web: BalancedWeb) -> BalancedWeb:
    """Fill in each pool's EE, its turnover as `pb`, and its biomass where that is unknown."""
    pools = web.is_detritus
    inflow, used = detritus_inflow(web), _used(web)
    biomass, pb, ee = web.biomass.copy(), web.pb.copy(), web.ee.copy()
    turnover = np.where(pb[pools] > 0, pb[pools], DEFAULT_TURNOVER)
    stock = np.where(biomass[pools] > 0, biomass[pools], np.maximum(inflow, used) / turnover)
    biomass[pools] = stock
    pb[pools] = np.divide(inflow, stock, out=turnover, where=stock > 0)
    ee[pools] = np.divide(used, inflow, out=np.where(used > 0, np.inf, 0.0), where=inflow > 0)
    return replace(web, biomass=biomass, pb=pb, ee=ee)
