import gzip
import hashlib
import http.server
import io
import socket
import tarfile
import threading
import zlib
from functools import partial
from types import SimpleNamespace

import pytest
from helpers.studies import forageflow

from forageflow.errors import ForageflowError
from forageflow.study.published.retrieve import (
    SERVER_VARIABLE,
    TRIES,
    check_access,
    check_files,
    retrieve,
)
from forageflow.study.published.sources import OPTIONAL_FILES, Source, checksums

SOURCE = Source("someone/web", "c0ffee", "Data", "Someone")
FILES = {"groups.csv": b"a,b\n", "webs/1.csv": b"1,2\n"}
SUMS = {name: hashlib.sha256(content).hexdigest() for name, content in FILES.items()}


def tarball(files):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
        for name, content in {**files, "../notes.txt": b"unwanted"}.items():
            entry = tarfile.TarInfo(f"web-c0ffee/Data/{name}")
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return buffer.getvalue()


class Flaky(http.server.SimpleHTTPRequestHandler):
    """Fails in each way that its server lists, and then serves files."""

    def do_GET(self):
        self.server.requests += 1
        fault = self.server.faults.pop(0) if self.server.faults else None
        if fault is None:
            super().do_GET()
        elif isinstance(fault, int):
            self.send_error(fault)
        elif isinstance(fault, bytes):
            self.send_response(200)
            self.end_headers()
            self.wfile.write(fault)
        elif fault == "silence":
            self.rfile.read()  # until the client gives up


@pytest.fixture
def waits(monkeypatch):
    """The pauses between tries, which take no time."""
    asked = []
    monkeypatch.setattr("tenacity.nap.time", SimpleNamespace(sleep=asked.append))
    return asked


@pytest.fixture
def server(tmp_path, monkeypatch, waits):
    handler = partial(Flaky, directory=tmp_path / "site")
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        server.faults, server.requests = [], 0
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv(SERVER_VARIABLE, f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield server
        server.shutdown()


@pytest.fixture
def served(tmp_path, server):
    """The file that a loopback server gives for the source's address."""
    path = tmp_path / "site/someone/web/tar.gz/c0ffee"
    path.parent.mkdir(parents=True)
    return path


def broken_between_files():
    """The start of a download, which holds the first file and nothing of the next."""
    packer = zlib.compressobj(wbits=31)
    return packer.compress(gzip.decompress(tarball(FILES))[:1024]) + packer.flush(zlib.Z_SYNC_FLUSH)


@pytest.mark.parametrize(
    "faults",
    [[503, 429], ["hang up", "silence"], [tarball(FILES)[:60], broken_between_files()]],
    ids=["busy", "no answer", "cut short"],
)
def test_a_server_that_fails_twice_is_tried_again(
    served, server, waits, tmp_path, monkeypatch, faults
):
    monkeypatch.setattr("forageflow.study.published.retrieve.TIMEOUT_SECONDS", 2)
    served.write_bytes(tarball(FILES))
    server.faults = list(faults)
    retrieve([SOURCE], SUMS, tmp_path / "set", None)
    assert {name: (tmp_path / "set" / name).read_bytes() for name in FILES} == FILES
    assert (server.requests, waits) == (3, [1, 2])


def test_the_check_before_a_run_tries_again_too(served, server):
    served.write_bytes(tarball(FILES))
    server.faults = [502, "hang up"]
    check_access([SOURCE], SUMS, None)
    assert server.requests == 3


@pytest.mark.parametrize(("status", "requests"), [(500, TRIES), (404, 1)])
def test_tries_end_and_a_final_answer_gets_only_one(server, tmp_path, status, requests):
    server.faults = [status] * 20
    with pytest.raises(ForageflowError, match=f"Could not download .*{status}"):
        retrieve([SOURCE], SUMS, tmp_path / "set", None)
    assert server.requests == requests


def test_a_download_brings_the_listed_files_and_no_others(served, tmp_path):
    served.write_bytes(tarball(FILES))
    folder = tmp_path / "data/set"
    retrieve([SOURCE], SUMS, folder, None)
    files = [path for path in folder.parent.rglob("*") if path.is_file()]
    assert {str(path.relative_to(folder)): path.read_bytes() for path in files} == FILES


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (tarball({**FILES, "groups.csv": b"other"}), "groups.csv .* does not match its SHA-256"),
        (tarball({"groups.csv": FILES["groups.csv"]}), "webs/1.csv is missing"),
        (tarball(FILES)[:60], "Could not download"),
        (None, "404"),
    ],
    ids=["changed", "missing", "cut short", "not found"],
)
def test_a_bad_download_leaves_nothing(served, tmp_path, content, words):
    if content:
        served.write_bytes(content)
    with pytest.raises(ForageflowError, match=words):
        retrieve([SOURCE], SUMS, tmp_path / "data/set", None)
    assert not any((tmp_path / "data").iterdir())


def test_a_mirror_is_checked_too(tmp_path):
    mirror = tmp_path / "mirror"
    (mirror / "webs").mkdir(parents=True)
    for name, content in FILES.items():
        (mirror / name).write_bytes(content)
    retrieve([SOURCE], SUMS, tmp_path / "set", mirror)
    assert (tmp_path / "set/webs/1.csv").read_bytes() == FILES["webs/1.csv"]
    (mirror / "groups.csv").write_bytes(b"edited")
    with pytest.raises(ForageflowError, match=r"FORAGEFLOW_DATA.*groups\.csv has changed"):
        retrieve([SOURCE], SUMS, tmp_path / "set", mirror)


def test_a_file_pinned_at_another_commit_is_taken_from_there_alone(served, tmp_path):
    other = Source("someone/web", "beef", "Data", "Someone", only=("groups.csv",))
    served.write_bytes(tarball({**FILES, "groups.csv": b"another version"}))
    served.with_name("beef").write_bytes(tarball({**FILES, "webs/1.csv": b"another version"}))
    retrieve([SOURCE, other], SUMS, tmp_path / "set", None)
    assert {name: (tmp_path / "set" / name).read_bytes() for name in FILES} == FILES


def test_an_old_mirror_may_lack_an_optional_file_and_a_download_may_not(served, tmp_path):
    served.write_bytes(tarball(FILES))
    retrieve([SOURCE], SUMS, tmp_path / "mirror", None)
    sums = {**SUMS, OPTIONAL_FILES[0]: SUMS["groups.csv"]}
    retrieve([SOURCE], sums, tmp_path / "set", tmp_path / "mirror")
    with pytest.raises(ForageflowError, match=f"{OPTIONAL_FILES[0]} is missing"):
        retrieve([SOURCE], sums, tmp_path / "set", None)
    (tmp_path / "mirror" / OPTIONAL_FILES[0]).write_bytes(b"edited")
    with pytest.raises(ForageflowError, match=f"{OPTIONAL_FILES[0]} has changed"):
        retrieve([SOURCE], sums, tmp_path / "set", tmp_path / "mirror")


def test_the_pinned_checksums_are_those_of_the_published_files(data):
    assert len(checksums("california_current")) == 1008
    check_files(data / "california_current", checksums("california_current"))


@pytest.mark.system
def test_with_neither_network_nor_mirror_the_run_says_what_to_do(tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        env = {
            "FORAGEFLOW_DATA": "",
            SERVER_VARIABLE: f"http://127.0.0.1:{closed.getsockname()[1]}",
            "no_proxy": "127.0.0.1",
        }
        output = forageflow("run", "california_current", "--out", tmp_path, status=2, env=env)
    assert "set FORAGEFLOW_DATA" in output
    assert "Traceback" not in output
    assert not list(tmp_path.glob("shards/*/*/*.parquet"))


@pytest.mark.system
def test_a_mirror_that_the_run_would_replace_is_refused(tmp_path):
    kept = tmp_path / "data/california_current/only copy.csv"
    kept.parent.mkdir(parents=True)
    kept.touch()
    words = ["run", "california_current", "--out", tmp_path, "--", "--forceall"]
    output = forageflow(*words, status=2, env={"FORAGEFLOW_DATA": str(tmp_path / "data")})
    assert "Point it at a copy" in output
    assert kept.exists()
