"""The `fit` section of the config."""

from typing import Annotated, Literal

from pydantic import Field

from forageflow.support.settings import AnalysisSettings, Distinct

Names = Annotated[list[str], Distinct]


class FitSettings(AnalysisSettings):
    """Each draw's own dynamics, which every analysis that runs Ecosim then uses."""

    estimate: Literal["none", "predators", "prey", "links"] = "predators"
    """Whether each predator, each prey or each link has a vulnerability parameter."""
    predators: Names = Field(default_factory=list)
    """Give a parameter only to these predators, and to any `prey` below, in place of `estimate`."""
    prey: Names = Field(default_factory=list)
    """Likewise for groups as prey."""
    mortality: Names = Field(default_factory=list)
    """The groups whose other mortality is also estimated."""
    production_knots: int = Field(default=0, ge=0, le=100)
    """How many knots a spline of primary production over the history has. 0 estimates none."""
    start: Literal["given", "default"] = "given"
    """Whether searches and priors are centred on the model's own vulnerabilities, or on 2."""
    max_parameters: int | None = Field(default=None, ge=0)
    """Estimate only so many vulnerabilities: those to which the fit is most sensitive."""
    stepwise: bool = False
    """Whether to add vulnerabilities one at a time, and keep the number with the lowest AICc."""
    starts: int = Field(default=3, ge=1, le=100)
    """How many starting points the search for the best fit has."""
    max_steps: int = Field(default=100, ge=1, le=10_000)
    """A search that needs more steps than this has not converged."""
    prior_spread: float = Field(default=1.0, ge=0, le=5)
    """The standard deviation of ln(V - 1), for each parameter that is not estimated."""
    draws: int = Field(default=100, ge=1, le=100_000)
    """How many versions of the dynamics there are. Each is fitted to its own draw of the web."""
    shard_size: int = Field(default=50, ge=1, le=10_000)
    """Draws in one job."""
