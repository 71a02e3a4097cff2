"""A paper's claims set beside our results, in the columns of the reproduction table."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

COLUMNS = (
    *("paper", "where", "claim", "paper_value", "our_value", "agrees", "criterion", "rests_on"),
    "tuned",
)


class NotInStudyError(LookupError):
    """A claim needs a result that the study does not have."""


@dataclass(frozen=True)
class Claim:
    """One published statement and what this study computed for it."""

    where: str
    """The figure, table or section of the paper."""
    claim: str
    paper_value: str
    our_value: str
    """The computed value, or why this study has none."""
    agrees: bool | None
    """None when the study lacks the case, or is not on the paper's inputs."""
    criterion: str
    """What counts as agreement, such as "within 10%"."""
    rests_on: str = ""
    """The assumed or calibrated inputs behind our value, if any."""
    tuned: bool = False
    """Whether the agreement rests on an input that was chosen or calibrated to agree."""


def claims_table(paper: str, claims: Iterable[Claim]) -> pd.DataFrame:
    """Tabulate the claims of the paper that `paper` cites, such as "Koehn et al. 2017"."""
    verdict = {True: "yes", False: "no", None: "not compared"}
    rows = [
        vars(claim)
        | {"paper": paper, "agrees": verdict[claim.agrees], "tuned": verdict[claim.tuned]}
        for claim in claims
    ]
    return pd.DataFrame(rows, columns=list(COLUMNS), dtype=str)
