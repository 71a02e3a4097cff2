"""How a cluster job's start, and a dry run, depend on the number of jobs. In processor time."""

import os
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


def _used() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


class Study:
    """Half of its shards sample a web each, and each of the others solves one draw on its web."""

    def __init__(self, shards: int, folder: Path) -> None:
        self.config, out = folder / "study.yaml", folder / "results"
        self.config.write_text(STUDY.format(folder=folder, example=EXAMPLE, half=shards // 2))
        invocation = Invocation(plan_study(load_study([self.config]), out), out)
        invocation.outline.save(invocation.plan_folder)
        self.environment = dict(os.environ)  # which now says where the plan is
        self._job("base_web")
        self._job("fresh_webs", "start=7,stop=8")

    def _seconds(self, *command: str) -> float:
        before = _used()
        done = subprocess.run(
            command, cwd=self.config.parent, env=self.environment, capture_output=True, text=True
        )
        if done.returncode:
            sys.exit(done.stderr)
        return _used() - before

    def _job(self, rule: str, wildcards: str = "") -> float:
        target = ["--target-jobs", f"{rule}:{wildcards}", "--allowed-rules", rule]
        return self._seconds(*SNAKEMAKE, *ON_A_NODE, *target)

    def shard(self) -> float:
        """Time one job of one case, from its command to its file."""
        seconds = self._job("tradeoffs_shard", "batch=base,start=7,stop=8")
        (self.config.parent / "results/shards/tradeoffs/base/7-8.parquet").unlink()
        return seconds

    def dry_run(self) -> float:
        """Time `forageflow run --dry-run`."""
        return self._seconds(sys.executable, "-m", "forageflow", "run", "study.yaml", "--dry-run")


def measure() -> Iterator[Ratio]:
    """Compare a large study with a small one. A ratio of 1 means that size costs nothing."""
    baseline = f"{SMALL} shards"
    with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
        small, large = Study(SMALL, Path(one)), Study(LARGE, Path(other))
        # They take turns, so that a change in the machine's load falls on both.
        among_few, among_many = zip(
            *((small.shard(), large.shard()) for _ in range(5)), strict=True
        )
        work = f"A job of one case, among {LARGE:,} shards"
        yield Ratio(work, min(among_many), baseline, min(among_few), target=0.9)
        yield Ratio(f"A dry run of {LARGE:,} shards", large.dry_run(), baseline, small.dry_run())


if __name__ == "__main__":
    show(measure())
