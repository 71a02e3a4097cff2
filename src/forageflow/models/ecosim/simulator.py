"""Setting up draws of a web once, to run them many times."""

import warnings
from collections.abc import Sequence
from numbers import Integral, Real

import numpy as np

from forageflow.errors import ForageflowWarning, InputError, UnbalancedError
from forageflow.foodweb.balance import require_balanced
from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.feeding import Feeding, link_mask, prey_names
from forageflow.foodweb.forcing import MONTHS, Forcing, Variants
from forageflow.foodweb.run_limits import (
    DEFAULT_HANDLING,
    DEFAULT_TOLERANCE,
    DEFAULT_YEARS,
    MOST_YEARS,
    TOLERANCES,
)
from forageflow.foodweb.scenario import Scenario
from forageflow.foodweb.series import DataSet
from forageflow.foodweb.web import BalancedWeb
from forageflow.models.ecosim.cautions import left_out, some, web_cautions
from forageflow.models.ecosim.ewe.engine import ScenarioEngine
from forageflow.models.ecosim.results import Records, Simulation, State, Task
from forageflow.models.ecosim.rpath.refine import CheckedEngine
from forageflow.models.ecosim.schedule import schedule
from forageflow.models.ecosim.timeline import Timelines
from forageflow.support.marks import caveat


class Simulator:
    """A balanced web or its draws, with their dynamics and their history.

    With a `scenario` it follows the equations and the monthly steps of Ecopath with Ecosim. Without
    one it follows those of Rpath, to within `tolerance` of relative biomass at each year's end.
    The drivers among `series` force either. `feeding` sets vulnerabilities over the scenario's.

    After `history` years, every year repeats the forcing of the last of them, but no catch, total
    mortality or biomass is forced any longer.
    """

    def __init__(
        self,
        webs: BalancedWeb | WebDraws,
        *,
        feeding: Feeding | None = None,
        tolerance: float = DEFAULT_TOLERANCE,
        scenario: Scenario | None = None,
        series: DataSet | None = None,
        history: int | None = None,
    ) -> None:
        if not isinstance(webs, WebDraws):
            webs = WebDraws.of(require_balanced(webs))
        feeding, series, web = feeding or Feeding(), series or DataSet(), webs.base
        _check(webs, feeding, tolerance, scenario, series)
        self.draws, self.scenario, self.series = webs, scenario, series
        self.years = series.years or (scenario and scenario.years) or DEFAULT_YEARS
        """How long a run lasts by default: as long as the series, or else the scenario."""
        predator, prey = np.nonzero((web.diet if scenario else link_mask(web)).T)
        self.prey, self.predator = prey, predator
        """The positions of each link's two groups. Without a scenario, imports and primary
        production are links too, from a prey after the last group."""
        matrix = feeding.matrix(web, scenario.vulnerabilities if scenario else None)
        self.vulnerabilities = matrix[prey, predator]
        """V on each link, unless a run has its own."""
        self.unmodelled = left_out(webs, scenario, series)
        """What the scenario and the series hold that a run leaves out."""
        own_links = len(prey) if scenario else 0
        self._timelines = Timelines(webs, scenario or Scenario(), series, own_links, history)
        links, handling = (prey, predator, self.vulnerabilities), float(feeding.handling)
        self._engine = (
            ScenarioEngine(webs, self._timelines, scenario, series, prey, predator)
            if scenario
            else CheckedEngine(webs, self._timelines, links, handling, float(tolerance))
        )
        for message in web_cautions(webs, scenario):
            warn(message)
        for phrase in self.unmodelled:
            caveat(f"a run that leaves out {phrase}")

    @property
    def links(self) -> list[tuple[str, str]]:
        """The prey and the predator of each link, by name."""
        names = (*prey_names(self.draws.base), "")
        return [(names[i], names[j]) for i, j in zip(self.prey, self.predator, strict=True)]

    def run(
        self,
        forcing: Forcing | None = None,
        years: int | None = None,
        *,
        variants: Variants | None = None,
        start: State | None = None,
        monthly: bool | Sequence[int] = False,
        checked: bool = True,
    ) -> Simulation:
        """Run each draw, or each of the `variants`, from balance or from an earlier run's `state`.

        `monthly` also keeps the ends of all months, or of those listed, from 1 to 12. A run that
        fails is reported, not raised. Its results are the same to the bit in any batch.
        If it is not `checked`, the error of each step is controlled, but not their sum.
        """
        years, web = self.years if years is None else years, self.draws.base
        if not (isinstance(years, Integral) and 1 <= years <= MOST_YEARS):
            raise InputError(f"A run must last from 1 to {MOST_YEARS} whole years, not {years!r}.")
        done = start.year if start else 0
        span, given = range(done, done + years), (forcing or Forcing(), variants or Variants())
        plan = schedule(*given, self.draws, self.vulnerabilities, span)
        origin, records = (
            self.draws.biomass[plan.rows],
            Records(web, plan.harvested, _months(monthly)),
        )
        if start and not np.array_equal(start.origin, origin):
            raise InputError("`start` is the state of a run on other webs.")
        timeline = self._timelines.of(plan, records, span, self._engine.monthly)
        results = np.empty((len(plan.rows), years, len(records.stops), sum(records.widths)))
        states, failures = self._engine.run(Task(plan, timeline, start, checked, results))
        if any(failures):
            # A failure ends the checks, so even the years before it are not known to be accurate.
            results[np.array(failures) != ""] = np.nan
        if checked and isinstance(self._engine, ScenarioEngine):
            _warn_of_strain(self._engine.strained(states), done)
        state = State(span.stop, origin, states, tuple(failures))
        return records.simulation(results, state, self.unmodelled)


def warn(message: str) -> None:
    """Warn the caller of the function that calls this."""
    warnings.warn(message, ForageflowWarning, stacklevel=3)


def _warn_of_strain(first_years: dict[str, int], done: int) -> None:
    if names := [name for name, year in first_years.items() if year > done]:
        warn(
            f"The monthly step of a scenario is too long for {some(names)}, first in year "
            f"{first_years[names[0]]}. The run follows EwE, but such a group's swings or its "
            "collapse may come from the step and not from the model."
        )


def _months(monthly: bool | Sequence[int]) -> tuple[int, ...]:
    every = range(1, MONTHS + 1)
    if isinstance(monthly, bool | np.bool_):
        return tuple(every) if monthly else ()
    if np.ndim(monthly) != 1 or not all(month in every for month in monthly):
        raise InputError(f"`monthly` must be True, False or months from 1 to 12, not {monthly!r}.")
    return tuple(map(int, monthly))


def _check(
    draws: WebDraws, feeding: Feeding, tolerance: float, scenario: Scenario | None, series: DataSet
) -> None:
    least, most = TOLERANCES
    if not (isinstance(tolerance, Real) and least <= tolerance <= most):
        raise InputError(f"The tolerance must be from {least:g} to {most:g}, not {tolerance!r}.")
    if not isinstance(scenario, Scenario | None):
        raise InputError(f"`scenario` must be a Scenario, from `read_scenario`, not {scenario!r}.")
    if not isinstance(series, DataSet):
        raise InputError("`series` must be a DataSet, as `read_series` gives.")
    if scenario and feeding.handling != DEFAULT_HANDLING:
        raise InputError("A scenario has its own handling time for each predator. Leave out D.")
    if not len(draws):
        raise InputError("There are no webs to run.")
    for row in np.flatnonzero(~(draws.ee[:, draws.base.is_living] <= 1).all(axis=1)):
        try:
            require_balanced(draws.web(row))
        except UnbalancedError as error:
            raise UnbalancedError(f"Web {draws.ids[row]}: {error}") from None
