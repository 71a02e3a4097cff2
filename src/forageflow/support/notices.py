"""Collecting the warnings that users should see, so that they can travel with a result."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from forageflow.errors import ForageflowWarning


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
