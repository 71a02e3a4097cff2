import io
import tarfile
import zipfile

import numpy as np
import pandas as pd
import pytest

from forageflow.errors import InputError
from forageflow.study.archive.compare import difference
from forageflow.study.archive.container import is_sealed, pack, unpack
from forageflow.study.archive.manifest import read_manifest

MEMBERS = {"a.txt": b"sardine", "folder/b.txt": b"anchovy"}


@pytest.mark.parametrize("name", ["a.zip", "a.tar.gz"])
def test_any_one_changed_byte_breaks_the_seal_and_gives_only_our_errors(tmp_path, name):
    path = tmp_path / name
    pack(path, MEMBERS)
    unpack(path, tmp_path / "clean")
    assert (tmp_path / "clean/folder/b.txt").read_bytes() == b"anchovy"
    assert is_sealed(path)
    content = path.read_bytes()
    for position, byte in enumerate(content):
        path.write_bytes(content[:position] + bytes([byte ^ 1]) + content[position + 1 :])
        assert not is_sealed(path), position
        try:
            unpack(path, tmp_path / str(position))
        except InputError as error:
            assert name in str(error)


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("../escaped", tarfile.REGTYPE),
        ("a/../../escaped", tarfile.REGTYPE),
        ("{tmp}/escaped", tarfile.REGTYPE),
        ("link", tarfile.SYMTYPE),
        ("link", tarfile.LNKTYPE),
    ],
)
def test_unpacking_a_tar_never_writes_outside_its_folder(tmp_path, name, kind):
    entry = tarfile.TarInfo(name.format(tmp=tmp_path))
    entry.type, entry.linkname = kind, str(tmp_path)
    with tarfile.open(tmp_path / "a.tar.gz", "w:gz") as archive:
        archive.addfile(entry, io.BytesIO())
    with pytest.raises(InputError, match="not a plain file inside it"):
        unpack(tmp_path / "a.tar.gz", tmp_path / "inside")
    assert [path.name for path in tmp_path.iterdir()] == ["a.tar.gz"]


def test_unpacking_a_zip_never_writes_outside_its_folder(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("../escaped", b"")
    with pytest.raises(InputError, match="not a plain file inside it"):
        unpack(tmp_path / "a.zip", tmp_path / "inside")
    assert not (tmp_path / "escaped").exists()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"format_version": 2}', "newer forageflow"),
        ('{"format_version": 1, "files": {"../a": ""}}', "outside its folder"),
        ('{"format_version": 1, "files": []}', "damaged"),
        ("{", "damaged"),
    ],
)
def test_a_manifest_that_cannot_be_trusted_is_refused(tmp_path, text, words):
    (tmp_path / "manifest.json").write_text(text)
    with pytest.raises(InputError, match=words):
        read_manifest(tmp_path / "manifest.json", "files")


def test_tables_may_differ_by_rounding_and_by_new_columns_only():
    old = pd.DataFrame({"group": ["a", None, "c"], "value": [1.0, np.nan, 3.0]})
    assert difference(old, old.assign(value=old["value"] * (1 + 1e-9), new=1)) is None
    assert "row 3, where 3.0 became 3.001" in difference(old, old.assign(value=[1, np.nan, 3.001]))
    assert "value" in difference(old, old.assign(value=[1.0, 2.0, 3.0]))
    assert "group" in difference(old, old.assign(group=["a", "b", "c"]))
    assert "no column 'value'" in difference(old, old[["group"]])
    assert "rows" in difference(old, old[:2])
