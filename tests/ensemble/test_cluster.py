"""Who can reach a job's own cluster, and reaching a user's."""

import logging
import operator
import socket
import ssl

import psutil
import pytest
from distributed import LocalCluster, Security

from forageflow.ensemble import cluster, tasks
from forageflow.ensemble.cluster import connect
from forageflow.errors import ForageflowError

CALLS = [((b"%d" % number,), b"!") for number in range(7)]
RESULTS = {number: b"%d!" % number for number in range(7)}


def run(client):
    return dict(tasks.run_tasks(client, operator.add, CALLS))


def listening():
    """Return the addresses on which this process and its children listen."""
    family = [psutil.Process(), *psutil.Process().children(recursive=True)]
    sockets = [
        each for process in family if process.is_running() for each in process.net_connections()
    ]
    return {tuple(each.laddr) for each in sockets if each.status == "LISTEN"}


def reply(address, tls=None):
    """Return what a server sends to a client that has no credentials."""
    try:
        with (
            socket.create_connection(address, timeout=30) as plain,
            tls.wrap_socket(plain) if tls else plain as connection,
        ):
            connection.sendall(b"GET /health HTTP/1.0\r\n\r\n")
            return connection.recv(100)
    except (ssl.SSLError, ConnectionError):
        return b""


def test_a_lone_worker_has_no_client_and_no_port():
    before = listening()
    with connect(1) as client:
        assert client is None
        assert listening() == before


def test_several_workers_listen_on_loopback_and_answer_only_to_the_jobs_key():
    keyless = ssl.create_default_context()
    keyless.check_hostname, keyless.verify_mode = False, ssl.CERT_NONE
    before = listening()
    with connect(2) as client:
        assert run(client) == RESULTS
        opened = listening() - before
        assert len(opened) == 5  # the scheduler, and each worker with its nanny
        for address in opened:
            assert address[0] == "127.0.0.1"
            assert not reply(address).startswith(b"HTTP")
            assert reply(address, keyless) == b""


def pem_files(security, folder):
    texts = {
        "ca_file": security.tls_ca_file,
        "cert": security.tls_client_cert,
        "key": security.tls_client_key,
    }
    for name, text in texts.items():
        (folder / name).write_text(text)
    return {name: folder / name for name in texts}


@pytest.fixture
def empty():
    """A user's cluster that needs TLS, and has no workers."""
    with LocalCluster(
        n_workers=0,
        threads_per_worker=1,
        processes=False,
        protocol="tls://",
        security=Security.temporary(),
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        silence_logs=logging.CRITICAL,
    ) as users:
        yield users


def test_an_adaptive_cluster_with_no_workers_is_used_over_tls(empty, tmp_path):
    empty.adapt(minimum=0, maximum=1, interval="100ms", wait_count=1000)
    with connect(1, empty.scheduler_address, pem_files(empty.security, tmp_path)) as client:
        assert not client.nthreads()
        assert run(client) == RESULTS


def test_a_cluster_that_never_gets_workers_is_given_up(empty, tmp_path, monkeypatch):
    monkeypatch.setattr(tasks, "WORKER_WAIT_SECONDS", 0)
    with (
        connect(1, empty.scheduler_address, pem_files(empty.security, tmp_path)) as client,
        pytest.raises(ForageflowError, match="has had no workers"),
    ):
        run(client)


def test_missing_foreign_and_broken_credentials_are_named(empty, tmp_path, monkeypatch):
    def refusal(tls):
        with pytest.raises(ForageflowError) as caught, connect(1, empty.scheduler_address, tls):
            pass
        return str(caught.value)

    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    assert "needs credentials" in refusal(None)
    foreign = pem_files(Security.temporary(), tmp_path)
    assert "one authority signed" in refusal(foreign)
    foreign["cert"].write_text("no certificate")
    assert str(foreign["cert"]) in refusal(foreign)
