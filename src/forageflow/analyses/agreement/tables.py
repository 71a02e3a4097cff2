"""The two methods side by side, predator by predator."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, takewhile
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.agreement.settings import ECOSIM, EQUILIBRIUM
from forageflow.analyses.inputs import Inputs
from forageflow.analyses.tradeoffs.roles import roles
from forageflow.analyses.tradeoffs.rows import with_caveats
from forageflow.ensemble.quantiles import ERROR_COLUMNS, QUANTILE_COLUMNS, Quantiles, quantiles
from forageflow.ensemble.shards import Shards
from forageflow.support.arrays import Floats, Ints

_SETTLED = 0.05
"""A response has settled if it moved by less than this share in the last fifth of the run."""
_WHO = ("forage", "group", "guild", "diet_share")
_METHODS = tuple(f"{m}{end}" for m in (EQUILIBRIUM, ECOSIM) for end in ("", "_se"))
_COLUMNS = {
    "agreement": (
        *_WHO,
        *(f"elasticity_{column}" for column in _METHODS),
        *_METHODS,
        *("signs", "same_sign_share", "equilibrium_holds_to", "linear_holds_to"),
        *("unsettled_share", "failed"),
    ),
    "agreement_depletion": (
        *(*_WHO, "depletion", *_METHODS, "signs", "same_sign_share"),
        *("equilibrium_holds", "linear_holds", "unsettled_share", "webs", "failed"),
    ),
    "agreement_quantiles": (
        *(*_WHO, "method", "measure", "depletion", *QUANTILE_COLUMNS, *ERROR_COLUMNS),
        *("direction", "could_flip", "draws", "failed"),
    ),
}


@dataclass(frozen=True, eq=False)
class _Pair:
    """One predator's responses to one forage group. Ecosim's have a column for each web."""

    webs: Ints
    """The web of each equilibrium draw."""
    elasticity: Floats
    response: Floats
    ecosim_elasticity: Floats
    ecosim: Floats
    """(levels, webs), with the marginal change first."""
    earlier: Floats


def tables(settings: Mapping[str, Any], inputs: Inputs) -> dict[str, pd.DataFrame]:
    """Make the three tables. A web on which Ecosim failed is left out of both methods.

    `failed` is the number of such webs plus the number of equilibrium draws that failed.
    """
    web, levels = inputs.web, [0.0, *settings["depletions"]]
    cast = roles(web, {**settings, "aggregate": False})
    pairs = _pairs(inputs.batches[EQUILIBRIUM], inputs.batches[ECOSIM], len(levels))
    failed = sum(len(shards.failures()) for shards in inputs.batches.values())
    rows: dict[str, list[dict[str, Any]]] = {name: [] for name in _COLUMNS}
    for forage in cast.targets:
        for group, pair in enumerate(islice(pairs, len(cast.network.names))):
            if guild := cast.guild_in(forage, group):
                share = cast.diet_share(forage, group)
                who = dict(
                    zip(_WHO, (forage, cast.network.names[group], guild, share), strict=True)
                )
                for name, made in zip(rows, _rows(pair, levels, settings), strict=True):
                    rows[name] += [{**who, **row, "failed": failed} for row in made]
    frames = {name: pd.DataFrame(rows[name], columns=list(_COLUMNS[name])) for name in rows}
    verdicts = dict.fromkeys(("equilibrium_holds", "linear_holds"), "boolean")
    frames["agreement_depletion"] = frames["agreement_depletion"].astype(verdicts)
    return with_caveats(frames, web)


def _pairs(equilibrium: Shards, ecosim: Shards, levels: int) -> Iterator[_Pair]:
    """Yield each forage group's living groups in turn, holding one group's numbers at a time."""
    count = ecosim.count()
    simulated = ecosim.frame(["case"])["case"].to_numpy(np.int64)
    webs = equilibrium.frame(["case"])["case"].to_numpy(np.int64) % count
    kept = np.isin(webs, simulated)
    if not kept.any():
        return
    linear, dynamic = equilibrium.elements("responses"), ecosim.elements("responses")
    while solved := [values[kept] for values in islice(linear, 2)]:
        runs = np.full((1 + 2 * levels, count), np.nan)
        runs[:, simulated] = list(islice(dynamic, len(runs)))
        yield _Pair(webs[kept], solved[0], solved[1], runs[0], runs[1::2], runs[2::2])


def _rows(
    pair: _Pair, levels: Sequence[float], settings: Mapping[str, Any]
) -> tuple[list[dict[str, Any]], ...]:
    """Return one predator's rows of each table."""
    linear, dynamic = quantiles(pair.response, pair.webs), [quantiles(r) for r in pair.ecosim]
    elasticities = quantiles(pair.elasticity, pair.webs), quantiles(pair.ecosim_elasticity)
    by_level = [
        {"depletion": level, **_compare(pair, k, linear, dynamic, settings)}
        for k, level in enumerate(levels)
    ]
    summary = {
        **by_level[0],
        **{f"elasticity_{key}": value for key, value in _medians(*elasticities).items()},
        **{f"{kind}_holds_to": _holds_to(by_level, kind) for kind in (EQUILIBRIUM, "linear")},
    }
    spreads = [
        (EQUILIBRIUM, "elasticity", 0.0, elasticities[0]),
        (ECOSIM, "elasticity", 0.0, elasticities[1]),
        (EQUILIBRIUM, "depletion_response", 0.0, linear),
        *((ECOSIM, "depletion_response", *each) for each in zip(levels, dynamic, strict=True)),
    ]
    listed = [
        {"method": method, "measure": measure, "depletion": level, "draws": spread.count}
        | spread.columns()
        | spread.direction_columns()
        for method, measure, level, spread in spreads
    ]
    return [summary], by_level, listed


def _median(spread: Quantiles) -> float:
    return spread.columns()["q50"]


def _medians(linear: Quantiles, dynamic: Quantiles) -> dict[str, float]:
    values = [spread.columns()[key] for spread in (linear, dynamic) for key in ("q50", "q50_se")]
    return dict(zip(_METHODS, values, strict=True))


def _compare(
    pair: _Pair, k: int, linear: Quantiles, dynamic: list[Quantiles], settings: Mapping[str, Any]
) -> dict[str, Any]:
    """Compare the methods at the `k`th level of depletion."""
    floor, truth = settings["negligible"], _median(dynamic[k])
    allowed = settings["tolerance"] * max(abs(truth), floor)
    ecosim, reached = pair.ecosim[k], np.isfinite(pair.ecosim[k])
    moved = abs(ecosim - pair.earlier[k]) > _SETTLED * np.maximum(abs(ecosim), floor)
    return {
        **_medians(linear, dynamic[k]),
        "signs": _signs(_median(linear), truth, floor),
        "same_sign_share": _share(pair.response * ecosim[pair.webs] > 0, reached[pair.webs]),
        "equilibrium_holds": _holds(_median(linear), truth, allowed),
        "linear_holds": _holds(_median(dynamic[0]), truth, allowed),
        "unsettled_share": _share(moved, reached),
        "webs": dynamic[k].count,
    }


def _holds(answer: float, truth: float, allowed: float) -> bool | None:
    """Give no verdict where there is nothing to compare, as at a level that no web reaches."""
    return None if np.isnan(answer - truth) else abs(answer - truth) <= allowed


def _share(happened: Any, among: Any) -> float:
    return float(happened[among].mean()) if among.any() else np.nan


def _signs(linear: float, dynamic: float, floor: float) -> str:
    if np.isnan(linear * dynamic):
        return ""
    if max(abs(linear), abs(dynamic)) < floor:
        return "negligible"
    return "same" if linear * dynamic > 0 else "opposite"


def _holds_to(by_level: list[dict[str, Any]], kind: str) -> float:
    """Return the deepest depletion up to which an answer holds at every level, if there is one."""
    held = takewhile(lambda row: row[f"{kind}_holds"], by_level)
    return max((row["depletion"] for row in held), default=np.nan)
