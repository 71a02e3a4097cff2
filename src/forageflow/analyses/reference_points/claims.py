"""Our points for Atlantic menhaden beside those of Chagaris et al. 2020."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.claims import Claim, claims_table
from forageflow.analyses.inputs import Inputs

_F_2017 = 0.157
"""Menhaden's F on the scale of its stock assessment, which is not Ecosim's."""
_POINTS = {"target": 0.19, "threshold": 0.57}
_WITHIN = 0.25
_RESTS_ON = (
    f"assumed: a 2017 F of {_F_2017} on the assessment's scale, and striped bass at the study's "
    "multiples of its 2017 F and spawning biomass; our own fit, without the authors' forcing shapes"
)


def claims(settings: Mapping[str, Any], inputs: Inputs) -> dict[str, pd.DataFrame]:
    """Compare multiples of the 2017 F. The higher level for striped bass is its target."""
    points = inputs.tables["reference_points"]
    bass = points[
        points["predator"].str.lower().eq("striped bass")
        & points["forage"].str.lower().eq("menhaden")
    ]
    rows = list(bass.sort_values("level", ascending=False).itertuples())
    found = []
    for k, (name, rate) in enumerate(_POINTS.items()):
        theirs, ours, agrees = (
            rate / _F_2017,
            "the study lacks the two levels for striped bass",
            None,
        )
        if len(rows) == len(_POINTS):
            row = rows[k]
            ends = (
                f"{q / row.present:.2g}" if np.isfinite(q) else "none" for q in (row.q025, row.q975)
            )
            ours = f"{row.over_present:.2f} times (95% of draws: {' to '.join(ends)})"
            ours = ours if np.isfinite(row.over_present) else f"no such rate: {row.reason}"
            agrees = bool(abs(row.over_present / theirs - 1) <= _WITHIN)
        claim = f"The menhaden F that keeps striped bass at their {name}, over the 2017 F"
        paper = f"{theirs:.2f} times (F = {rate})"
        found.append(
            Claim("Abstract", claim, paper, ours, agrees, f"within {_WITHIN:.0%}", _RESTS_ON)
        )
    return {"reference_points_claims": claims_table("Chagaris et al. 2020", found)}
