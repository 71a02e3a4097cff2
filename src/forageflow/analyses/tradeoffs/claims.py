"""The claims of Koehn et al. 2017, beside this study's results."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.claims import Claim, NotInStudyError, claims_table
from forageflow.analyses.tradeoffs.roles import AGGREGATE

_FORAGE = ("Sardine", "Anchovy", "Herring", AGGREGATE)
_GUILD_SIZES = {"fish": 27, "seabirds": 18, "mammals": 15}
_SHAPES = "assumed functional-response shapes, chosen to agree with this paper"
_MASSES = f"{_SHAPES}; body masses that the paper does not give"
_PRICES = f"{_SHAPES}; assumed predator prices"


@dataclass(frozen=True)
class _Results:
    """Look-ups in the result tables, which raise `NotInStudyError` for what is not there."""

    tables: Mapping[str, pd.DataFrame]

    def rows(self, table: str, **wanted: str) -> pd.DataFrame:
        found = self.tables[table]
        for column, value in wanted.items():
            found = found[found[column] == value]
        if found.empty or ("q50" in found and found["q50"].isna().any()):
            raise NotInStudyError
        return found

    def median(self, table: str, **wanted: str) -> float:
        return float(self.rows(table, **wanted)["q50"].iloc[0])

    def guilds(self, forage: str, *guilds: str) -> pd.DataFrame:
        parts = [self.rows("elasticities", forage=forage, guild=guild) for guild in guilds]
        if [len(part) for part in parts] != [_GUILD_SIZES[guild] for guild in guilds]:
            raise NotInStudyError
        return pd.concat(parts)

    def nonmarket(self, forage: str) -> pd.DataFrame:
        return self.guilds(forage, "seabirds", "mammals")

    def catch_direction(self, forage: str, group: str) -> str:
        found = self.rows(
            "tradeoffs_responses", forage=forage, group=group, measure="catch_response"
        )
        return str(found["direction"].iloc[0])

    def pep(self, forage: str, group: str) -> float:
        return self.median("pep", forage=forage, group=group)


@dataclass(frozen=True)
class _Test:
    """A criterion in words, and as a function of our value and the paper's."""

    words: str
    passes: Callable[[Any, Any], bool]


def _within(share: float) -> _Test:
    return _Test(f"within {share:.0%}", lambda ours, paper: abs(ours / paper - 1) <= share)


_SAME = _Test("the same", lambda ours, paper: ours == paper)
_COUNT = _Test("within 1", lambda ours, paper: abs(ours - paper) <= 1)
_POINTS = _Test("within 10 percentage points", lambda ours, paper: abs(ours - paper) <= 0.1)
_BELOW = _Test("below the paper's value", lambda ours, paper: ours < paper)


@dataclass(frozen=True)
class _Published:
    """One statement of the paper, and how to compute our side of it."""

    where: str
    claim: str
    value: float | str
    ours: Callable[[_Results], float | str]
    test: _Test
    style: str = "{}"
    rests_on: str = _SHAPES

    def compare(self, results: _Results, as_published: bool) -> Claim:
        try:
            ours = self.ours(results)
        except NotInStudyError:
            shown, agrees = "this study has no such result", None
        else:
            shown = self.style.format(ours)
            agrees = bool(self.test.passes(ours, self.value)) if as_published else None
        paper = self.style.format(self.value)
        criterion = self.test.words
        # Every result rests on the shapes, which were chosen to agree with this paper.
        return Claim(
            self.where, self.claim, paper, shown, agrees, criterion, self.rests_on, tuned=True
        )


def claims(tables: Mapping[str, pd.DataFrame], as_published: bool) -> pd.DataFrame:
    """Compare the tables with the paper. Only a study on its inputs is given verdicts."""
    published = [*_biomass_claims(), *_fishery_claims(), *_pep_claims(), *_overall_claims()]
    results = _Results(tables)
    return claims_table("Koehn et al. 2017", (p.compare(results, as_published) for p in published))


def _seabirds(results: _Results, forage: str, direction: str) -> int:
    return int((results.guilds(forage, "seabirds")["direction"] == direction).sum())


def _greatest_loser(results: _Results, forage: str) -> str:
    return str(results.nonmarket(forage).sort_values("q50")["group"].iloc[0])


def _medians(table: pd.DataFrame, direction: str, column: str = "q50") -> "pd.Series[float]":
    if not (table["direction"] == direction).any():
        raise NotInStudyError
    return table.loc[table["direction"] == direction, column]


def _losses_above_gains(results: _Results) -> float:
    table = results.nonmarket("Anchovy")
    return float((-_medians(table, "negative") > _medians(table, "positive").max()).mean())


def _biomass_claims() -> Iterator[_Published]:
    yield _Published(
        "Figure 3",
        "Median elasticity of the brown pelican to sardine catch",
        -0.37,
        lambda r: r.median("elasticities", forage="Sardine", group="Brown Pelican"),
        _within(0.1),
        "{:.3g}",
    )
    for forage in ("Sardine", "Anchovy", AGGREGATE):
        claim = f"{forage}: the seabird or mammal with the greatest loss"
        ours = partial(_greatest_loser, forage=forage)
        yield _Published("Figure 3", claim, "Brown Pelican", ours, _SAME)
    directions = ("positive", "negative", "positive", "negative")
    for forage, direction, count in zip(_FORAGE, directions, (13, 11, 11, 10), strict=True):
        claim = f"{forage}: seabirds, of 18, whose response is {direction}"
        counted = partial(_seabirds, forage=forage, direction=direction)
        yield _Published("Figure 3", claim, count, counted, _COUNT)
    yield _Published(
        "Figure 3",
        "Greatest median gain (elasticity) of a seabird or mammal",
        0.036,
        lambda r: _medians(pd.concat(map(r.nonmarket, _FORAGE)), "positive").max(),
        _within(0.25),
        "{:.3g}",
    )
    claim = "Anchovy: losing seabirds and mammals whose loss exceeds every gain"
    yield _Published("Results", claim, 0.89, _losses_above_gains, _POINTS, "{:.0%}")
    yield _Published(
        "Figure 5",
        "Anchovy: its median share in the diets of seabirds that decline",
        0.14,
        lambda r: _medians(r.guilds("Anchovy", "seabirds"), "negative", "diet_share").median(),
        _within(0.25),
        "{:.2g}",
    )


def _consistent_catches(results: _Results) -> int:
    groups = ("Sharks", "Halibut", "P. Ocean Perch", "Splitnose rock.")
    found = [{results.catch_direction(forage, group) for forage in _FORAGE} for group in groups]
    return sum(directions in ({"negative"}, {"positive"}) for directions in found)


def _fishery_claims() -> Iterator[_Published]:
    yield _Published(
        "Figure 1",
        "Of sharks, halibut, ocean perch and splitnose, those with one direction in all scenarios",
        4,
        _consistent_catches,
        _SAME,
    )
    yield _Published(
        "Figure 1",
        "Direction of arrowtooth catch with more anchovy catch, and with more herring catch",
        "positive, negative",
        lambda r: ", ".join(r.catch_direction(f, "Arrowtooth") for f in ("Anchovy", "Herring")),
        _SAME,
    )
    yield _Published(
        "Figure 2",
        "Greatest loss of a fleet (2.5% quantile) for $1 more of forage catch is below",
        1.0,
        lambda r: -min(r.rows("tradeoffs_revenue", forage=f)["q025"].min() for f in _FORAGE),
        _BELOW,
        "${:.2f}",
        _PRICES,
    )
    for forage, value in (("Anchovy", -0.24), (AGGREGATE, -0.16)):
        claim = f"{forage}: median change in salmon revenue, in dollars for $1 more of catch"
        ours = partial(_Results.median, table="tradeoffs_revenue", forage=forage, fleet="salmon")
        yield _Published("Figure 2", claim, value, ours, _within(0.25), "{:.2f}", _PRICES)


def _lowest_pep(results: _Results, forage: str) -> str:
    """Search the paper's set: the seabirds and mammals that eat the forage group."""
    table = results.tables["pep"]
    eaters = table[table["guild"].isin(["seabirds", "mammals"]) & (table["diet_share"] > 0)]
    found = _Results({"pep": eaters}).rows("pep", forage=forage)
    return str(found.sort_values("q50")["group"].iloc[0])


def _pep_claims() -> Iterator[_Published]:
    for forage, group, value in (
        ("Sardine", "Sea Lions", 600),
        ("Anchovy", "Common murre", 100),
        ("Herring", "Common murre", 656),
        ("Anchovy", "Shearwater", 91),
        ("Anchovy", "Murrelet", 4952),
        ("Herring", "Minke whale", 13_000_000),
    ):
        ours = partial(_Results.pep, forage=forage, group=group)
        claim = f"{forage}: median PEP of {group}"
        yield _Published("Figure 4", claim, value, ours, _within(0.25), "${:,.0f}", _MASSES)
    yield _Published(
        "Figure 4",
        "PEP of Common murre for herring over that for anchovy, in which body mass cancels",
        6.56,
        lambda r: r.pep("Herring", "Common murre") / r.pep("Anchovy", "Common murre"),
        _within(0.25),
        "{:.2f}",
    )
    for forage, group in (("Sardine", "Sea Lions"), ("Anchovy", "Shearwater")):
        claim = f"{forage}: the predator with the lowest PEP"
        lowest = partial(_lowest_pep, forage=forage)
        yield _Published("Figure 4", claim, group, lowest, _SAME, rests_on=_MASSES)


def _ambiguous(results: _Results, forages: tuple[str, ...]) -> float:
    tables = [results.guilds(forage, *_GUILD_SIZES) for forage in forages]
    return float(np.mean([table["direction"] == "ambiguous" for table in tables]))


def _dropped(results: _Results) -> float:
    counts = pd.concat([results.rows("tradeoffs_forage", forage=forage) for forage in _FORAGE])
    if not counts["responses"].any():
        raise NotInStudyError
    return float(counts["dropped"].sum() / counts["responses"].sum())


def _overall_claims() -> Iterator[_Published]:
    for name, forages, share in (
        ("Sardine", _FORAGE[:1], 0.43),
        ("Anchovy, herring and the aggregate", _FORAGE[1:], 0.25),
    ):
        claim = f"{name}: predators whose direction is ambiguous"
        ours = partial(_ambiguous, forages=forages)
        yield _Published("Results", claim, share, ours, _POINTS, "{:.0%}")
    claim = "Predator responses dropped for exceeding 1 in size"
    yield _Published("Methods", claim, 0.00016, _dropped, _within(0.25), "{:.3%}")
