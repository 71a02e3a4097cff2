"""Wording that claims and findings share."""

import pandas as pd
from numpy.typing import ArrayLike


def span(values: ArrayLike, form: str = "{:.2f}") -> str:
    """Write "least to greatest" with a `str.format` template, or one value if they read alike."""
    low, high = (form.format(value) for value in pd.Series(values).agg(["min", "max"]))
    return low if low == high else f"{low} to {high}"
