"""The scenarios that a `forecast` section asks for, and the cells of each."""

from collections.abc import Iterator, Sequence

from forageflow.analyses.forecast.cells import FISHERIES, Scenario
from forageflow.analyses.forecast.settings import (
    BASE,
    AgeStructuredSensitivity,
    ForecastSettings,
    LogisticSensitivity,
)
from forageflow.models.forecast.parameters import (
    ALL_POLICIES,
    POLICIES,
    Attitude,
    LogisticHabitat,
    LogisticStock,
    Manager,
    Stock,
    require_samples,
)


def scenarios(settings: ForecastSettings) -> Iterator[Scenario]:
    """Yield the base scenario of each fishery, and then its sensitivities by name."""
    if logistic := settings.logistic:
        for name, change in [
            (BASE, LogisticSensitivity()),
            *sorted(logistic.sensitivities.items()),
        ]:
            if change is not None:
                habitat = logistic.model_dump(include=set(LogisticHabitat.model_fields))
                habitat |= change.model_dump(include={"shock_size"}, exclude_none=True)
                stocks = [
                    LogisticStock.checked(
                        habitat | {"growth": growth}, f"forecast.logistic ({name})"
                    )
                    for growth in logistic.growth
                ]
                yield _scenario(settings, "logistic", name, stocks, change)
    if aged := settings.age_structured:
        for name, case in [(BASE, AgeStructuredSensitivity()), *sorted(aged.sensitivities.items())]:
            if case is not None:
                factor = case.recruitment_factor
                changed = [stock.with_recruitment(factor) for stock in aged.stocks]
                scenario = _scenario(settings, "age_structured", name, changed, case)
                yield scenario.model_copy(update={"recruitment_factor": factor})


def _scenario(
    settings: ForecastSettings, fishery: str, name: str, stocks: Sequence[Stock], attitude: Attitude
) -> Scenario:
    for stock in stocks:
        require_samples(stock, settings.horizon, settings.samples, "forecast.samples")
    section = getattr(settings, fishery)
    manager = Manager(
        horizon=settings.horizon,
        discount_factor=settings.discount_factor,
        accuracy=attitude.accuracy,
        risk_aversion=attitude.risk_aversion,
    )
    return Scenario(
        fishery=fishery,
        name=name,
        stocks=tuple(stocks),
        sigma=section.sigma,
        manager=manager,
        samples=settings.samples,
        policies=ALL_POLICIES if section.ramped and name == BASE else POLICIES,
    )


def marks(
    settings: ForecastSettings, fishery: str, scenario: str, without: Sequence[str] = ()
) -> tuple[str, ...]:
    """Word the marks that bear on one scenario: not those of another fishery or sensitivity."""

    def bears(key: str) -> bool:
        first, *rest = key.split(".")
        if key in without or (first in FISHERIES and first != fishery):
            return False
        return rest[:1] != ["sensitivities"] or rest[1:2] in ([], [scenario])

    return settings.marks(where=bears)
