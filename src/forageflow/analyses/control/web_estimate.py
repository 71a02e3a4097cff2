"""The best plans on one web, in one call."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from forageflow.analyses.control.web_settings import WebPlan
from forageflow.analyses.control.web_solve import plans
from forageflow.analyses.control.web_tables import split
from forageflow.analyses.earnings import read_prices
from forageflow.analyses.one_question import Tables, as_draws, as_list
from forageflow.errors import InputError
from forageflow.foodweb.web import BalancedWeb
from forageflow.formats.text import PathLike
from forageflow.models.ecosim.projection import Projection, Setup
from forageflow.support.marks import with_marks


@dataclass(frozen=True, eq=False, repr=False)
class BestPlans(Tables):
    """The tables that a study stores as `plan_optima` and `plan_paths`."""

    optima: pd.DataFrame
    paths: pd.DataFrame


def optimize_web(
    web: BalancedWeb,
    manage: str | Sequence[str],
    values: PathLike,
    *,
    setup: Setup | None = None,
    **settings: Any,
) -> BestPlans:
    """Find each regime's best plan. `settings` are the other keys of `control.web`."""
    own = WebPlan.checked(settings | {"manage": as_list(manage), "values": values}, "The arguments")
    projection = Projection(as_draws(web), setup)
    if len(projection.draws) > 1 or own.draws:
        raise InputError("Give one web. To solve its draws, set `control.web.draws` in a study.")
    prices = read_prices(own.values, projection.web, own.manage)
    rows = pd.concat([plans(projection, case, prices) for case in own.cases()], ignore_index=True)
    return BestPlans(*(with_marks(table, own.marks()) for table in split(rows)))
