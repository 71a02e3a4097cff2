"""Ecosim's "Group info", as a model file and a saved grid call its columns."""

from collections.abc import Callable, Sequence

import numpy as np

from forageflow.foodweb.scenario import GroupDynamics
from forageflow.foodweb.web import FoodWeb
from forageflow.support.arrays import Floats

COLUMNS = {
    "max_relative_pb": ("Pbmaxs", "maxrel(ative)?pb", 1.0, np.inf),
    "max_feeding_time": ("FtimeMax", "maxrel(ative)?feedingtime", 0.0, np.inf),
    "feeding_time_rate": ("FtimeAdjust", "feedingtimeadjust", 0.0, 1.0),
    "exposed_mortality": ("MoPred", "fractionof(other|unexplained)mort", 0.0, 1.0),
    "risk_aversion": ("RiskTime", "predatoreffect", 0.0, 1.0),
    "max_catchability": ("QmQo", "densitydep", 1.0, np.inf),
    "max_ration": ("CmCo", "qbmax", 1.0, np.inf),
    "switching_power": ("SwitchPower", "switchingpower", 0.0, np.inf),
    "additive_predation": ("AdditivePredMort", "additive|prop(ortion)?(of)?additive", 0.0, 1.0),
}
"""By field: the column of a model file, how a grid's heading starts, and the range of values."""


def group_dynamics(
    web: FoodWeb, names: Sequence[str], values: dict[str, Floats], fault: Callable[[str], None]
) -> dict[str, GroupDynamics]:
    """Turn columns into each group's dynamics. NaN is the default, and "" is no group.

    Ecopath stores every column for every group, and those that mean nothing for it are dropped.
    """
    found = {}
    for row, name in enumerate(names):
        if not name or not web.is_living[i := web.index(name)]:
            continue
        own = {}
        for key, (column, _, lowest, highest) in COLUMNS.items():
            applies = web.producer_share[i] > 0 if key == "max_relative_pb" else True
            applies &= key not in ("max_ration", "switching_power") or web.is_consumer[i]
            if applies and not np.isnan(value := float(values[key][row])):
                own[key] = value
                if not lowest <= value <= highest:
                    limits = f"from {lowest:g} to {highest:g}".replace(" to inf", " up")
                    fault(f"{column} of {name!r} is {value:g}. It must be {limits}.")
        found[name] = GroupDynamics(**own)
    return found
