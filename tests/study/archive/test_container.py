import io
import tarfile
import tracemalloc
import zipfile

import numpy as np
import pytest

from forageflow.errors import InputError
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


@pytest.mark.parametrize("name", ["a.zip", "a.tar.gz"])
def test_a_large_file_is_packed_and_checked_without_being_held(tmp_path, name):
    large = tmp_path / "large.csv"
    large.write_bytes(np.random.default_rng(0).bytes(8 * 2**20))
    tracemalloc.start()
    try:
        pack(tmp_path / name, {"large.csv": large})
        unpack(tmp_path / name, tmp_path / "out")
        assert is_sealed(tmp_path / name)
        assert tracemalloc.get_traced_memory()[1] < 4 * 2**20
    finally:
        tracemalloc.stop()
    assert (tmp_path / "out/large.csv").read_bytes() == large.read_bytes()


@pytest.mark.parametrize("name", ["a.zip", "a.tar.gz"])
def test_equal_content_gives_equal_bytes(tmp_path, name):
    for folder in "xy":
        pack(tmp_path / folder / name, MEMBERS)
    assert (tmp_path / "x" / name).read_bytes() == (tmp_path / "y" / name).read_bytes()


def test_no_archive_is_written_that_could_not_be_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr("forageflow.study.archive.container.MAX_BYTES", 10)
    with pytest.raises(InputError, match="does not unpack"):
        pack(tmp_path / "a.zip", MEMBERS)
