import dataclasses

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

from forageflow import __version__
from forageflow.ensemble.seeds import stream
from forageflow.ensemble.shards import Shards
from forageflow.ensemble.store import (
    Provenance,
    read_provenance,
    read_table,
    vector_column,
    write_table,
)
from forageflow.errors import ForageflowError, InputError
from forageflow.pipeline.splitting import folder_name, split
from forageflow.support.atomic import atomic_write

STAMP = Provenance("shards/a/b/0-3.parquet", 7, "abc")


@pytest.fixture
def stored(tmp_path):
    path = tmp_path / "0-3.parquet"
    write_table(path, pa.table({"x": np.random.default_rng(0).random(1000)}), STAMP)
    return path


def test_a_file_says_what_made_it(stored):
    stamp = read_provenance(stored)
    assert (stamp.seed, stamp.inputs_hash) == (7, "abc")
    assert (stamp.format_version, stamp.package_version) == (1, __version__)


def test_a_truncated_file_is_named(stored):
    stored.write_bytes(stored.read_bytes()[:-50])
    with pytest.raises(InputError, match=r"0-3\.parquet is truncated"):
        read_table(stored)


def test_a_changed_number_is_caught_by_its_page_checksum(stored):
    content = bytearray(stored.read_bytes())
    content[4000] ^= 1
    stored.write_bytes(content)
    with pytest.raises(InputError, match="damaged"):
        read_table(stored)


def test_a_foreign_file_is_named(stored):
    pq.write_table(pa.table({"x": [1.0]}), stored)
    with pytest.raises(InputError, match=r"0-3\.parquet was not written by forageflow"):
        read_table(stored)


def test_a_newer_format_asks_for_an_upgrade(stored):
    write_table(stored, pa.table({"x": [1]}), dataclasses.replace(STAMP, format_version=2))
    with pytest.raises(InputError, match=r"format 2, from a newer forageflow.*upgrade"):
        read_table(stored)


def test_a_failed_write_keeps_the_old_file_and_leaves_no_other(stored):
    before = stored.read_bytes()
    with pytest.raises(ForageflowError, match="No space"), atomic_write(stored) as file:
        file.write(b"half")
        raise OSError(28, "No space left on device")
    assert stored.read_bytes() == before
    assert list(stored.parent.iterdir()) == [stored]


def test_shards_leave_failed_rows_out_and_transpose_the_rest(tmp_path):
    matrix = np.arange(24.0).reshape(6, 4)
    status = np.array(["ok", "failed", "ok", "ok", "floor_infeasible", "ok"])
    paths = [tmp_path / f"{i}.parquet" for i in range(3)]
    for path, rows in zip(paths, ([0, 1, 2, 3], [4, 5]), strict=False):
        columns = {"case": rows, "status": status[rows], "reason": status[rows]}
        write_table(path, pa.table({**columns, "x": vector_column(matrix[rows])}), STAMP)
    write_table(paths[2], pa.table({"case": [6], "status": ["failed"], "reason": ["no"]}), STAMP)
    shards = Shards(paths)
    np.testing.assert_array_equal(list(shards.elements("x")), matrix[[0, 2, 3, 4, 5]].T)
    assert shards.frame(["case"])["case"].tolist() == [0, 2, 3, 4, 5]
    assert shards.failures()["case"].tolist() == [1, 6]
    assert shards.count() == 7


def test_a_case_of_many_rows_weighs_no_more_than_a_failed_one(tmp_path):
    rows = {"case": [0, 1, 1, 1, 1, 2, 2], "status": ["failed", *["ok"] * 5, "failed"]}
    write_table(tmp_path / "0-3.parquet", pa.table(rows), STAMP)
    assert Shards([tmp_path / "0-3.parquet"]).lost_cases() == (1.5, 3)


def test_a_stream_depends_on_the_seed_and_the_whole_identity():
    identities = [(1, "a", 1), (2, "a", 1), (1, "a", 2), (1, "a", "1"), (1, "a1"), (1, 1, "a")]
    assert len({stream(*identity).random() for identity in identities}) == len(identities)
    assert stream(1, "a", 1).random() == stream(1, "a", np.float64(1)).random()


@given(st.integers(1, 300), st.integers(0, 300), st.integers(1, 70), st.integers(1, 70))
def test_shards_cover_each_case_once_and_keep_old_bounds(size, more, first, second):
    old = split(size, first)
    new = split(size + more, second, [(shard.start, shard.stop) for shard in old])
    assert [case for shard in new for case in shard] == list(range(size + more))
    assert max(map(len, new)) <= second
    if second >= first:
        assert new[: len(old)] == old


@given(st.lists(st.text(max_size=80), unique=True))
def test_any_name_makes_a_safe_folder_of_its_own(names):
    names = list({*names, "a/../b", "A b", "a b", "a_b", ".."})
    folders = [folder_name(name) for name in names]
    assert len(set(folders)) == len(names)
    assert all(
        name and set(name) <= set("abcdefghijklmnopqrstuvwxyz0123456789_-") for name in folders
    )
