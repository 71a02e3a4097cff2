"""From the settings of an Ecosim run to its feeding and its assessment errors."""

from pathlib import Path

import numpy as np

from forageflow.analyses.dynamics_settings import Dynamics
from forageflow.ensemble.seeds import stream
from forageflow.foodweb.feeding import Feeding
from forageflow.foodweb.web import FoodWeb
from forageflow.formats.vulnerabilities import read_vulnerabilities
from forageflow.support.arrays import Floats


def feeding_of(dynamics: Dynamics, table: Path | None, web: FoodWeb) -> Feeding:
    """Combine the settings with a table of vulnerabilities, if there is one."""
    feeding = Feeding(dynamics.vulnerability, handling=dynamics.handling)
    return read_vulnerabilities(table, web, feeding) if table else feeding


def assessment_errors(dynamics: Dynamics, seed: int, target: str, cases: range) -> Floats:
    """(cases, years): assessed over true biomass. All harvest rates of a case meet the same."""
    low, high = 1.0 - dynamics.assessment_error, 1.0 + dynamics.assessment_error
    streams = (stream(seed, "depletion", target, case) for case in cases)
    return np.array([each.uniform(low, high, dynamics.years) for each in streams])
