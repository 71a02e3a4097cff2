"""A scenario, its series and the forcing of a run, laid out as the inputs of a kernel."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.forcing import MONTHS
from forageflow.foodweb.scenario import Scenario
from forageflow.foodweb.series import DataSet
from forageflow.models.ecosim import inputs as slot
from forageflow.models.ecosim.budget import ratio
from forageflow.models.ecosim.drivers import UNSET, Drivers, Takes, Tracks, drivers, tracks
from forageflow.models.ecosim.inputs import Fleets, Timeline
from forageflow.models.ecosim.layout import blank, index
from forageflow.models.ecosim.results import Records
from forageflow.models.ecosim.schedule import Schedule
from forageflow.support.arrays import Floats, Ints

_RELEASED = (slot.FORCED_CATCH, slot.FORCED_Z, slot.FORCED_BIOMASS)
"""What a history forces, and the years after it do not."""


@dataclass(frozen=True, eq=False)
class Places:
    """Where each input of a web is."""

    rows: int
    """How many rows a slot has."""
    links: int
    """How many links have inputs of their own."""

    def of(self, kind: int, rows: Ints | list[int]) -> list[int]:
        """Return the places of some rows of a slot."""
        return [kind * self.rows + int(row) for row in rows]

    def usual(self, takes: Takes) -> Floats:
        """Return every input of the balanced web, as (slots, rows)."""
        values = np.ones((slot.BY_LINK - (-2 * self.links // self.rows), self.rows))
        values[[slot.HAZARD, slot.ADDED_F, slot.ADDED_CATCH, slot.QUOTA]] = 0.0
        values[[slot.CATCHABILITY, slot.FORCED_F, slot.FIXED_F, *_RELEASED]] = UNSET
        values[slot.DUMPED, : len(takes.group)] = takes.discarded * takes.lethal
        values[slot.KILLED, : len(takes.group)] = 1.0 - takes.discarded * (1.0 - takes.lethal)
        return values


class Timelines:
    """The inputs that all runs of a simulator share, and the fleets that they drive."""

    def __init__(
        self, draws: WebDraws, scenario: Scenario, series: DataSet, links: int, history: int | None
    ) -> None:
        web, self._scenario, self._series, self._history = draws.base, scenario, series, history
        self._web, takes = web, drivers(web, scenario, series, MONTHS).takes
        self.places = Places(max(len(web.names), len(web.fleets), len(takes.group)), links)
        self._usual = self.places.usual(takes)
        most = np.ones(len(web.names))
        for name, own in scenario.groups.items():
            most[web.index(name)] = own.max_catchability
        pairs = index(np.column_stack([takes.group, takes.fleet]).reshape(-1, 2))
        self.fleets = Fleets(pairs, np.array(web.discard_fate, order="C"), most)
        caught = takes.caught * draws.catch_scale[:, takes.group]
        self.catchability = ratio(caught, draws.biomass[:, takes.group])
        """(webs, takes): the balanced catch over biomass, with discards that survive."""
        self.shapes: Callable[[int], dict[int, Floats]] = lambda months: {}
        """Gives the first months of the inputs that a scenario's shapes set, by place."""
        self._shared: Tracks | None = None

    def scratch(self) -> Floats:
        """Return the inputs of the balanced web, for one block."""
        values = blank(*self._usual.shape)
        values[:] = self._usual[:, :, None]
        return values

    def _shared_for(self, years: int) -> Tracks:
        if self._shared is None or (
            self._history is None
            and self._shared.where.size
            and len(self._shared.values) < years * MONTHS
        ):
            # A run that goes on year by year would lay them out again each time.
            months = MONTHS * (self._history or years * (1 if self._shared is None else 2))
            given = drivers(self._web, self._scenario, self._series, months)
            where, values = tracks(self.shapes(months) | _driven(self.places, given), months)
            if self._history:
                released = np.isin(where // self.places.rows, _RELEASED)
                values = np.vstack([values, np.where(released, UNSET, values[-MONTHS:])])
            self._shared = Tracks(where, np.array(values, order="C"))
        return self._shared

    def _by_month(self, shared: Tracks, years: range) -> bool:
        """Say whether a shared input changes within these years, or is met month by month."""
        if not shared.where.size:
            return False
        values = shared.values.reshape(-1, MONTHS, shared.where.size)
        values = values[min(years.start, len(values) - 1) : years.stop]
        met = values[..., np.isin(shared.where // self.places.rows, _RELEASED)] != UNSET
        return bool(met.any() or (values != values[:, :1]).any())

    def of(self, plan: Schedule, records: Records, years: range, monthly: bool) -> Timeline:
        """Lay out some years, counted from 0. With `monthly`, every period is a month."""
        shared, own = self._shared_for(years.stop), dict(plan.inputs)
        efforts = {fleet: each for (kind, fleet), each in own.items() if kind == slot.EFFORT}
        if efforts and shared.where.size:
            # A change of effort also scales the fishing that a history forces on the fleet's catch.
            caught = self._web.landings + self._web.discards
            shares = ratio(caught, np.broadcast_to(caught.sum(axis=1)[:, None], caught.shape))
            for group in np.flatnonzero(shares[:, list(efforts)].any(axis=1)):
                changes = (shares[group, fleet] * (each - 1.0) for fleet, each in efforts.items())
                own[slot.FORCED_SCALE, int(group)] = sum(changes, np.ones((1, 1, 1)))
        shape = np.broadcast_shapes((1, 1, 1), *(each.shape for each in own.values()))
        values = np.empty((*shape, len(own)))
        for column, each in enumerate(own.values()):
            values[..., column] = each
        by_month = monthly or records.months or shape[2] > 1 or self._by_month(shared, years)
        ends = range(1, MONTHS + 1) if by_month else [MONTHS]
        return Timeline(
            first_year=years.start,
            years=len(years),
            periods=len(ends),
            usual=self._usual.ravel(),
            shared_places=index(shared.where),
            shared=shared.values,
            own_places=index([kind * self.places.rows + row for kind, row in own]),
            own=values,
            harvested=index(plan.harvested),
            stops=index([month in records.stops for month in ends]),
            detailed=bool(records.months),
            changes_rates=bool(shared.where.size) or any(kind > slot.QUOTA for kind, _ in own),
        )


def _driven(places: Places, given: Drivers) -> dict[int, Floats]:
    """Return the inputs that effort and series set, by place."""
    months, changed = (
        len(given.effort.values),
        np.union1d(given.discarded.where, given.lethal.where),
    )
    discarded, lethal = (
        np.tile(usual, (months, 1)) for usual in (given.takes.discarded, given.takes.lethal)
    )
    discarded[:, given.discarded.where] = given.discarded.values
    lethal[:, given.lethal.where] = given.lethal.values
    dumped, found = discarded[:, changed] * lethal[:, changed], dict[int, Floats]()
    for kind, each in (
        (slot.EFFORT, given.effort),
        (slot.CATCHABILITY, given.catchability),
        (slot.DUMPED, Tracks(changed, dumped)),
        (slot.KILLED, Tracks(changed, 1.0 - discarded[:, changed] + dumped)),
        (slot.FORCED_F, given.fishing),
        (slot.FORCED_CATCH, given.catch),
        (slot.FORCED_Z, given.mortality),
        (slot.FORCED_BIOMASS, given.biomass),
    ):
        found.update(zip(places.of(kind, each.where), each.values.T, strict=True))
    return found
