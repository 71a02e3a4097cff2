"""The check on each web's whole run.

Control of each step's error is not enough, since a web that oscillates or nears a tipping point
amplifies small errors. So every web is run beside a twin that takes looser steps. Where the two
disagree both are run again with tighter steps, and a web whose runs never settle fails.
"""

from dataclasses import dataclass

import numpy as np

from forageflow.foodweb.draws import WebDraws
from forageflow.models.ecosim.layout import LANES
from forageflow.models.ecosim.results import State
from forageflow.models.ecosim.run import Run
from forageflow.models.ecosim.schedule import Schedule
from forageflow.models.ecosim.system import System
from forageflow.support.arrays import Floats, Ints

STEP_SHARE = 0.2
"""The share of the tolerance that one step's error may take, at first."""
LOOSER = 8.0
"""The ratio of step tolerances between a twin and its web, and from one round to the next."""
ROUNDS = 4

SETTLED, UNSETTLED = 1.5, 3.0
"""Gaps from the twin, in tolerances. The twin's error is several times the web's, so the gap is
mostly the twin's. A web within the first is done. One left beyond the second fails."""


@dataclass(frozen=True, eq=False)
class Task:
    """Everything that one call runs."""

    system: System
    draws: WebDraws
    plan: Schedule
    years: range
    """Counted from 0."""
    tolerance: float
    start: State | None


def checked_run(task: Task, rows: Ints, results: Floats) -> tuple[Floats, list[str]]:
    """Run the draws in `rows` into those rows of `results`. Return their states and failures."""
    states: list[Floats] = [np.empty(0)] * len(rows)
    failures, pending = [""] * len(rows), np.arange(len(rows))
    step_tolerance, groups = STEP_SHARE * task.tolerance, len(task.draws.base.names)
    for rounds_left in reversed(range(ROUNDS)):
        outcomes, saved, reasons = _with_twins(task, rows[pending], step_tolerance)
        own, twin = outcomes[0, ..., :groups], outcomes[1, ..., :groups]
        gaps = np.abs(own - twin)
        gaps /= np.maximum(own, 1.0)
        widest = gaps.max(axis=(1, 2)) / task.tolerance
        # A failed web has no gap to close. One whose twin alone has failed has every round to try.
        widest[np.isnan(widest)] = LOOSER * UNSETTLED
        widest[np.array(reasons) != ""] = 0.0
        results[rows[pending]] = outcomes[0]
        # Each round narrows a gap by about `LOOSER`, and costs twice as much as the one before.
        hopeless = widest > UNSETTLED * LOOSER**rounds_left
        for k, place in enumerate(pending):
            states[place], failures[place] = saved[k], reasons[k]
            if hopeless[k]:
                year, group = np.argwhere(~(gaps[k] <= UNSETTLED * task.tolerance))[0]
                failures[place] = _too_sensitive(task, year, group)
        pending = pending[(widest > SETTLED) & ~hopeless]
        step_tolerance /= LOOSER
        if not pending.size:
            break
    # A failure ends the refinement, so even the years before it are not known to be accurate.
    results[rows[np.array(failures) != ""]] = np.nan
    return np.array(states), failures


def _with_twins(task: Task, rows: Ints, step_tolerance: float) -> tuple[Floats, Floats, list[str]]:
    """Return outcomes as (web or twin, rows, years, any), states, and the webs' own failures."""
    count, plan = len(rows), task.plan
    # The last twin fills the spare lanes of the last block.
    lanes = np.minimum(np.arange(-(-2 * count // LANES) * LANES), 2 * count - 1)
    is_twin, webs = lanes // count, rows[lanes % count]
    run = Run(task.system, task.draws.take(webs), plan, step_tolerance * LOOSER**is_twin)
    if task.start:
        run.restore(task.start.values[webs, is_twin], [task.start.failures[web] for web in webs])
    width = len(task.draws.base.names) + 2 * len(plan.harvested)
    outcomes = np.empty((len(lanes) // LANES, LANES, len(task.years), width))
    for number, year in enumerate(task.years):
        run.year(year, plan.quota[webs, year], outcomes[:, :, number])
    outcomes = outcomes.reshape(len(lanes), -1)[: 2 * count].reshape(2, count, -1, width)
    saved = run.save()[: 2 * count].reshape(2, count, -1).swapaxes(0, 1)
    return outcomes, saved, run.failures[:count]


def _too_sensitive(task: Task, year: int, group: int) -> str:
    advice = "Run these years in one go" if task.start else "Run fewer years"
    return (
        f"{task.draws.base.names[group]!r} is too sensitive to small errors to be found within "
        f"{task.tolerance:g}, {task.years[year] + 1} years into the run. "
        f"{advice}, or lower any high vulnerabilities."
    )
