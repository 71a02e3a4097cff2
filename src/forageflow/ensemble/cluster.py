"""Where a job's tasks run: in its own process, on its own workers, or on a user's scheduler."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from forageflow.errors import ForageflowError

if TYPE_CHECKING:
    from distributed import Client

CONNECT_SECONDS = 10


@contextmanager
def connect(
    workers: int, scheduler: str | None = None, tls: Mapping[str, Path | None] | None = None
) -> Iterator["Client | None"]:
    """Yield a client of `scheduler`, or else of a new cluster of `workers`.

    A lone worker is this process. It has no client, opens no socket, and is spared Dask's import.
    `tls` has the `ca_file`, `cert` and `key` for the scheduler. Without it, Dask's config applies.
    """
    if scheduler is not None:
        with _remote(scheduler, tls or {}) as client:
            yield client
    elif workers > 1:
        from forageflow.ensemble.local_cluster import local_cluster

        with local_cluster(workers) as client:
            yield client
    else:
        yield None


def _remote(address: str, tls: Mapping[str, Path | None]) -> "Client":
    from distributed import Client, Security

    files = {
        "tls_ca_file" if name == "ca_file" else f"tls_client_{name}": path and str(path)
        for name, path in tls.items()
    }
    try:
        security = Security(require_encryption=True, **files) if files else Security()
        context = security.get_connection_args("client")["ssl_context"]
    except OSError as error:
        source = ", ".join(str(path) for path in files.values() if path) or "those in Dask's config"
        raise ForageflowError(
            f"The TLS files ({source}) cannot be used: {error.strerror}. They must be in PEM "
            "format, with a key that has no password and that fits the certificate."
        ) from None
    encrypted = address.startswith(("tls://", "wss://"))
    if encrypted and context is None:
        raise ForageflowError(
            f"The Dask scheduler at {address} needs credentials. Give them in `execution.tls`."
        )
    try:
        return Client(address, timeout=CONNECT_SECONDS, security=security, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        hint = (
            "Check too that one authority signed its certificate and yours."
            if encrypted
            else "If it uses TLS, its address starts with tls://."
        )
        raise ForageflowError(
            f"No Dask scheduler answers at {address} (execution.scheduler): {error}. {hint}"
        ) from None
