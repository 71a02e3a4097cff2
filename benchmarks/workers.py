"""What a second worker gains on a long trade-off run, by the wall clock. It needs 2 idle cores."""

import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from harness import Ratio, california_current, show
from tradeoffs import FORAGE, example_or_published

from forageflow.analyses.inputs import Inputs
from forageflow.analyses.tradeoffs import solve
from forageflow.analyses.tradeoffs.settings import TradeoffsSettings
from forageflow.ensemble.cluster import connect
from forageflow.ensemble.execution import Work, run_cases

STUDY = "california_current" if california_current() else "example"
SHARD = 25_000 if california_current() else 100_000
SHARDS = 4
TASK = 500


def _run(out: str, *options: str) -> None:
    sizes = [f"tradeoffs.draws={SHARD * SHARDS}", "tradeoffs.sensitivities={}", "only=[tradeoffs]"]
    command = [sys.executable, "-m", "forageflow", "run", STUDY, "--out", out]
    command += [word for size in sizes for word in ("--set", size)]
    subprocess.run([*command, *options], check=True, capture_output=True)


def _seconds(out: str, cores: int, workers: int) -> float:
    """Time the shards alone, from the command to their files."""
    shutil.rmtree(Path(out, "shards", "tradeoffs"), ignore_errors=True)
    start = time.perf_counter()
    _run(
        out,
        *("--cores", str(cores)),
        *("--set", f"execution.workers={workers}"),
        *("--set", f"tradeoffs.shard_size={SHARD}"),
        *("--set", "tradeoffs.rank_inputs=false"),
        *("--", "--until", "tradeoffs_shard"),
    )
    return time.perf_counter() - start


def _cluster_seconds(workers: int, draws: int) -> float:
    """Time Dask tasks alone: on workers that have started, and with nothing stored."""
    webs = example_or_published()
    given = TradeoffsSettings(forage=FORAGE).model_dump()
    work = Work(solve.__name__, solve.prepare(given, Inputs(0, webs.base)), TASK)
    taken = webs.take(np.arange(TASK) % len(webs))
    with connect(workers) as client:
        run_cases(client, work, range(8 * TASK), lambda _: taken)
        start = time.perf_counter()
        run_cases(client, work, range(draws), lambda _: taken)
        return time.perf_counter() - start


def measure() -> Iterator[Ratio]:
    """Compare one worker with two: on a running cluster, as two jobs, and inside each job."""
    draws = 2 * SHARD
    two, one = (_cluster_seconds(workers, draws) for workers in (2, 1))
    yield Ratio(f"{draws:,} trade-off draws, 2 running Dask workers", two, "1 worker", one, 1.7)
    work = f"{SHARD * SHARDS:,} trade-off draws"
    with tempfile.TemporaryDirectory() as out:
        webs = "published_webs" if california_current() else "fresh_webs"
        _run(out, "--", "--until", "base_web", webs)
        one = _seconds(out, 1, 1)
        yield Ratio(f"{work}, 2 jobs of 1 worker", _seconds(out, 2, 1), "1 worker", one, target=1.7)
        yield Ratio(f"{work}, 1 job of 2 workers", _seconds(out, 2, 2), "1 worker", one)
    yield Ratio(
        "A long job of reference points, 2 workers", _long_shard(2), "1 worker", _long_shard(1)
    )


def _long_shard(workers: int) -> float:
    """Time one job of reference points, which is long and has little to store."""
    stocks = "reference_points={forage: [Sardine], draws: 500, shard_size: 500}"
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "forageflow", "run", STUDY, "--out", out, "--cores", "2"]
        command += ["--only", "reference_points", "--set", stocks]
        command += ["--set", f"execution.workers={workers}", "--", "shard"]
        subprocess.run(command, check=True, capture_output=True)
        (timed,) = Path(out).glob("benchmarks/reference_points/*/*.tsv")
        return float(timed.read_text().splitlines()[1].split()[0])


if __name__ == "__main__":
    show(measure())
