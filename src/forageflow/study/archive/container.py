"""The archive as one file: a zip or a gzipped tar, sealed so that no byte can change unnoticed.

Neither format checks all of its own bytes, so the file ends with a comment that holds the SHA-256
of everything before it. Ordinary tools ignore that comment.
"""

import gzip
import hashlib
import io
import shutil
import stat
import tarfile
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import IO, BinaryIO

from forageflow.errors import InputError
from forageflow.study.archive.names import stays_inside
from forageflow.support.atomic import atomic_write
from forageflow.support.checksums import file_digest

MAX_FILES = 100_000
MAX_BYTES = 20 * 2**30
_LABEL = b"forageflow sha256 "
_DIGEST_LENGTH = 64
# An empty gzip member with a comment: the header before the comment, and all that follows it.
_GZIP_OPEN = b"\x1f\x8b\x08\x10\0\0\0\0\0\xff"
_GZIP_CLOSE = b"\0\x03\0" + bytes(8)
_UNIX = 3  # what the attributes of a zip entry mean, wherever it was written
_EPOCH = 315_532_800  # 1980, the first date that zip can hold

Member = bytes | Path
"""A file's content, or where to read it. A table may be larger than memory."""


def _size(member: Member) -> int:
    return len(member) if isinstance(member, bytes) else member.stat().st_size


def _open(member: Member) -> BinaryIO:
    return io.BytesIO(member) if isinstance(member, bytes) else member.open("rb")


def member_digest(member: Member) -> str:
    """Return the SHA-256 of a member."""
    return hashlib.sha256(member).hexdigest() if isinstance(member, bytes) else file_digest(member)


def _write_zip(file: BinaryIO, members: Mapping[str, Member]) -> None:
    with zipfile.ZipFile(file, "w") as archive:
        archive.comment = _LABEL + bytes(_DIGEST_LENGTH)
        for name, member in members.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = _UNIX
            entry.external_attr = (stat.S_IFREG | 0o644) << 16
            entry.compress_type, entry.file_size = zipfile.ZIP_DEFLATED, _size(member)
            with _open(member) as source, archive.open(entry, "w") as target:
                shutil.copyfileobj(source, target)
    file.truncate(file.seek(-_DIGEST_LENGTH, io.SEEK_END))


def _write_tar(file: BinaryIO, members: Mapping[str, Member]) -> None:
    with (
        gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0) as packed,
        tarfile.open(fileobj=packed, mode="w") as archive,
    ):
        for name, member in members.items():
            entry = tarfile.TarInfo(name)
            entry.size, entry.mtime = _size(member), _EPOCH
            with _open(member) as source:
                archive.addfile(entry, source)
    file.write(_GZIP_OPEN + _LABEL)


def pack(path: Path, members: Mapping[str, Member]) -> None:
    """Write a zip if the name ends in `.zip`, and else a gzipped tar. It holds no dates."""
    if len(members) > MAX_FILES or sum(map(_size, members.values())) > MAX_BYTES:
        raise InputError(
            f"{path} would hold over {MAX_FILES:,} files or {MAX_BYTES >> 30} GiB, which "
            "`verify` does not unpack. Split the study with --only, and archive each part."
        )
    zipped = path.suffix.lower() == ".zip"
    with atomic_write(path) as file:
        (_write_zip if zipped else _write_tar)(file, members)
        file.flush()
        file.write(file_digest(Path(file.name)).encode())
        file.write(b"" if zipped else _GZIP_CLOSE)


def _is_zip(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(2) == b"PK"


def is_sealed(path: Path) -> bool:
    """Say whether every byte of the file is as `pack` wrote it."""
    close = b"" if _is_zip(path) else _GZIP_CLOSE
    left = path.stat().st_size - _DIGEST_LENGTH - len(close)
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while left > 0 and (block := file.read(min(left, 2**20))):
            digest.update(block)
            left -= len(block)
        return file.read() == digest.hexdigest().encode() + close


def _entries(path: Path) -> Iterator[tuple[str, int, IO[bytes] | None]]:
    """Yield each entry's name, size and content, which is None unless it is a plain file."""
    if _is_zip(path):
        with zipfile.ZipFile(path) as zipped:
            for info in zipped.infolist():
                if not info.is_dir():
                    plain = stat.S_IFMT(info.external_attr >> 16) in (0, stat.S_IFREG)
                    yield info.filename, info.file_size, zipped.open(info) if plain else None
    else:
        with tarfile.open(path, "r:gz") as tar:
            for entry in tar:
                if not entry.isdir():
                    yield entry.name, entry.size, tar.extractfile(entry) if entry.isreg() else None


def unpack(path: Path, folder: Path) -> None:
    """Unpack into an empty `folder`. Only plain files are made, and only inside it."""
    total = 0
    try:
        for count, (name, size, content) in enumerate(_entries(path), start=1):
            if content is None or not stays_inside(name):
                raise InputError(f"{path} holds {name!r}, which is not a plain file inside it.")
            total += size
            if count > MAX_FILES or total > MAX_BYTES:
                raise InputError(f"{path} holds over {MAX_FILES:,} files or {MAX_BYTES >> 30} GiB.")
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            with (folder / name).open("xb") as file:
                shutil.copyfileobj(content, file)
    except InputError:
        raise
    except (
        OSError,
        EOFError,
        ValueError,
        RuntimeError,
        zlib.error,
        tarfile.TarError,
        zipfile.BadZipFile,
    ) as error:
        raise InputError(f"{path} cannot be unpacked as an archive: {error}") from error
