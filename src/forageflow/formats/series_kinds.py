"""What the type of a time series says of it, in whatever table it comes."""

import re

from forageflow.foodweb.series import SeriesKind
from forageflow.support.names import name_key

OF_FLEET_AND_GROUP = frozenset(map(SeriesKind, (10, 11, 12, 13, 14)))
"""Their first target is a fleet, and their second a group."""
OF_EVERY_GROUP = (SeriesKind.DISCARD_SHARE, SeriesKind.DISCARD_MORTALITY)
"""With no second target, these apply to all that the fleet catches."""
KNOWN = frozenset(map(int, SeriesKind))
UNMODELLED = {15: "prices", 16: "effort costs", 17: "sailing costs", 18: "fixed costs"}
"""Types that Ecosim has and a run leaves out. Their negatives are the same, as relative values."""

WORDS = {name_key(kind.name): int(kind) for kind in SeriesKind} | {
    word: code
    for code, words in {
        -6: "catchesforcing",
        -5: "constanttotalmortality",
        -1: "biomassforcing",
        0: "biomassrel index relative",
        1: "biomassabs absolute absolutebiomass",
        2: "timeforcing",
        3: "fishingeffort",
        4: "fishingmortality",
        6: "catches",
        7: "averageweight",
        10: "discardproportion",
        14: "catchabilities",
        15: "offvesselprice",
        -15: "offvesselpricerel",
        16: "effortcost",
        -16: "effortcostrel",
        17: "sailcost",
        -17: "sailcostrel",
        18: "fixedcost",
        -18: "fixedcostrel",
        19: "discardstotalabs",
        20: "discardstotalrel",
        61: "catchesrel",
        104: "fishingmortalityref",
    }.items()
    for word in words.split()
}
"""The words for types: ours, those of Ecosim and those of Rpath."""


def type_code(cell: str) -> int | None:
    """Read a type such as `-6`, `Catches (forcing) (-6)` or `CatchesForcing`."""
    text = cell.replace("−", "-").lstrip("'")
    found = re.fullmatch(r"([+-]?\d{1,4})(?:[.,]0+)?|.*\(([+-]?\d{1,4})\)", text)
    code = int(found[1] or found[2]) if found else WORDS.get(name_key(text))
    return code if code is not None and (code in KNOWN or abs(code) in UNMODELLED) else None


def left_out(name: str, code: float) -> str:
    """Word a series whose type is no `SeriesKind`."""
    what = UNMODELLED.get(abs(int(code))) if code == code else None
    return f"the series {name!r}, of {what or f'type {code:g}'}"
