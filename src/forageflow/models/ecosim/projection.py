"""Draws of a web with their dynamics, brought to the present so that futures can be run on them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from forageflow.errors import InputError
from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.feeding import Feeding
from forageflow.foodweb.forcing import Forcing, Variants
from forageflow.foodweb.run_limits import DEFAULT_TOLERANCE
from forageflow.foodweb.scenario import Scenario
from forageflow.foodweb.series import DataSet, SeriesKind
from forageflow.foodweb.web import BalancedWeb
from forageflow.models.ecosim.accumulation import accumulating
from forageflow.models.ecosim.budget import ratio
from forageflow.models.ecosim.results import Simulation, State
from forageflow.models.ecosim.simulator import Simulator
from forageflow.support.arrays import Floats, Ints

_BECOME_RATES = (SeriesKind.FORCED_CATCH, SeriesKind.FORCED_MORTALITY)


@dataclass(frozen=True, eq=False)
class Setup:
    """How a web is run."""

    feeding: Feeding = field(default_factory=Feeding)
    scenario: Scenario | None = None
    series: DataSet | None = None
    from_history: bool = False
    """Whether futures start where the series, or else the scenario, end. If not, they start from
    the balanced web, with the scenario's seasons and none of its past."""
    tuning: "Tuning | None" = None
    """One row of fitted values, for every draw that has none of its own."""

    @property
    def history(self) -> int:
        """How many years are run before a future starts."""
        if not self.from_history:
            return 0
        years = (self.series and self.series.years) or (self.scenario and self.scenario.years)
        if not years:
            raise InputError("To start from the end of a history, give series or a scenario.")
        return years


@dataclass(frozen=True, eq=False)
class Tuning:
    """What a fit or a prior gives each run, in place of the setup's values."""

    vulnerabilities: Floats
    """(runs, links), in the order of the simulator's links."""
    mortality: Floats
    """(runs, n): the factor on each group's other mortality."""
    production: Floats
    """(runs, years of history): the factor on all primary production. It may have no years."""

    def take(self, rows: Ints) -> Self:
        """Return some rows, which may repeat."""
        return replace(self, **{name: values[rows] for name, values in vars(self).items()})

    def added_to(self, variants: Variants, web: BalancedWeb, *, past: bool) -> Variants:
        """Tune runs of the history, or else of a future, in which its last year's factors hold."""
        mortality, production = dict(variants.mortality), dict(variants.production)
        for group in np.flatnonzero((self.mortality != 1).any(axis=0)):
            name = web.names[group]
            mortality[name] = (np.transpose(mortality.get(name, 1.0)) * self.mortality[:, group]).T
        for group in np.flatnonzero(web.producer_share == 1) if self.production.size else ():
            name = web.names[group]
            held = (np.transpose(production.get(name, 1.0)) * self.production[:, -1]).T
            production[name] = self.production if past else held
        return replace(
            variants,
            vulnerabilities=self.vulnerabilities,
            mortality=mortality,
            production=production,
        )


class Projection:
    """The present of each draw. A `tuning` has a row for each.

    After a history, its last year's forcing repeats. A catch or a total mortality that it forced
    becomes that year's mean F, and no biomass is forced any longer.
    """

    def __init__(
        self,
        draws: WebDraws,
        setup: Setup | None = None,
        tuning: Tuning | None = None,
        tolerance: float = DEFAULT_TOLERANCE,
    ) -> None:
        setup, web = setup or Setup(), draws.base
        self.draws, self.web, self.history = draws, web, setup.history
        scenario = setup.scenario
        tuning = tuning or (setup.tuning and setup.tuning.take(np.zeros(len(draws), np.int64)))
        if not self.history:
            scenario = scenario and scenario.without_history()
            tuning = tuning and replace(tuning, production=tuning.production[:, :0])
        self.simulator = Simulator(
            draws,
            feeding=setup.feeding,
            tolerance=tolerance,
            scenario=scenario,
            series=setup.series if self.history else None,
            history=self.history or None,
        )
        self.biomass = draws.biomass
        """(draws, n): at the present, in t/km²."""
        self.fishing = ratio(web.catch * draws.catch_scale, draws.biomass)
        """(draws, n): the present F."""
        self.failures: Sequence[str] = [""] * len(draws)
        """For each draw, "" or why its history could not be run. All its futures then fail."""
        self.at_rest = not (scenario or self.history or accumulating(web))
        """Whether the draws stay as they are if fishing does."""
        self._tuning, self._fixed = tuning, list[str]()
        self.past: Simulation | None = None
        """The run of the history, if there is one."""
        if tuning:
            self.at_rest &= bool((tuning.mortality == 1).all())
        if self.history:
            self._run_history()

    def _run_history(self) -> None:
        ready, tuning, variants = self.simulator, self._tuning, Variants()
        if tuning:
            variants = tuning.added_to(variants, self.web, past=True)
        past = ready.run(None, self.history, variants=variants, monthly=True)
        assert past.monthly is not None
        self.past, self.failures = replace(past, monthly=None), past.failures
        # A draw that has failed keeps its balanced values, so that a caller's sums stay finite.
        lost = np.array([bool(each) for each in past.failures])[:, None]
        self.biomass = self.biomass * np.where(lost, 1.0, past.relative_biomass[:, -1])
        last_year = np.ascontiguousarray(past.monthly.fishing_mortality[:, -1].swapaxes(1, 2))
        self.fishing = np.where(lost, self.fishing, last_year.mean(axis=2))
        self._fixed = [s.group for s in ready.series.series if s.kind in _BECOME_RATES and s.group]

    def run(
        self,
        years: int,
        variants: Variants | None = None,
        *,
        forcing: Forcing | None = None,
        start: State | None = None,
        monthly: bool = False,
        checked: bool = True,
    ) -> Simulation:
        """Run futures from the present, or on from the `state` of earlier ones.

        Biomass is relative to the balanced web. Years count from the start of the history, in the
        result and in `forcing`.
        """
        variants = variants or Variants()
        rows = np.arange(len(self.draws)) if variants.rows is None else np.asarray(variants.rows)
        if self._tuning:
            variants = self._tuning.take(rows).added_to(variants, self.web, past=False)
        if self._fixed:
            held = {name: self.fishing[rows, self.web.index(name)] for name in self._fixed}
            variants = replace(variants, fixed_fishing={**held, **variants.fixed_fishing})
        start = start or (self.past.state.take(rows) if self.past else None)
        return self.simulator.run(
            forcing, years, variants=variants, start=start, monthly=monthly, checked=checked
        )
