"""Studies on a real Slurm."""

import re
import shutil
import subprocess

import pytest
from helpers.slurm import slurm_cluster
from helpers.studies import (
    BIN,
    SMALL,
    call,
    forageflow,
    processes_in,
    shard_dates,
    tables,
    wait_for,
    write_study,
)

from forageflow.bundle import ROOT

pytestmark = pytest.mark.system

SNAKEMAKE = [BIN / "snakemake", "--profile", "slurm"]


@pytest.fixture(scope="module")
def slurm():
    with slurm_cluster() as inside:
        yield inside


def test_the_slurm_profile_gives_the_tables_of_a_local_run(slurm, example, tmp_path):
    root = tmp_path / "project"
    root.mkdir()
    for name in ("config", "profiles", "workflow"):
        shutil.copytree(ROOT / name, root / name)
    for name in ("Snakefile", "slurm"):
        shutil.copy(ROOT / name, root / name, follow_symlinks=False)
    output = call(*slurm, *SNAKEMAKE, cwd=root)
    assert output.count("has been submitted with SLURM jobid") > len(
        shard_dates(root / "results/example")
    )
    assert tables(root / "results/example") == tables(example)


def test_a_cancelled_job_is_retried_with_more_memory(slurm, tmp_path):
    study = tmp_path / "a study"
    forageflow("init", study)
    text = SMALL.replace("draws: 60", "draws: 8000\n  shard_size: 4000")
    write_study(study / "config", text).replace(study / "config/config.yaml")
    forageflow("run", "--out", "local", "--", "tradeoffs_responses", cwd=study)
    words = [*slurm, *SNAKEMAKE, "tradeoffs_responses"]

    def running_shards():
        queue = call(*slurm, "squeue", "--noheader", "--states=RUNNING", "--format=%i %k")
        return [line.split()[0] for line in queue.splitlines() if "tradeoffs_shard" in line]

    with (tmp_path / "run.log").open("w") as log:
        run = subprocess.Popen(words, cwd=study, stdout=log, stderr=log)
        call(*slurm, "scancel", wait_for(running_shards)[0])
        assert run.wait(900) == 0
    output = (tmp_path / "run.log").read_text()
    assert "CANCELLED" in output
    jobs = re.findall(r"rule tradeoffs_shard:\n(?: .*\n)*? +resources:.*\bmem_mb=(\d+)", output)
    first, retried = sorted(set(map(int, jobs)))
    assert retried == 2 * first
    done = shard_dates(study / "results")
    call(*words, cwd=study)
    assert shard_dates(study / "results") == done
    assert tables(study / "results") == tables(study / "local")
    assert not processes_in(study / "results")
