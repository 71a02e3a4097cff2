"""Our value for each of the paper's claims, and whether it meets the claim's criterion."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd

from forageflow.analyses.control.evidence import Evidence
from forageflow.models.control.axes import REGIMES, RULES, SENSITIVITIES
from forageflow.support.phrases import span

_MAIN = ("constant", "synchronous", "antisynchronous")
_CYCLIC = _MAIN[1:]
_FORAGE = ("anchovy", "sardine")
_WITH_FORAGE = tuple(regime for regime in REGIMES if regime != "H")
_FULL = "A+S+H"
_PSI = 0.2
_DECOUPLED = ("fixed_survival", "fixed_breeding")
"""These sensitivities change pelicans alone, so they cannot move an NPV."""

Verdict = tuple[str, bool]


def extreme(study: Evidence, pick: Callable[..., tuple[float, str]], expected: str) -> Verdict:
    """Find the regime whose elasticity is the `pick` of all, in each pattern."""
    found = [
        pick((study.value("elasticity", v, regime, _PSI), regime) for regime in _WITH_FORAGE)[1]
        for v in _MAIN
    ]
    return ", ".join(found), set(found) == {expected}


def elasticity(study: Evidence, regime: str, above_one: bool) -> Verdict:
    """Compare a regime's elasticity with 1."""
    values = [study.value("elasticity", pattern, regime, _PSI) for pattern in _MAIN]
    return span(values), all((value > 1) == above_one for value in values)


def _times(study: Evidence, column: str) -> list[float]:
    return [study.value(column, v, regime, _PSI) for v in _MAIN for regime in _WITH_FORAGE]


def median_time(study: Evidence, column: str, low: float, high: float) -> Verdict:
    """Take the median of a floor's timing over regimes and patterns."""
    times = _times(study, column)
    median = float(np.median(times))
    return f"median {median:.1f} years ({span(times, '{:.1f}')})", low <= median <= high


def change_time(study: Evidence) -> Verdict:
    """Time the first change as the authors do, by pelicans, and give that of effort beside it."""
    value, agrees = median_time(study, "pelican_departure_time", 4, 6)
    effort = np.median(_times(study, "effort_departure_time"))
    return f"{value}, though effort itself moves by 1% at a median of {effort:.1f}", agrees


def full_management_waits(study: Evidence) -> Verdict:
    """Find the regime in which a floor's first change comes last."""
    found = [
        max(_WITH_FORAGE, key=partial(study.value, "pelican_departure_time", v, psi=_PSI))
        for v in _MAIN
    ]
    return ", ".join(found), set(found) == {_FULL}


def forage_fishing_falls(study: Evidence) -> Verdict:
    """Measure what a floor does to forage fishing under full management."""
    changes = [study.fishing_change(v, _FULL, stock, _PSI) for v in _MAIN for stock in _FORAGE]
    return span(changes, "{:+.1%}"), max(changes) < 0 and -0.25 < min(changes) <= -0.15


def halibut_fishing_rises(study: Evidence) -> Verdict:
    """Measure what a floor does to halibut fishing under full management."""
    changes = [study.fishing_change(v, _FULL, "halibut", _PSI) for v in _MAIN]
    return span(changes, "{:+.1%}"), all(0 < change < 0.1 for change in changes)


def halibut_offers_nothing(study: Evidence) -> Verdict:
    """Measure what closing halibut adds to pelicans."""
    gains = [
        study.value("pelican_closed", v, "H") - study.value("pelican_final", v, "H") for v in _MAIN
    ]
    return f"closing halibut adds {span(gains)} pelicans", max(gains) <= 0


def pelican_order(study: Evidence) -> Verdict:
    """Find the regimes with the most and the fewest pelicans."""
    orders = [sorted(REGIMES, key=partial(study.pelicans, pattern)) for pattern in _MAIN]
    most, fewest = ([order[end] for order in orders] for end in (-1, 0))
    value = f"most: {', '.join(most)}; fewest: {', '.join(fewest)}"
    return value, set(most) == {_FULL} and set(fewest) == {"H"}


def synchrony_is_worst(study: Evidence) -> Verdict:
    """Count the regimes whose pelicans do worst under synchronous recruitment."""
    worst = [min((study.pelicans(v, regime), v) for v in _MAIN)[1] for regime in REGIMES]
    count = worst.count("synchronous")
    return f"in {count} of {len(worst)} regimes", count == len(worst)


def full_gain(study: Evidence) -> Verdict:
    """Measure the pelicans that full management adds to open access."""
    gains = [study.value("pelican_gain", pattern, _FULL) for pattern in _MAIN]
    return span(gains, "{:.0%}"), any(0.25 <= gain <= 0.35 for gain in gains)


def predation_release(study: Evidence) -> Verdict:
    """Compare closing the forage fisheries with closing all three."""
    extra = [
        study.value("pelican_closed", v, "A+S") - study.value("pelican_final", v, "closed")
        for v in _MAIN
    ]
    return f"{span(extra)} more pelicans", min(extra) > 0


def _forage_closures(study: Evidence, regime: str, early: bool = False) -> list[pd.DataFrame]:
    return [study.closures(v, regime, stock, early=early) for v in _CYCLIC for stock in _FORAGE]


def closures_are_optimal(study: Evidence) -> Verdict:
    """Count the forage closures under full management."""
    counts = [len(closures) for closures in _forage_closures(study, _FULL)]
    return f"{span(counts, '{:d}')} closures of each stock", min(counts) > 0


def closures_are_longer(study: Evidence) -> Verdict:
    """Compare the length of closures under full management and under open access."""
    optimal, free = (
        [closures["duration"].mean() for closures in _forage_closures(study, regime)]
        for regime in (_FULL, "open_access")
    )
    pairs = list(zip(optimal, free, strict=True))
    value = ", ".join(dict.fromkeys(f"{a:.1f} years against {b:.1f}" for a, b in pairs))
    return value, all(a > b for a, b in pairs)


def closures_span_troughs(study: Evidence) -> Verdict:
    """Count the closures that begin as a stock falls and end as it rises."""
    spans = pd.concat(_forage_closures(study, _FULL))["spans_trough"]
    early = pd.concat(_forage_closures(study, _FULL, early=True))["spans_trough"]
    value = f"{spans.sum()} of {len(spans)} closures"
    value += f" (and {early.sum()} of {len(early)} in the start-up)"
    return value, len(spans) > 0 and bool(spans.all())


def sardine_closure_length(study: Evidence) -> Verdict:
    """Take the median length of the optimal sardine closures."""
    closures = pd.concat([study.closures(v, r, "sardine") for v in _CYCLIC for r in ("S", _FULL)])
    median = closures["duration"].median()
    return f"median {median:.1f} years", bool(4 <= median <= 6)


def halibut_closures(study: Evidence) -> Verdict:
    """Count the halibut closures under full management, with cycles and without."""
    steady, *cyclic = (len(study.closures(pattern, _FULL, "halibut")) for pattern in _MAIN)
    value = f"{span(cyclic, '{:d}')} closures with cycles, and {steady} without"
    return value, min(cyclic) > 0 == steady


def halibut_rebuilds(study: Evidence) -> Verdict:
    """Measure the halibut closure that begins in the first year, from low stocks and usual ones."""

    def years(pattern: str, sensitivity: str) -> float:
        closures = study.closures(pattern, _FULL, "halibut", sensitivity, early=True)
        return float(closures.loc[closures["start"] < 1, "duration"].sum())

    low, usual = ([years(v, name) for v in _MAIN] for name in ("low_stocks", "base"))
    value = f"closed for {span(low, '{:.1f}')} years, against {span(usual, '{:.1f}')}"
    return value, min(low) > 0 == max(usual)


def peak_fishing(study: Evidence) -> Verdict:
    """Find the highest optimal fishing mortality on sardine, after the initial fishing down."""
    column = "sardine_fishing_mortality"
    paths = [study.path(pattern, regime) for pattern in _CYCLIC for regime in ("S", _FULL)]
    peaks = [path.loc[path["year"] >= 1, column].max() for path in paths]
    return span(peaks), all(0.35 <= peak < 0.65 for peak in peaks)


def rules_close_less(study: Evidence) -> Verdict:
    """Compare the years of sardine closure under the rules and the optimum."""

    def years(pattern: str, regime: str) -> float:
        return float(study.closures(pattern, regime, "sardine")["duration"].sum())

    pairs = [(years(pattern, rule), years(pattern, "S")) for pattern in _CYCLIC for rule in RULES]
    rules, optimal = zip(*pairs, strict=True)
    value = f"closed for {span(rules, '{:.1f}')} years, against {span(optimal, '{:.1f}')}"
    return value, all(rule < best for rule, best in pairs)


def rule_loss(study: Evidence, rule: str) -> Verdict:
    """Measure the share of the sardine NPV that a rule gives up."""
    losses = [
        1 - study.value("npv_sardine", v, rule) / study.value("npv_sardine", v, "S") for v in _MAIN
    ]
    return span(losses, "{:.0%}"), all(0.55 <= loss < 0.85 for loss in losses)


def overall_loss(study: Evidence) -> Verdict:
    """Measure the share of full management's whole value that each rule gives up."""
    optimal = study.value("npv", "synchronous", _FULL)
    losses = {rule: 1 - study.value("npv", "synchronous", rule) / optimal for rule in RULES}
    value = ", ".join(f"{loss:.0%} ({rule.replace('_', ' ')})" for rule, loss in losses.items())
    return value, all(0.6 <= loss <= 0.8 for loss in losses.values())


def rule_pelicans(study: Evidence, pattern: str, rules: Sequence[str], more: bool) -> Verdict:
    """Compare the pelicans under rules and under full management."""
    optimal = study.pelicans(pattern, _FULL)
    counts = [study.pelicans(pattern, rule) for rule in rules]
    value = f"{' and '.join(f'{count:.1f}' for count in counts)}, against {optimal:.1f}"
    return value, all((count > optimal) == more for count in counts)


def ranking_holds(study: Evidence) -> Verdict:
    """Count the sensitivities that leave the regimes' order by NPV unchanged."""

    def order(pattern: str, sensitivity: str) -> list[str]:
        return sorted(
            REGIMES, key=lambda regime: study.value("npv", pattern, regime, 0, sensitivity)
        )

    others = [name for name in SENSITIVITIES if name not in ("base", *_DECOUPLED)]
    same = [order(v, name) == order(v, "base") for v in _MAIN for name in others]
    return f"the same order in {sum(same)} of {len(same)} cases", all(same)


def survival_matters_more(study: Evidence) -> Verdict:
    """Compare the pelicans that open access costs when survival, or breeding, ignores prey."""
    survival, breeding, both = (
        [
            1 - study.pelicans(v, "open_access", name) / study.pelicans(v, "closed", name)
            for v in _MAIN
        ]
        for name in (*_DECOUPLED, "base")
    )
    value = ", ".join(
        f"{span(losses, '{:.0%}')} ({words})"
        for losses, words in ((survival, "survival fixed"), (breeding, "breeding"), (both, "base"))
    )
    return value, all(a < b < c for a, b, c in zip(survival, breeding, both, strict=True))
