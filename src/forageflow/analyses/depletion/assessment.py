"""The errors with which a stock is assessed."""

import numpy as np

from forageflow.analyses.depletion.settings import Dynamics
from forageflow.ensemble.seeds import stream
from forageflow.support.arrays import Floats


def assessment_errors(dynamics: Dynamics, seed: int, target: str, cases: range) -> Floats:
    """(cases, years): assessed over true biomass. All harvest rates of a case meet the same."""
    low, high = 1.0 - dynamics.assessment_error, 1.0 + dynamics.assessment_error
    streams = (stream(seed, "depletion", target, case) for case in cases)
    return np.array([each.uniform(low, high, dynamics.years) for each in streams])
