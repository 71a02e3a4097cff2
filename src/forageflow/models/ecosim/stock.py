"""A stock in a projection: how an F falls on its groups, and what a run says of it."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from forageflow.errors import InputError
from forageflow.foodweb.forcing import Variants
from forageflow.foodweb.stanzas import cohorts
from forageflow.foodweb.stocks import FISHED_SHARE, find_groups
from forageflow.foodweb.web import BalancedWeb
from forageflow.models.ecosim.budget import ratio
from forageflow.models.ecosim.projection import Projection
from forageflow.models.ecosim.results import Simulation
from forageflow.support.arrays import Bools, Floats, Ints


def _mature(web: BalancedWeb) -> Bools:
    """Pick the groups with no stages, the oldest stages, and those that are mostly mature."""
    found = np.ones(len(web.names), dtype=bool)
    for stanza in web.stanzas:
        ages = cohorts(web, stanza)
        surplus = np.where(ages.weight > stanza.maturity_weight, 1, -1) * ages.numbers * ages.weight
        for group in (web.index(stage.group) for stage in stanza.stages[:-1]):
            found[group] = surplus[ages.group == group].sum() > 0
    return found


class Stock:
    """A group, a whole population, or several of them, as in "Sardine + Anchovy".

    Its F is that of its most heavily fished group, and the others keep their present ratios to it.
    If none is fished beyond a trace, the mature ones share one F. `rows` are runs' draws.
    """

    def __init__(self, projection: Projection, name: str) -> None:
        web, self._projection = projection.web, projection
        self.name, groups = find_groups(web, name)
        self.groups = np.array(groups, dtype=np.int64)
        for group in groups:
            if web.is_detritus[group] or not web.biomass[group] > 0:
                raise InputError(f"{web.names[group]!r} is no living group that can be fished.")
        self._today = projection.fishing[:, self.groups]
        self.present = self._today.max(axis=1)
        """(draws,): today's F."""
        least = FISHED_SHARE * projection.draws.pb[:, self.groups]
        self.is_fished: Bools = np.asarray((self._today >= least).any(axis=1))
        """(draws,): whether that is more than a trace."""
        mature = _mature(web)[self.groups]
        ratios = ratio(self._today, np.broadcast_to(self.present[:, None], self._today.shape))
        self.pattern = np.where(self.is_fished[:, None], ratios, mature | ~mature.any())
        """(draws, groups): each group's F for each unit of the stock's."""
        weights = projection.draws.biomass[:, self.groups] * self.pattern
        natural = (
            projection.draws.pb
            - ratio(web.catch * projection.draws.catch_scale, projection.draws.biomass)
        )[:, self.groups]
        self.natural_mortality = (natural * weights).sum(axis=1) / weights.sum(axis=1)
        """(draws,): M of the fished part of the stock, in the balanced web."""

    @property
    def biomass_today(self) -> Floats:
        """(draws,): in t/km²."""
        return self.total(self._projection.biomass)

    @cached_property
    def spawning_today(self) -> Floats:
        """(draws,): as `spawning_biomass`. With no history, that is after a year of no change."""
        last = self._projection.past or self._projection.run(1, checked=False)
        return self.spawning_biomass(last)[:, -1]

    def fished(self, variants: Variants, rate: ArrayLike) -> Variants:
        """Set the total F of each of the variants' runs, as (runs,) or (runs, years).

        The fleets take up to today's F, with their discards. Any more is added fishing.
        """
        rows = np.arange(len(self.present)) if variants.rows is None else np.asarray(variants.rows)
        fixed, fleets, added = (
            dict(each) for each in (variants.fixed_fishing, variants.fleets, variants.fishing)
        )
        for k, group in enumerate(self.groups):
            name, today = self._projection.web.names[group], self._today[rows, k]
            wanted = np.transpose(rate) * self.pattern[rows, k]
            fixed[name], added[name] = today, np.maximum(wanted - today, 0.0).T
            fleets[name] = np.minimum(ratio(wanted, np.broadcast_to(today, wanted.shape)), 1.0).T
        return replace(variants, fixed_fishing=fixed, fleets=fleets, fishing=added)

    def total(self, biomass: Floats) -> Floats:
        """Add up its groups, along the last axis."""
        return sum((biomass[..., i] for i in self.groups), np.zeros(biomass.shape[:-1]))

    def biomass(self, run: Simulation, rows: Ints) -> Floats:
        """(runs, years): in t/km², at the end of each year."""
        balanced = self._projection.draws.biomass[rows]
        parts = (run.relative_biomass[..., i] * balanced[:, i, None] for i in self.groups)
        return sum(parts, np.zeros(run.relative_biomass.shape[:2]))

    def catch(self, run: Simulation) -> Floats:
        """(runs, years): landings and dead discards, in t/km²."""
        total = np.zeros(run.fleet_catch.shape[:2])
        for group in self.groups:
            total += run.fleet_catch[..., group]
            if run.groups[group] in run.harvested:
                total += run.catch[..., run.harvested.index(run.groups[group])]
        return total

    def spawning_biomass(self, run: Simulation) -> Floats:
        """(runs, years): in t/km². It is NaN unless all the stock's groups are life stages."""
        total = np.zeros(run.fleet_catch.shape[:2])
        for name in (run.groups[group] for group in self.groups):
            total += (
                run.spawning_biomass[..., run.stages.index(name)] if name in run.stages else np.nan
            )
        return total
