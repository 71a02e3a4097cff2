"""Settling the Slurm jobs that Snakemake's executor plugin would wait for without end.

The plugin takes a preempted job to be running, and likewise one that Slurm has forgotten. When a
query fails it loses track of every job. It has no setting for any of these, so each of its polls is
followed by one of ours. A job that we fail is retried by Snakemake like any other.
"""

import os
import re
import subprocess
import sys
import time
from collections.abc import AsyncIterator, Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from forageflow.errors import ForageflowError
from forageflow.pipeline.runner import ERROR_PREFIX

SILENCE_SECONDS = 1800
"""How long `squeue` may keep failing, as while the controller restarts, before the run stops."""

_FORGOTTEN = "FORGOTTEN"
_FAILURES = "BOOT_FAIL CANCELLED DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY TIMEOUT".split()  # noqa: SIM905
_ENDS = {
    **{state: f"ended as {state}" for state in _FAILURES},
    "PREEMPTED": "was preempted, and Slurm did not requeue it",
    "COMPLETED": "completed without its files",
    _FORGOTTEN: "vanished from the queue without its files",
}


def _ask(*command: str) -> str:
    # A user's defaults for squeue, such as SQUEUE_PARTITION, could hide jobs that are running.
    environment = {key: text for key, text in os.environ.items() if not key.startswith("SQUEUE_")}
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=60, env=environment)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise ForageflowError(f"Slurm's `{command[0]}` cannot be run here: {error}") from None
    if done.returncode:
        raise ForageflowError(f"Slurm's `{command[0]}` fails: {done.stderr.strip()}")
    return done.stdout


def _queue(run: str, cluster: str | None = None) -> dict[str, str]:
    """Return the state of each of a run's jobs that Slurm still knows, by its id."""
    options = ["--all", "--array", "--states=all", "--noheader", "--format=%i|%T", f"--name={run}"]
    listed = _ask("squeue", *options, *([f"--clusters={cluster}"] if cluster else []))
    return dict(re.findall(r"^(\S+)\|(\w+)", listed, re.MULTILINE))


def _cluster(job: Any) -> str | None:
    return next(
        filter(None, map(job.resources.get, ("cluster", "clusters", "slurm_cluster"))), None
    )


def _files(job: Any) -> list[str]:
    return [str(path) for path in (*job.output, job.benchmark) if path]


def _stamp(path: str) -> int | None:
    try:
        return Path(path).stat().st_mtime_ns
    except FileNotFoundError:
        return None


def site_settings() -> dict[str, str]:
    """Return Slurm's configuration, or nothing at a site that hides it."""
    try:
        return dict(
            re.findall(r"^(\w+) *= (.*)$", _ask("scontrol", "show", "config"), re.MULTILINE)
        )
    except ForageflowError:
        return {}


def _memory_seconds(site: Mapping[str, str]) -> float:
    """Return how long Slurm lists a job that has ended. A `MinJobAge` of 0 means for ever."""
    age = re.match(r"\d+", site.get("MinJobAge", ""))
    return (age and int(age[0])) or float("inf")


def check_site(site: Mapping[str, str], command: str, wait: int, retries: int) -> list[str]:
    """Refuse a status `command` that cannot work at this site, and return warnings about the rest.

    `wait` is the shortest time between polls, in seconds.
    """
    accounts = site.get("AccountingStorageType") not in ("accounting_storage/none", "(null)")
    if command == "sacct" and not accounts:
        raise ForageflowError(
            "This Slurm keeps no accounts, so `sacct` cannot tell when a job ends. "
            "Set `slurm-status-command: squeue` in the profile."
        )
    notes = []
    if not accounts and (age := _memory_seconds(site)) < 3 * wait:
        notes.append(
            f"Slurm forgets a job {age} s after it ends (MinJobAge), and is asked every {wait} s. "
            "A job whose end is missed is judged by its files, and why it failed may be unknown."
        )
    if "CANCEL" in site.get("PreemptMode", "") and not retries:
        notes.append(
            "Slurm cancels preempted jobs here (PreemptMode), and the profile allows no retries. "
            "Set `retries` in it, or one preemption will stop the run."
        )
    return notes


class Watch:
    """Takes over an executor's `check_active_jobs`, and gives the plugin the first say."""

    def __init__(self, executor: Any, jobs: Iterable[Any], longest_wait: float) -> None:
        self._executor, self._longest_wait = executor, longest_wait
        self._plugin_check = executor.check_active_jobs
        # Files of an earlier run stay until their job starts, and say nothing about this one.
        self._stamps = {
            str(path): _stamp(path) for job in jobs for path in (*_files(job), *job.log)
        }
        self._reported: set[str] = set()
        self._ended: dict[str, str] = {}
        self._answered = time.monotonic()
        executor.check_active_jobs = self._check
        executor.report_job_success = self._noting(executor.report_job_success)
        executor.report_job_error = self._noting(executor.report_job_error)

    def _noting(self, report: Callable[..., None]) -> Callable[..., None]:
        def noted(submitted: Any, *arguments: Any, **options: Any) -> None:
            self._reported.add(submitted.external_jobid)
            report(submitted, *arguments, **options)

        return noted

    async def _check(self, active: Sequence[Any]) -> AsyncIterator[Any]:
        self._reported.clear()
        async for _ in self._plugin_check(active):
            pass
        self._settle([each for each in active if each.external_jobid not in self._reported])
        for each in active:
            if each.external_jobid not in self._reported:
                yield each
        executor = (
            self._executor
        )  # Its polls slow to 180 s, by when Slurm may have forgotten a job.
        wait = min(executor.next_seconds_between_status_checks, self._longest_wait)
        executor.next_seconds_between_status_checks = wait

    def _settle(self, jobs: Sequence[Any]) -> None:
        """Report the jobs that two polls in a row find ended. One alone may catch a requeue."""
        try:
            clusters = {_cluster(each.job) for each in jobs}
            queues = {name: _queue(self._executor.run_uuid, name) for name in clusters}
        except ForageflowError as error:
            if time.monotonic() - self._answered > SILENCE_SECONDS:
                minutes = SILENCE_SECONDS // 60
                raise ForageflowError(f"No word of the jobs for {minutes} min. {error}") from None
            return
        self._answered = time.monotonic()
        before, self._ended = self._ended, {}
        for each in jobs:
            number = each.external_jobid
            state = queues[_cluster(each.job)].get(number, _FORGOTTEN)
            if state in _ENDS and number in before:
                self._report(each, before[number] if state == _FORGOTTEN else state)
            elif state in _ENDS:
                self._ended[number] = state

    def _is_new(self, path: str) -> bool:
        return _stamp(path) not in (None, self._stamps.get(path))

    def _report(self, submitted: Any, state: str) -> None:
        job = submitted.job
        if state in ("COMPLETED", _FORGOTTEN) and all(map(self._is_new, _files(job))):
            self._executor.report_job_success(submitted)
            return
        cause = f"Slurm job {submitted.external_jobid} {_ENDS[state]}."
        for log in map(Path, job.log):
            if not self._is_new(str(log)):  # The run's last words repeat it from there.
                log.parent.mkdir(parents=True, exist_ok=True)
                log.write_text(f"{ERROR_PREFIX}{cause}\n", encoding="utf-8")
        self._executor.report_job_error(submitted, msg=f"{cause} ")


def watch_slurm(workflow: Any, jobs: Sequence[Any]) -> None:
    """If any of `jobs` will go to Slurm, check the site, and watch over them."""
    remote = next((job for job in jobs if not job.is_local), None)
    if remote is None or workflow.executor_plugin.name != "slurm":
        return
    executor, settings = workflow.scheduler.get_executor(remote), workflow.executor_settings
    _queue(executor.run_uuid, _cluster(remote))
    site, wait = site_settings(), settings.init_seconds_before_status_checks
    for note in check_site(site, settings.status_command, wait, remote.restart_times):
        print(f"warning: {note}", file=sys.stderr)
    Watch(executor, jobs, max(wait, _memory_seconds(site) / 3))
