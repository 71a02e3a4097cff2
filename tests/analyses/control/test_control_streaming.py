"""The summary over food webs, read in parts, against pandas on all the rows at once."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from forageflow.analyses.control import draw_tables
from forageflow.analyses.control.columns import DEFAULTS, NUMBERS, SERIES
from forageflow.analyses.control.rows import policies
from forageflow.analyses.inputs import Inputs
from forageflow.ensemble.cases import join
from forageflow.ensemble.shards import Shards
from forageflow.ensemble.store import Provenance, vector_column, write_table

LAYOUT = {
    "name": "draws",
    "size": 40,
    "sensitivity": "base",
    "patterns": ["synchronous"],
    "regimes": ["S", "A+S+H"],
    "floors": [0.0, 0.2],
    "horizon": 2,
    "window": 1,
    "samples_per_year": 1,
}


def random_case(case, random):
    if 10 <= case < 16:  # One shard has no answer at all.
        return pa.table({"case": [case], "status": ["failed"], "reason": ["no luck"]})
    regimes, floors = zip(*policies(LAYOUT), strict=True)
    status = random.choice(["ok"] * 9 + ["failed"], len(floors))
    columns = {name: [value] * len(floors) for name, value in {**DEFAULTS, "case": case}.items()}
    for name in NUMBERS:
        columns[name] = np.where(status == "ok", random.integers(1, 6, len(floors)), np.nan)
    path = vector_column(random.random((len(floors), 3 * len(SERIES))))
    return pa.table(columns | {"regime": regimes, "psi": floors, "status": status, "path": path})


@pytest.mark.filterwarnings("ignore:control, the food-web draws")
def test_parts_give_what_the_whole_gives(tmp_path, monkeypatch):
    monkeypatch.setattr(draw_tables, "_CASES_HELD", 5)
    monkeypatch.setattr(draw_tables, "_PATHS_HELD", 12)
    random = np.random.default_rng(3)
    cases = [random_case(case, random) for case in range(40)]
    paths = [tmp_path / f"{start}.parquet" for start in range(0, 40, 5)]
    for k, path in enumerate(paths):
        write_table(path, join(cases[5 * k : 5 * k + 5]), Provenance("", 0, ""))
    made = draw_tables.draw_tables(
        {"batches": [LAYOUT]}, Inputs(0, batches={"draws": Shards(paths)})
    )
    rows = join(cases).to_pandas()
    solved = rows[rows["status"] == "ok"]

    parts = list(made["control_draws"])
    assert len(parts) == 8
    draws = pd.concat(parts)
    assert len(draws) == 40 * len(policies(LAYOUT))
    assert draws["npv"].sum() == solved["npv"].sum()

    npv = made["control_intervals"].query("measure == 'npv'").set_index(["regime", "psi"])
    grouped = solved.groupby(["regime", "psi"])["npv"]
    assert npv["q25"].to_dict() == pytest.approx(grouped.quantile(0.25).to_dict())
    assert npv["failed"].to_dict() == (40 - grouped.size()).to_dict()

    free = solved[solved["psi"] == 0]
    both = free.pivot(index="case", columns="regime", values="npv")[["S", "A+S+H"]].dropna()
    rank = made["control_ranks"].query("psi == 0 and measure == 'npv' and regime == 'S'").iloc[0]
    wins = (both["S"] >= both["A+S+H"]).sum()
    assert (rank["first"], rank["webs"], rank["failed"]) == (wins, len(both), 40 - len(both))
    check = made["control_draw_checks"].iloc[-1]
    assert (check["cases"], check["violations"]) == (len(both), (both["S"] > both["A+S+H"]).sum())

    band = made["control_path_bands"].query("regime == 'S' and year == 1 and series == 'pelican'")
    pelicans = np.stack(free.loc[free["regime"] == "S", "path"])[:, len(SERIES) + 3]
    assert band["q50"].item() == pytest.approx(np.median(pelicans))
