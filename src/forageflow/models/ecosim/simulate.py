"""Running a balanced web, or many draws of it, forward in time."""

import warnings
from dataclasses import replace
from numbers import Integral, Real

import numpy as np

from forageflow.errors import ForageflowWarning, InputError, SolverError, UnbalancedError
from forageflow.foodweb.balance import require_balanced
from forageflow.foodweb.diagnose import overdrawn
from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.feeding import Feeding
from forageflow.foodweb.forcing import Forcing
from forageflow.foodweb.run_limits import DEFAULT_TOLERANCE, DEFAULT_YEARS, MOST_YEARS, TOLERANCES
from forageflow.foodweb.web import BalancedWeb
from forageflow.models.ecosim.accumulation import accumulating
from forageflow.models.ecosim.ages import spawns
from forageflow.models.ecosim.layout import LANES
from forageflow.models.ecosim.refine import Task, checked_run
from forageflow.models.ecosim.results import Simulation, State
from forageflow.models.ecosim.schedule import schedule
from forageflow.models.ecosim.system import System

_LINKS_AT_ONCE = 150_000
"""Webs times links in one call of the kernel: enough to hide Python, few enough for the cache."""


def simulate(
    web: BalancedWeb,
    forcing: Forcing | None = None,
    years: int = DEFAULT_YEARS,
    *,
    feeding: Feeding | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
    start: State | None = None,
) -> Simulation:
    """Run a web for `years` years, from its balanced state or from an earlier run's `state`.

    `tolerance` is the error allowed in relative biomass at each year's end. A web that cannot be
    solved to it raises a `SolverError` that names the group and the time. A shortfall warns.
    """
    alone = WebDraws.stack(require_balanced(web), [web], [0])
    run = simulate_draws(alone, forcing, years, feeding=feeding, tolerance=tolerance, start=start)
    if run.failures[0]:
        raise SolverError(f"The simulation failed: {run.failures[0]}")
    for name, short in zip(run.harvested, run.shortfall[0].T, strict=True):
        if short.any():
            _warn(
                f"{name!r} could not supply its catch in {np.count_nonzero(short)} of {years} "
                f"years, first in year {run.years[short > 0][0]}. "
                f"The shortfall is {short.sum():.4g} t/km² in all."
            )
    return replace(
        run,
        relative_biomass=run.relative_biomass[0],
        catch=run.catch[0],
        shortfall=run.shortfall[0],
    )


def simulate_draws(
    draws: WebDraws,
    forcing: Forcing | None = None,
    years: int = DEFAULT_YEARS,
    *,
    feeding: Feeding | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
    start: State | None = None,
) -> Simulation:
    """Run every draw as `simulate` runs one web. A draw that fails is reported, not raised.

    A draw's results are the same to the bit whichever other draws are run with it.
    """
    _check(draws, years, tolerance, start)
    web, done = draws.base, start.year if start else 0
    plan = schedule(forcing or Forcing(), web, done + years, len(draws))
    system = System.of(web, feeding or Feeding(), plan.harvested)
    task = Task(system, draws, plan, range(done, done + years), float(tolerance), start)
    _caution(draws)

    groups, harvested = len(web.names), len(plan.harvested)
    results = np.empty((len(draws), years, groups + 2 * harvested))
    size = max(_LINKS_AT_ONCE // max(len(system.links.prey), 1000) // LANES, 1) * LANES
    saved, failures = [], []
    for rows in np.split(np.arange(len(draws)), range(size, len(draws), size)):
        states, reasons = checked_run(task, rows, results)
        saved.append(states)
        failures += reasons

    relative_biomass, catch, shortfall = np.split(results, [groups, groups + harvested], axis=2)
    return Simulation(
        groups=web.names,
        years=np.arange(done + 1, done + years + 1),
        relative_biomass=relative_biomass,
        harvested=tuple(web.names[group] for group in plan.harvested),
        catch=catch,
        shortfall=shortfall,
        failures=tuple(failures),
        state=State(done + years, draws.biomass.copy(), np.concatenate(saved), tuple(failures)),
    )


def _warn(message: str) -> None:
    warnings.warn(message, ForageflowWarning, stacklevel=3)


def _check(draws: WebDraws, years: int, tolerance: float, start: State | None) -> None:
    if not (isinstance(years, Integral) and 1 <= years <= MOST_YEARS):
        raise InputError(f"A run must last from 1 to {MOST_YEARS} whole years, not {years!r}.")
    least, most = TOLERANCES
    if not (isinstance(tolerance, Real) and least <= tolerance <= most):
        raise InputError(f"The tolerance must be from {least:g} to {most:g}, not {tolerance!r}.")
    if not len(draws):
        raise InputError("There are no webs to run.")
    if start and not np.array_equal(start.origin, draws.biomass):
        raise InputError("`start` is the state of a run on other webs.")
    for row in np.flatnonzero(~(draws.ee[:, draws.base.is_living] <= 1).all(axis=1)):
        try:
            require_balanced(draws.web(row))
        except UnbalancedError as error:
            raise UnbalancedError(f"Web {draws.ids[row]}: {error}") from None


def _caution(draws: WebDraws) -> None:
    web = draws.base
    if names := accumulating(web):
        _warn(
            "This web is not at equilibrium, so it changes even without added fishing. "
            f"Biomass accumulates in {_some(names)}."
        )
    if names := [web.names[i] for i in np.flatnonzero(overdrawn(draws).any(axis=0))]:
        where = ", in some draws" if len(draws) > 1 else ""
        _warn(
            f"More is taken from {_some(names)} than flows in{where}. "
            "The run makes up the difference with a constant supply from outside the web."
        )
    to_itself = web.detritus_fate[web.is_detritus].diagonal() > 0
    if names := [web.names[i] for i in np.flatnonzero(web.is_detritus)[to_itself]]:
        _warn(
            f"The detritus fate of {_some(names)} is the pool itself. The run exports that share "
            "of its surplus, so that the pool holds steady. To let it pile up, give it a BioAcc."
        )
    if names := [stanza.name for stanza in web.stanzas if not spawns(web, stanza)]:
        _warn(
            f"In {_some(names)}, next to no animal lives to reach the weight Wmat. "
            "The run holds recruitment constant, however the adults are fished."
        )


def _some(names: list[str]) -> str:
    more = f" and {len(names) - 5} more" if len(names) > 5 else ""
    return ", ".join(map(repr, names[:5])) + more
