"""Fingerprints of source code, so that a result is tied to what computed it."""

import ast
import hashlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]


def _file(module: str, package: Path) -> Path:
    """Return where a module of the package would be."""
    return package.joinpath(*module.split(".")[1:]).with_suffix(".py")


def _imported(node: ast.AST) -> Iterator[str]:
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Import):
            yield from (alias.name for alias in child.names)
        elif isinstance(child, ast.ImportFrom) and child.module:
            yield child.module
            yield from (f"{child.module}.{alias.name}" for alias in child.names)
        elif not isinstance(child, ast.expr):
            yield from _imported(child)


@cache
def _names(code: bytes) -> frozenset[str]:
    return frozenset(_imported(ast.parse(code)))


def read_imports_ahead() -> None:
    """Parse all of forageflow now. A file that is edited afterwards is still seen as it then is."""
    for path in PACKAGE.rglob("*.py"):
        with suppress(OSError, SyntaxError, ValueError):
            _names(path.read_bytes())


@cache
def _read(path: Path, package: Path) -> tuple[bytes, list[Path]]:
    """Return a file's code, and the package's modules that it imports, `__init__` aside."""
    code = path.read_bytes()
    names = {name for name in _names(code) if name.startswith(f"{package.name}.")}
    return code, [file for name in names if (file := _file(name, package)).is_file()]


def source_digest(files: Iterable[Path], package: Path) -> str:
    """Hash `files` and every module of `package` that they import, directly or not."""
    waiting, found = list(files), set()
    while waiting:
        path = waiting.pop()
        if path not in found:
            found.add(path)
            waiting.extend(_read(path, package)[1])
    digest = hashlib.sha256()
    for path in sorted(found):
        name = path.relative_to(package).as_posix()
        digest.update(name.encode() + b"\0" + _read(path, package)[0])
    return digest.hexdigest()


@cache
def code_digest(*modules: str) -> str:
    """Hash modules of forageflow with all of it that they import."""
    return source_digest((_file(module, PACKAGE) for module in modules), PACKAGE)
