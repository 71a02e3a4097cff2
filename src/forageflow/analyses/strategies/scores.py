"""One rule's runs as statistics: every measure, and the few by which rules are compared."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.strategies.settings import Risk
from forageflow.analyses.strategies.trials import SCORE, SETS
from forageflow.ensemble.quantiles import band
from forageflow.ensemble.shards import Sample
from forageflow.models.strategies.measures import FLEETS, PATHS, PREDATORS, STOCKS, Label
from forageflow.support.arrays import Floats, Ints

_KEPT = {
    "catch": (STOCKS, "catch"),
    "predators": (PREDATORS, "relative_biomass"),
    "npv": (FLEETS, "npv"),
}
_FUTURES = 3


def mean_error(values: Floats, versions: Ints) -> float:
    """Give a mean's standard error. Runs on one version of the model are not independent."""
    known = np.isfinite(values)
    if (count := known.sum()) < 2:
        return np.nan
    off = values[known] - values[known].mean()
    variance, units = (off**2).sum() / (count - 1) / count, len(set(versions[known]))
    if units > 1:
        sums = np.bincount(np.unique(versions[known], return_inverse=True)[1], off)
        variance = max(variance, (sums**2).sum() * units / (units - 1) / count**2)
    return float(np.sqrt(variance))


def _mean(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(known.mean()) if known.size else np.nan


@dataclass(frozen=True, eq=False)
class Stored:
    """Where a rule's runs are."""

    rule: str
    family: str
    """Empty for a rule that the user named."""
    sample: Sample
    place: int
    labels: Sequence[Label]

    def paths(self, years: int) -> list[dict[str, Any]]:
        """Give each series' band by year, with the first few runs."""
        values, rows = self.sample.elements(f"paths {self.place}"), []
        for series, year in ((series, year) for series in PATHS for year in range(1, years + 1)):
            own = next(values)
            first = {f"run_{k + 1}": own[k] if k < len(own) else np.nan for k in range(_FUTURES)}
            rows.append({"rule": self.rule, "series": series, "year": year} | band(own) | first)
        return rows


class Scores:
    """It holds a few numbers for each run, and only statistics of the other measures."""

    def __init__(self, stored: Stored, risk: Risk, counted: Sequence[str], versions: Ints) -> None:
        self.stored, self.rule, self.versions = stored, stored.rule, versions
        self.runs: dict[str, Floats] = {}
        """Of the scoring set."""
        values, labels, rows = stored.sample.elements(f"measures {stored.place}"), stored.labels, []
        for kind, label in ((kind, label) for kind in SETS for label in labels):
            own = next(values)
            row = {"set": kind, "group": label[0], "measure": label[1], "mean": _mean(own)}
            if kind == SCORE:
                row |= {"mean_se": mean_error(own, versions)} | band(own)
                self.runs |= {key: own for key, kept in _KEPT.items() if kept == tuple(label)}
            rows.append(row)
        table = pd.DataFrame(rows)
        self.measures = table[table["set"] == SCORE].drop(columns="set").dropna(subset="mean")
        self.tuned, self.scored = (_overview(table[table["set"] == kind], counted) for kind in SETS)
        self.meets_limit, self.holds = (
            bool(max(own["risk"], own["years_below_limit"], own["failed"]) <= risk.chance + 1e-12)
            for own in (self.tuned, self.scored)
        )

    def gap(self, other: "Scores", measure: str) -> tuple[float, float]:
        """Give the mean by which it exceeds another rule in the same runs, and its error."""
        difference = self.runs[measure] - other.runs[measure]
        return _mean(difference), mean_error(difference, self.versions)


def _overview(table: pd.DataFrame, counted: Sequence[str]) -> dict[str, Any]:
    by_label, found = table.set_index(["group", "measure"]), dict[str, Any]()
    for key, label in _KEPT.items():
        own = by_label.reindex([label]).iloc[0]
        found |= {key: own["mean"], f"{key}_se": own["mean_se"]}
    falls = table[(table["measure"] == "fall") & (table["group"].isin(counted) | (not counted))]
    levels = by_label["mean"].reindex([(name, "relative_biomass") for name in falls["group"]])
    falls = falls.assign(level=levels.to_numpy()).dropna(subset="level")
    worst = falls.sort_values(["mean", "level"], ascending=[False, True]).head(1).to_dict("records")
    own = worst[0] if worst else {"group": "", "level": np.nan, "mean": 0.0, "mean_se": np.nan}
    found |= {"worst_predator": own["group"], "worst_level": own["level"]}
    found |= {"risk": own["mean"], "risk_se": own["mean_se"]}
    found |= {key: by_label["mean"][STOCKS, key] for key in ("catch_change", "failed")}
    most = table.groupby("measure")["mean"].max()
    return found | {key: most[key] for key in ("years_closed", "years_below_limit")}
