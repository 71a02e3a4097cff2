"""However a study is run, and whatever happens to it on the way, its tables are the same."""

import json
import os
import resource
import shutil
import signal
import time
from contextlib import ExitStack, contextmanager, suppress

import psutil
import pytest
from distributed import Client, Security
from helpers.studies import (
    BIN,
    FORAGEFLOW,
    SMALL,
    call,
    processes_in,
    shard_dates,
    started,
    tables,
    wait_for,
    write_study,
)

from forageflow import __version__
from forageflow.support.source import PACKAGE

pytestmark = pytest.mark.system

STUDY = SMALL.replace("draws: 60", "draws: 9000\n  shard_size: 3000")


@pytest.fixture(scope="module")
def config(tmp_path_factory):
    return write_study(tmp_path_factory.mktemp("study"), STUDY)


def command(config, out, *settings, cores=1):
    changes = [word for setting in settings for word in ("--set", setting)]
    options = ["--out", str(out), "--cores", str(cores), *changes]
    return [*FORAGEFLOW, "run", str(config), *options, "--", "tradeoffs_responses"]


@pytest.fixture(scope="module")
def watched(config):
    """An undisturbed run: its folder, and the command lines and network sockets seen during it."""
    commands, sockets = set(), set()
    with started(command(config, config.parent / "calm", cores=2)) as run:
        top = psutil.Process(run.pid)

        def ended():
            for process in [top, *top.children(recursive=True)]:
                with suppress(psutil.Error):
                    commands.add(" ".join(process.cmdline()))
                    sockets.update(process.net_connections())
            time.sleep(0.1)
            return run.poll() is not None

        wait_for(ended, 900)
        assert run.returncode == 0
    return config.parent / "calm", commands, sockets


@pytest.fixture(scope="module")
def calm(watched):
    return watched[0]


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


def dask_workers(out):
    found = []
    for process in processes_in(out):
        with suppress(psutil.Error):
            if "--multiprocessing-fork" in process.cmdline() and process.net_connections():
                found.append(process)
    return found


def test_a_default_run_opens_no_port(watched):
    _, commands, sockets = watched
    assert any("shards/tradeoffs/base/0-3000" in each for each in commands)
    assert not sockets


def test_two_workers_other_shard_sizes_and_a_killed_worker_change_no_table(config, calm, out):
    shutil.rmtree(out / "shards")
    sizes = ["tradeoffs.shard_size=4700", "web.draws.shard_size=7", "execution.workers=2"]
    with started(command(config, out, *sizes, cores=2)) as run:
        wait_for(lambda: len(list(out.glob("shards/webs/fresh/*.parquet"))) == 2, 900)
        wait_for(lambda: not dask_workers(out))
        victim = wait_for(lambda: dask_workers(out))[0]
        sockets = [each for process in processes_in(out) for each in process.net_connections()]
        victim.kill()
        assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}
        assert run.wait(900) == 0
    wait_for(lambda: not processes_in(out), 30)
    assert {path.name for path in shard_dates(out)} >= {"4700-9000.parquet", "7-12.parquet"}
    assert tables(out) == tables(calm)
    assert not list(out.rglob("*.partial"))


def cut_short(config, out, send, number):
    def as_on_a_terminal():
        signal.signal(signal.SIGINT, signal.default_int_handler)

    words = command(config, out, "execution.workers=2", cores=2)
    with started(words, preexec_fn=as_on_a_terminal) as run:
        wait_for(lambda: dask_workers(out))
        send(run.pid, number)
        assert run.wait(60) != 0
        assert not (out / "tables/elasticities.parquet").exists()
        wait_for(lambda: not processes_in(out), 30)


def fail_to_write(config, out):
    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (400_000, 400_000))

    output = call(*command(config, out), status=2, preexec_fn=small_disk)
    assert "Could not write" in output
    assert "File too large" in output
    assert [path.name for path in out.glob("shards/tradeoffs/base/*")] == ["0-3000.parquet"]
    wait_for(lambda: not processes_in(out), 30)


def test_a_run_resumes_after_each_fault_and_refuses_a_second_run_meanwhile(config, calm, out):
    """The faults share one folder, so each run also shows that the one before left no obstacle."""
    done = shard_dates(out)
    fail_to_write(config, out)
    cut_short(config, out, os.kill, signal.SIGKILL)  # Snakemake alone
    cut_short(config, out, os.killpg, signal.SIGKILL)
    cut_short(config, out, os.killpg, signal.SIGINT)  # Ctrl-C
    with started(command(config, out, cores=2)) as last:
        wait_for(lambda: processes_in(out))
        last.send_signal(signal.SIGSTOP)
        assert "in use by another run" in call(*command(config, out), status=2)
        last.send_signal(signal.SIGCONT)
        assert last.wait(300) == 0
    assert tables(out) == tables(calm)
    first = out / "shards/tradeoffs/base/0-3000.parquet"
    assert shard_dates(out)[first] == done[first]
    assert not list(out.rglob("*.partial"))


@contextmanager
def dask_cluster(folder, workers=2, env=None, key=None):
    """Start `dask scheduler` and `dask worker` processes, and yield the scheduler's address."""
    folder.mkdir()
    address = folder / "scheduler.json"
    common = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
    common += ["--scheduler-file", address]
    if key:
        common += ["--protocol", "tls", "--tls-ca-file", key, "--tls-cert", key, "--tls-key", key]
    options = {"cwd": folder, "env": {**os.environ, **(env or {})}}
    with ExitStack() as stack:
        stack.enter_context(started([BIN / "dask", "scheduler", "--port", 0, *common], **options))
        for _ in range(workers):
            worker = [BIN / "dask", "worker", "--nthreads", 1, "--no-nanny", *common]
            stack.enter_context(started(worker, **options))
        wait_for(lambda: address.exists() and address.read_text().endswith("}"))
        yield json.loads(address.read_text())["address"]


def test_an_external_scheduler_over_tls_gives_identical_tables(config, calm, tmp_path):
    security, key = Security.temporary(), tmp_path / "all.pem"
    key.write_text(security.tls_client_cert + security.tls_client_key)
    with dask_cluster(tmp_path / "cluster", key=key) as address:
        assert address.startswith("tls://")
        tls = [f"execution.tls.{name}={key}" for name in ("ca_file", "cert")]
        call(*command(config, tmp_path / "out", f"execution.scheduler={address}", *tls, cores=2))
        with Client(address, security=security, set_as_default=False) as client:
            executed = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert sum(executed.values()) >= 9000 / 500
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
