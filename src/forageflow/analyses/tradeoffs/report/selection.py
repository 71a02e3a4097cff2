"""Which rows the figures and the findings speak of."""

import pandas as pd


def predators(table: pd.DataFrame, measure: str) -> pd.DataFrame:
    """Give the rows of one measure for the predators that have a result."""
    return table[(table["measure"] == measure) & (table["guild"] != "") & table["q50"].notna()]


def headline(responses: pd.DataFrame) -> pd.DataFrame:
    """Give predators' depletion responses, which compare stocks however much each is fished."""
    return predators(responses, "depletion_response")


def losers(responses: pd.DataFrame) -> pd.DataFrame:
    """Give the rows of `headline` whose direction is negative, greatest loss first."""
    table = headline(responses)
    return table[table["direction"] == "negative"].sort_values("q50", kind="stable")
