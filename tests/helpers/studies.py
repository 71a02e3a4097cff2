"""Running small studies through the real commands."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from forageflow.bundle import ROOT

BIN = Path(sys.executable).parent
FORAGEFLOW = [sys.executable, "-m", "forageflow"]

SMALL = """\
seed: 3
web:
  illustrative: true
  model: groups.csv
  diet: diet.csv
  pedigree: pedigree.csv
  draws: {source: fresh, count: 12}
tradeoffs:
  forage: [Sardine, Anchovy]
  guilds: {seabirds: [Pelican, Murre], fish: [Halibut]}
  values: values.csv
  draws: 60
  sensitivities: {}
  rank_inputs: false
"""


def write_study(folder, text=SMALL):
    """Put a config beside copies of the illustrative web's files."""
    shutil.copytree(ROOT / "config" / "example", folder, dirs_exist_ok=True)
    (folder / "study.yaml").write_text(text)
    return folder / "study.yaml"


def call(*command, status=0, env=None, **options):
    """Run a command, check its exit status, and return all that it printed."""
    done = subprocess.run(
        list(map(str, command)),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=1500,
        env={**os.environ, **(env or {})},
        **options,
    )
    assert done.returncode == status, done.stdout[-6000:]
    return done.stdout


@contextmanager
def started(words, log=subprocess.DEVNULL, **options):
    """Start a command, and afterwards end whatever is left of it."""
    options |= {"stdout": log, "stderr": log, "start_new_session": True}
    with subprocess.Popen(list(map(str, words)), **options) as run:
        try:
            yield run
        finally:
            with suppress(ProcessLookupError):
                os.killpg(run.pid, signal.SIGKILL)


def forageflow(*arguments, **options):
    return call(*FORAGEFLOW, *arguments, **options)


def planned(output):
    """Read the job counts of a dry run, by rule."""
    block = re.search(r"Job stats:\n.*\n-.*\n((?:\w+ +\d+\n)+)", output)
    assert block or "Nothing to be done" in output, output
    counts = dict(map(str.split, block[1].splitlines())) if block else {}
    return {rule: int(count) for rule, count in counts.items() if rule not in ("all", "total")}


def tables(out):
    """Return the bytes of every table, CSV and Parquet alike."""
    found = {path.name: path.read_bytes() for path in Path(out, "tables").glob("[!.]*")}
    assert found
    return found


def shard_dates(out):
    return {path: path.stat().st_mtime_ns for path in Path(out).glob("shards/*/*/*.parquet")}


def wait_for(condition, seconds=300):
    """Return the first true value of `condition`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.05)
    return value


def processes_in(folder):
    """List the live processes that work in a results folder, as jobs and their workers do."""
    return [
        process
        for process in psutil.process_iter(["cwd", "status"])
        if process.info["cwd"] == str(folder) and process.info["status"] != psutil.STATUS_ZOMBIE
    ]
