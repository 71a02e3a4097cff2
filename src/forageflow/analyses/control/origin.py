"""The marks that say which of a study's numbers are the paper's, and not the user's."""

from collections.abc import Iterable, Mapping
from typing import Any

from forageflow.analyses.borrowed import borrowed_marks
from forageflow.analyses.control.settings import ControlSettings, WebGroups
from forageflow.models.control.axes import STOCKS, VARIABILITY
from forageflow.models.control.parameters import Parameters
from forageflow.support.names import name_key

_KINDS = {
    "price": "prices",
    **dict.fromkeys(("catchability", "linear_cost", "quadratic_cost"), "fishing costs"),
    **dict.fromkeys(("halibut_diet_share", "pelican_diet_share"), "diets"),
}
_PARTS = {
    "pelican": "pelicans",
    "harvest_guideline": "harvest guideline",
    "discount_rate": "discount rate",
}
_ORDER = ("prices", "fishing costs", "fish stocks", "diets", *_PARTS.values())


def _shares_a_value(ours: Any, theirs: Any) -> bool:
    if isinstance(ours, Mapping):
        return any(_shares_a_value(ours[key], theirs[key]) for key in ours)
    return bool(ours == theirs)


def _kept(parameters: Parameters) -> list[str]:
    """Name each part of the model in which some value is still the paper's."""
    ours, theirs = parameters.model_dump(), Parameters().model_dump()
    kept = {
        _KINDS.get(key, "fish stocks")
        for stock in STOCKS
        for key, value in ours[stock].items()
        if value == theirs[stock][key]
    }
    if ours["area"] == theirs["area"]:
        kept.add("fish stocks")
    kept |= {words for key, words in _PARTS.items() if _shares_a_value(ours[key], theirs[key])}
    return [words for words in _ORDER if words in kept]


def paper_marks(settings: ControlSettings, patterns: Iterable[str]) -> tuple[str, ...]:
    """Word what the results of these recruitment patterns take from the paper's fishery."""
    if settings.assumed.get("parameters", "") is None:
        return ()
    kept = _kept(settings.parameters)
    cycles = [cycle for cycle in VARIABILITY.values() if any(cycle.amplitudes)]
    if any(settings.pattern(name) in cycles for name in patterns):
        kept.append("recruitment cycles")
    return borrowed_marks("the California Current fishery of Sanchirico and Essington 2021", kept)


def stand_in_marks(groups: WebGroups) -> tuple[str, ...]:
    """Say which groups vary a species of another name, since results keep the model's names."""
    pairs = [f"{name} for {species}" for species, name in groups if species not in name_key(name)]
    return (f"the food web gives only the spread, from {', '.join(pairs)}",) if pairs else ()
