"""Scores against fishing rate under one kind of uncertainty, and their Monte Carlo error."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from forageflow.analyses.social_value.settings import SocialValueSettings
from forageflow.models.social_value.outcomes import Curves, steady_outcomes
from forageflow.models.social_value.value import PREDATORS, msy_rate, relative_scores
from forageflow.support.arrays import Floats

NO_PEAK = "yield still rises at max_fishing_mortality, which stands in for F_MSY"


@dataclass(frozen=True)
class Outlook:
    """Expected relative scores, with the replicates that give their errors."""

    uncertainty: str
    scores: Curves
    notes: tuple[str, ...] = ()
    replicates: Sequence[Curves] = ()
    """The same scores with each group of draws left out in turn."""
    draws: int = 0
    failed: int = 0

    def estimate(self, statistic: Callable[[Curves], Floats]) -> tuple[Floats, Floats]:
        """Return a statistic of the scores and its jackknife standard error."""
        value = statistic(self.scores)
        if len(self.replicates) < 2:
            return value, np.full_like(value, np.nan if self.draws else 0.0)
        others = np.array([statistic(scores) for scores in self.replicates])
        return value, np.sqrt((len(others) - 1) * others.var(axis=0))


def certain_outlook(settings: SocialValueSettings) -> Outlook:
    """Return the paper's own case: a known stock at equilibrium."""
    highest = settings.stock.max_fishing_mortality
    outcomes = steady_outcomes(settings.stock, settings.predators)
    scores = relative_scores(outcomes, highest, settings.cost_share)
    return Outlook("none", scores, (NO_PEAK,) if msy_rate(scores, highest) == highest else ())


def success_by_name(settings: SocialValueSettings, scores: Floats) -> dict[str, Floats]:
    """Pick each predator's relative breeding success out of stacked scores."""
    names = [predator.name for predator in settings.predators]
    return dict(zip(names, scores[PREDATORS], strict=True))
