"""The social value results in a manager's words."""

import pandas as pd

from forageflow.analyses.social_value.fishery import PARTLY_SHETLAND, SHETLAND
from forageflow.analyses.social_value.report.columns import predator_columns, rows

_LOSS = 0.2
_WHOSE = {
    SHETLAND: "These numbers are for the Shetland sandeel fishery of Richerson et al. 2010, and "
    "for no stock of a food web. ",
    PARTLY_SHETLAND: "These numbers rest in part on the Shetland sandeel fishery of Richerson et "
    "al. 2010, whose values fill in what the study does not give. ",
}


def findings(reference: pd.DataFrame, implied: pd.DataFrame) -> list[str]:
    """Say what the hardest-hit predator loses at the greatest yield, and what restraint buys."""
    most = rows(reference).iloc[0]
    less = rows(implied).set_index("yield_loss").loc[_LOSS]
    name, column = min(predator_columns(reference).items(), key=lambda item: most[item[1]])
    return [
        _WHOSE.get(most.fishery, "")
        + f"Fishing for the greatest yield leaves the hardest-hit predator, {name}, with "
        f"{most[column]:.0%} of the breeding success that it has with no fishing.",
        f"Giving up {_LOSS:.0%} of that yield brings this to {less[column]:.0%}, and cuts the "
        f"fishing rate from {most.fishing_mortality:.2f} to {less.fishing_mortality:.2f} a year.",
        "Closing the fishery is best only if predators get at least "
        f"{most.closing_weight:.0%} of the weight in the decision.",
    ]
