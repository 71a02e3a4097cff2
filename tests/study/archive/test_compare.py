import csv
import tracemalloc
from fnmatch import filter as matching

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from packaging.version import Version

from forageflow._version import __version__
from forageflow.ensemble.store import Provenance, table_writer
from forageflow.errors import InputError
from forageflow.report.shape import Tolerance
from forageflow.study.archive import corrections
from forageflow.study.archive.compare import compare
from forageflow.study.archive.verify import compare_results, tolerances


def store(path, table, rows=None):
    table = pa.Table.from_pandas(table, preserve_index=False)
    with table_writer(path, table.schema, Provenance("", 0, "")) as writer:
        writer.write_table(table, rows)
    return path


@pytest.fixture
def faults(tmp_path):
    def find(old, new, table=None):
        paths = store(tmp_path / "old", old, 2), store(tmp_path / "new", new, 3)
        return "; ".join(compare(*paths, tolerances().get(table, Tolerance())).faults.values())

    return find


def test_tables_may_differ_by_rounding_and_by_new_columns_only(faults):
    old = pd.DataFrame({"group": ["a", None, "c"], "value": [1.0, np.nan, 3.0]})
    assert not faults(old, old.assign(value=old["value"] * (1 + 1e-9), new=1))
    assert "row 3, where 3.0 became 3.001" in faults(old, old.assign(value=[1, np.nan, 3.001]))
    assert "value" in faults(old, old.assign(value=[1.0, 2.0, 3.0]))
    assert "value" in faults(old, old.assign(value=[1.0, np.nan, np.inf]))
    assert "value" in faults(old, old.assign(value=["1", None, "3"]))
    assert "group" in faults(old, old.assign(group=["a", "b", "c"]))
    assert "no column 'value'" in faults(old, old[["group"]])
    assert "rows" in faults(old, old[:2])
    assert not faults(old[:0], old[:0])


@pytest.mark.parametrize(
    ("table", "seen"),
    [
        ("control_optima", {"npv": (1270.0, 1270.0016), "iterations": (7, 8)}),
        ("control_floor_costs", {"npv_loss": (1.4300e-3, 1.4313e-3)}),
        ("control_closures", {"start": (14.667, 14.167), "duration": (3.417, 3.917)}),
        ("control_paths", {"sardine": (0.912, 0.91216), "sardine_fishing_mortality": (1e-4, 8e-4)}),
        ("forecast_logistic", {"response": (-0.184, -0.1812), "response_se": (8e-3, 1e-3)}),
        ("social_value_optimum", {"relative_yield_se": (3.44e-5, 3.4408e-5)}),
    ],
)
def test_differences_of_the_size_seen_between_processors_pass(faults, table, seen):
    old, new = (pd.DataFrame({name: [pair[i]] for name, pair in seen.items()}) for i in (0, 1))
    assert faults(old, new)
    assert not faults(old, new, table)


def test_one_value_that_is_wrong_by_one_percent_fails_in_every_column(faults):
    for tolerance, table in {value: name for name, value in tolerances().items()}.items():
        named = [name for leeway in tolerance.leeway for name in (*leeway.columns, leeway.times)]
        columns = {"npv", *(name.replace("*", "x") for name in named if name)}
        old = pd.DataFrame(dict.fromkeys(columns, (0.02, 0.5)))
        for column in columns:
            assert column in faults(old, old.assign(**{column: [0.0202, 0.5]}), table)


@pytest.mark.parametrize(
    ("table", "column"), [("control_optima", "npv"), ("forecast_logistic", "objective")]
)
def test_one_percent_fails_among_the_noise_of_another_processor(faults, table, column):
    old = pd.DataFrame({column: [300.0, 400.0], "objective_se": 0.1})
    noisy = old * (1 + 1e-5)
    assert not faults(old, noisy, table)
    noisy.loc[1, column] *= 1.01
    assert "row 2" in faults(old, noisy, table)


def test_leeway_covers_some_rows_of_a_column_and_never_all(faults):
    old = pd.DataFrame({"start": np.arange(1.0, 21), "end": 30.0})
    noisy = old * (1 + 1e-9)
    assert not faults(old, noisy.assign(start=old["start"].replace(5, 5.5)), "control_closures")
    assert "start" in faults(old, noisy.assign(start=old["start"] * 1.01), "control_closures")


def test_a_long_table_is_compared_to_its_end_a_part_at_a_time(tmp_path):
    table = pd.DataFrame({"value": np.arange(1.0, 1e6 + 1)})
    old = store(tmp_path / "old", table, 50_000)
    table.iloc[-1] *= 1.01
    new = store(tmp_path / "new", table, 70_001)
    tracemalloc.start()
    try:
        assert "row 1000000," in compare(old, new, Tolerance()).faults["value"]
        assert tracemalloc.get_traced_memory()[1] < table["value"].nbytes / 4
    finally:
        tracemalloc.stop()


@pytest.fixture
def verdict(tmp_path, monkeypatch):
    """Judge a rerun of a table `t`, which 0.1.5 corrected and whose notes it restated."""
    listed = tmp_path / "corrections.csv"
    listed.write_text(
        "version,tables,remarks,change\n0.1.5,t,,A sign.\n0.1.5,t,note,Words.\n0.1.5,u,,Other.\n"
    )
    monkeypatch.setattr(corrections, "CORRECTIONS", listed)

    def judge(version, **changed):
        table = pd.DataFrame({"value": [1.0], "note": ["old"]})
        store(tmp_path / "results/tables/t.parquet", table)
        store(tmp_path / "out/tables/t.parquet", table.assign(**changed))
        manifest = {"package_version": version, "files": {"results/tables/t.parquet": ""}}
        return compare_results(tmp_path, tmp_path, manifest, tmp_path / "out")

    return judge


def test_a_correction_is_named_and_excuses_nothing(verdict):
    with pytest.raises(InputError, match=r"1\.01\n +Corrected in 0\.1\.5: A sign\.\n.*own code"):
        verdict("0.1.0", value=1.01)
    with pytest.raises(InputError) as refusal:
        verdict("0.1.5", value=1.01)
    assert "Corrected" not in str(refusal.value)


def test_restated_remarks_pass_in_an_older_archive_only(verdict):
    assert verdict("0.1.0").notes == []
    assert verdict("0.1.0", note="new").notes == ["Restated in 0.1.5: Words. See t."]
    with pytest.raises(InputError, match="note differs"):
        verdict("0.1.5", note="new")


def test_each_listed_correction_names_a_release_and_real_tables():
    with corrections.CORRECTIONS.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            assert Version(corrections.Correction(**row).version) <= Version(__version__)
            assert all(matching(tolerances(), pattern) for pattern in row["tables"].split()), row
