"""The best fishing rate for a conservation weight, or the inverse, in one process."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.social_value.outlook import certain_outlook, success_by_name
from forageflow.analyses.social_value.settings import SocialValueSettings
from forageflow.errors import InputError
from forageflow.models.social_value.outcomes import BIOMASS, YIELD
from forageflow.models.social_value.value import BENEFITS, MEANS, SocialValue
from forageflow.support.marks import with_marks


def estimate_social_value(
    weight: float | Sequence[float] | None = None,
    *,
    fishing_mortality: float | Sequence[float] | None = None,
    yield_loss: float | Sequence[float] | None = None,
    mean: str = "arithmetic",
    benefit: str = "yield",
    settings: Mapping[str, Any] | SocialValueSettings | None = None,
) -> pd.DataFrame:
    """Return the table of `forageflow social-value`: a row for each value given.

    Give weights on conservation, or else the fishing rates or the shares of MSY given up whose
    weights are wanted. `settings` holds keys of the `social_value` section of a config. The
    command's notes are in `assumptions`.
    """
    given = [np.ravel(x).tolist() for x in (weight, fishing_mortality, yield_loss) if x is not None]
    if len(given) != 1 or not given[0]:
        raise InputError("Give values for one of weight, fishing_mortality and yield_loss.")
    for name, choice, choices in (("mean", mean, MEANS), ("benefit", benefit, BENEFITS)):
        if choice not in choices:
            raise InputError(f"The {name} must be one of {', '.join(choices)}, not {choice!r}.")
    if not isinstance(settings, SocialValueSettings):
        settings = SocialValueSettings.checked(dict(settings or {}), "The settings")
    outlook = certain_outlook(settings)
    value = SocialValue(outlook.scores, settings.stock.max_fishing_mortality, benefit, mean)
    if weight is not None:
        weights, rates = np.array(given[0], float), value.best_rate(given[0])
    else:
        rates = np.array(given[0] if yield_loss is None else value.rate_at_loss(given[0]), float)
        weights = value.implied_weight(rates)
    scores = outlook.scores(rates)
    columns = {
        "weight": weights,
        "fishing_mortality": rates,
        "relative_yield": scores[YIELD],
        "relative_biomass": scores[BIOMASS],
    }
    success = success_by_name(settings, scores)
    for name in success.keys() & {*columns, "assumptions"}:
        raise InputError(f"The predator {name!r} has the name of another column. Rename it.")
    costs = settings.marks("cost_share") if benefit == "profit" else ()
    notes = [*settings.marks("stock", "predators"), *costs, *outlook.notes]
    if np.isnan(weights).any():
        notes.append("the weight is empty where none would make that fishing rate the best")
    return with_marks(pd.DataFrame(columns | success), notes)
