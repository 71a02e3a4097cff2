"""The tables of the food-web axis: intervals, ranks and bands across webs."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import product, starmap
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from scipy.special import betaincinv

from forageflow.analyses.control.checks import checked, checks_table
from forageflow.analyses.control.columns import FLOOR_COST, PELICAN_BOUNDS, RUN, SCENARIO, SERIES
from forageflow.analyses.control.rows import marked, optimised, policies, read_rows
from forageflow.analyses.inputs import Inputs
from forageflow.ensemble.quantiles import ERROR_COLUMNS, QUANTILE_COLUMNS, quantiles
from forageflow.ensemble.shards import FAILED, Shards
from forageflow.ensemble.store import column_matrix
from forageflow.ensemble.tables import Parts
from forageflow.models.control.axes import BASELINES
from forageflow.support.arrays import Floats

_LABELS = [*SCENARIO, "regime", "psi"]
_QUANTILES = [*QUANTILE_COLUMNS, *ERROR_COLUMNS]
_DRAWS = [
    *SCENARIO,
    *("web", "regime", "psi", "status", *RUN, *PELICAN_BOUNDS, "floor_binds", *FLOOR_COST),
    *("diet_capped", "reason", "solver_status", "iterations", "attempts", "replay_error"),
]
_MEASURES = ("npv", "npv_sardine", "pelican_final", "pelican_years", "pelican_gain")
_FLOOR_MEASURES = ("npv_loss", "pelican_years_gain", "elasticity")
_RANKED = {"npv": 1, "pelican_final": 1, "elasticity": -1}
"""What regimes are ranked by, and whether more or less of it is better."""
_RANKS = [*_LABELS, "measure", "first", "webs", "failed", "share", "share_low", "share_high"]
_FLAGS = (FAILED, "floor_infeasible", "diet_capped")
_TAIL = 0.025
_CASES_HELD, _PATHS_HELD = 3000, 300


def draw_tables(settings: Mapping[str, Any], inputs: Inputs) -> dict[str, Parts]:
    """Make every table of the draw axis, holding a few thousand cases at a time."""
    batches = [(layout, inputs.batches[layout["name"]]) for layout in settings["batches"]]
    intervals, ranks, checks = list[Any](), list[Any](), list[Any]()
    for layout, shards in batches:
        tally = _Tally()
        intervals += _intervals(layout, shards, tally)
        ranks += tally.ranks(layout)
        checks += tally.checks
    bands = [band for batch in batches for band in _bands(*batch)]
    band_columns = [*SCENARIO, "regime", "horizon", "year", "series", "webs", "failed"]
    return {
        "control_draws": (marked(rows[_DRAWS]) for batch in batches for rows in _rows(*batch)),
        "control_intervals": marked(pd.DataFrame(intervals)),
        "control_ranks": marked(pd.DataFrame(ranks, columns=_RANKS)),
        "control_path_bands": marked(pd.DataFrame(bands, columns=[*band_columns, *_QUANTILES])),
        "control_draw_checks": checks_table(checks, "the food-web draws"),
    }


def _rows(layout: Mapping[str, Any], shards: Shards) -> Iterator[pd.DataFrame]:
    return (read_rows(layout, part, cases) for cases, part in shards.parts(_CASES_HELD))


class _Tally:
    """What can be counted part by part: checks, statuses, and the webs that each regime wins."""

    def __init__(self) -> None:
        self.checks: list[pd.DataFrame] = []
        self.flags: Any = 0
        """(policies, `_FLAGS`)"""
        self._counts: Counter[tuple[Any, ...]] = Counter()

    def add(self, rows: pd.DataFrame, cases: int) -> None:
        """Count some whole cases. Regimes that tie are each counted.

        A web on which any regime failed is left out of the ranks, since its winner is not known.
        """
        self.checks.append(checked(rows))
        status = rows["status"]
        flags = np.column_stack([status == FAILED, status == _FLAGS[1], rows[_FLAGS[2]]])
        self.flags += flags.reshape(cases, -1, len(_FLAGS)).sum(axis=0)
        for psi, optima in optimised(rows).groupby("psi"):
            failed = optima.loc[optima["status"] == FAILED, "case"].unique()
            known = optima[~optima["case"].isin(failed)]
            self._counts[psi, FAILED] += len(failed)
            for measure, sign in _RANKED.items():
                score = sign * known[measure]
                best = score.groupby(known["case"]).transform("max")
                self._counts[psi, measure] += known.loc[best.notna(), "case"].nunique()
                for regime, wins in known.loc[score == best, "regime"].value_counts().items():
                    self._counts[psi, measure, regime] += wins

    def ranks(self, layout: Mapping[str, Any]) -> Iterator[tuple[Any, ...]]:
        """Yield the share of webs on which each regime is best."""
        for psi, measure, regime in product(layout["floors"], _RANKED, layout["regimes"]):
            first, webs = self._counts[psi, measure, regime], self._counts[psi, measure]
            if webs:
                counts = (first, webs, self._counts[psi, FAILED], first / webs)
                labels = (*_scenario(layout), regime, float(psi), measure)
                yield (*labels, *counts, *_share_interval(first, webs))


def _scenario(layout: Mapping[str, Any]) -> tuple[str, str]:
    return layout["sensitivity"], layout["patterns"][0]


def _intervals(
    layout: Mapping[str, Any], shards: Shards, tally: _Tally
) -> Iterator[dict[str, Any]]:
    """Yield the quantiles of every measure, and fill `tally` on the way."""
    runs, measures = policies(layout), [*_MEASURES, *_FLOOR_MEASURES, "closure_gain"]

    def by_case(rows: pd.DataFrame) -> Floats:
        tally.add(rows, len(rows) // len(runs))
        return rows[measures].to_numpy().reshape(-1, len(runs) * len(measures))

    columns = shards.transposed(map(by_case, _rows(layout, shards)))
    for values, ((run, (regime, psi)), measure) in zip(
        columns, product(enumerate(runs), measures), strict=True
    ):
        further = _FLOOR_MEASURES if psi else () if regime in BASELINES else ("closure_gain",)
        if measure in (*_MEASURES, *further):
            summary = quantiles(values)
            yield {
                **dict(zip(_LABELS, (*_scenario(layout), regime, psi), strict=True)),
                "measure": measure,
                "webs": summary.count,
                **dict(zip(_FLAGS, tally.flags[run].tolist(), strict=True)),
                **summary.columns(),
            }


def _share_interval(hits: int, trials: int) -> tuple[float, float]:
    """Return the exact (Clopper-Pearson) 95% interval of a share."""
    low = betaincinv(hits, trials - hits + 1, _TAIL) if hits else 0.0
    high = betaincinv(hits + 1, trials - hits, 1 - _TAIL) if hits < trials else 1.0
    return float(low), float(high)


def _bands(layout: Mapping[str, Any], shards: Shards) -> Iterator[tuple[Any, ...]]:
    """Yield the quantiles of every series at every reported time, for runs without a floor."""
    regimes = pa.array([regime for regime, psi in policies(layout) if psi == 0])
    samples = layout["window"] * layout["samples_per_year"] + 1
    width = samples * len(SERIES)
    solved = np.zeros(len(regimes), bool)

    def by_case(cases: range, part: Shards) -> Floats:
        paths = np.full((len(cases), width, len(regimes)), np.nan)
        for table in part.tables(["case", "regime", "psi", "path"]):
            free = table.filter(pc.field("psi") == 0)
            if free.num_rows:
                run = pc.index_in(free["regime"], regimes.cast(free["regime"].type)).to_numpy()
                rows = free["case"].to_numpy() - cases.start
                paths[rows, :, run], solved[run] = column_matrix(free["path"])[:, :width], True
        return paths.reshape(len(cases), -1)

    columns = shards.transposed(starmap(by_case, shards.parts(_PATHS_HELD)))
    cells = product(range(samples), SERIES, enumerate(regimes.to_pylist()))
    for values, (sample, series, (run, regime)) in zip(columns, cells, strict=True):
        if solved[run]:
            summary = quantiles(values)
            moment = (layout["horizon"], sample / layout["samples_per_year"], series)
            counts = (summary.count, layout["size"] - summary.count)
            yield (*_scenario(layout), regime, *moment, *counts, *summary.values, *summary.errors)
