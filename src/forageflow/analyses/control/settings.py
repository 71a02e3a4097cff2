"""The `control` section of a study's config."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, model_validator

from forageflow.analyses.control.web_settings import WebPlan
from forageflow.models.control.axes import (
    FLOORS,
    REGIMES,
    SENSITIVITIES,
    VARIABILITY,
    Variability,
    regime_name,
    require_known,
)
from forageflow.models.control.parameters import Parameters
from forageflow.support.settings import AnalysisSettings, Distinct, Marks, Settings

_Regimes = Annotated[
    tuple[Annotated[str, AfterValidator(regime_name)], ...], Field(min_length=1), Distinct
]
_Floors = Annotated[
    tuple[Annotated[float, Field(ge=0, le=10, strict=True)], ...], Field(min_length=1), Distinct
]
_Names = Annotated[tuple[str, ...], Distinct]
_MINED_YEARS = 5


class WebGroups(Settings):
    """The groups of the study's food web that stand for the model's four species."""

    anchovy: str
    """The first forage stock."""
    sardine: str
    """The second forage stock."""
    halibut: str
    """The fished predator."""
    pelican: str
    """The protected predator."""

    @model_validator(mode="after")
    def _differ(self) -> Self:
        names = [name for _, name in self]
        if len(set(names)) < len(names):
            raise ValueError(f"must name four different groups, not {', '.join(names)}")
        return self


class DrawAxis(Settings):
    """The cases that are solved again on each food-web draw."""

    groups: WebGroups
    """Each draw scales the forage stocks and the diets by its ratio to the base web."""
    webs: int | None = Field(default=None, ge=2)
    """Use at most this many of the study's webs. By default, all of them."""
    regimes: _Regimes | None = None
    """By default, those of the study."""
    variability: _Names | None = Field(default=None, min_length=1)
    """Built-in or extra patterns. By default, those of the study."""
    sensitivities: _Names = Field(default=("base",), min_length=1)
    """Built-in or extra sensitivities."""
    floors: _Floors = (0.0, 0.2)
    """Values of ψ. The elasticity needs one above 0."""


class ControlSettings(AnalysisSettings):
    """Optimal harvest on the study's web, or of the paper's anchovy, sardine and halibut."""

    web: WebPlan | None = None
    """The problem on the study's own web. All the keys below are for the paper's model."""
    paper: bool | None = None
    """Whether to solve the paper's model. By default, only when `web` is not given."""
    regimes: _Regimes = REGIMES
    """Which stocks are managed, by their initials. The others are open access."""
    variability: _Names = tuple(VARIABILITY)
    """Built-in recruitment patterns to run."""
    extra_variability: dict[str, Variability] = Field(default_factory=dict)
    """Further patterns to run, by name. One with a built-in name replaces that pattern."""
    sensitivities: _Names = tuple(SENSITIVITIES)
    """Built-in sensitivities to run."""
    extra_sensitivities: dict[str, dict[str, Any]] = Field(default_factory=dict)
    """Further sensitivities to run: a name, and its overrides of `parameters`, such as
    `{halibut.price: 5000}` or `{sardine.price: {times: 2}}`. One with a built-in name replaces
    that sensitivity."""
    floors: _Floors = FLOORS
    """Values of ψ: the share of what closure would add that pelicans are guaranteed. The optimum
    with no floor, ψ = 0, is always solved."""
    parameters: Parameters = Parameters()
    """The model, before any sensitivity. Results are marked while any value is the paper's, for
    the California Current. `assumed: {parameters: null}` takes that mark away."""
    reporting_window: int | None = Field(default=None, ge=1)
    """The years that paths, closures and figures show. By default, all but the last 5."""
    intervals_per_year: int = Field(default=1, ge=1, le=8)
    """The optimiser's mesh, with three nodes in each interval."""
    draws: DrawAxis | None = None
    """The food-web axis. It is left out in a study that has no web draws."""
    shard_size: int = Field(default=50, ge=1)
    """Cases in one job. A case is every regime and floor on one web, pattern and sensitivity."""
    assumed: Marks = Field(
        default={"draws": "forage stocks and diets scale with each web's ratio to the base web"}
    )
    """Settings that no source gives: the dotted key, and the words that results carry for it."""

    @model_validator(mode="after")
    def _can_be_run(self) -> Self:
        if self.paper is False and self.web is None:
            raise ValueError("with `paper: false`, give `web`")
        if not self.variability_names or not self.sensitivity_names:
            raise ValueError("variability and sensitivities each need at least one entry")
        for name in (*self.variability_names, *((self.draws and self.draws.variability) or ())):
            self.pattern(name)
        for name in (*self.sensitivity_names, *(self.draws.sensitivities if self.draws else ())):
            horizon = self.parameters_under(name).horizon
            if self.window(horizon) > horizon:
                raise ValueError(f"reporting_window is past the {horizon}-year horizon of {name!r}")
        return self

    @property
    def variability_names(self) -> tuple[str, ...]:
        """Every pattern that the study runs."""
        return tuple(dict.fromkeys([*self.variability, *sorted(self.extra_variability)]))

    @property
    def sensitivity_names(self) -> tuple[str, ...]:
        """Every sensitivity that the study runs."""
        return tuple(dict.fromkeys([*self.sensitivities, *sorted(self.extra_sensitivities)]))

    def pattern(self, name: str) -> Variability:
        """Return a recruitment pattern by name."""
        known = VARIABILITY | self.extra_variability
        return known[require_known(name, known, "variability")]

    def parameters_under(self, sensitivity: str) -> Parameters:
        """Return the parameters with a sensitivity's overrides applied."""
        known = SENSITIVITIES | self.extra_sensitivities
        overrides = known[require_known(sensitivity, known, "sensitivity")]
        return self.parameters.changed(overrides, f"The sensitivity {sensitivity!r}")

    def window(self, horizon: int) -> int:
        """Return how many years of a horizon are reported."""
        return self.reporting_window or max(horizon - _MINED_YEARS, (horizon + 1) // 2)
