"""What is made of Slurm's answers. `tests/system/test_slurm.py` has a real Slurm give them."""

import asyncio
import os
from types import SimpleNamespace

import pytest

from forageflow.errors import ForageflowError
from forageflow.pipeline import slurm

NO_ACCOUNTS = {"AccountingStorageType": "accounting_storage/none"}


class Plugin:
    """An executor whose own query fails, so that it neither reports nor keeps any job."""

    run_uuid = "run"
    next_seconds_between_status_checks = 180

    def __init__(self):
        self.reports = []

    async def check_active_jobs(self, _):
        for job in ():
            yield job

    def report_job_success(self, _):
        self.reports.append("success")

    def report_job_error(self, _, msg):
        self.reports.append(msg)


@pytest.fixture
def poll(tmp_path, monkeypatch):
    """Watch job 7, whose output is left from an earlier run, through some answers of squeue."""
    (tmp_path / "output").touch()
    os.utime(tmp_path / "output", (0, 0))
    files = {"output": [tmp_path / "output"], "log": [tmp_path / "log"], "benchmark": None}
    job = SimpleNamespace(resources={}, **files)
    plugin = Plugin()
    slurm.Watch(plugin, [job], 100)

    async def through(*states):
        active = [SimpleNamespace(external_jobid="7", job=job)]
        for state in states:

            def answer(*_, state=state):
                if state == "down":
                    raise ForageflowError("no controller")
                return f"7|{state}\n" if state else ""

            monkeypatch.setattr(slurm, "_ask", answer)
            active = [each async for each in plugin.check_active_jobs(active)]
        assert len(active) + len(plugin.reports) == 1
        assert plugin.next_seconds_between_status_checks == 100
        return "".join(plugin.reports)

    return lambda *states: asyncio.run(through(*states))


def test_a_job_outlives_a_requeue_a_suspension_and_a_failed_query(poll):
    assert not poll(
        "RUNNING", "PREEMPTED", "PENDING", "down", "down", None, "SUSPENDED", "SUSPENDED"
    )


def test_the_cause_is_kept_when_slurm_forgets_it(poll, tmp_path):
    assert "was preempted" in poll("PREEMPTED", None)
    assert (tmp_path / "log").read_text().startswith("error: Slurm job 7 was preempted")


def test_an_earlier_runs_file_does_not_pass_for_a_vanished_jobs(poll):
    assert "vanished" in poll(None, None)


def test_a_vanished_job_that_wrote_its_file_has_succeeded(poll, tmp_path):
    (tmp_path / "output").touch()
    assert poll(None, None) == "success"


def test_a_failed_job_is_not_saved_by_its_file(poll, tmp_path):
    (tmp_path / "output").touch()
    assert "NODE_FAIL" in poll("NODE_FAIL", "NODE_FAIL")


def test_a_slurm_that_stays_silent_stops_the_run(poll, monkeypatch):
    monkeypatch.setattr(slurm, "SILENCE_SECONDS", -1)
    with pytest.raises(ForageflowError, match="no controller"):
        poll("down")


def test_a_site_is_checked_against_the_profile():
    with pytest.raises(ForageflowError, match="slurm-status-command: squeue"):
        slurm.check_site(NO_ACCOUNTS, "sacct", 10, 2)
    site = {**NO_ACCOUNTS, "MinJobAge": "20 sec", "PreemptMode": "CANCEL"}
    forgets, cancels = slurm.check_site(site, "squeue", 10, 0)
    assert "MinJobAge" in forgets
    assert "retries" in cancels
    assert not slurm.check_site({**site, "MinJobAge": "0 sec"}, "squeue", 10, 2)
    assert not slurm.check_site({}, "sacct", 10, 0)
