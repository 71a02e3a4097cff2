"""Getting a published data set from a local mirror or from its repositories."""

import gzip
import hashlib
import http.client
import os
import shutil
import tarfile
import urllib.error
import urllib.request
import zlib
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, TypeVar

from tenacity import Retrying, retry_if_exception, stop_after_attempt, wait_exponential

from forageflow.errors import ForageflowError, InputError
from forageflow.study.published.sources import Source, expected_in
from forageflow.support.checksums import changed_files

MIRROR_VARIABLE = "FORAGEFLOW_DATA"
SERVER_VARIABLE = "FORAGEFLOW_DOWNLOAD_URL"
SERVER = "https://codeload.github.com"
TIMEOUT_SECONDS = 60
"""The longest silence of a server. A slow download may take any time."""
TRIES = 4
FIRST_WAIT_SECONDS = 1.0
"""The wait before the second try. Each later wait is twice the last."""
_NETWORK_ERRORS = (OSError, EOFError, zlib.error, tarfile.TarError, http.client.HTTPException)

T = TypeVar("T")


def mirror_of(dataset: str) -> Path | None:
    """Return the data set's folder in the mirror that `FORAGEFLOW_DATA` names, if it names one."""
    mirror = os.environ.get(MIRROR_VARIABLE)
    return Path(mirror, dataset).expanduser() if mirror else None


def check_files(folder: Path, checksums: Mapping[str, str], whole: bool = False) -> None:
    """Refuse a folder that lacks a published file, or in which one has changed.

    It may lack an optional file, unless it must be `whole`.
    """
    faults = changed_files(folder, checksums if whole else expected_in(folder, checksums))
    if faults:
        more = f", and so for {len(faults) - 3} more files" if len(faults) > 3 else ""
        raise InputError(
            f"{folder} does not hold the published data: {'; '.join(faults[:3])}{more}. "
            "Files must match their SHA-256 checksums, so get a fresh copy."
        )


def _may_pass(error: BaseException) -> bool:
    """Say whether another try could go better. A server that says "not found" means it."""
    if isinstance(error, urllib.error.HTTPError):
        return error.code >= 500 or error.code in (408, 429)
    return isinstance(error, _NETWORK_ERRORS)


def _fetch(source: Source, read: Callable[[IO[bytes]], T]) -> T:
    """Stream a repository at its commit to `read`, which is one request for a thousand files."""
    server = os.environ.get(SERVER_VARIABLE, SERVER).rstrip("/")
    url = f"{server}/{source.repository}/tar.gz/{source.commit}"

    def attempt() -> T:
        with urllib.request.urlopen(url, timeout=TIMEOUT_SECONDS) as response:
            return read(response)

    retrying = Retrying(
        retry=retry_if_exception(_may_pass),
        stop=stop_after_attempt(TRIES),
        wait=wait_exponential(FIRST_WAIT_SECONDS),
        reraise=True,
    )
    try:
        return retrying(attempt)
    except _NETWORK_ERRORS as error:
        tries = f", in {TRIES} tries" if _may_pass(error) else ""
        raise ForageflowError(
            f"Could not download {url} ({error}){tries}. Without internet access, run the study "
            "once on a machine that has it, copy the `data` folder from its results, and set "
            f"{MIRROR_VARIABLE} to that copy. `forageflow run example` needs no download."
        ) from error


def _wanted_files(source: Source, wanted: Mapping[str, str], stream: IO[bytes]) -> dict[str, bytes]:
    inside = {PurePosixPath(source.folder, name).parts: name for name in wanted}
    files = {}
    with gzip.open(stream) as plain, tarfile.open(fileobj=plain, mode="r|") as archive:
        for member in archive:
            name = inside.get(PurePosixPath(member.name).parts[1:])
            if name and member.isfile() and (file := archive.extractfile(member)):
                files[name] = file.read()
        plain.read()  # Tar takes a break between two files for the end, and gzip does not.
    for name, content in files.items():
        if hashlib.sha256(content).hexdigest() != wanted[name]:
            raise InputError(
                f"{name} from {source.repository} does not match its SHA-256 checksum."
            )
    return files


def check_access(
    sources: Sequence[Source], checksums: Mapping[str, str], mirror: Path | None
) -> None:
    """Fail early if the mirror is faulty, or if there is none and no server answers."""
    if mirror is None:
        _fetch(sources[0], lambda stream: stream.read(1))
        return
    try:
        check_files(mirror, checksums)
    except InputError as error:
        raise InputError(f"{MIRROR_VARIABLE} cannot be used. {error}") from None


def retrieve(
    sources: Sequence[Source], checksums: Mapping[str, str], folder: Path, mirror: Path | None
) -> None:
    """Fill `folder` with the checked files. It appears whole or not at all."""
    unfinished = folder.with_name(f".{folder.name}.partial")
    shutil.rmtree(unfinished, ignore_errors=True)
    try:
        for name in checksums:
            (unfinished / name).parent.mkdir(parents=True, exist_ok=True)
        if mirror is not None:
            check_access(sources, checksums, mirror)
            for name in expected_in(mirror, checksums):
                shutil.copyfile(mirror / name, unfinished / name)
        else:
            reserved = {name for source in sources for name in source.only}
            common = {name: sum_ for name, sum_ in checksums.items() if name not in reserved}
            for source in sources:
                wanted = source.offers(checksums) if source.only else common
                files = _fetch(source, partial(_wanted_files, source, wanted))
                for name, content in files.items():
                    (unfinished / name).write_bytes(content)
        check_files(unfinished, checksums, whole=mirror is None)
        shutil.rmtree(folder, ignore_errors=True)
        unfinished.rename(folder)
    finally:
        shutil.rmtree(unfinished, ignore_errors=True)
