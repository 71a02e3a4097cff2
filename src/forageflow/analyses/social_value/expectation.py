"""Averaging the draws, in memory that does not grow with their number."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np
from scipy.interpolate import CubicSpline

from forageflow.analyses.social_value.outlook import NO_PEAK, Outlook
from forageflow.analyses.social_value.settings import SocialValueSettings
from forageflow.analyses.social_value.solve import rate_grid
from forageflow.ensemble.shards import Shards
from forageflow.ensemble.store import column_matrix
from forageflow.models.social_value.outcomes import YIELD
from forageflow.models.social_value.value import relative_scores
from forageflow.support.arrays import Floats

_GROUPS = 20
_RESTS_ON = {
    "recruitment": ("recruitment_sigma",),
    "parameters": ("parameter_sigma",),
    "both": ("recruitment_sigma", "parameter_sigma"),
}


def expected_outlooks(settings: SocialValueSettings, shards: Shards) -> Iterator[Outlook]:
    """Average the draws' relative scores. An uncertainty whose draws all failed is left out."""
    rates = rate_grid(settings)
    totals: dict[str, dict[int, Floats]] = defaultdict(dict)
    counts: dict[str, Counter[int]] = defaultdict(Counter)
    peakless: Counter[str] = Counter()
    for case, uncertainty, outcomes in _draws(shards, len(rates)):
        curves = CubicSpline(rates, outcomes, axis=1)
        scores = relative_scores(curves, rates[-1], settings.cost_share)(rates)
        group = case % _GROUPS
        totals[uncertainty][group] = totals[uncertainty].get(group, 0.0) + scores
        counts[uncertainty][group] += 1
        peakless[uncertainty] += int(outcomes[YIELD].argmax() == len(rates) - 1)
    for uncertainty in filter(totals.__contains__, settings.uncertainties):
        parts, sizes = totals[uncertainty], counts[uncertainty]
        total, draws = np.sum(list(parts.values()), axis=0), sizes.total()
        notes = settings.marks(*_RESTS_ON[uncertainty])
        if peakless[uncertainty]:
            notes += (f"in some draws {NO_PEAK}",)
        replicates = [
            CubicSpline(rates, (total - parts[group]) / (draws - size), axis=1)
            for group, size in sizes.items()
            if size < draws
        ]
        mean = CubicSpline(rates, total / draws, axis=1)
        yield Outlook(uncertainty, mean, notes, replicates, draws, settings.draws - draws)


def _draws(shards: Shards, points: int) -> Iterator[tuple[int, str, Floats]]:
    for table in shards.tables(["case", "uncertainty", "outcomes"]):
        outcomes = column_matrix(table["outcomes"]).reshape(table.num_rows, -1, points)
        labels = table["case"].to_pylist(), table["uncertainty"].to_pylist()
        yield from zip(*labels, outcomes, strict=True)
