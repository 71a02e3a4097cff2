"""What users wrote or stored with a release keeps working.

`format_1.tar.gz` is an archive of the offline study from forageflow 0.1.0, cut down to its config,
its inputs and three tables. It is never written again: a new format adds a file of its own.
"""

from pathlib import Path

import pandas as pd
from helpers.interface import broken_promises, code_interface, released

from forageflow import read_result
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
