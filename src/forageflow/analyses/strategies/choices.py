"""Choosing among rules on the tuning runs, and judging the choice on the scoring runs."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from forageflow.analyses.strategies.scores import Scores
from forageflow.analyses.strategies.settings import FAMILIES, Risk

RECOMMENDED, MOST_CATCH, WEIGHT, FORECAST = "recommended", "most_catch", "weight", "forecast"
_Z95 = 1.96


def _catch(each: Scores) -> float:
    return float(each.tuned["catch"])


def on_frontier(rule: Scores, rules: Sequence[Scores]) -> bool:
    """Say whether no other rule gives both more catch and more predators."""
    own = rule.tuned
    return not any(
        each.tuned["catch"] > own["catch"] and each.tuned["predators"] > own["predators"]
        for each in rules
    )


def _alike(one: Scores, other: Scores) -> bool:
    """Say whether their catches differ by less than the runs can show."""
    gap, error = one.gap(other, "catch")
    return not abs(gap) > _Z95 * error


def _row(
    question: str, chosen: Scores, against: Scores, rivals: Sequence[Scores]
) -> dict[str, Any]:
    row = {"question": question, "weight": np.nan, "rule": chosen.rule, "against": against.rule}
    row |= {key: chosen.scored[key] for key in ("catch", "predators", "worst_predator", "risk")}
    for measure in ("catch", "predators", "npv"):
        gap, error = chosen.gap(against, measure) if measure in chosen.runs else (np.nan, np.nan)
        base = abs(against.scored[measure]) or np.nan
        row |= {f"{measure}_gain": gap / base, f"{measure}_gain_se": error / base}
    alike = [each.rule for each in rivals if each is not chosen and _alike(chosen, each)]
    return row | {"alike": "; ".join(alike), "reason": ""}


def choices(rules: Sequence[Scores], risk: Risk, weights: Sequence[float]) -> list[dict[str, Any]]:
    """Answer each question. A gain is over the rule in `against`, as a share of it."""
    plain = [each for each in rules if each.stored.family != FORECAST]
    most = max(plain, key=_catch)
    safe = [each for each in plain if each.meets_limit]
    chosen = max(safe, key=_catch, default=None)
    first = _row(RECOMMENDED, chosen or most, most, safe)
    if chosen is None:
        blank = {key: "" if isinstance(value, str) else np.nan for key, value in first.items()}
        first = blank | {
            "question": RECOMMENDED,
            "reason": "no rule stays within the limit on risk",
        }
    elif not chosen.holds:
        first["reason"] = "it met the limit when it was chosen, but exceeds it on fresh runs"
    limits = {"fall": risk.fall, "chance": risk.chance, "limit": risk.limit}
    rows = [first, _row(MOST_CATCH, most, most, plain)]

    def value(weight: float) -> Callable[[Scores], float]:
        return lambda each: (
            (1 - weight) * _catch(each) / (_catch(most) or 1.0)
            + weight * float(np.nan_to_num(each.tuned["predators"]))
        )

    rows += [_row(WEIGHT, max(plain, key=value(w)), most, []) | {"weight": w} for w in weights]
    if len(plain) < len(rules):
        blind = max((each for each in rules if each.rule in FAMILIES["constant"]), key=_catch)
        informed = max((blind, *(each for each in rules if each not in plain)), key=_catch)
        rows.append(_row(FORECAST, informed, blind, [blind]))
    return [row | limits | {"runs": len(most.versions)} for row in rows]
