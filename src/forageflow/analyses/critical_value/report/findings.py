"""The critical value in a manager's words."""

import pandas as pd

MOSTLY = 0.9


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
    said.append(_who_gains(base, predators))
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
    compared = comparison[comparison.reason == ""]
    verdicts = [
        f"{at_least}{rows.worth_more_in_water.sum()} of {len(rows)} scenarios "
        f"at {_dollars(worth)} ({name})"
        for (worth, name), rows in compared.groupby(["willingness_to_pay", "estimate"])
    ]
    if verdicts:
        said.append(
            "By what people would pay for a pound of those predators, the fish is worth more in "
            f"the water in {', '.join(verdicts)}."
        )
    if base.mortality < MOSTLY * base.natural_mortality:
        said.append(
            "This gives every pound that is left to the predators, at a mortality of "
            f"{base.mortality:.2g} a year. The stock's whole natural mortality is "
            f"{base.natural_mortality:.2g}, and using that would raise the break-even value."
        )
    return said


def _who_gains(base: pd.Series, predators: pd.DataFrame) -> str:
    """Surveys mostly value birds and mammals, which often gain far less than squid or fish."""
    terms = predators.set_index("group").noncommercial_term
    text = (
        f"{terms.idxmax()} takes {terms.max() / terms.sum():.0%} of what the non-commercial "
        "predators gain."
    )
    share = terms[predators.bird_or_mammal.to_numpy()].sum() / terms.sum()
    if 0 < share < MOSTLY and base.critical_value > 0:
        text += (
            f" Birds and mammals take {100 * share:.2g}%. If only they had a non-market value, a "
            f"pound of them would have to be worth {'up to ' if base.upper_bound else ''}"
            f"{_dollars(base.critical_value / share)}."
        )
    return text


def _dollars(value: float) -> str:
    return f"{'-' if value < 0 else ''}${abs(value):,.2f}"
