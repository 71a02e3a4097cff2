"""Rules in plain words, and the rows that a figure or a finding speaks of."""

import re

import pandas as pd

from forageflow.analyses.strategies import AXES

NAMES = {
    "closed": "No fishing",
    "present": "Today's F",
    "lenfest": "Lenfest rule",
    "40-10": "40-10 rule",
}
_UNITS = {"msy": "F_MSY", "m": "M", "present": "today's F"}
_COLUMNS = {"msy": "msy", "m": "natural_mortality", "present": "present"}
_SPELLED = {"present": "constant:1present", "lenfest": "hockey_stick:0.4:0.8:0.5M"}
_SPELLED["40-10"] = "forty_ten:0.1:0.4:1msy"


def first_trial(table: pd.DataFrame) -> pd.DataFrame:
    """Keep the rows of the first regime, variability and sensitivity."""
    return table[(table[list(AXES)] == table.iloc[0][list(AXES)]).all(axis=1)]


def _rate(word: str, stocks: pd.DataFrame | None) -> str:
    parts = re.fullmatch(r"(.*?)(msy|m|present|)", word.lower())
    size, unit = (parts[1] or "1", parts[2]) if parts else (word, "")
    if not unit:
        return f"F = {size}"
    if stocks is None:
        return _UNITS[unit] if size == "1" else f"{size} × {_UNITS[unit]}"
    rates = (float(size) * stocks[_COLUMNS[unit]]).map("{:.2g}".format)
    named = rates + " for " + stocks["stock"] if len(stocks) > 1 else rates
    return "F = " + ", ".join(named)


def _shape(head: str, stocks: pd.DataFrame | None) -> str:
    kind, *words = head.split(":")
    brief = stocks is None
    if kind == "constant":
        return f"{'Constant' if brief else 'fish at a constant'} {_rate(words[0], stocks)}"
    if kind in ("hockey_stick", "forty_ten"):
        low, high, rate = float(words[0]), float(words[1]), _rate(words[2], stocks)
        if brief:
            return f"Ramp {low:.0%}–{high:.0%} to {rate}"
        return (
            f"fish at {rate} while a stock is above {high:.0%} of its unfished size, less below "
            f"that, and not at all below {low:.0%}"
        )
    if kind not in ("escapement", "cutoff"):
        return head
    share, caps = (1.0, words[1:]) if kind == "escapement" else (float(words[1]), words[2:])
    taken, level = "all" if share == 1 else f"{share:.0%}", f"{float(words[0]):.0%}"
    if brief:
        return f"Take {taken} above {level}"
    cap = f", up to {_rate(caps[0], stocks)}" if caps else ""
    return f"take {taken} of what a stock holds above {level} of its unfished size{cap}"


def rule_words(rule: str, stocks: pd.DataFrame | None = None) -> str:
    """Give a short label, or with the table of `stocks` an instruction with their own rates."""
    head, *extras = (part.strip() for part in rule.split(","))
    if stocks is None:
        text = NAMES.get(head) or _shape(head, None)
    else:
        text = "close the fishery" if head == "closed" else _shape(_SPELLED.get(head, head), stocks)
    for key, value in (extra.split("=") for extra in extras):
        change, shift = f"changes within {float(value):.0%}", f"{float(value):+.0%} in poor years"
        text += f", {change if key.strip() == 'change' else shift}"
    return text
