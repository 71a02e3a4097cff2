"""How the trade-off findings write numbers and names."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

NAMED = 3
_MOST_FORAGE = 6


def figure(value: float) -> str:
    """Round to two significant digits, with no exponent."""
    rounded = float(f"{value:.2g}")
    return (
        f"{rounded:,.0f}" if abs(rounded) >= 10 else np.format_float_positional(rounded, trim="-")
    )


def dollars(value: float) -> str:
    """Write a sum of money, with cents where they matter."""
    return f"${value:.2f}" if 0.01 <= value < 10 else f"${figure(value)}"


def listed(items: Sequence[str], most: int | None = None) -> str:
    """Join items with commas and "and", and count those beyond the first `most`."""
    if most is not None and len(items) > most:
        items = [*items[:most], f"{len(items) - most} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def forage_name(forage: object) -> str:
    """Name the merged forage group in plain words."""
    return "All forage groups as one" if forage == "Aggregate" else str(forage)


def by_forage(table: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    """Split a table by the first few forage groups."""
    parts = list(table.groupby("forage", sort=False))[:_MOST_FORAGE]
    return [(forage_name(forage), rows) for forage, rows in parts]


def left_out(table: pd.DataFrame) -> list[str]:
    """Say which forage groups `by_forage` leaves out, if any."""
    rest = [forage_name(forage) for forage in table["forage"].unique()[_MOST_FORAGE:]]
    return [f"The tables also have {listed(rest, NAMED)}."] if rest else []
