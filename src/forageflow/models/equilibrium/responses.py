"""How every group's equilibrium moves when one is fished harder (equations 2 and 3)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from forageflow.models.equilibrium.budgets import Budgets, merger
from forageflow.models.equilibrium.exponents import Exponents
from forageflow.models.equilibrium.jacobian import solve_columns
from forageflow.support.arrays import Bools, Floats


def relative_responses(
    webs: Budgets, exponents: Exponents, targets: Sequence[Sequence[int]]
) -> Floats:
    """Return (k, targets, n): d ln x / dc, for each target's catch c in t/km² a year.

    A target is one or more positions in `webs.network`. They are merged into one stock, as are the
    stages of every population, and the members of a stock change in step. Every group outside the
    target keeps its fishing mortality. A draw whose Jacobian is singular is not finite.
    """
    graph = webs.network
    draws, size = exponents.density_dependence.shape
    together: dict[tuple[int, ...], list[int]] = {}
    for i, members in enumerate(targets):
        one_stock = set(members) <= set(graph.with_all_stages(members[:1]))
        together.setdefault(() if one_stock else tuple(members), []).append(i)
    found = np.empty((draws, len(targets), size))
    for merged, chosen in together.items():
        per_tonne = _per_removal(webs, exponents, merged, [targets[i][0] for i in chosen])
        for column, i in enumerate(chosen):
            # A tonne taken at the present biomass, less the catch that its fall then costs.
            fished = forage_stock(webs, per_tonne[:, column], targets[i])
            with np.errstate(divide="ignore", invalid="ignore"):
                found[:, i] = per_tonne[:, column] / (1 + fished.catch * fished.relative_response)
    return found


def _per_removal(
    webs: Budgets, exponents: Exponents, merged: Sequence[int], groups: Sequence[int]
) -> Floats:
    """Return (k, groups, n): d ln x / (x dF), for the fishing mortality F of each group's stock."""
    stock = np.arange(len(webs.network.names))
    if merged or webs.network.populations:
        plan = merger(webs.network, merged)
        webs, stock = plan.merge(webs), plan.group
        exponents = Exponents(
            exponents.predator_dependence.take(plan.first_link, axis=1),
            exponents.density_dependence.take(plan.first_group, axis=1),
        )
    fished = stock[list(groups)]
    per_mortality = solve_columns(webs, exponents, fished)
    return (per_mortality / webs.biomass[:, fished, None]).take(stock, axis=2)


@dataclass(frozen=True, eq=False)
class Stock:
    """A group's state and its response to one target's catch, in arrays that broadcast."""

    biomass: Floats
    catch: Floats
    relative_response: Floats
    """From `relative_responses`."""


@dataclass(frozen=True, eq=False)
class Responses:
    """The measures of how `group` responds to more catch of `forage`."""

    group: Stock
    forage: Stock
    is_forage: Bools | bool = False
    """Whether `group` is the forage group itself, or a member of it."""

    @property
    def biomass_response(self) -> Floats:
        """S_x: tonnes of biomass for each extra tonne a year of forage catch."""
        return self.group.biomass * self.group.relative_response

    @property
    def catch_response(self) -> Floats:
        """S_c: tonnes of catch for each extra tonne of forage catch."""
        fished_harder = np.where(self.is_forage, self.group.biomass * self.extra_mortality, 0.0)
        return self.group.catch * self.group.relative_response + fished_harder

    @property
    def elasticity(self) -> Floats:
        """Percent of biomass for each percent of forage catch. NaN where there is no such catch."""
        catch = self.forage.catch
        return np.where(catch > 0, catch * self.group.relative_response, np.nan)

    @property
    def depletion_response(self) -> Floats:
        """Percent of biomass for each percent by which fishing lowers the forage group's."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return -self.group.relative_response / self.forage.relative_response

    @property
    def extra_mortality(self) -> Floats:
        """dF/dc of the forage group. It is negative where fishing is past the peak of yield."""
        return (1 - self.forage.catch * self.forage.relative_response) / self.forage.biomass


def forage_stock(webs: Budgets, relative: Floats, members: Sequence[int]) -> Stock:
    """Total a target's members as (k, 1) arrays, given its (k, n) relative responses."""
    biomass, catch = (
        np.broadcast_to(sum(values[:, [i]] for i in members), (len(relative), 1))
        for values in (webs.biomass, webs.catch)
    )
    return Stock(biomass, catch, relative[:, [members[0]]])


def responses(webs: Budgets, exponents: Exponents, members: Sequence[int]) -> Responses:
    """Return the (k, n) responses of all groups to one target."""
    relative = relative_responses(webs, exponents, [members])[:, 0]
    return Responses(
        group=Stock(webs.biomass, webs.catch, relative),
        forage=forage_stock(webs, relative, members),
        is_forage=np.isin(np.arange(relative.shape[1]), members),
    )
