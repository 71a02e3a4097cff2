"""What Dowd et al. 2022 report of scenarios 6 to 8, beside this study's results.

The paper ran each of scenarios 6 and 7 once, with random assessment errors and an unknown seed.
So its figure is compared with the range of ours over many such runs on the base web.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.claims import Claim, claims_table
from forageflow.analyses.depletion.classes import counts, members, predator_values
from forageflow.analyses.depletion.plan import BASE
from forageflow.analyses.depletion.rows import ScenarioShards
from forageflow.analyses.depletion.target import HIGH_SHARE, POOLS, Target
from forageflow.analyses.dowd_study import PAPER, TARGET
from forageflow.analyses.inputs import Inputs
from forageflow.ensemble.store import column_matrix
from forageflow.support.arrays import Bools, Floats

FEWEST_RUNS, FEWEST_WEBS = 100, 400
LOSERS = ("Dolphins", "Leach's S. Petrel", "Longspine thorny.")

_IN_RANGE = "within the central 95% of our runs, to the paper's last digit"
_BY_CLASS = "Results, by kind of value"
_AUTHORS_SET = (
    "the authors' set: every prey that is 5% or more of any of the 42 predators' diets, with "
    "mesopelagics and their prey included"
)
_NOT_RUN = "not run: needs the paper's web and settings"


@dataclass(frozen=True)
class _OneRun:
    """A figure that the paper took from a single run at one harvest rate."""

    where: str
    claim: str
    rate: float
    value: float
    digits: int
    compute: Callable[[Floats, "_Sets"], Any]
    """From (runs, groups) final relative biomasses to one figure for each run."""
    rests_on: str = ""


class _Sets:
    """The paper's sets of groups. Its 42 predators include the mesopelagics themselves."""

    def __init__(self, inputs: Inputs) -> None:
        self.files, self.target = inputs.files, Target.named(inputs.web, TARGET)
        eaters = self.target.diet_share > 0
        self.groups: dict[str, Bools] = dict(zip(POOLS, self.target.pools, strict=True)) | {
            "living": inputs.web.is_living,
            "casual_predators": eaters & (self.target.diet_share < HIGH_SHARE),
            "staples": self.target.staples_of(eaters),
        }

    def __getitem__(self, name: str) -> Bools:
        if name not in self.groups:
            self.groups |= members(self.target, predator_values(self.files, self.target, TARGET))
        return self.groups[name]


def _biomass(name: str, final: Floats, sets: _Sets) -> Floats:
    return np.average(final[:, sets[name]], 1, sets.target.web.biomass[sets[name]])


def _count(name: str, measure: str, final: Floats, sets: _Sets) -> Floats:
    return counts(final[:, sets[name]], 0.1)[measure]


def _percent(name: str, measure: str, final: Floats, sets: _Sets) -> Floats:
    return 100 * _count(name, measure, final, sets) / sets[name].sum()


def _one_run_claims() -> Iterator[_OneRun]:
    """List the figures of scenarios 6 and 7, which the paper gives in pairs."""
    large, rising = "with_large_change", "slightly_increasing"
    for where, text, values, digits, compute in (
        ("", "Mesopelagic biomass after 50 years", (0.47, 0.14), 2, partial(_biomass, "target")),
        ("", "Groups that change by 10% or more", (7, 29), 0, partial(_count, "living", large)),
        (
            *("Figure 3", "Percent of predators with a 5% diet share that decline", (50, 50), 0),
            partial(_percent, "reliant_predators", "declining"),
        ),
        (
            *("Figure 3", "Percent of the other predators that decline", (20, 20), 0),
            partial(_percent, "casual_predators", "declining"),
        ),
        (
            *(_BY_CLASS, "Percent of commercial predators that rise by under 10%", (65, 65), 0),
            partial(_percent, "commercial", rising),
        ),
        (
            *(_BY_CLASS, "Commercial predators that change by 10% or more", (2, 5), 0),
            partial(_count, "commercial", large),
        ),
        (
            *(_BY_CLASS, "Non-commercial predators that change by 10% or more", (4, 11), 0),
            partial(_count, "non-commercial", large),
        ),
    ):
        for number, rate, value in zip((6, 7), (0.25, 0.5), values, strict=True):
            claim = f"{text} at a {rate:.0%} quota"
            yield _OneRun(where or f"Scenario {number}", claim, rate, value, digits, compute)
    for text, name, value, rests_on in (
        ("Biomass of predators with a 5% diet share, at 25%", "reliant_predators", 0.99, ""),
        ("Biomass of their prey that mesopelagics eat too", "shared_prey", 1.04, ""),
        ("Biomass of their other prey", "staples", 0.97, _AUTHORS_SET),
    ):
        yield _OneRun("Figure 4", text, 0.25, value, 2, partial(_biomass, name), rests_on)


def _against_runs(claim: _OneRun, inputs: Inputs, comparable: bool) -> Claim:
    runs = ScenarioShards(inputs.batches[BASE].paths, TARGET, "quota", claim.rate)
    comparable &= claim.where != _BY_CLASS or set(inputs.files) == {"classes"}
    tables = runs.tables(["final"]) if comparable else ()
    figures = [claim.compute(column_matrix(table["final"]), _Sets(inputs)) for table in tables]
    ours, agrees = _NOT_RUN, None
    if figures:
        values = np.concatenate(figures)
        low, median, high = np.quantile(values, [0.025, 0.5, 0.975]).round(claim.digits)
        ours = f"{median:g} (95% of {values.size} runs: {low:g} to {high:g})"
        agrees = bool(low <= claim.value <= high) if values.size >= FEWEST_RUNS else None
    paper = f"{claim.value:g}"
    return Claim(claim.where, claim.claim, paper, ours, agrees, _IN_RANGE, claim.rests_on)


def _noncommercial_claim(both: pd.DataFrame, inputs: Inputs) -> Claim:
    ours, agrees = _NOT_RUN, None
    if len(both) and set(inputs.files) == {"classes"}:
        names = np.array(inputs.web.names)[_Sets(inputs)["non-commercial"]]
        share = 100 * (1 - both["chance_of_decline"][both["group"].isin(names)].mean())
        ours, agrees = f"{share:.0f}", bool(abs(share - 75) <= 5)
    claim = "Percent of non-commercial predators that increase, averaged over both rates"
    return Claim(_BY_CLASS, claim, "about 75", ours, agrees, "within 5 points")


def _base_web_claims(at_25: pd.DataFrame, at_50: pd.DataFrame, inputs: Inputs) -> Iterator[Claim]:
    both = pd.concat([at_25, at_50]) if len(at_25) and len(at_50) else at_25[:0]
    yield _noncommercial_claim(both, inputs)

    ours, agrees = _NOT_RUN, None
    if len(both):
        share = 100 * (1 - both["chance_of_decline"].mean())
        ours, agrees = f"{share:.0f}", bool(abs(share - 73) <= 5)
    claim = "Percent of groups that increase, averaged over both rates"
    yield Claim("Scenarios 6 and 7", claim, "73", ours, agrees, "within 5 points")

    ours, agrees = _NOT_RUN, None
    if len(at_50):
        losers = sorted(at_50["group"][(at_50["q50"] <= -0.1) & (at_50["role"] != "target")])
        ours, agrees = ", ".join(losers) or "none", losers == list(LOSERS)
    claim = "The only other groups that decline by 10% or more, at a 50% quota"
    yield Claim("Figure 3", claim, ", ".join(LOSERS), ours, agrees, "the same, by our medians")


def _ensemble_claims(changes: pd.DataFrame) -> Iterator[Claim]:
    """Compare scenario 8. A share may differ by 5 points, and a width by a fifth of itself."""
    webs = int((changes["draws"] + changes["failed"]).max()) if len(changes) else 0
    width = 100 * (changes["q975"] - changes["q025"])

    def compare(text: str, paper: float, ours: float, margin: float) -> Claim:
        agrees = bool(abs(ours - paper) <= margin) if webs >= FEWEST_WEBS else None
        value = f"{ours:.3g} on {webs} webs" if webs else _NOT_RUN
        return Claim("Scenario 8", text, f"{paper:g}", value, agrees, f"within {margin:.2g}")

    for direction, verb, paper in (
        ("positive", "clearly increase", 45),
        ("negative", "clearly decrease", 10),
        ("ambiguous", "could go either way", 46),
    ):
        share = 100 * (changes["direction"] == direction).mean()
        yield compare(f"Percent of groups that {verb}", paper, share, 5)
    for which, paper_width, ours in (
        ("Mean", 5, width.mean()),
        ("Largest", 23.44, width.max()),
        ("Smallest", 0.46, width.min()),
    ):
        text = f"{which} width of the groups' 95% ranges, in percent of starting biomass"
        yield compare(text, paper_width, ours, paper_width / 5)

    failed, highest = changes["failed"].max(), 1 + changes["maximum"].max()
    yield Claim(
        "Scenario 8",
        "Some webs give implausible biomasses, 100 times those of the others",
        "7 of 500 webs",
        f"{failed} of {webs} webs fail, and no group ends above {highest:.3g} times its start"
        if webs
        else _NOT_RUN,
        bool(failed or highest >= 100) if webs >= FEWEST_WEBS else None,
        "any web fails, or has a group that ends at 100 times its start",
    )


def claims(settings: Mapping[str, Any], inputs: Inputs, changes: pd.DataFrame) -> pd.DataFrame:
    """Tabulate the paper's claims. Ours are given only on the paper's web, with its settings."""
    comparable = settings["as_published"]
    own = changes[(changes["target"] == TARGET) & (changes["rule"] == "quota") & comparable]
    own = own[(own["role"] != "detritus") & (own["draws"] > 0)]

    def scenario(webs: str, rate: float) -> pd.DataFrame:
        return own[(own["webs"] == webs) & (own["harvest_rate"] == rate)]

    return claims_table(
        PAPER,
        [
            *(_against_runs(claim, inputs, comparable) for claim in _one_run_claims()),
            *_base_web_claims(scenario("base", 0.25), scenario("base", 0.5), inputs),
            *_ensemble_claims(scenario("draws", 0.25)),
        ],
    )
