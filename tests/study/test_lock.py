"""The lock on a results folder, with each run in a process of its own."""

import subprocess
import sys
from contextlib import ExitStack

import pytest

RUN = """
import errno, fcntl, socket, sys
from pathlib import Path

out, host, disk = Path(sys.argv[1]), *sys.argv[2:4]
socket.gethostname = lambda: host
real_flock = fcntl.flock

def flock(descriptor, how):
    if disk == "no locks":
        raise OSError(errno.ENOLCK, "No locks available")
    if disk == "locks by host":
        flock.file = (out / f"{host}.lock").open("w")
        descriptor = flock.file.fileno()
    real_flock(descriptor, how)

fcntl.flock = flock
from forageflow.errors import ForageflowError
from forageflow.study.lock import hold

try:
    hold(out)
except ForageflowError as error:
    sys.exit(print(error))
snakemakes = out / ".snakemake/locks/0.output.lock"
snakemakes.parent.mkdir(exist_ok=True)
if "--unlock" not in sys.argv:
    with snakemakes.open("x") as file:
        file.write(host)
print("running", flush=True)
sys.stdin.read()
snakemakes.unlink()
"""


@pytest.fixture
def start(tmp_path):
    """Start a run on a host, and return it with the first line that it prints."""
    with ExitStack() as runs:

        def start(host, disk="locks by host", *more):
            command = [sys.executable, "-c", RUN, tmp_path, host, disk, *more]
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
            run = runs.enter_context(subprocess.Popen(command, **pipes))
            return run, run.stdout.readline().strip()

        yield start


def kill(run):
    run.kill()
    run.wait()


def holder(out):
    return (out / ".snakemake/locks/0.output.lock").read_text()


@pytest.mark.parametrize("disk", ["shared locks", "locks by host", "no locks"])
def test_a_live_run_keeps_its_lock_from_every_host(start, tmp_path, disk):
    first, said = start("north", disk)
    assert said == "running"
    for host in ("south", "south", "north"):
        assert "in use by another run" in start(host, disk)[1]
        assert holder(tmp_path) == "north"
    first.communicate()
    assert start("south", disk)[1] == "running"


def test_a_killed_run_is_cleared_on_its_own_host_only(start):
    start("south")[0].communicate()
    kill(start("north")[0])
    refusal = start("south")[1]
    assert "on north" in refusal
    assert "--unlock" in refusal
    assert start("north")[1] == "running"


def test_unlocking_frees_a_folder_from_any_host(start):
    kill(start("north")[0])
    start("south", "locks by host", "--unlock")[0].communicate()
    kill(start("south")[0])
    assert start("south")[1] == "running"


def test_a_lock_that_no_host_has_signed_is_left(start, tmp_path):
    (tmp_path / ".snakemake/locks").mkdir(parents=True)
    (tmp_path / ".snakemake/locks/0.output.lock").write_text("an earlier release")
    for _ in range(2):
        assert "on an unknown host" in start("north")[1]
    assert holder(tmp_path) == "an earlier release"
