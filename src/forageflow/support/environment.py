"""The versions of the libraries that are computing the results."""

from functools import cache
from importlib import metadata

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

_NUMERICAL = ("numpy", "scipy", "numba", "casadi", "pandas")


@cache
def numerical_libraries() -> str:
    """Name the libraries whose version can change a number."""
    return ", ".join(f"{name} {metadata.version(name)}" for name in _NUMERICAL)


def installed_versions() -> dict[str, str]:
    """Return the version of each package that forageflow needs, directly or through another."""
    versions: dict[str, str] = {}
    waiting, seen = [("forageflow", "")], set()
    while waiting:
        name, extra = wanted = waiting.pop()
        if wanted in seen:
            continue
        seen.add(wanted)
        package = metadata.distribution(name)
        versions[name] = package.version
        for needed in map(Requirement, package.requires or ()):
            if needed.marker is None or needed.marker.evaluate({"extra": extra}):
                waiting += [(canonicalize_name(needed.name), x) for x in ("", *needed.extras)]
    del versions["forageflow"]
    return dict(sorted(versions.items()))
