"""Peak memory of the `control` summary over food webs, as its cases grow tenfold.

The shards are synthetic, with random numbers in the solver's layout. Each size is summarised in a
process of its own, which also writes every table and its CSV twin.
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pyarrow as pa

from forageflow.analyses.control.columns import DEFAULTS, NUMBERS, SERIES
from forageflow.analyses.control.draw_tables import draw_tables
from forageflow.analyses.control.rows import policies
from forageflow.analyses.inputs import Inputs
from forageflow.ensemble.shards import Shards
from forageflow.ensemble.store import Provenance, vector_column, write_table
from forageflow.ensemble.tables import write_result
from forageflow.models.control.axes import REGIMES
from forageflow.support.notices import collected_warnings

SIZES, SHARD, TARGET = (30_000, 300_000), 300, 1.5
LAYOUT = {
    "name": "draws",
    "sensitivity": "base",
    "patterns": ["synchronous"],
    "regimes": list(REGIMES),
    "floors": [0.0, 0.2],
    # Paths are short, to spare the disk. Their length sets the memory of one part, and no more.
    "horizon": 1,
    "window": 1,
    "samples_per_year": 2,
}
STAMP = Provenance("benchmark", 0, "")


def write_shards(folder: Path, cases: int) -> None:
    """Write random rows in the layout that the solver gives."""
    regimes, floors = zip(*policies(LAYOUT), strict=True)
    rows, random = SHARD * len(floors), np.random.default_rng(1)
    shared = {"regime": regimes * SHARD, "psi": floors * SHARD, "status": ["ok"] * rows}
    shared |= {name: [value] * rows for name, value in DEFAULTS.items()}
    shared |= {"path": vector_column(np.ones((rows, 3 * len(SERIES))))}
    for start in range(0, cases, SHARD):
        own = {name: random.integers(1, 1000, rows) / 8 for name in NUMBERS}
        own["case"] = np.arange(start, start + SHARD).repeat(len(floors))
        write_table(folder / f"{start:09}.parquet", pa.table(shared | own), STAMP)


def summarise(folder: Path, cases: int) -> None:
    """Summarise the first so many cases, and print the peak memory in MiB."""
    shards = Shards(sorted(folder.glob("*.parquet"))[: cases // SHARD])
    with collected_warnings(set()):  # Random optima break the checks.
        settings = {"batches": [{**LAYOUT, "size": cases}]}
        for name, table in draw_tables(settings, Inputs(0, batches={"draws": shards})).items():
            write_result(folder / "tables" / f"{name}.parquet", table, STAMP)
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)


def main() -> None:
    """Print each peak, and their ratio beside its target."""
    peaks = []
    with tempfile.TemporaryDirectory() as folder:
        write_shards(Path(folder), SIZES[-1])
        for cases in SIZES:
            start = time.perf_counter()
            command = [sys.executable, __file__, folder, str(cases)]
            peaks.append(float(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout))
            seconds = time.perf_counter() - start
            print(f"{cases:,} cases: peak {peaks[-1]:.0f} MiB, {seconds:.0f} s", flush=True)
    growth = peaks[1] / peaks[0]
    print(f"    -> {growth:.2f}x (target {TARGET:g}x: {'met' if growth < TARGET else 'MISSED'})")


if __name__ == "__main__":
    summarise(Path(sys.argv[1]), int(sys.argv[2])) if sys.argv[1:] else main()
