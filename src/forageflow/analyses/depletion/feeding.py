"""From settings to the parameters of feeding."""

from pathlib import Path

from forageflow.analyses.depletion.settings import Dynamics
from forageflow.foodweb.feeding import Feeding
from forageflow.foodweb.web import FoodWeb
from forageflow.formats.vulnerabilities import read_vulnerabilities


def feeding_of(dynamics: Dynamics, table: Path | None, web: FoodWeb) -> Feeding:
    """Combine the settings with a table of vulnerabilities, if there is one."""
    feeding = Feeding(dynamics.vulnerability, handling=dynamics.handling)
    return read_vulnerabilities(table, web, feeding) if table else feeding
