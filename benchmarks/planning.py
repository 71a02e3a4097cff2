"""How a cluster job's start, and a dry run, depend on the number of jobs. In processor time."""

import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from harness import EXAMPLE, Ratio, show

from forageflow.bundle import SNAKEFILE
from forageflow.pipeline.invocation import Invocation, plan_study
from forageflow.study.config_file import load_study

SMALL, LARGE = 100, 10_000
STUDY = """\
out: {folder}/results
web:
  model: {example}/groups.csv
  diet: {example}/diet.csv
  pedigree: {example}/pedigree.csv
  draws: {{count: {half}, shard_size: 1}}
tradeoffs: {{forage: [Sardine], draws: {half}, shard_size: 1, sensitivities: {{}}}}
"""
SNAKEMAKE = [sys.executable, "-m", "snakemake", "--snakefile", str(SNAKEFILE), "--cores", "1"]
# What Snakemake's remote executors add, to make it run one job on a node.
ON_A_NODE = ["--mode", "remote", "--force", "--nolock", "--ignore-incomplete", "--no-hooks"]


def _seconds(command: list[str], folder: Path) -> float:
    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = used()
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return used() - before


def _measure(jobs: int, folder: Path) -> tuple[float, float]:
    """Time one job of one case, from its command to its file, and then a dry run of all.

    Half of the jobs sample a web each, and each of the others solves one draw on its web.
    """
    config = folder / "study.yaml"
    config.write_text(STUDY.format(folder=folder, example=EXAMPLE, half=jobs // 2))
    out = folder / "results"
    invocation = Invocation(plan_study(load_study([config]), out), out)
    invocation.outline.save(invocation.plan_folder)

    def job(rule: str, wildcards: str = "") -> float:
        target = ["--target-jobs", f"{rule}:{wildcards}", "--allowed-rules", rule]
        return _seconds([*SNAKEMAKE, *ON_A_NODE, *target], folder)

    job("base_web")
    job("fresh_webs", "start=7,stop=8")
    shard = min(job("tradeoffs_shard", "batch=base,start=7,stop=8") for _ in range(3))
    assert (out / "shards/tradeoffs/base/7-8.parquet").exists()
    dry_run = [sys.executable, "-m", "forageflow", "run", str(config), "--dry-run"]
    return shard, _seconds(dry_run, folder)


def measure() -> Iterator[Ratio]:
    """Compare a large study with a small one. A ratio of 1 means that size costs nothing."""
    with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
        small, large = _measure(SMALL, Path(one)), _measure(LARGE, Path(other))
    baseline = f"{SMALL} shards"
    yield Ratio(f"A job of one case, among {LARGE:,} shards", large[0], baseline, small[0], 0.9)
    yield Ratio(f"A dry run of {LARGE:,} shards", large[1], baseline, small[1])


if __name__ == "__main__":
    show(measure())
