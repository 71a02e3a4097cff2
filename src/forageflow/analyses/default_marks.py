"""Settings whose defaults are a paper's inputs, and whose marks go when those are replaced."""

from functools import reduce
from typing import Any

from pydantic import AfterValidator

from forageflow.support.settings import AnalysisSettings


def _names_differ(entries: Any) -> Any:
    names = [entry.name for entry in entries]
    for name in names:
        if names.count(name) > 1:
            raise ValueError(f"lists the name {name!r} more than once")
    return entries


DistinctNames = AfterValidator(_names_differ)
"""Marks a list whose entries each have a `name` that labels results."""


def _part(whole: Any, key: str) -> Any:
    return whole.get(key) if isinstance(whole, dict) else getattr(whole, key, None)


class MarkedDefaults(AnalysisSettings):
    """Settings whose default marks hold only for the values that the user left as they were.

    Marks that the user writes are kept as written.
    """

    def _default_mark_holds(self, key: str) -> bool:
        return self.has_defaults(key)

    def has_defaults(self, *keys: str) -> bool:
        """Tell whether all of these dotted keys have their default values."""
        defaults = type(self).model_construct()
        return all(
            reduce(_part, path, self) == reduce(_part, path, defaults)
            for path in (key.split(".") for key in keys)
        )
