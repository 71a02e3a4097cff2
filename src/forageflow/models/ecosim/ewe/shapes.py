"""A scenario's forcing, mediation and egg shapes, as inputs of the kernel."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from forageflow.errors import InputError
from forageflow.foodweb.forcing import MONTHS
from forageflow.foodweb.scenario import Effect, Influence, Mediation, Response, Scenario, Shape
from forageflow.foodweb.series import DataSet, SeriesKind
from forageflow.foodweb.stocks import find_stanza
from forageflow.foodweb.web import BalancedWeb
from forageflow.models.ecosim import inputs as slot
from forageflow.models.ecosim.drivers import within_bounds
from forageflow.models.ecosim.ewe.layout import Mediators
from forageflow.models.ecosim.layout import index
from forageflow.models.ecosim.timeline import Places
from forageflow.support.arrays import Floats, Ints
from forageflow.support.names import find_name

MOST_DEATHS = 0.9999
"""The largest share of a group that an environmental response kills in a month."""


@dataclass(frozen=True, eq=False)
class Targets:
    """The inputs that a scenario's shapes can act on."""

    web: BalancedWeb
    prey: Ints
    predator: Ints
    places: Places

    def of(self, kind: int, rows: Ints | list[int]) -> list[int]:
        """Return the places of some rows of a slot."""
        return self.places.of(kind, rows)

    def factors(self, influence: Influence, values: Floats) -> Iterator[tuple[list[int], Floats]]:
        """Yield the places that an influence acts on, and the factors that `values` put on them."""
        prey, predator = self.web.index(influence.prey), self.web.index(influence.predator)
        link = np.flatnonzero((self.prey == prey) & (self.predator == predator))
        alone = [prey] if prey == predator else []
        search = self.of(slot.BY_LINK, 2 * link) + self.of(slot.SUPPLY, alone)
        effect = influence.effect
        if effect in (Effect.SEARCH_RATE, Effect.PRODUCTION, Effect.DETRITUS_IMPORT):
            yield search, values
        if effect in (Effect.VULNERABILITY, Effect.VULNERABILITY_AND_AREA):
            yield self.of(slot.BY_LINK, 2 * link + 1), values
        if effect in (Effect.ARENA_AREA, Effect.VULNERABILITY_AND_AREA):
            yield search, 1.0 / (values + 1e-10)
        if effect == Effect.OTHER_MORTALITY and self.web.is_living[prey]:
            yield self.of(slot.DEATHS, alone), np.where(values == 0, 1.0, values)


def is_inert(mediation: Mediation) -> bool:
    """Say whether EwE passes over a mediation: nothing mediates it, or it starts at 0."""
    weights = [*mediation.groups.values(), *mediation.fleets.values()]
    return max(weights, default=0.0) <= 0 or mediation.values[mediation.base_point - 1] == 0


def mediators(places: Targets, scenario: Scenario, biomass: Floats) -> tuple[Mediators, Floats]:
    """Lay out the mediations, and each web's weights on their terms."""
    web, groups = places.web, len(places.web.names)
    merged: dict[tuple[int, bytes], tuple[Mediation, Floats, list[int]]] = {}
    for influence in scenario.influences:
        if isinstance(shape := influence.shape, Mediation) and not is_inert(shape):
            relative = shape.values / shape.values[shape.base_point - 1]
            within_bounds(relative, f"The mediation {shape.name!r}, over its balanced value,")
            for targets, curve in places.factors(influence, relative):
                key = (id(shape), curve.tobytes())
                merged.setdefault(key, (shape, curve, []))[2].extend(targets)
    points = max((len(curve) for _, curve, _ in merged.values()), default=1)
    curves, spans, weights = np.empty((len(merged), points)), [], [biomass[:, :0]]
    terms: list[int] = []
    all_targets: list[int] = []
    for row, (shape, curve, targets) in enumerate(merged.values()):
        curves[row] = np.pad(curve, (0, points - len(curve)), mode="edge")
        spans.append([len(terms), len(all_targets), shape.base_point])
        given = {web.index(name): weight for name, weight in shape.groups.items()}
        given |= {groups + find_name(f, web.fleets, "fleet"): w for f, w in shape.fleets.items()}
        given = {source: weight for source, weight in given.items() if weight > 0}
        sizes = np.hstack([biomass, np.ones((len(biomass), len(web.fleets)))])[:, list(given)]
        sizes = np.ascontiguousarray(sizes * list(given.values()))
        if not sizes.any(axis=1).all():
            raise InputError(f"The mediation {shape.name!r} follows only groups with no biomass.")
        weights.append(sizes / sizes.sum(axis=1, keepdims=True))
        terms += given
        all_targets += targets
    spans.append([len(terms), len(all_targets), 1])
    return Mediators(curves, index(spans), index(terms), index(all_targets)), np.hstack(weights)


def _values(shape: Shape, series: DataSet, months: int) -> Floats:
    """Return a forcing shape's values, or those of a series that replaces it."""
    values = shape.over(months)
    for each in series.series:
        if each.kind == SeriesKind.FORCING and shape.number and each.shape == shape.number:
            values = np.where(np.isnan(given := each.over(months)), values, given)
    return values


def _eggs(shape: Shape, months: int) -> Floats:
    """Repeat the first year past the shape's end. A season moves recruits, and keeps their mean."""
    month, season = np.arange(months), shape.over(MONTHS)
    if shape.seasonal and not season.sum() > 0:
        raise InputError(f"The seasonal egg production {shape.name!r} is 0 in every month.")
    values = np.where(month < len(shape.values), shape.over(months), season[month % MONTHS])
    return values / season.mean() if shape.seasonal else values


def _response(response: Response, driver: Floats) -> Floats:
    points = len(response.values)
    place = (driver - response.lowest) * points / (response.highest - response.lowest + 1e-5)
    place = np.where(driver >= response.highest, points - 1, np.clip(place, 0, points - 1))
    return response.values[place.astype(np.int64)]


def shape_inputs(
    places: Targets, scenario: Scenario, series: DataSet, months: int
) -> dict[int, Floats]:
    """Return the first `months` months of the inputs that shapes set, by place."""
    web, found = places.web, dict[int, Floats]()

    def multiply(targets: list[int], values: Floats) -> None:
        found.update({place: found.get(place, 1.0) * values for place in targets})

    def forcing(shape: Shape) -> Floats:
        return within_bounds(_values(shape, series, months), f"The shape {shape.name!r}")

    for each in scenario.influences:
        # A mediated input is listed too, so that each month sets it afresh.
        values = forcing(each.shape) if isinstance(each.shape, Shape) else np.ones(months)
        for targets, factor in places.factors(each, values):
            multiply(targets, factor)
    dying: dict[int, Floats] = {}
    for response in scenario.responses:
        group = web.index(response.group)
        values = _response(response, _values(response.driver, series, months))
        within_bounds(values, f"The response of {response.group!r} to {response.driver.name!r}")
        if response.effect == Effect.OTHER_MORTALITY:
            dying[group] = dying.get(group, 0.0) + values
        else:
            links = np.flatnonzero(places.predator == group)
            multiply(places.of(slot.BY_LINK, 2 * links) + places.of(slot.SUPPLY, [group]), values)
    for group, share in dying.items():
        hazard = -MONTHS * np.log1p(-np.where(share < 1, share, MOST_DEATHS))
        multiply(places.of(slot.HAZARD, [group]), hazard)
    if scenario.nutrient_forcing:
        multiply(places.of(slot.NUTRIENT, [0]), forcing(scenario.nutrient_forcing))
    for name, shape in scenario.eggs.items():
        eggs = within_bounds(_eggs(shape, months), f"The egg production of {name!r}")
        multiply(places.of(slot.EGGS, [find_stanza(web, name)]), eggs)
    return found
