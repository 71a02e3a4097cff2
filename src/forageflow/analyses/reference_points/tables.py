"""A stock's draws as tables: its points, its curves, what each point does, and the advice."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.inputs import Inputs
from forageflow.analyses.reference_points.advice import advice_row
from forageflow.analyses.reference_points.draws import FIXED, OUTCOMES
from forageflow.analyses.reference_points.settings import PredatorTarget, ReferencePointsSettings
from forageflow.ensemble.quantiles import band, censored, quantiles
from forageflow.ensemble.shards import Sample
from forageflow.foodweb.stocks import Neighbours, find_groups
from forageflow.foodweb.web import BalancedWeb
from forageflow.models.key_species import THRESHOLDS
from forageflow.models.reference_points.settle import CYCLES, DRIFTS, FAILED
from forageflow.support.arrays import Floats

Row = dict[str, Any]
_BEYOND = {
    "msy": "yield has no peak: it still rises at the highest F tried",
    "b75": "the stock stays above 75% at every F tried",
    "b40": "the stock stays above 40% at every F tried",
    "impact": "the other groups stay within the limits at every F tried",
    "social_value": "the value has no peak, or yield has none",
    "predator": "the predator stays above its level at every F tried",
}
_ENDINGS = {
    CYCLES: "the web cycles, so values are means",
    DRIFTS: "some group is still changing when the run ends",
    FAILED: "the run fails",
}
DIES_OUT = "the stock dies out even when it is not fished"


def _reason(point: str, rates: Floats, states: Floats, persists: Floats) -> str:
    """Say why a point is missing or doubtful, and in what share of the draws."""
    causes = {
        _BEYOND.get(point, ""): rates == np.inf,
        "the predator is below its level even with the stock closed": rates == -np.inf,
        DIES_OUT: persists == 0,
        "nothing eats the stock, or its predators die out": np.isnan(rates) & (persists == 1),
        **{text: states == state for state, text in _ENDINGS.items()},
    }
    shares = {text: found.mean() for text, found in causes.items() if found.any()}
    return "; ".join(t if s == 1 else f"in {s:.0%} of draws {t}" for t, s in shares.items())


def _stated(rates: Floats, target: PredatorTarget, grid: Floats, curves: Iterator[Floats]) -> Row:
    """Give the rate that keeps the predator with the stated probability, and the stock there."""
    medians = [[band(next(curves))["q50"] for _ in grid] for _ in OUTCOMES]
    known = rates[~np.isnan(rates)]
    if target.probability == 0.5 or known.size < 2:
        return {}
    rate = float(np.quantile(known, 1 - target.probability, method="lower"))
    rate = rate if np.isfinite(rate) else np.nan
    row = {
        k: np.interp(rate, grid, own, right=np.nan)
        for k, own in zip(OUTCOMES, medians, strict=True)
    }
    ranges = {f"{key}_{end}": np.nan for key in OUTCOMES for end in ("q025", "q975")}
    share = target.probability
    reach = np.sqrt(share * (1 - share) / known.size) * np.array([-1, 1])
    ends = np.quantile(known, (1 - share + reach).clip(0, 1), method="nearest")
    error = (ends[1] - ends[0]) / 2 if np.isfinite(ends).all() else np.nan
    return row | ranges | {"fishing_mortality": rate, "fishing_mortality_se": error}


def _points(
    sample: Sample, others: Neighbours, settings: ReferencePointsSettings, grid: Floats
) -> tuple[list[Row], list[Row]]:
    """Give the rows of `reference_points` and of `reference_effects`."""
    labels: list[Row] = [{"point": name} for name in FIXED]
    labels += [{"point": "social_value", "weight": weight} for weight in settings.weights]
    labels += [
        {"point": "predator", "predator": t.name, "level": t.level} for t in settings.predators
    ]
    blank = {"point": "", "weight": np.nan, "predator": "", "level": np.nan}
    rates, outcomes = list(sample.elements("rates")), sample.elements("outcomes")
    targets, curves = iter(settings.predators), sample.elements("target_curves")
    present, persists = rates[1], np.isfinite(next(sample.elements("outcomes"))) * 1.0
    today, points, effects = np.median(present), [], []
    for label, own, states in zip(labels, rates, sample.elements("states"), strict=True):
        found = censored(own, sample.webs if len(set(sample.webs)) > 1 else None)
        row: Row = blank | label | {"fishing_mortality": found.values[2]}
        row |= {"fishing_mortality_se": found.errors[2]}
        for key in OUTCOMES:
            spread = band(next(outcomes))
            row |= {key: spread["q50"] if np.isfinite(found.values[2]) else np.nan}
            row |= {f"{key}_{end}": spread[end] for end in ("q025", "q975")}
        if label["point"] == "predator":
            row |= _stated(own, next(targets), grid, curves)
        row |= {k: v for k, v in found.columns().items() if not k.startswith("q50")}
        row |= {
            "present": today,
            "over_present": row["fishing_mortality"] / today if today > 0 else np.nan,
            "exceeded_share": np.mean(present > own),
            "exists_share": np.isfinite(own).mean(),
            "draws": len(own),
            "reason": _reason(label["point"], own, states, persists),
        }
        points.append(row)
        for name, reliance in zip(others.names, others.reliance, strict=True):
            spread = band(next(outcomes))
            if label["point"] != "unfished" and np.isfinite(found.values[2]):
                effects.append(blank | label | {"group": name, "diet_share": reliance} | spread)
    if not settings.predators:
        missing = dict.fromkeys(points[0], np.nan) | blank | {"point": "predator", "draws": 0}
        points.append(missing | {"present": today, "reason": "no predator is named"})
    return points, effects


def _curves(sample: Sample, name: str, others: Neighbours, grid: Floats) -> list[Row]:
    lines = [(name, key) for key in OUTCOMES]
    lines += [(others.names[k], "predator_biomass") for k in others.predators]
    values = sample.elements("curves")
    rows = (
        {"group": group, "measure": measure, "fishing_mortality": rate, **band(next(values))}
        for group, measure in lines
        for rate in grid
    )
    return [row for row in rows if row["measure"] == OUTCOMES[0] or np.isfinite(row["q50"])]


def _key(sample: Sample) -> list[Row]:
    rows, is_key = [], np.zeros(len(sample.webs), dtype=bool)
    for (index, line), values in zip(THRESHOLDS.items(), sample.elements("key"), strict=True):
        found = quantiles(values)
        low, _, median, _, high = found.values
        is_key |= values > line
        rows.append(
            {"index": index, "threshold": line, "q025": low, "q50": median, "q975": high}
            | {"over_threshold": median / line, "key_share": np.mean(values > line)}
        )
    return [*rows, {"index": "any", "key_share": is_key.mean()}]


def stock_tables(
    web: BalancedWeb, samples: Mapping[str, Sample], settings: ReferencePointsSettings
) -> dict[str, pd.DataFrame]:
    """Make every table but the maps, from each stock's draws."""
    names = ("advice", "reference_points", "reference_curves", "reference_effects", "key_species")
    rows: dict[str, list[Row]] = {table: [] for table in names}
    for given, sample in samples.items():
        name, groups = find_groups(web, given)
        others, grid = Neighbours(web, groups), np.array([g[0] for g in sample.elements("grid")])
        points, effects = _points(sample, others, settings, grid)
        curves, key = _curves(sample, name, others, grid), _key(sample)
        advice = advice_row(list(sample.elements("rates")), points, pd.DataFrame(curves))
        made = ([advice | {"key_share": key[-1]["key_share"]}], points, curves, effects, key)
        for table, own in zip(names, made, strict=True):
            rows[table] += [{"forage": name} | row for row in own]
    effect_columns = ["forage", "point", "weight", "predator", "level", "group", "diet_share"]
    made_tables = {table: pd.DataFrame(own) for table, own in rows.items()}
    if not rows["reference_effects"]:
        made_tables["reference_effects"] = pd.DataFrame(columns=[*effect_columns, *band(grid)])
    return made_tables


def tables(settings: Mapping[str, Any], inputs: Inputs) -> dict[str, pd.DataFrame]:
    """Summarise a study's draws."""
    samples = {name: inputs.batches[name].sample() for name in settings["forage"]}
    return stock_tables(inputs.web, samples, ReferencePointsSettings.among(settings))
