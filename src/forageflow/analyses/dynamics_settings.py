"""The settings of an Ecosim run, which analyses and commands share."""

from pydantic import Field

from forageflow.foodweb import run_limits as limits
from forageflow.support.settings import Settings


class Dynamics(Settings):
    """How each run is made, in a study and in the `simulate` command."""

    years: int = Field(default=limits.DEFAULT_YEARS, ge=1, le=limits.MOST_YEARS)
    """The length of a run."""
    quota_first_year: int = Field(default=limits.QUOTA_FIRST_YEAR, ge=1, le=limits.MOST_YEARS)
    """The first year that has a quota."""
    assessment_error: float = Field(default=0.5, ge=0, le=1)
    """Each year's quota errs by a factor that is uniform within this of 1."""
    vulnerability: float = Field(default=limits.DEFAULT_VULNERABILITY, ge=1, le=limits.MOST_FACTOR)
    """V on every link that `vulnerabilities` does not set. Near 1, prey supply limits predators."""
    handling: float = Field(default=limits.DEFAULT_HANDLING, ge=1, le=limits.MOST_FACTOR)
    """D: the most by which more prey can multiply what one predator eats of it."""
    tolerance: float = Field(
        default=limits.DEFAULT_TOLERANCE, ge=limits.TOLERANCES[0], le=limits.TOLERANCES[1]
    )
    """The error allowed in relative biomass at each year's end. A run that exceeds it fails."""
