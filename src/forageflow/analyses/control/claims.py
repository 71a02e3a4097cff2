"""The claims of Sanchirico and Essington (2021), each beside what the grid gives."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import pandas as pd

from forageflow.analyses.claims import Claim, NotInStudyError, claims_table
from forageflow.analyses.control import verdicts
from forageflow.analyses.control.evidence import Evidence
from forageflow.models.control.axes import LOW_STOCKS_ASSUMPTION, RULES


class _Statement(NamedTuple):
    claim: str
    paper_value: str
    criterion: str
    judge: Callable[[Evidence], verdicts.Verdict]


_EACH = "in each of the three main patterns"
_SHOWN = "at the last reported year"
_SETTLED = "after the start-up"
_TEXT = "as the text reports it: we do not have the appendix"

_FLOORS = (
    _Statement(
        "A pelican floor is dearest when only sardine is managed",
        "S",
        f"the largest elasticity at ψ = 0.2, {_EACH}",
        partial(verdicts.extreme, pick=max, expected="S"),
    ),
    _Statement(
        "A pelican floor is cheapest when the two forage stocks are managed",
        "A+S",
        f"the smallest elasticity at ψ = 0.2, {_EACH}",
        partial(verdicts.extreme, pick=min, expected="A+S"),
    ),
    *(
        _Statement(
            f"The elasticity of NPV to pelican-years under {regime}",
            f"{side} 1",
            f"at ψ = 0.2, {_EACH}",
            partial(verdicts.elasticity, regime=regime, above_one=side == "above"),
        )
        for regime, side in (("S", "above"), ("A+S", "below"), ("A+S+H", "below"))
    ),
    _Statement(
        "When the unconstrained path crosses the floor of ψ = 0.2",
        "around 30 years",
        "the median over regimes and main patterns is within 5 years",
        partial(verdicts.median_time, column="crossing_time", low=25, high=35),
    ),
    _Statement(
        "When the plan first changes ahead of that floor",
        "around 5 years",
        "the median is within 1 year, measured as in the authors' code: pelicans differ by 0.1%",
        verdicts.change_time,
    ),
    _Statement(
        "That change is delayed when every stock is managed",
        "A+S+H",
        f"the latest of the regimes, {_EACH}",
        verdicts.full_management_waits,
    ),
    _Statement(
        "A floor lowers fishing mortality on forage fish under A+S+H",
        "by up to 20%",
        "mean F falls for both stocks in all three main patterns at ψ = 0.2, at most by 15% to 25%",
        verdicts.forage_fishing_falls,
    ),
    _Statement(
        "A floor raises fishing mortality on halibut under A+S+H",
        "by under 10%",
        f"mean F rises, by under 10%, at ψ = 0.2, {_EACH}",
        verdicts.halibut_fishing_rises,
    ),
    _Statement(
        "Managing halibut alone can do nothing for pelicans",
        "no gain",
        f"closure adds none, {_EACH}",
        verdicts.halibut_offers_nothing,
    ),
)
_PELICANS = (
    _Statement(
        "The regimes with the most and the fewest pelicans",
        "most: A+S+H; fewest: H",
        f"{_SHOWN}, {_EACH}",
        verdicts.pelican_order,
    ),
    _Statement(
        "Synchronous recruitment is the worst case for pelicans",
        "in every regime",
        f"the fewest of the three main patterns, {_SHOWN}",
        verdicts.synchrony_is_worst,
    ),
    _Statement(
        "The pelicans that A+S+H adds to open access",
        "30%",
        "within 5 points at the horizon, in any main pattern",
        verdicts.full_gain,
    ),
    _Statement(
        "Closing only the forage fisheries leaves more pelicans than closing all three",
        "more",
        f"at the horizon, {_EACH}",
        verdicts.predation_release,
    ),
)
_CLOSURES = (
    _Statement(
        "Optimal fishing of variable forage stocks includes closures",
        "closures occur",
        f"one of each forage stock {_SETTLED} under A+S+H, in both cyclic patterns",
        verdicts.closures_are_optimal,
    ),
    _Statement(
        "Open access closes too, but optimal closures are longer",
        "longer",
        f"a longer mean closure {_SETTLED} under A+S+H, for each forage stock and cyclic pattern",
        verdicts.closures_are_longer,
    ),
    _Statement(
        "Closures begin before a stock's low point and end once it is rising",
        "all",
        f"every forage closure under A+S+H that begins {_SETTLED}",
        verdicts.closures_span_troughs,
    ),
    _Statement(
        "Variable prey brings closures to halibut too",
        "closures occur",
        f"{_SETTLED} under A+S+H, in both cyclic patterns and not with constant recruitment",
        verdicts.halibut_closures,
    ),
)
_RULES = (
    _Statement(
        "The length of optimal sardine closures",
        "roughly 5 years",
        f"the median {_SETTLED} under S and A+S+H is within 1 year",
        verdicts.sardine_closure_length,
    ),
    _Statement(
        "The peak of optimal fishing mortality on sardine",
        "0.4 to 0.6",
        "in that range to one decimal after year 1, under S and A+S+H in both cyclic patterns",
        verdicts.peak_fishing,
    ),
    _Statement(
        "The control rules close the sardine fishery less than the optimum does",
        "less",
        f"fewer years closed {_SETTLED} than under S, for both rules and cyclic patterns",
        verdicts.rules_close_less,
    ),
    *(
        _Statement(
            f"Pelicans under both rules against A+S+H, with {pattern} recruitment",
            side,
            _SHOWN,
            partial(verdicts.rule_pelicans, pattern=pattern, rules=RULES, more=side == "more"),
        )
        for pattern, side in (("synchronous", "more"), ("antisynchronous", "fewer"))
    ),
)
_RULE_LOSSES = (
    *(
        _Statement(
            f"The sardine NPV that the {rule.replace('_', ' ')} gives up",
            "60% to 80%",
            f"in that range to the nearest 10 points against S, {_EACH}",
            partial(verdicts.rule_loss, rule=rule),
        )
        for rule in RULES
    ),
    _Statement(
        "The overall value that the rules give up against A+S+H, with synchronous recruitment",
        "on the order of 70%",
        "within 10 points, for both rules",
        verdicts.overall_loss,
    ),
)
_SENSITIVITIES = (
    _Statement(
        "Pelicans under the hockey stick against A+S+H, when the periods differ",
        "more",
        _SHOWN,
        partial(verdicts.rule_pelicans, pattern="different_period", rules=RULES[1:], more=True),
    ),
    _Statement(
        "The regimes' economic ranking is robust",
        "the same order",
        f"under the three sensitivities that can move an NPV, {_EACH}",
        verdicts.ranking_holds,
    ),
    _Statement(
        "Fishing costs pelicans less if survival or breeding ignores prey",
        "less, and least with survival fixed",
        f"the loss under open access against closure, {_SHOWN}, {_EACH}",
        verdicts.survival_matters_more,
    ),
    _Statement(
        "Low initial stocks bring a halibut closure",
        "a closure",
        f"one begins in the first year under A+S+H, and none from the usual stocks, {_EACH}",
        verdicts.halibut_rebuilds,
    ),
)
_SECTIONS = {
    "Results, equations 16 and 17": _FLOORS,
    "Figures 3 and 4": _PELICANS,
    "Results, dynamics of fishing regimes": _CLOSURES,
    "Figure 5": _RULES,
    f"Table S6, {_TEXT}": _RULE_LOSSES,
    "Sensitivity analysis": _SENSITIVITIES,
}


def control_claims(
    rows: pd.DataFrame, tables: Mapping[str, pd.DataFrame], published: Mapping[str, Sequence[str]]
) -> pd.DataFrame:
    """Judge every claim. `published` names the sensitivities and patterns that are the paper's."""
    claims = []
    for where, statements in _SECTIONS.items():
        for claim, paper_value, criterion, judge in statements:
            study = Evidence(rows, tables)
            agrees: bool | None
            try:
                value, agrees = judge(study)
            except NotInStudyError as error:
                value, agrees = str(error), None
            if not study.is_within(published["sensitivities"], published["patterns"]):
                agrees = None
            rests_on = LOW_STOCKS_ASSUMPTION if "low_stocks" in study.sensitivities_read else ""
            claims.append(Claim(where, claim, paper_value, value, agrees, criterion, rests_on))
    return claims_table("Sanchirico and Essington 2021", claims)
