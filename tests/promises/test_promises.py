"""What users wrote or stored with a release keeps working.

`format_1.tar.gz` is an archive of the offline study from forageflow 0.1.0, cut down to its config,
its inputs and three tables. It is never written again: a new format adds a file of its own.

`study_0.1.0.tar.xz` is a small study that the same release's `init` wrote, with the results of its
run and its archive. Figures, pages, logs, CSV twins and the archive's copy of the code are cut.
"""

import re
import tarfile
from pathlib import Path

import pandas as pd
import pytest
from helpers.interface import broken_promises, code_interface, released
from helpers.studies import BIN, call, forageflow, planned

from forageflow import StudyResults, read_result
from forageflow.pipeline.invocation import plan_study
from forageflow.study.archive.verify import check_archive
from forageflow.study.config_file import load_study


def test_no_released_name_argument_flag_or_config_key_is_gone():
    promised = {part: names for part, names in released().items() if not part.startswith("table ")}
    now = code_interface()
    assert broken_promises(now, promised) == []
    now["command run"].remove("--out")
    assert broken_promises(now, promised) == ["command run: --out"]


def test_an_archive_of_format_1_opens_with_its_tables_and_its_config(tmp_path):
    folder, manifest = check_archive(Path(__file__).with_name("format_1.tar.gz"), tmp_path)
    assert manifest["format_version"] == 1
    for name in ("elasticities", "pep", "control_optima"):
        table = read_result(folder / "results", name)
        twin = pd.read_csv(folder / f"results/tables/{name}.csv")
        assert list(table) == list(twin)
        numbers = list(table.select_dtypes("float"))
        pd.testing.assert_frame_equal(table[numbers], twin[numbers], rtol=1e-12, atol=0)
    flow = plan_study(load_study([folder / "config/config.yaml"]), tmp_path / "out")
    assert len(flow.analyses) == 7


@pytest.fixture
def old_study(tmp_path):
    with tarfile.open(Path(__file__).with_name("study_0.1.0.tar.xz")) as packed:
        packed.extractall(tmp_path, filter="data")
    return tmp_path / "study"


def test_the_results_of_the_release_open_and_its_study_plans(old_study):
    tables = StudyResults(old_study / "results").tables
    assert all(len(table.columns) for table in tables.values())
    assert tables["elasticities"]["q50"].notna().any()
    flow = plan_study(load_study([old_study / "config/config.yaml"]), old_study / "results")
    assert list(flow.analyses) == ["tradeoffs", "depletion"]
    check_archive(old_study / "archive.tar.gz", old_study)


@pytest.mark.system
def test_the_study_of_the_release_runs_in_place_and_differs_only_by_corrections(old_study):
    before = read_result(old_study / "results", "elasticities")
    assert "report" in planned(call(BIN / "snakemake", "-n", cwd=old_study))
    forageflow("run", cwd=old_study)
    after = read_result(old_study / "results", "elasticities")
    pd.testing.assert_series_equal(after["q50"], before["q50"], rtol=1e-6)
    said = forageflow("verify", "--rerun", "archive.tar.gz", cwd=old_study, status=2)
    corrected = re.findall(r"^  (\w+): .*\n    .*0\.2\.0", said, re.MULTILINE)
    assert re.findall(r"^  (\w+): ", said, re.MULTILINE) == corrected
    assert sorted(corrected) == ["pep", "tradeoffs_responses"]
