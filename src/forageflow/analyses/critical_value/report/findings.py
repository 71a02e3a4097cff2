"""The critical value in a manager's words."""

import pandas as pd


def findings(values: pd.DataFrame, comparison: pd.DataFrame, predators: pd.DataFrame) -> list[str]:
    """Say where selling and leaving the fish break even, and on which side people's values lie."""
    base = values.iloc[0]
    if base.reason:
        return [f"There is no break-even value for {base.target}: {base.reason}."]
    sale = f"selling it at ${base.target_price:,.2f} a pound"
    if base.critical_value <= 0:
        said = [
            f"Leaving {base.target} to its commercial predators alone is worth more than {sale}."
        ]
    else:
        said = [
            f"Leaving {base.target} in the water beats {sale} once a pound of its non-commercial "
            f"predators is worth {_dollars(base.critical_value)}"
            + (", or less, since some predators have no price." if base.upper_bound else ".")
        ]
    terms = predators.set_index("group").noncommercial_term
    said.append(
        f"{terms.idxmax()} takes {terms.max() / terms.sum():.0%} of what the non-commercial "
        "predators gain."
    )
    value = (
        "the upper bound on the break-even value" if base.upper_bound else "the break-even value"
    )
    if base.webs > 1:
        said.append(
            f"In 95% of the {base.webs:,} food webs, {value} is between "
            f"{_dollars(base.q025)} and {_dollars(base.q975)}."
        )
    solved = values.dropna(subset="critical_value").sort_values("critical_value")
    if len(solved) > 1:
        low, high = solved.iloc[0], solved.iloc[-1]
        said.append(
            f"Across the scenarios {value} runs from {_dollars(low.critical_value)} "
            f"({low.label}) to {_dollars(high.critical_value)} ({high.label})."
        )
    at_least = "at least " if base.upper_bound else ""
    verdicts = [
        f"{at_least}{rows.worth_more_in_water.sum()} of {len(rows)} scenarios "
        f"at {_dollars(worth)} ({name})"
        for (worth, name), rows in comparison.groupby(["willingness_to_pay", "estimate"])
    ]
    if verdicts:
        said.append(
            "By what people would pay for a pound of those predators, the fish is worth more in "
            f"the water in {', '.join(verdicts)}."
        )
    return said


def _dollars(value: float) -> str:
    return f"{'-' if value < 0 else ''}${abs(value):,.2f}"
