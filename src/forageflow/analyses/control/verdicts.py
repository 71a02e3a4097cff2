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


def median_time(study: Evidence, column: str, low: float, high: float) -> Verdict:
    """Take the median of a floor's timing over regimes and patterns."""
    times = [study.value(column, v, regime, _PSI) for v in _MAIN for regime in _WITH_FORAGE]
    median = float(np.median(times))
    return f"median {median:.1f} years ({span(times, '{:.1f}')})", low <= median <= high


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


def _forage_closures(study: Evidence, regime: str) -> list[pd.DataFrame]:
    return [study.closures(pattern, regime, stock) for pattern in _CYCLIC for stock in _FORAGE]


def closures_are_optimal(study: Evidence) -> Verdict:
    """Count the forage closures under full management."""
    counts = [len(closures) for closures in _forage_closures(study, _FULL)]
    return f"{span(counts, '{:d}')} closures of each stock", min(counts) > 0


def closures_are_longer(study: Evidence) -> Verdict:
    """Compare the years of closure under full management and under open access."""
    optimal, free = (
        [closures["duration"].sum() for closures in _forage_closures(study, regime)]
        for regime in (_FULL, "open_access")
    )
    value = f"closed for {span(optimal, '{:.1f}')} years, against {span(free, '{:.1f}')}"
    return value, max(free) > 0 and all(a > b for a, b in zip(optimal, free, strict=True))


def closures_span_troughs(study: Evidence) -> Verdict:
    """Count the closures that begin as a stock falls and end as it rises."""
    closures = pd.concat(_forage_closures(study, _FULL))
    spans = closures.loc[closures["start"] > 0, "spans_trough"]
    return f"{int(spans.sum())} of {len(spans)} closures", len(spans) > 0 and bool(spans.all())


def sardine_closure_length(study: Evidence) -> Verdict:
    """Take the median length of the optimal sardine closures."""
    closures = pd.concat([study.closures(v, r, "sardine") for v in _CYCLIC for r in ("S", _FULL)])
    median = closures.loc[closures["start"] > 0, "duration"].median()
    return f"median {median:.1f} years", bool(4 <= median <= 6)


def halibut_closures(study: Evidence) -> Verdict:
    """Count the cases in which managed halibut closes after the start."""
    regimes = [regime for regime in REGIMES if "H" in regime]
    found = [study.closures(v, regime, "halibut") for v in _CYCLIC for regime in regimes]
    count = sum(bool((closures["start"] > 0).any()) for closures in found)
    return f"in {count} of {len(found)} cases", count > 0


def halibut_rebuilds(study: Evidence) -> Verdict:
    """Measure the first halibut closure when stocks start low."""
    found = [study.closures(v, _FULL, "halibut", "low_stocks") for v in _MAIN]
    lengths = [closures.loc[closures["start"] < 1, "duration"].sum() for closures in found]
    return f"closed for {span(lengths, '{:.1f}')} years", min(lengths) > 0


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

    others = [name for name in SENSITIVITIES if name != "base"]
    same = [order(v, name) == order(v, "base") for v in _MAIN for name in others]
    return f"the same order in {sum(same)} of {len(same)} cases", all(same)
