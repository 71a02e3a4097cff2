"""What Dowd et al. 2022 report of scenarios 6 to 8, beside this study's results.

The paper ran each of scenarios 6 and 7 once, with random assessment errors and an unknown seed.
So its figure is compared with the range of ours over many such runs on the base web.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.claims import Claim, claims_table
from forageflow.analyses.depletion.plan import BASE
from forageflow.analyses.depletion.rows import ScenarioShards
from forageflow.analyses.inputs import Inputs
from forageflow.ensemble.store import column_matrix
from forageflow.foodweb.web import BalancedWeb
from forageflow.support.arrays import Bools, Floats

PAPER = "Dowd et al. 2022"
TARGET = "mesopelagics"
HIGH_SHARE = 0.05
FEWEST_RUNS, FEWEST_WEBS = 100, 400
LOSERS = ("Dolphins", "Leach's S. Petrel", "Longspine thorny.")

_IN_RANGE = "within the central 95% of our runs, to the paper's last digit"
_NOT_RUN = "not run: needs the paper's web and settings"


@dataclass(frozen=True)
class _OneRun:
    """A figure that the paper took from a single run at one harvest rate."""

    where: str
    claim: str
    rate: float
    value: float
    digits: int
    compute: Callable[[Floats, BalancedWeb], Any]
    """From (runs, groups) final relative biomasses to one figure for each run."""


def _reliant(web: BalancedWeb) -> Bools:
    return web.diet[web.index(TARGET)] >= HIGH_SHARE


def _casual(web: BalancedWeb) -> Bools:
    return (web.diet[web.index(TARGET)] > 0) & ~_reliant(web)


def _staples(web: BalancedWeb, of_target: bool) -> Bools:
    """Pick the main prey of the reliant predators: those that the target eats too, or the rest."""
    staple = web.diet[:, _reliant(web)].max(axis=1) >= HIGH_SHARE
    staple[web.index(TARGET)] = False
    return staple & ((web.diet[:, web.index(TARGET)] > 0) == of_target)


def _weighted(final: Floats, web: BalancedWeb, groups: Bools) -> Floats:
    return np.average(final[:, groups], axis=1, weights=web.biomass[groups])


def _one_run_claims() -> Iterator[_OneRun]:
    for number, rate, left, changed in ((6, 0.25, 0.47, 7), (7, 0.5, 0.14, 29)):
        where, at = f"Scenario {number}", f"at a {rate:.0%} quota"
        yield _OneRun(
            *(where, f"Mesopelagic biomass after 50 years {at}", rate, left, 2),
            lambda final, web: final[:, web.index(TARGET)],
        )
        yield _OneRun(
            *(where, f"Groups that change by 10% or more {at}", rate, changed, 0),
            lambda final, web: (np.abs(final[:, web.is_living] - 1) >= 0.1).sum(axis=1),
        )
        yield _OneRun(
            *("Figure 3", f"Percent of predators with a 5% diet share that decline {at}"),
            *(rate, 50, 0),
            lambda final, web: 100 * (final[:, _reliant(web)] < 1).mean(axis=1),
        )
        yield _OneRun(
            *("Figure 3", f"Percent of the other predators that decline {at}", rate, 20, 0),
            lambda final, web: 100 * (final[:, _casual(web)] < 1).mean(axis=1),
        )
    yield _OneRun(
        *("Figure 4", "Biomass of predators with a 5% diet share, at 25%", 0.25, 0.99, 2),
        lambda final, web: _weighted(final, web, _reliant(web)),
    )
    yield _OneRun(
        *("Figure 4", "Biomass of their prey that mesopelagics eat too", 0.25, 1.04, 2),
        lambda final, web: _weighted(final, web, _staples(web, of_target=True)),
    )
    yield _OneRun(
        *("Figure 4", "Biomass of their other prey", 0.25, 0.97, 2),
        lambda final, web: _weighted(final, web, _staples(web, of_target=False)),
    )


def _against_runs(claim: _OneRun, inputs: Inputs, comparable: bool) -> Claim:
    runs = ScenarioShards(inputs.batches[BASE].paths, TARGET, "quota", claim.rate)
    tables = runs.tables(["final"]) if comparable else ()
    figures = [claim.compute(column_matrix(table["final"]), inputs.web) for table in tables]
    ours, agrees = _NOT_RUN, None
    if figures:
        values = np.concatenate(figures)
        low, median, high = np.quantile(values, [0.025, 0.5, 0.975]).round(claim.digits)
        ours = f"{median:g} (95% of {values.size} runs: {low:g} to {high:g})"
        agrees = bool(low <= claim.value <= high) if values.size >= FEWEST_RUNS else None
    return Claim(claim.where, claim.claim, f"{claim.value:g}", ours, agrees, _IN_RANGE)


def _base_web_claims(at_25: pd.DataFrame, at_50: pd.DataFrame) -> Iterator[Claim]:
    ours, agrees = _NOT_RUN, None
    if len(at_25) and len(at_50):
        share = 100 * (1 - pd.concat([at_25, at_50])["chance_of_decline"].mean())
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
            *_base_web_claims(scenario("base", 0.25), scenario("base", 0.5)),
            *_ensemble_claims(scenario("draws", 0.25)),
        ],
    )
