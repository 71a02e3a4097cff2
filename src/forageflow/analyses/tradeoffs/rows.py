"""The row that summarises one measure of one group's response."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from forageflow.analyses.tradeoffs.roles import Roles
from forageflow.analyses.tradeoffs.sample import Outcome, Sample
from forageflow.ensemble.quantiles import ERROR_COLUMNS, LEVELS, QUANTILE_COLUMNS, quantiles
from forageflow.foodweb.web import BalancedWeb
from forageflow.models.equilibrium.budgets import caveats
from forageflow.support.arrays import Floats
from forageflow.support.marks import with_marks

SUMMARY_COLUMNS = (
    *QUANTILE_COLUMNS,
    "direction",
    *ERROR_COLUMNS,
    *("could_flip", "draws", "dropped", "failed", "reason"),
)
ROW_COLUMNS = ("forage", "group", "measure", *SUMMARY_COLUMNS, "guild", "landed", "diet_share")
PAST_PEAK = "past the peak of yield"
SEE_DEPLETION = "see depletion_response"


def summary(values: Floats, sample: Sample) -> dict[str, Any]:
    """Give `SUMMARY_COLUMNS` for values in which NaN marks a dropped draw."""
    found = quantiles(values, sample.clusters)
    dropped, reason = values.size - found.count, ""
    if not values.size:
        reason = "no draw was solved"
    elif dropped > LEVELS[0] * values.size:
        reason = (
            f"{dropped / values.size:.0%} of draws passed max_response and were dropped, "
            f"so the response is larger than the rest show: {SEE_DEPLETION}"
        )
    counts = {"draws": found.count, "dropped": dropped, "failed": sample.failed}
    return found.columns() | found.direction_columns() | counts | {"reason": reason}


def peak_warning(outcome: Outcome) -> str:
    """Warn if enough draws are past the peak of yield to reach into the interval."""
    past = outcome.responses.extra_mortality < 0
    if past.sum() <= LEVELS[0] * past.size:
        return ""
    return (
        f"{past.mean():.0%} of draws have {outcome.target} {PAST_PEAK}, where signs reverse: "
        f"{SEE_DEPLETION}"
    )


def _rise_warning(outcome: Outcome) -> str:
    """Warn if fishing raises the target's biomass in enough draws to reach into the interval."""
    found = outcome.responses
    rises = found.forage.relative_response * found.extra_mortality > 0
    if rises.sum() <= LEVELS[0] * rises.size:
        return ""
    return (
        f"in {rises.mean():.0%} of draws more fishing raises {outcome.target}, so there its loss "
        "means less fishing"
    )


def response_row(outcome: Outcome, measure: str, sample: Sample, roles: Roles) -> dict[str, Any]:
    """Give `ROW_COLUMNS` for one measure."""
    target, group = outcome.target, outcome.group
    if measure == "elasticity" and not roles.has_catch(target):
        # A share of no catch is no catch, so the formula gives 0 however much is at stake.
        row = summary(outcome.kept("biomass_response"), sample)
        row |= dict.fromkeys(QUANTILE_COLUMNS + ERROR_COLUMNS, float("nan"))
        row["reason"] = f"{target} has no catch to raise by a percentage: {SEE_DEPLETION}"
    else:
        row = summary(outcome.kept(measure), sample)
        if measure == "elasticity" and not roles.is_fished(target):
            trace = f"{target} has only a trace of catch, so 1% more is next to nothing"
            row["reason"] = joined(row["reason"], f"{trace}: {SEE_DEPLETION}")
    warning = _rise_warning if measure == "depletion_response" else peak_warning
    row["reason"] = joined(row["reason"], warning(outcome))
    return row | {
        "forage": target,
        "group": roles.network.names[group],
        "measure": measure,
        "guild": roles.guild_in(target, group),
        "landed": roles.landings(group) > 0,
        "diet_share": roles.diet_share(target, group),
    }


def response_rows(outcome: Outcome, sample: Sample, roles: Roles) -> list[dict[str, Any]]:
    """Give a row for each measure that applies to an outcome."""
    measures = ["elasticity", "biomass_response"]
    is_target = outcome.group in roles.targets[outcome.target]
    if is_target or roles.web.catch[roles.network.in_web[outcome.group]] > 0:
        measures.append("catch_response")
    measures.append("depletion_response")
    return [response_row(outcome, measure, sample, roles) for measure in measures]


def with_caveats(tables: Mapping[str, pd.DataFrame], web: BalancedWeb) -> dict[str, pd.DataFrame]:
    """Mark tables with what the equilibrium model does about features that it has no place for."""
    return {name: with_marks(table, caveats(web)) for name, table in tables.items()}


def joined(*texts: str) -> str:
    """Put several reasons or assumptions in one cell."""
    return "; ".join(filter(None, texts))


def in_study_order(table: pd.DataFrame, roles: Roles) -> pd.DataFrame:
    """Sort rows by forage group as the config lists them, keeping their order within each."""
    order = {target: i for i, target in enumerate(roles.targets)}
    return table.sort_values(
        "forage", key=lambda names: names.map(order), kind="stable"
    ).reset_index(drop=True)
