"""Studies on a real Slurm."""

import re
import shutil
import signal

import pytest
from helpers.slurm import slurm_cluster
from helpers.studies import (
    BIN,
    FORAGEFLOW,
    call,
    forageflow,
    processes_in,
    shard_dates,
    started,
    tables,
    wait_for,
)

from forageflow.bundle import ROOT
from forageflow.cli.main import main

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
    output = call(*slurm, *SNAKEMAKE, "--config", "only=[fit, critical_value, agreement]", cwd=root)
    assert output.count("has been submitted with SLURM jobid") > len(
        shard_dates(root / "results/example")
    )
    whole_study = ("reproduction", "case_counts", "failures")
    found, local = tables(root / "results/example"), tables(example)
    assert {"fit_scores.csv", "agreement.parquet"} <= found.keys()
    assert [n for n in found if found[n] != local[n] and not n.startswith(whole_study)] == []


@pytest.fixture
def study(tmp_path):
    """A study of two small shards, whose own profile polls every second."""
    folder = tmp_path / "a study"
    assert main(["init", str(folder)]) == 0
    (folder / "config/config.yaml").write_text("social_value: {draws: 4, shard_size: 2}\n")
    profile = folder / "profiles/slurm/config.yaml"
    profile.write_text(profile.read_text().replace("status-checks: 10", "status-checks: 1"))
    return folder


def queued(slurm, states):
    """List the ids of the shards that Slurm has in these states."""
    queue = call(*slurm, "squeue", "--noheader", f"--states={states}", "--format=%i %k")
    return sorted(line.split()[0] for line in queue.splitlines() if "_shard" in line)


def test_preempted_and_cancelled_jobs_are_retried_with_more_memory(slurm, study, tmp_path):
    forageflow("run", "--out", "local", "--", "social_value_tables", cwd=study)
    words = [*slurm, *SNAKEMAKE, "social_value_tables"]
    with (tmp_path / "run.log").open("w") as log, started(words, log, cwd=study) as run:
        wait_for(lambda: queued(slurm, "RUNNING"))
        urgent = ["--partition=urgent", "--exclusive", "--output=/dev/null", "--wrap=true"]
        call(*slurm, "sbatch", "--wait", *urgent)
        call(*slurm, "scancel", wait_for(lambda: queued(slurm, "RUNNING"))[0])
        assert run.wait(900) == 0
    output = (tmp_path / "run.log").read_text()
    assert "was preempted" in output
    assert "CANCELLED" in output
    jobs = re.findall(r"rule social_value_shard:\n(?: .*\n)*? +resources:.*\bmem_mb=(\d+)", output)
    first, retried, *_ = sorted(set(map(int, jobs)))
    assert retried == 2 * first
    done = shard_dates(study / "results")
    call(*words, cwd=study)
    assert shard_dates(study / "results") == done
    assert tables(study / "results") == tables(study / "local")
    assert not processes_in(study / "results")


def test_jobs_that_vanish_between_polls_are_judged_by_their_files(study, tmp_path):
    """The command is typed outside the study, whose own profile must still be the one used."""
    words = [*FORAGEFLOW, "run", study, "--out", "out", "--", "shard", "--retries", 0]
    with (
        slurm_cluster(min_job_age=2) as slurm,
        (tmp_path / "run.log").open("w") as log,
        started([*slurm, *words, "--profile", "slurm"], log, cwd=tmp_path) as run,
    ):
        wait_for(lambda: len(queued(slurm, "RUNNING")) == 2)
        run.send_signal(signal.SIGSTOP)
        lost = queued(slurm, "RUNNING")[0]
        call(*slurm, "scancel", lost)
        wait_for(lambda: not queued(slurm, "all"))
        run.send_signal(signal.SIGCONT)
        assert run.wait(300) == 2
    output = (tmp_path / "run.log").read_text()
    assert f"Using profiles {study / 'slurm'}" in (tmp_path / "out/logs/snakemake.log").read_text()
    assert "warning: Slurm forgets a job 2 s after it ends" in output
    assert re.findall(r"^error: Slurm job (\d+) vanished", output, re.MULTILINE) == [lost]
    assert len(shard_dates(tmp_path / "out")) == 1
    assert "Traceback" not in output
