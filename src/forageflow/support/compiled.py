"""Numba kernels, cached on disk so that concurrent jobs can share them.

Numba's own cache lists numbered data files in an index that it rewrites without a lock. Two jobs
that compile for different signatures or processors can claim one number, and a later job then runs
the wrong machine code. It also watches only the kernel's own file, and refuses to start where no
folder is writable. Here each compiled function is one file, named by all that it was made from.
"""

import hashlib
import os
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps
from platformdirs import user_cache_path

from forageflow.errors import ForageflowError
from forageflow.support.atomic import atomic_write
from forageflow.support.source import source_digest

_CHECKSUM_BYTES = hashlib.sha256().digest_size


def kernel(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """Compile like `numba.njit`, with a disk cache and without holding the GIL.

    Closures are compiled afresh in each process, since no source says what they have captured.
    """

    def decorate(function: Callable[..., Any]) -> Any:
        compiled: Any = numba.njit(nogil=True, error_model="numpy", **options)(function)
        source = Path(function.__code__.co_filename)
        if compiled is not function and function.__closure__ is None and source.is_file():
            compiled._cache = _KernelCache(function, source, options)
        return compiled

    return decorate


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]


def _folders(source: Path) -> Iterator[Path]:
    """Yield the places where compiled code may be kept, best first."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
        return
    yield source.parent / "__pycache__"
    with suppress(RuntimeError, OSError):  # An account may have no home folder.
        if (own := user_cache_path("forageflow", appauthor=False)).is_absolute():
            yield own


class _KernelCache(NullCache):
    """The compiled versions of one function. A missing or damaged file only costs a compilation."""

    def __init__(self, function: Callable[..., Any], source: Path, options: dict[str, Any]) -> None:
        self._folders = list(_folders(source))
        self._name = f"{function.__module__}.{function.__name__}"
        # Numba copies the functions and constants that a kernel imports into its machine code.
        # They are read at import: a later edit must not lend its name to this code.
        package = source.parents[max(0, function.__module__.count(".") - 1)]
        self._stamp = source_digest([source], package)[:20]
        self._variant = (
            function.__code__.co_firstlineno,
            {key: sorted(v) if isinstance(v, set) else v for key, v in options.items()},
            (sys.version, numba.__version__, np.__version__),
            os.environ.get("NUMBA_BOUNDSCHECK"),
        )

    def _paths(self, signature: Any, codegen: Any) -> list[Path]:
        key = _digest(str(signature), codegen.magic_tuple(), self._variant)
        return [folder / f"{self._name}.{self._stamp}.{key}.kernel" for folder in self._folders]

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Return the compiled function for a signature, or None if no sound file holds it."""
        target_context.refresh()
        for path in self._paths(sig, target_context.codegen()):
            with suppress(OSError):
                content = path.read_bytes()
                checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
                if hashlib.sha256(payload).digest() == checksum:
                    return CompileResult._rebuild(target_context, *pickle.loads(payload))
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        """Keep a compiled function in the first folder that takes it, and drop outdated ones."""
        if cres.library.has_dynamic_globals:  # It holds addresses that only this process knows.
            return
        payload = dumps(cres._reduce())
        for path in self._paths(sig, cres.codegen):
            with suppress(ForageflowError, OSError), atomic_write(path) as file:
                file.write(hashlib.sha256(payload).digest() + payload)
            with suppress(OSError):
                if path.exists():
                    for other in path.parent.glob(f"{self._name}.*.kernel"):
                        if self._stamp not in other.name:
                            other.unlink()
                    return
