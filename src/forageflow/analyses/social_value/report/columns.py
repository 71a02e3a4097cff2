"""Picking rows and predators out of the social value tables."""

import pandas as pd


def predator_columns(table: pd.DataFrame) -> dict[str, str]:
    """Map each predator's name to the column of its breeding success."""
    prefix = "success["
    found = [name for name in table.columns if name.startswith(prefix) and name.endswith("]")]
    return {name[len(prefix) : -1]: name for name in found}


def rows(
    table: pd.DataFrame, uncertainty: str = "none", benefit: str = "yield", mean: str = "arithmetic"
) -> pd.DataFrame:
    """Keep the rows of one value function under one uncertainty."""
    kind = table[["uncertainty", "benefit", "mean"]] == [uncertainty, benefit, mean]
    return table[kind.all(axis=1)]
