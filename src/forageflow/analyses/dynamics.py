"""From the settings of an Ecosim run to its setup, its fitted values and its assessment errors."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from forageflow.analyses.dynamics_plan import BEST, DRAWS, KEY
from forageflow.analyses.dynamics_settings import Dynamics
from forageflow.analyses.inputs import Inputs
from forageflow.ensemble.seeds import stream
from forageflow.errors import SolverError
from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.feeding import Feeding
from forageflow.foodweb.run_limits import DEFAULT_TOLERANCE
from forageflow.foodweb.web import FoodWeb
from forageflow.formats.locate import WebFiles
from forageflow.formats.scenarios import read_scenario
from forageflow.formats.series import read_series, read_series_file
from forageflow.formats.vulnerabilities import read_vulnerabilities
from forageflow.models.ecosim.projection import Projection, Setup, Tuning
from forageflow.support.arrays import Floats

TUNED = tuple(each.name for each in fields(Tuning))
"""The vector columns in which a fit's shards hold each draw's `Tuning`."""


def _named(files: Mapping[str, Path], kind: str) -> dict[str, Path]:
    start = f"{KEY} {kind} "
    return {key.removeprefix(start): path for key, path in files.items() if key.startswith(start)}


def read_setup(settings: Mapping[str, Any], inputs: Inputs) -> Setup:
    """Read what `with_setup` gave a batch."""
    given, web, files = settings.get(KEY, {}), inputs.web, inputs.files
    model = WebFiles(**own) if (own := _named(files, "model")) else None
    scenario = (
        read_scenario(model, web, given["scenario"]) if model and "scenario" in given else None
    )
    series, which = None, given.get("series")
    if tables := list(_named(files, "series").values()):
        which = tables[0].parent if tables[1:] else tables[0]
    if which is not None:
        series = read_series(model, web, which, given.get("first_year")) if model else None
        series = series or read_series_file(which, web)
        if not model and "first_year" in given:
            series = series.starting(given["first_year"])
        series = series.with_forced_catches() if "force_catches" in given else series
    feeding = feeding_of(Dynamics(), files.get(f"{KEY} table"), web)
    return Setup(feeding, scenario, series, "from_history" in given)


@dataclass(frozen=True, eq=False)
class StudyDynamics:
    """A setup, with any fitted values of the base web and of a shard's draws."""

    setup: Setup = field(default_factory=Setup)
    best: Tuning | None = None
    draws: Mapping[int, Tuning] | None = None
    """By case. One whose fit failed is left out."""
    cycle: int = 1

    def of_base(self, base: WebDraws, tolerance: float = DEFAULT_TOLERANCE) -> Projection:
        """Bring copies of the base web to the present."""
        tuning = self.best and self.best.take(np.zeros(len(base), dtype=np.int64))
        return Projection(base, self.setup, tuning, tolerance)

    def of_draws(
        self, cases: range, draws: WebDraws, tolerance: float = DEFAULT_TOLERANCE
    ) -> Projection:
        """Bring the draws of these cases to the present."""
        if self.draws is None:
            return Projection(draws, self.setup, None, tolerance)
        found = [self.draws.get(case % self.cycle) for case in cases]
        if None in found:
            raise SolverError("The fit of this draw failed.")
        tuning = Tuning(*(np.vstack([getattr(each, key) for each in found]) for key in TUNED))
        return Projection(draws, self.setup, tuning, tolerance)


def read_dynamics(
    settings: Mapping[str, Any], inputs: Inputs, feeding: Feeding | None = None
) -> StudyDynamics:
    """Read what `with_dynamics` gave a batch. An analysis's own `feeding` replaces the study's."""
    setup, found = read_setup(settings, inputs), dict[str, dict[int, Tuning]]()
    if feeding is not None and feeding != Feeding():
        setup = replace(setup, feeding=feeding)
    for role in {BEST, DRAWS} & inputs.batches.keys():
        rows = inputs.batches[role].frame(["case", *TUNED]).itertuples(index=False)
        found[role] = {case: Tuning(*(np.array([each]) for each in own)) for case, *own in rows}
    if BEST in found and not found[BEST]:
        raise SolverError(f"The fit failed: {inputs.batches[BEST].failures()['reason'][0]}")
    best = found[BEST][0] if BEST in found else None
    return StudyDynamics(setup, best, found.get(DRAWS), inputs.cycle)


def feeding_of(dynamics: Dynamics, table: Path | None, web: FoodWeb) -> Feeding:
    """Combine the settings with a table of vulnerabilities, if there is one."""
    feeding = Feeding(dynamics.vulnerability, handling=dynamics.handling)
    return read_vulnerabilities(table, web, feeding) if table else feeding


def assessment_errors(dynamics: Dynamics, seed: int, target: str, cases: range) -> Floats:
    """(cases, years): assessed over true biomass. All harvest rates of a case meet the same."""
    low, high = 1.0 - dynamics.assessment_error, 1.0 + dynamics.assessment_error
    streams = (stream(seed, "depletion", target, case) for case in cases)
    return np.array([each.uniform(low, high, dynamics.years) for each in streams])
