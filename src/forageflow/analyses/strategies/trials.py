"""The trials: each regime under each variability and sensitivity. This module is light."""

from dataclasses import dataclass
from itertools import product
from typing import Any

from forageflow.analyses.strategies.settings import FAMILIES, LoopSettings

TUNE, SCORE = SETS = range(2)
"""Each case is two runs. Rules are chosen on the first, and scored on the second."""


@dataclass(frozen=True)
class Trial:
    """The conditions under which rules are compared."""

    labels: tuple[str, str, str]
    """One for each of `AXES`."""
    world: dict[str, Any]
    """What the twin runs depend on."""
    scoring: dict[str, Any]
    """What else a rule's runs depend on."""

    @property
    def twin(self) -> str:
        """The name of the batch of twin runs."""
        return " / ".join(("twin", *self.labels[:2]))

    def batch(self, part: str) -> str:
        """Name the batch of a rule, of a family, or of the plan."""
        return " / ".join((part, *self.labels))


def trials(settings: LoopSettings) -> list[Trial]:
    """List them. The first is the one that the report's opening speaks of."""
    assessments = {"base": settings.assessment, **settings.sensitivities}
    natures = sorted(settings.variability, key=lambda name: (name != "base", name))
    shared = settings.model_dump(include={"forage", "points", "years"})
    scoring = settings.risk.model_dump(include={"fall", "limit"})
    scoring["costs"] = settings.costs.model_dump() if settings.values else {}
    regimes = settings.regimes or [settings.forage]
    return [
        Trial(
            (", ".join(regime), nature, name),
            shared | {"regime": regime, "nature": settings.variability[nature].model_dump()},
            scoring | {"assessment": assessments[name].model_dump()},
        )
        for regime, nature, name in product(
            regimes, natures, ["base", *sorted(settings.sensitivities)]
        )
    ]


def rule_sets(settings: LoopSettings) -> dict[str, tuple[str, ...]]:
    """Give the rules of each batch: every named rule alone, and then each family."""
    named: dict[str, tuple[str, ...]] = {f"rule {text}": (text,) for text in settings.rules}
    return named | {f"family {family}": FAMILIES[family] for family in settings.search}
