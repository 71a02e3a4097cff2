"""The kernel cache, as separate processes see it."""

import json
import os
import subprocess
import sys

import pytest

OUTER = """
from forageflow.support.compiled import kernel
from toy.inner import shifted

@kernel()
def outer(x):
    return 2 * shifted(x)
"""
INNER = """
from forageflow.support.compiled import kernel
from toy.constants import SHIFT

@kernel()
def shifted(x):
    return x + SHIFT
"""
CALL = """
import json, sys
from toy.outer import outer
print("ready", flush=True)
sys.stdin.read()
values = [outer(x) for x in json.loads(sys.argv[1])]
print(json.dumps([values, sum(outer.stats.cache_hits.values())]))
"""


@pytest.fixture
def toy(tmp_path):
    package = tmp_path / "toy"
    package.mkdir()
    files = {"__init__": "", "outer": OUTER, "inner": INNER, "constants": "SHIFT = 1"}
    for name, text in files.items():
        (package / f"{name}.py").write_text(text)
    return package


def start(toy, *arguments):
    """Start a job, and return once it has imported the kernels but called none."""
    environment = {**os.environ, "XDG_CACHE_HOME": str(toy.parent / "home")}
    environment.pop("NUMBA_CACHE_DIR", None)
    job = subprocess.Popen(
        [sys.executable, "-B", "-c", CALL, json.dumps(arguments)],
        cwd=toy.parent,
        env=environment,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )
    assert job.stdout.readline() == "ready\n"
    return job


def finish(job):
    """Return the job's results, and how many of its signatures came from the cache."""
    job.stdin.close()
    with job:
        return tuple(json.loads(job.stdout.read()))


def run(toy, *arguments):
    return finish(start(toy, *arguments))


def test_concurrent_jobs_keep_every_signature(toy):
    jobs = [start(toy, x) for x in (1, 0.25, 0.25)]
    for job in jobs:
        job.stdin.close()
    assert [finish(job)[0] for job in jobs] == [[4], [2.5], [2.5]]
    assert run(toy, 1, 0.25) == ([4, 2.5], 2)


def test_an_edit_two_imports_away_is_seen_even_if_made_while_a_job_runs(toy):
    job = start(toy, 1)
    (toy / "constants.py").write_text("SHIFT = 5")
    assert finish(job) == ([4], 0)
    assert run(toy, 1) == ([12], 0)
    assert len(list(toy.glob("__pycache__/toy.outer.*"))) == 1


def test_a_damaged_file_is_replaced(toy):
    run(toy, 1)
    for path in toy.glob("__pycache__/*.kernel"):
        path.write_bytes(path.read_bytes()[:-100])
    assert run(toy, 1) == ([4], 0)
    assert run(toy, 1) == ([4], 1)


def test_an_install_that_cannot_be_written_uses_the_home_folder_or_no_cache(toy):
    # A file in a folder's place stops every account from writing, the administrator's too.
    (toy / "__pycache__").touch()
    (toy.parent / "home").touch()
    assert run(toy, 1) == ([4], 0)
    (toy.parent / "home").unlink()
    run(toy, 1)
    assert run(toy, 1) == ([4], 1)
