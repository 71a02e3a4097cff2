"""The best fit of the base web, then a refit of each draw, then their summary."""

from forageflow.analyses.dynamics_plan import BEST, DRAWS, FIT, with_setup
from forageflow.analyses.fit.settings import FitSettings
from forageflow.analyses.shape import Batch, Needs, Plan, Scope, Summary
from forageflow.errors import InputError

PRIOR_TABLES = ("fit_parameters",)
TABLES = (*PRIOR_TABLES, "fit_scores", "fit_series", "fit_forecast", "fitted_vulnerabilities")
_TASK = 5


def plan(settings: FitSettings, scope: Scope) -> Plan:
    """List the work."""
    if not scope.webs:
        raise InputError("fit needs a food web. Add a `web` section to the config.")
    has_series = "has_series" in scope.ecosim
    if not has_series and (settings.mortality or settings.production_knots or settings.stepwise):
        raise InputError(
            "fit: `mortality`, `production_knots` and `stepwise` need time series. Name them in "
            "`web.series` or `web.series_files`."
        )
    shared = settings.model_dump(exclude={"draws", "shard_size", "assumed", "calibrated"})
    best = Batch(BEST, 1, shared | {"role": BEST, "prior_spread": 0.0}, 1, 1, web="base")
    draws = Batch(
        DRAWS,
        settings.draws,
        shared | {"role": DRAWS},
        settings.shard_size,
        _TASK,
        web="draws",
        after={BEST: (FIT, BEST)},
    )
    prior = ("assumed: vulnerabilities drawn from a prior, with no data to fit",) * (not has_series)
    summary = Summary(
        "fit",
        "tables:tables",
        TABLES if has_series else PRIOR_TABLES,
        shared,
        batches=(BEST, DRAWS),
        web=True,
        marks=(*prior, *settings.marks()),
    )
    groups = {key: getattr(settings, key) for key in ("predators", "prey", "mortality")}
    batches = [with_setup(batch, scope) for batch in (best, draws)]
    return Plan(batches, [with_setup(summary, scope)], groups, Needs(1500, 60))
