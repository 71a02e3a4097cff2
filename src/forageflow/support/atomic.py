"""Files that appear whole or not at all."""

import glob
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from forageflow.errors import ForageflowError


@contextmanager
def atomic_write(path: Path) -> Iterator[BinaryIO]:
    """Open a hidden file beside `path`, and give it that name once all of it is on disk."""
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with partial.open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            partial.replace(path)
        finally:
            # This also clears what a killed writer of the same file left behind.
            for leftover in path.parent.glob(f".{glob.escape(path.name)}.*.partial"):
                with suppress(OSError):  # Windows keeps a file that another writer has open.
                    leftover.unlink()
    except OSError as error:
        # Windows refuses to replace a file that is open, as a table in a spreadsheet may be.
        busy = isinstance(error, PermissionError) and error.filename2 is not None
        hint = " If another program has it open, close it there." if busy else ""
        raise ForageflowError(
            f"Could not write {path}: {error.strerror or error}.{hint}"
        ) from error
