"""Running a balanced web, or many draws of it, forward in time."""

from collections.abc import Sequence

import numpy as np

from forageflow.errors import SolverError
from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.feeding import Feeding
from forageflow.foodweb.forcing import Forcing
from forageflow.foodweb.run_limits import DEFAULT_TOLERANCE
from forageflow.foodweb.scenario import Scenario
from forageflow.foodweb.series import DataSet
from forageflow.foodweb.web import BalancedWeb
from forageflow.models.ecosim.results import Simulation, State, first_web
from forageflow.models.ecosim.simulator import Simulator, warn


def simulate(
    web: BalancedWeb,
    forcing: Forcing | None = None,
    years: int | None = None,
    *,
    feeding: Feeding | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
    start: State | None = None,
    scenario: Scenario | None = None,
    series: DataSet | None = None,
    monthly: bool | Sequence[int] = False,
) -> Simulation:
    """Run a web from its balanced state, or from an earlier run's `state`.

    By default the run lasts as long as `series`, or else as `scenario`, or else 50 years. The other
    arguments are those of `Simulator` and its `run`. A web that cannot be solved raises a
    `SolverError` that names the group and the time. A shortfall warns.
    """
    ready = Simulator(web, feeding=feeding, tolerance=tolerance, scenario=scenario, series=series)
    run = first_web(ready.run(forcing, years, start=start, monthly=monthly))
    if run.failures[0]:
        raise SolverError(f"The simulation failed: {run.failures[0]}")
    for name, short in zip(run.harvested, run.shortfall.T, strict=True):
        if short.any():
            warn(
                f"{name!r} could not supply its catch in {np.count_nonzero(short)} of {len(short)} "
                f"years, first in year {run.years[short > 0][0]}. "
                f"The shortfall is {short.sum():.4g} t/km² in all."
            )
    return run


def simulate_draws(
    draws: WebDraws,
    forcing: Forcing | None = None,
    years: int | None = None,
    *,
    feeding: Feeding | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
    start: State | None = None,
    scenario: Scenario | None = None,
    series: DataSet | None = None,
    monthly: bool | Sequence[int] = False,
) -> Simulation:
    """Run every draw as `simulate` runs one web. A draw that fails is reported, not raised.

    A draw's results are the same to the bit whichever other draws are run with it.
    """
    ready = Simulator(draws, feeding=feeding, tolerance=tolerance, scenario=scenario, series=series)
    return ready.run(forcing, years, start=start, monthly=monthly)
