import hashlib

import numpy as np
import pandas as pd
import pytest

from forageflow.ensemble.store import Provenance
from forageflow.ensemble.tables import StoredTable, write_result

STAMP = Provenance("tables/t.parquet", 1, "")
TABLE = pd.DataFrame(
    {
        "group": ["=Cod", "Eel, young", "Ling", "Sole"],
        "share": [0.1, np.nan, 1.0, 3e-20],
        "holds": pd.array([True, None, False, True], "boolean"),
        "assumptions": ["", "a; b", "", "b; c"],
    }
)


def test_a_table_written_in_parts_is_the_table_written_whole(tmp_path):
    write_result(tmp_path / "whole.parquet", TABLE, STAMP)
    write_result(tmp_path / "parts.parquet", (TABLE[k : k + 1] for k in range(4)), STAMP)
    twin, stored = (tmp_path / "parts.csv").read_bytes(), StoredTable(tmp_path / "parts.parquet")
    assert twin == (tmp_path / "whole.csv").read_bytes()
    assert twin.splitlines()[1:3] == [b"'=Cod,0.1,True,", b'"Eel, young",,,a; b']
    assert stored.twin_digest == hashlib.sha256(twin).hexdigest()
    pd.testing.assert_frame_equal(stored.frame(), StoredTable(tmp_path / "whole.parquet").frame())
    assert (len(stored), stored.marks) == (4, ["a", "b", "c"])
    assert stored.head(["share", "group"], 1).to_numpy().tolist() == [[0.1, "=Cod"]]


def test_a_table_with_no_rows_keeps_its_columns(tmp_path):
    write_result(tmp_path / "t.parquet", TABLE[:0], STAMP)
    stored = StoredTable(tmp_path / "t.parquet")
    assert (len(stored), stored.marks, list(stored.head(["group"], 5))) == (0, [], ["group"])
    assert (tmp_path / "t.csv").read_text() == "group,share,holds,assumptions\n"


def test_a_fault_in_a_later_part_leaves_no_file(tmp_path):
    with pytest.raises(ZeroDivisionError):
        write_result(tmp_path / "t.parquet", (TABLE.assign(x=1 / k) for k in (1, 0)), STAMP)
    assert list(tmp_path.iterdir()) == []
