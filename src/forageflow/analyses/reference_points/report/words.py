"""The names under which readers meet the points."""

from typing import Any

POINTS = {
    "unfished": "unfished",
    "current": "today",
    "msy": "highest yield",
    "b75": "stock at 75%",
    "b40": "stock at 40%",
    "impact": "limit for other groups",
}
LIMITS = {
    "msy": "more fishing would yield less",
    "b40": "the stock falls to 40% of unfished",
    "impact": "other groups change too much",
}
TRACE = 0.001
"""An F below this is shown as no fishery."""


def point_name(row: Any) -> str:
    """Name the point of a row of `reference_points` or `reference_effects`."""
    if row.point == "social_value":
        return f"best for weight {row.weight:g}"
    if row.point == "predator":
        return f"{row.predator} at {row.level:.0%}"
    return POINTS[row.point]


def rate(value: float) -> str:
    """Write an F to the two digits that it deserves."""
    return f"{value:.2g}" if abs(value) < 10 else f"{value:.0f}"
