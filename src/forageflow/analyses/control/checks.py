"""Properties that every correct set of optima has, checked on the results themselves."""

import warnings
from collections.abc import Iterable

import pandas as pd

from forageflow.analyses.control.columns import SCENARIO
from forageflow.analyses.control.rows import optimised
from forageflow.ensemble.shards import FAILED
from forageflow.errors import ForageflowWarning

_REPLAY_LIMIT = 0.002
_NPV_NOISE = 1e-5
"""Two values are equal within this share, which is what the optimiser resolves."""


def checked(rows: pd.DataFrame) -> pd.DataFrame:
    """Check the optima of some whole cases."""
    optima = optimised(rows)
    solved = optima[optima["status"] == "ok"]
    bound = solved[solved["psi"] > 0]
    checks = [
        _check(
            "Every case converges, or has a floor that cannot be met",
            "1 for a failed case",
            (optima["status"] == FAILED).astype(float),
            0,
        ),
        _check(
            "The simulator confirms each NPV", "relative gap", solved["replay_error"], _REPLAY_LIMIT
        ),
        _check(
            "No floor is crossed",
            "floor less the fewest pelicans",
            bound["pelican_floor"] - bound["pelican_minimum"],
            0,
        ),
        _check("A higher floor never raises NPV", "relative rise", _rises(solved), _NPV_NOISE),
        _check(
            "Without a floor, no regime earns more than A+S+H",
            "relative excess",
            _excesses(solved),
            _NPV_NOISE,
        ),
    ]
    return pd.DataFrame(checks)


def checks_table(parts: Iterable[pd.DataFrame], label: str) -> pd.DataFrame:
    """Join the results of `checked`, and warn of each property that any optimum breaks."""
    joined = {"cases": "sum", "violations": "sum", "measure": "max", "worst": "max", "limit": "max"}
    table = pd.concat(parts).groupby("check", sort=False, as_index=False).agg(joined)
    for broken in table[table["violations"] > 0].itertuples():
        message = f"control, {label}: {broken.violations} cases break the check '{broken.check}'."
        warnings.warn(message, ForageflowWarning, stacklevel=1)
    return table


def _check(check: str, measure: str, values: pd.Series, limit: float) -> dict[str, object]:
    return {
        "check": check,
        "cases": len(values),
        "violations": int((values > limit).sum()),
        "measure": measure,
        "worst": float(values.max()),
        "limit": float(limit),
    }


def _relative(value: pd.Series, reference: pd.Series) -> pd.Series:
    """Return the excess over `reference` as a share of it, or of a thousandth of the largest."""
    size = reference.abs()
    return ((value - reference) / size.clip(lower=size.max() / 1000)).dropna()


def _rises(solved: pd.DataFrame) -> pd.Series:
    ordered = solved.sort_values("psi", kind="stable")
    lower = ordered.groupby([*SCENARIO, "case", "regime"])["npv"].shift()
    return _relative(ordered["npv"], lower)


def _excesses(solved: pd.DataFrame) -> pd.Series:
    free = solved[solved["psi"] == 0]
    full = free["regime"] == "A+S+H"
    keys = [free[key] for key in (*SCENARIO, "case")]
    best = free["npv"].where(full).groupby(keys).transform("max")
    return _relative(free["npv"][~full], best[~full])
