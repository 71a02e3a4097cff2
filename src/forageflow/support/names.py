"""Matching the names of groups and fleets as people write them."""

import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from forageflow.errors import InputError, suggestion


@lru_cache(maxsize=8192)
def name_key(name: str) -> str:
    """Reduce a name to its letters and digits, so that `Sand lance` matches `Sandlance`."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return "".join(filter(str.isalnum, folded)) or folded.strip()


def find_name(name: str, known: Sequence[str], kind: str = "group") -> int:
    """Return the position of `name` in `known`: the same text, or else the one with its key."""
    if name in known:
        return known.index(name)
    key = name_key(name)
    matches = [i for i, candidate in enumerate(known) if name_key(candidate) == key]
    if len(matches) == 1:
        return matches[0]
    if matches:
        choices = " or ".join(repr(known[i]) for i in matches)
        raise InputError(f"The {kind} {name!r} could mean {choices}. Spell it exactly.")
    raise InputError(f"There is no {kind} named {name!r}.{suggestion(name, known)}")
