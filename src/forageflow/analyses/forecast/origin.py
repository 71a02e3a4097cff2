"""The marks that say which of a result's inputs are the paper's, and not the user's."""

from forageflow.analyses.borrowed import borrowed_marks
from forageflow.analyses.forecast.settings import ForecastSettings
from forageflow.models.forecast.parameters import (
    ANCHOVETA,
    RAMPED,
    LogisticHabitat,
    LogisticStock,
    RickerStock,
    Stock,
)

_RAMP = "assumed: the ramp reaches F = 0 at no stock"
_PAPERS_SHOCKS = (LogisticHabitat().shock_size, 0.4)


def _logistic(stock: LogisticStock) -> dict[str, bool]:
    return {
        "shock size": stock.shock_size in _PAPERS_SHOCKS,
        "shock frequency": stock.shock_probability == LogisticHabitat().shock_probability,
    }


def _age_structured(stock: RickerStock) -> dict[str, bool]:
    ours = stock.normal, stock.shock
    theirs = [state for regime in ANCHOVETA for state in (regime.normal, regime.shock)]

    def shares(key: str) -> bool:
        return any(getattr(a, key) == getattr(b, key) for a in ours for b in theirs)

    paper = ANCHOVETA[0]
    return {
        "anchoveta recruitment": shares("crowding") or shares("recruitment"),
        "anchoveta mortality": shares("natural_mortality"),
        "anchoveta growth": stock.weight_gain == paper.weight_gain,
        "anchoveta ages": stock.period == paper.period
        and (stock.spawns == paper.spawns or stock.fished == paper.fished),
        "El Niño frequency": stock.shock_onset == paper.shock_onset,
        "El Niño length": stock.shock_persistence == paper.shock_persistence,
    }


def origin_marks(settings: ForecastSettings, stock: Stock, policy: str) -> tuple[str, ...]:
    """Word what one policy's result on one stock takes from the paper, or from us."""
    if isinstance(stock, LogisticStock):
        fishery, shared = "logistic", _logistic(stock)
    else:
        fishery, shared = "age_structured", _age_structured(stock)
    shared["discounting"] = settings.has_defaults("discount_factor")
    kept = [words for words, same in shared.items() if same]
    waived = settings.assumed.get(fishery, "") is None
    marks = () if waived else borrowed_marks("the fisheries of Miller et al. 2019", kept)
    return (*marks, _RAMP) if policy == RAMPED else marks
