"""Which pool or fleet each of the further columns of an Rpath table belongs to.

The format fixes their order and lets them have any names. Names that say more are believed.
"""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import combinations
from typing import NamedTuple

from forageflow.formats.table import Table
from forageflow.support.names import name_key

AFFIXES = {
    "fate": ("", "fate", "detfate", "detritusfate"),
    "landings": ("", "f", "l", "land", "landing", "landings", "catch"),
    "discards": ("d", "disc", "discard", "discards"),
}
CHANCE_LIKENESS = 0.4
"""Unrelated names often have this share of their letters in common."""
REMARKS = re.compile(r"(note|comment|remark|source|reference|description)s?")


class Slot(NamedTuple):
    """What a column holds: the fate shares of a pool, or the landings or discards of a fleet."""

    kind: str
    owner: str

    def __str__(self) -> str:
        return f"the {self.kind} column of {self.owner!r}"


def further_columns(table: Table, used: Sequence[int | None], owners: Sequence[str]) -> list[int]:
    """Return the columns that are neither `used` nor remarks."""
    owned = {name_key(owner) for owner in owners}
    return [
        column
        for column, key in enumerate(map(name_key, table.header))
        if column not in used and (key in owned or not REMARKS.fullmatch(key))
    ]


def assign_columns(table: Table, columns: list[int], slots: list[Slot]) -> list[int]:
    """Return the column of each slot. Where names and order disagree in part, note a fault."""
    named = _named(table, columns, slots)
    spare = [column for column in columns if column not in named.values()]
    open_slots = [number for number in range(len(slots)) if number not in named]
    by_order = dict(zip(open_slots, spare, strict=True))
    moved = [number for number, column in named.items() if columns[number] != column]
    displaced = [number for number, column in by_order.items() if columns[number] != column]
    if moved and len(by_order) > 1 and (displaced or _share_a_kind(slots, moved, open_slots)):
        doubtful = open_slots
    else:
        doubtful = _misplaced(table, by_order, slots)
    if doubtful:
        table.fault(
            "the names of the columns "
            + ", ".join(repr(table.header[by_order[number]]) for number in doubtful[:10])
            + " do not agree with their order, which makes them "
            + ", ".join(str(slots[number]) for number in doubtful[:10])
            + ". Name each after its pool or fleet, with '.disc' after a fleet's discards."
        )
    return [(named | by_order)[number] for number in range(len(slots))]


def _named(table: Table, columns: list[int], slots: list[Slot]) -> dict[int, int]:
    """Map each slot that exactly one column names to that column."""
    meanings: dict[str, set[int]] = {}
    for number, slot in enumerate(slots):
        key = name_key(slot.owner)
        for affix in AFFIXES[slot.kind]:
            for spelling in (key + affix, affix + key):
                meanings.setdefault(spelling, set()).add(number)
    exact = {s.owner + ".disc" * (s.kind == "discards"): {n} for n, s in enumerate(slots)}
    claims: dict[int, list[int]] = {}
    for column in columns:
        heading = table.header[column]
        meant = exact.get(heading) or meanings.get(name_key(heading), set())
        if len(meant) == 1:
            claims.setdefault(min(meant), []).append(column)
    return {number: found[0] for number, found in claims.items() if len(found) == 1}


def _share_a_kind(slots: list[Slot], moved: list[int], open_slots: list[int]) -> bool:
    kinds = [slots[number].kind for number in open_slots]
    return any(kinds.count(slots[number].kind) > 1 for number in moved)


def _misplaced(table: Table, by_order: dict[int, int], slots: list[Slot]) -> list[int]:
    """Return the slots whose columns plainly look as if they belong to one another."""

    def likeness(column: int, slot: Slot) -> float:
        heading, owner = name_key(table.header[column])[:60], name_key(slot.owner)[:60]
        hints = {"discards": "disc", "landings": "land", "fate": "fate"}
        shared = SequenceMatcher(None, heading, owner).ratio()
        return shared * (shared > CHANCE_LIKENESS) + (hints[slot.kind] in heading)

    numbers = list(by_order)[:60]
    score = {(a, b): likeness(by_order[a], slots[b]) for a in numbers for b in numbers}
    swapped = [
        (a, b)
        for a, b in combinations(numbers, 2)
        if min(score[a, b] - score[a, a], score[b, a] - score[b, b]) >= 0
        and score[a, b] + score[b, a] - score[a, a] - score[b, b] > 0.3
    ]
    return sorted({number for pair in swapped for number in pair})
