"""Runs of the harvest model under a given policy."""

from functools import lru_cache

import numpy as np

from forageflow.errors import InputError, SolverError
from forageflow.models.control.axes import BASELINES, VARIABILITY, Policy, Variability
from forageflow.models.control.equations import typical_state
from forageflow.models.control.integrator import STEPS_PER_YEAR, Plan, Trajectory, integrate
from forageflow.models.control.parameters import Parameters
from forageflow.support.arrays import Floats

_LONG_RUN = 200
"""Years. The unfished mean is taken over the second half of a run this long."""
_SETTLED = 1e-6
_MOST_LONG_RUNS = 10


def _long_run(parameters: Parameters, variability: Variability, initial: Floats) -> Trajectory:
    long = parameters.model_copy(update={"horizon": _LONG_RUN})
    return integrate(long, variability, BASELINES["closed"], initial)


def _unfished_equilibrium(parameters: Parameters) -> Floats:
    """Return the six fish variables at rest, with no fishing and constant recruitment."""
    typical = np.array(typical_state(parameters))
    state = typical
    for _ in range(_MOST_LONG_RUNS):
        states = _long_run(parameters, VARIABILITY["constant"], state).states
        state = states[-1]
        if (np.abs(state - states[len(states) // 2]) <= _SETTLED * typical)[:-1].all():
            return state[:-1]
    raise SolverError(
        "The unfished stocks do not settle, so there is no equilibrium to start from."
    )


@lru_cache(maxsize=16)
def initial_state(parameters: Parameters) -> Floats:
    """Return the state at time 0, in the order of `State`."""
    if parameters.start == "unfished":
        fish = _unfished_equilibrium(parameters)
    else:
        stocks = (parameters.anchovy, parameters.sardine, parameters.halibut)
        totals = [s.initial_biomass for s in stocks] + [s.initial_numbers for s in stocks]
        fish = np.array(totals) / parameters.area
    return np.append(fish * parameters.initial_fish_scale, parameters.pelican.initial_numbers)


def unfished_sardine(parameters: Parameters, variability: Variability) -> float:
    """Return the long-run mean of sardine with every fishery closed, in t/km².

    The mean is over whole cycles of sardine recruitment, where one fits.
    """
    run = _long_run(parameters, variability, initial_state(parameters))
    period = variability.periods[1]
    span = (_LONG_RUN / 2 // period * period) or _LONG_RUN / 2
    return float(run.biomass[run.times > _LONG_RUN - span, 1].mean())


def simulate(
    parameters: Parameters,
    variability: Variability,
    policy: Policy,
    plan: Plan | None = None,
    steps_per_year: int = STEPS_PER_YEAR,
) -> Trajectory:
    """Run the model over its horizon. `plan` gives the fishing mortality of `planned` stocks."""
    if "planned" in policy and plan is None:
        raise InputError("A policy with a planned harvest needs a plan.")
    initial = initial_state(parameters)
    if "hockey_stick" in policy and parameters.hockey_stick.unfished_biomass is None:
        tonnes = unfished_sardine(parameters, variability) * parameters.area
        parameters = parameters.changed({"hockey_stick.unfished_biomass": tonnes})
    return integrate(parameters, variability, policy, initial, plan, steps_per_year)
