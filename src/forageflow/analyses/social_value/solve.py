"""One case is one draw: its mean outcomes on a grid of fishing rates, for each uncertainty."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from forageflow.analyses.inputs import Inputs
from forageflow.analyses.social_value.settings import SocialValueSettings
from forageflow.ensemble.seeds import stream
from forageflow.ensemble.shards import FAILED
from forageflow.errors import InputError
from forageflow.foodweb.draws import WebDraws
from forageflow.models.social_value.outcomes import BURN_IN, mean_outcomes, steady_outcomes
from forageflow.models.social_value.stock import draw_stock, recruitment_luck
from forageflow.models.social_value.value import msy_rate
from forageflow.support.arrays import Floats

_GRID_POINTS = 65


@dataclass(frozen=True)
class Context:
    """What every draw shares."""

    settings: SocialValueSettings
    seed: int
    rates: Floats


def rate_grid(settings: SocialValueSettings) -> Floats:
    """Space fishing rates from 0 to the highest, most closely below F_MSY."""
    highest = settings.stock.max_fishing_mortality
    scale = msy_rate(steady_outcomes(settings.stock, settings.predators), highest) / 4 or highest
    return scale * np.expm1(np.linspace(0, np.log1p(highest / scale), _GRID_POINTS))


def prepare(settings: Mapping[str, Any], inputs: Inputs) -> Context:
    """Check the stock and its predators, and choose the grid."""
    checked = SocialValueSettings.checked(settings, "social_value")
    return Context(checked, inputs.seed, rate_grid(checked))


def solve(context: Context, cases: range, draws: WebDraws | None) -> pa.Table:
    """Return a row for each draw and uncertainty, with its stacked outcomes in one vector."""
    rows: list[dict[str, Any]] = []
    for case in cases:
        for uncertainty in context.settings.uncertainties:
            rows.append({"case": case, "uncertainty": uncertainty, "status": "ok", "reason": ""})
            try:
                rows[-1]["outcomes"] = _outcomes(context, case, uncertainty).ravel()
            except InputError as error:  # This draw's stock is too small for one predator.
                rows[-1].update(status=FAILED, reason=str(error))
    labels = [(name, pa.string()) for name in ("uncertainty", "status", "reason")]
    schema = pa.schema([("case", pa.int64()), *labels, ("outcomes", pa.list_(pa.float64()))])
    return pa.Table.from_pylist(rows, schema)


def _outcomes(context: Context, case: int, uncertainty: str) -> Floats:
    settings, stock = context.settings, context.settings.stock
    if uncertainty != "recruitment":
        random = stream(context.seed, "social_value", "parameters", case)
        stock = draw_stock(stock, settings.parameter_sigma, random)
    if uncertainty == "parameters":
        return steady_outcomes(stock, settings.predators)(context.rates)
    random = stream(context.seed, "social_value", "recruitment", case)
    luck = recruitment_luck(settings.recruitment_sigma, BURN_IN + settings.years, random)
    return mean_outcomes(stock, settings.predators, context.rates, luck)
