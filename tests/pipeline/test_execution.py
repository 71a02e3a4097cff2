"""However a study is run, and whatever happens to it on the way, its tables are the same."""

import json
import os
import resource
import shutil
import signal
import subprocess
import sys
from contextlib import ExitStack, contextmanager, suppress

import psutil
import pytest
from helpers.studies import (
    BIN,
    FORAGEFLOW,
    SMALL,
    call,
    processes_in,
    shard_dates,
    tables,
    wait_for,
    write_study,
)

from forageflow import __version__
from forageflow.support.source import PACKAGE

STUDY = SMALL.replace("draws: 60", "draws: 9000\n  shard_size: 3000")


@pytest.fixture(scope="module")
def config(tmp_path_factory):
    return write_study(tmp_path_factory.mktemp("study"), STUDY)


def command(config, out, *settings, cores=1):
    changes = [word for setting in settings for word in ("--set", setting)]
    options = ["--out", str(out), "--cores", str(cores), *changes]
    return [*FORAGEFLOW, "run", str(config), *options, "--", "tradeoffs_responses"]


@pytest.fixture(scope="module")
def calm(config):
    """The results folder of an undisturbed run."""
    call(*command(config, config.parent / "calm", cores=2))
    return config.parent / "calm"


@pytest.fixture
def out(calm, tmp_path):
    """A folder in which the webs and the first shard are done."""
    folder = tmp_path / "out"
    shutil.copytree(calm, folder)
    shutil.rmtree(folder / "tables")
    for name in ("3000-6000", "6000-9000"):
        (folder / f"shards/tradeoffs/base/{name}.parquet").unlink()
    yield folder
    for process in processes_in(folder):
        process.kill()


@contextmanager
def started(words, **options):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(list(map(str, words)), start_new_session=True, **quiet, **options) as run:
        try:
            yield run
        finally:
            with suppress(ProcessLookupError):
                os.killpg(run.pid, signal.SIGKILL)


def dask_workers(out):
    found = []
    for process in processes_in(out):
        with suppress(psutil.Error):
            if "--multiprocessing-fork" in process.cmdline() and process.net_connections():
                found.append(process)
    return found


def assert_resumes(config, out, calm):
    wait_for(lambda: not processes_in(out), 30)
    done = shard_dates(out)
    call(*command(config, out, cores=2))
    assert tables(out) == tables(calm)
    first = out / "shards/tradeoffs/base/0-3000.parquet"
    assert shard_dates(out)[first] == done[first]
    assert not list(out.rglob("*.partial"))


def test_two_workers_and_other_shard_sizes_give_identical_tables(config, calm, tmp_path):
    sizes = ["tradeoffs.shard_size=4700", "web.draws.shard_size=7", "execution.workers=2"]
    call(*command(config, tmp_path, *sizes, cores=2))
    assert {path.name for path in shard_dates(tmp_path)} >= {"4700-9000.parquet", "7-12.parquet"}
    assert tables(tmp_path) == tables(calm)


def test_a_killed_worker_is_replaced_and_all_listen_on_loopback(config, calm, out):
    with started(command(config, out, "execution.workers=2", cores=2)) as run:
        victim = wait_for(lambda: dask_workers(out))[0]
        sockets = [each for process in processes_in(out) for each in process.net_connections()]
        victim.kill()
        assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}
        run.wait(300)
    assert_resumes(config, out, calm)


@pytest.mark.parametrize(
    ("send", "number"),
    [(os.kill, signal.SIGKILL), (os.killpg, signal.SIGKILL), (os.killpg, signal.SIGINT)],
    ids=["SIGKILL of Snakemake", "SIGKILL of all", "Ctrl-C"],
)
def test_a_run_that_is_cut_short_leaves_no_worker_and_resumes(config, calm, out, send, number):
    def as_on_a_terminal():
        signal.signal(signal.SIGINT, signal.default_int_handler)

    words = command(config, out, "execution.workers=2", cores=2)
    with started(words, preexec_fn=as_on_a_terminal) as run:
        wait_for(lambda: dask_workers(out))
        send(run.pid, number)
        assert run.wait(60) != 0
        assert not (out / "tables/elasticities.parquet").exists()
        assert_resumes(config, out, calm)


def test_a_failed_write_is_named_and_leaves_no_file(config, calm, out):
    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (400_000, 400_000))

    output = call(*command(config, out), status=2, preexec_fn=small_disk)
    assert "Could not write" in output
    assert "File too large" in output
    assert [path.name for path in out.glob("shards/tradeoffs/base/*")] == ["0-3000.parquet"]
    assert_resumes(config, out, calm)


def test_a_second_run_on_a_folder_in_use_is_refused(config, calm, out):
    with started(command(config, out)) as first:
        wait_for(lambda: processes_in(out))
        first.send_signal(signal.SIGSTOP)
        assert "in use by another run" in call(*command(config, out), status=2)
        first.send_signal(signal.SIGCONT)
        assert first.wait(300) == 0
    assert tables(out) == tables(calm)


@contextmanager
def dask_cluster(folder, workers=2, env=None):
    """Start `dask scheduler` and `dask worker` processes, and yield the scheduler's address."""
    folder.mkdir()
    address = folder / "scheduler.json"
    common = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
    common += ["--scheduler-file", address]
    options = {"cwd": folder, "env": {**os.environ, **(env or {})}}
    with ExitStack() as stack:
        stack.enter_context(started([BIN / "dask", "scheduler", "--port", 0, *common], **options))
        for _ in range(workers):
            worker = [BIN / "dask", "worker", "--nthreads", 1, "--no-nanny", *common]
            stack.enter_context(started(worker, **options))
        wait_for(lambda: address.exists() and address.read_text().endswith("}"))
        yield json.loads(address.read_text())["address"]


def test_an_external_scheduler_gives_identical_tables(config, calm, tmp_path):
    with dask_cluster(tmp_path / "cluster") as address:
        call(*command(config, tmp_path / "out", f"execution.scheduler={address}", cores=2))
        count = "import sys, distributed; print(distributed.Client(sys.argv[1]).run("
        count += "lambda dask_worker: dask_worker.state.executed_count).values())"
        executed = call(sys.executable, "-c", count, address).partition("[")[2].partition("]")[0]
    assert sum(json.loads(f"[{executed}]")) >= 9000 / 500
    assert tables(tmp_path / "out") == tables(calm)


@pytest.mark.parametrize(
    ("module", "line", "words"),
    [
        (
            "_version.py",
            '__version__ = "0.0.1"',
            f"0.0.1, and this study runs forageflow {__version__}",
        ),
        ("analyses/tradeoffs/solve.py", "EDITED = True", "other source code"),
    ],
    ids=["version", "source"],
)
def test_a_worker_with_other_code_is_refused(config, out, tmp_path, module, line, words):
    shutil.copytree(PACKAGE, tmp_path / "other/forageflow")
    with (tmp_path / "other/forageflow" / module).open("a") as file:
        file.write(f"\n{line}\n")
    with dask_cluster(tmp_path / "cluster", 1, {"PYTHONPATH": str(tmp_path / "other")}) as address:
        assert words in call(*command(config, out, f"execution.scheduler={address}"), status=2)
