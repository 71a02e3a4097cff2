"""The tables in dollars. They rest on prices and body masses, which no solver reads."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from forageflow.analyses.inputs import Inputs
from forageflow.analyses.prices import ForagePrice, Values, forage_price, read_values
from forageflow.analyses.tradeoffs.claims import claims
from forageflow.analyses.tradeoffs.pep import price_equivalent_points
from forageflow.analyses.tradeoffs.revenue import fleet_revenue
from forageflow.analyses.tradeoffs.roles import Roles, roles
from forageflow.analyses.tradeoffs.rows import (
    ROW_COLUMNS,
    in_study_order,
    response_row,
    with_caveats,
)
from forageflow.analyses.tradeoffs.sample import Sample
from forageflow.analyses.tradeoffs.settings import BASE


def values(settings: Mapping[str, Any], inputs: Inputs) -> dict[str, pd.DataFrame]:
    """Price the responses, and compare all results with the paper's."""
    study, sample = roles(inputs.web, settings), Sample.read(inputs.batches[BASE])
    known, forage = _prices(study, inputs)
    tables = {
        "pep": price_equivalent_points(study, inputs.tables["tradeoffs_responses"], known, forage),
        "tradeoffs_revenue": fleet_revenue(study, sample, settings["max_response"], known, forage),
    }
    compared = claims({**inputs.tables, **tables}, settings["as_published"])
    return with_caveats(tables | {"tradeoffs_claims": compared}, inputs.web)


def sensitivity_values(settings: Mapping[str, Any], inputs: Inputs) -> dict[str, pd.DataFrame]:
    """Price the responses of each sensitivity. Only losers with a body mass get a PEP row."""
    study, limit = roles(inputs.web, settings), settings["max_response"]
    known, forage = _prices(study, inputs)
    pep, revenue = {}, {}
    for name, batch in sorted(settings["batches"].items()):
        sample = Sample.read(inputs.batches[batch])
        rows = [
            response_row(outcome, measure, sample, study)
            for outcome in (sample.outcomes(study, limit) if known.body_mass else ())
            if study.network.names[outcome.group] in known.body_mass
            for measure in ("biomass_response", "depletion_response")
        ]
        responses = in_study_order(pd.DataFrame(rows, columns=list(ROW_COLUMNS)), study)
        pep[name] = price_equivalent_points(study, responses, known, forage)
        revenue[name] = fleet_revenue(study, sample, limit, known, forage)
    tables = {
        f"tradeoffs_sensitivity_{kind}": pd.concat(parts, names=["sensitivity"])
        .reset_index(0)
        .reset_index(drop=True)
        for kind, parts in (("pep", pep), ("revenue", revenue))
    }
    return with_caveats(tables, inputs.web)


def _prices(study: Roles, inputs: Inputs) -> tuple[Values, dict[str, ForagePrice]]:
    known = read_values(inputs.files["values"], inputs.web) if inputs.files else Values()
    return known, {
        target: forage_price(known, inputs.web, study.in_web(members))
        for target, members in study.targets.items()
    }
