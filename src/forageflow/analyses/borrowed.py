"""The mark and the sentence that keep a paper's fishery from being read as the user's."""

from collections.abc import Sequence

import pandas as pd

from forageflow.support.marks import marks_of

BORROWED = "borrowed from "
"""How the mark begins."""


def borrowed_marks(source: str, inputs: Sequence[str]) -> tuple[str, ...]:
    """Word the mark for the inputs that are still those of `source`, if there are any."""
    return (f"{BORROWED}{source}: {', '.join(inputs)}",) if inputs else ()


def borrowed(table: pd.DataFrame) -> list[str]:
    """End a finding by saying whose values the table rests on, if they are not the user's."""
    sources = {mark.split(":")[0] for mark in marks_of([table]) if mark.startswith(BORROWED)}
    return [f"These figures rest on values {source}." for source in sorted(sources)]
