"""Collecting the warnings that users should see, so that they can travel with a result."""

import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from forageflow.errors import ForageflowWarning

_NAME = r"(?<!\w)'[^']+'(?!\w)"
_NAMES = re.compile(rf"{_NAME}(?:, {_NAME})*")
_DETAIL = re.compile(r", first in year \d+|, in some draws")


@contextmanager
def collected_warnings(found: set[str]) -> Iterator[None]:
    """Add the text of each `ForageflowWarning` to `found`. Other warnings show as usual."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", ForageflowWarning)
        show = warnings.showwarning

        def collect(message: Warning | str, category: type[Warning], *where: Any) -> None:
            if issubclass(category, ForageflowWarning):
                found.add(str(message))
            else:
                show(message, category, *where)

        warnings.showwarning = collect  # type: ignore[assignment]
        yield


def merged(texts: Iterable[str]) -> list[str]:
    """Join the warnings that different jobs gave of one trouble, each for its own groups."""
    kinds: dict[str, list[str]] = {}
    for text in sorted(texts):
        alone = len(_NAMES.findall(text)) == 1
        kinds.setdefault(_DETAIL.sub("", _NAMES.sub("", text) if alone else text), []).append(text)
    found = []
    for first, *rest in kinds.values():
        names = dict.fromkeys(name for text in (first, *rest) for name in re.findall(_NAME, text))
        listed = ", ".join(names).replace("\\", r"\\")
        found.append(_DETAIL.sub("", _NAMES.sub(listed, first, count=1)) if rest else first)
    return sorted(found)
