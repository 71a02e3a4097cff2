"""The closed loop: each year nature varies, stocks are assessed, and a quota is set and taken."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from forageflow.foodweb.forcing import LARGEST
from forageflow.models.ecosim.budget import ratio
from forageflow.models.ecosim.results import Simulation
from forageflow.models.strategies.fishery import Fishery
from forageflow.models.strategies.luck import Luck
from forageflow.models.strategies.parameters import Assessment
from forageflow.models.strategies.rules import Knowledge, Rule
from forageflow.support.arrays import Floats, Ints

POINTS = ("unfished", "natural_mortality", "msy", "present")
"""What a rule is told of each stock before the first year."""


@dataclass(frozen=True, eq=False)
class Future:
    """What runs give, each as (runs, years, any). A run that fails is NaN from then on."""

    biomass: Floats
    """Of each group at the year's end, in t/km²."""
    catch: Floats
    """Of each group, in t/km²."""
    spawning: Floats
    """Of each stock."""
    fishing: Floats
    """Each stock's F: its catch over the mean of its fished biomass at the year's two ends."""
    quota: Floats
    """Of each stock. It is NaN for one that is not under the rule."""


def all_catch(run: Simulation) -> Floats:
    """(runs, years, groups): the fleets' catch and any that was added."""
    catch = run.fleet_catch.copy()
    catch[..., [run.groups.index(name) for name in run.harvested]] += run.catch
    return catch


def closed_loop(
    fishery: Fishery,
    managed: Sequence[int],
    rule: Rule,
    rows: Ints,
    points: Floats,
    luck: Luck,
    assessment: Assessment,
) -> Future:
    """Run the draws in `rows`, with the stocks at `managed` under a rule and the rest as today.

    `points` is (runs, stocks, POINTS). A quota is shared among a stock's stages by their fished
    biomass, and is taken evenly through the year for as long as the stock can supply it.
    """
    projection, stocks, years = fishery.projection, fishery.stocks, luck.factors.shape[2]
    names, balanced = projection.web.names, projection.draws.biomass[rows]
    widths = (len(names), len(names), *[len(stocks)] * 3)
    found = Future(*(np.full((len(rows), years, width), np.nan) for width in widths))
    now, state = projection.biomass[rows], None
    fished = np.empty((years + 1, len(stocks), len(rows)))
    fished[0] = [fishery.fished_parts(k, now, rows).sum(axis=1) for k in range(len(stocks))]
    quotas = {k: stocks[k].present[rows] * fished[0, k] for k in managed}
    for year in range(years):
        assessed, catch = year - year % assessment.interval, dict[str, Floats]()
        for k in managed:
            truth = fished[max(assessed + 1 - assessment.lag, 0), k]
            known = Knowledge(
                stock=stocks[k].name,
                year=year + 1,
                estimate=truth * luck.estimate[:, k, assessed],
                **dict(zip(POINTS, points[:, k].T.copy(), strict=True)),
                last_quota=quotas[k],
                poor_forecast=luck.poor_forecast[:, k, year],
            )
            found.quota[:, year, k] = quotas[k] = rule.quota(known)
            taken = ratio(np.minimum(quotas[k] * luck.take[:, k, year], LARGEST), fished[year, k])
            shares = (fishery.fished_parts(k, now, rows).T * taken).clip(0, LARGEST)
            catch |= {names[i]: own for i, own in zip(stocks[k].groups, shares, strict=True)}
        variants = fishery.closed(fishery.varied(rows, luck.factors[:, :, year]), managed)
        run = projection.run(1, replace(variants, catch=catch), start=state, checked=False)
        state, found.biomass[:, year] = run.state, run.relative_biomass[:, 0] * balanced
        now, found.catch[:, year] = np.nan_to_num(found.biomass[:, year]), all_catch(run)[:, 0]
        for k, stock in enumerate(stocks):
            fished[year + 1, k] = fishery.fished_parts(k, now, rows).sum(axis=1)
            found.spawning[:, year, k] = stock.spawning_biomass(run)[:, 0]
            mean = (fished[year, k] + fished[year + 1, k]) / 2
            found.fishing[:, year, k] = ratio(stock.total(found.catch[:, year]), mean)
    return found
