"""What must hold on every cell if the search has worked."""

import warnings
from collections.abc import Iterator, Mapping

import pandas as pd

from forageflow.errors import ForageflowWarning
from forageflow.support.marks import marks_of, with_marks

_ERRORS_ALLOWED = 3
_ROUNDING = 1e-6


def _margins(rows: pd.DataFrame) -> Iterator[tuple[str, pd.Series]]:
    """Yield each check with its margin on every row that it covers. None may be negative."""
    yield "The forecast's value is not negative on the training paths", rows.training_value
    cell = ["scenario", "growth" if "growth" in rows else "stock", "sigma"]
    flexible = rows[rows.policy == "flexible"].set_index(cell)
    restricted = rows[rows.policy.isin(["escapement", "constant_f"])].set_index(cell)
    for column, words in (
        ("training_objective", "with"),
        ("training_objective_without", "without"),
    ):
        lead = flexible[column].reindex(restricted.index).to_numpy() / restricted[column] - 1
        yield f"The flexible policy is at least as good as the others, {words} the forecast", lead
    ramped = rows[rows.policy == "ramped"].set_index(cell).training_objective
    if not ramped.empty:
        level = rows[rows.policy == "constant_f"].set_index(cell).training_objective
        yield "The ramped policy is at least as good as constant F", ramped / level - 1
    allowance = _ERRORS_ALLOWED * rows.shortfall_se + _ROUNDING
    words = f"No policy beats the known optimum by over {_ERRORS_ALLOWED} standard errors"
    yield words, rows.shortfall + allowance


def checks(fisheries: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Count the rows that pass each check, and warn of any that do not."""
    results = []
    for fishery, rows in fisheries.items():
        for check, margins in _margins(rows):
            broken = int((margins < 0).sum())
            if broken:
                message = f"A check fails on {broken} rows of forecast_{fishery}: {check}."
                warnings.warn(message, ForageflowWarning, stacklevel=2)
            results.append(
                {
                    "fishery": fishery,
                    "check": check,
                    "rows": int(margins.count()),
                    "violations": broken,
                    "least_margin": margins.min(),
                    "failed": int(rows.response.isna().sum()),
                }
            )
    return with_marks(pd.DataFrame(results), marks_of(fisheries.values()))
