"""How every benchmark times its work and reports a ratio."""

import os
import sys
import time
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from threadpoolctl import threadpool_limits

from forageflow.errors import ForageflowWarning

# What a study would say of its webs has no bearing on speed.
warnings.simplefilter("ignore", ForageflowWarning)

EXAMPLE = Path(__file__).resolve().parents[1] / "config" / "example"


@dataclass(frozen=True)
class Ratio:
    """Our cost for one unit of work beside a baseline's, measured in the same run."""

    work: str
    seconds: float
    baseline: str
    baseline_seconds: float
    target: float | None = None


def use_test_helpers() -> None:
    """Let a benchmark import the independent implementations that the tests compare with."""
    sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))


def published(name: str) -> Path | None:
    """Return the folder of a published model, when `FORAGEFLOW_DATA` has it."""
    mirror = os.environ.get("FORAGEFLOW_DATA")
    return Path(mirror, name) if mirror and Path(mirror, name).is_dir() else None


def california_current() -> Path | None:
    """Return the folder of the published web, when `FORAGEFLOW_DATA` provides it."""
    return published("california_current")


def cpu_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """Return the least processor time that `work` takes, with one BLAS thread."""
    times = []
    with threadpool_limits(1):
        for _ in range(repeats):
            start = time.process_time()
            work()
            times.append(time.process_time() - start)
    return min(times)


def show(ratios: Iterable[Ratio]) -> None:
    """Print each ratio beside its baseline and its target."""
    for ratio in ratios:
        times = ratio.baseline_seconds / ratio.seconds
        verdict = ""
        if ratio.target is not None:
            verdict = f" (target {ratio.target:g}x: {'met' if times >= ratio.target else 'MISSED'})"
        print(
            f"{ratio.work}: {ratio.seconds * 1e3:.4g} ms\n"
            f"    {ratio.baseline}: {ratio.baseline_seconds * 1e3:.4g} ms -> {times:.2f}x{verdict}",
            flush=True,
        )


def show_time(work: str, seconds: float, aim: float) -> None:
    """Print a time that has no baseline, beside its aim."""
    verdict = "met" if seconds <= aim else "MISSED"
    print(f"{work}: {seconds:.3g} s (aim {aim:g} s: {verdict})", flush=True)
