"""Harvest rules: how they are written, and the quota that each sets. This module is light."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import inf, isfinite
from typing import NoReturn, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from forageflow.errors import InputError, suggestion
from forageflow.support.arrays import Bools, Floats

PRESETS = {
    "closed": "constant:0",
    "present": "constant:1present",
    "lenfest": "hockey_stick:0.4:0.8:0.5M",
    "40-10": "forty_ten:0.1:0.4:1msy",
}
FORMS = {
    "constant": "constant:F",
    "hockey_stick": "hockey_stick:LIMIT:TRIGGER:F",
    "forty_ten": "forty_ten:LIMIT:TRIGGER:F",
    "escapement": "escapement:RESERVE[:F]",
    "cutoff": "cutoff:RESERVE:SHARE[:F]",
}
UNITS = {"m": "natural_mortality", "msy": "msy", "present": "present", "": ""}
_MOST_RATE = 20.0


@dataclass(frozen=True, eq=False)
class Knowledge:
    """All that a rule knows of one stock when it sets a quota. Arrays have a value for each run.

    Biomass is that of the stock's fished part, in t/km², and rates are per year.
    """

    stock: str
    year: int
    """Counted from 1."""
    estimate: Floats
    unfished: Floats
    natural_mortality: Floats
    msy: Floats
    """The F of the highest yield."""
    present: Floats
    """Today's F."""
    last_quota: Floats
    poor_forecast: Bools


Function: TypeAlias = Callable[[Knowledge], ArrayLike]


@dataclass(frozen=True)
class Rule:
    """A rule as `parse_rule` reads it. Levels are shares of unfished biomass."""

    name: str
    kind: str
    levels: tuple[float, ...] = ()
    rate: float = inf
    unit: str = ""
    change: float | None = None
    """The most by which a quota may differ from the last, as a share of it."""
    forecast: float = 0.0
    """λ: a forecast of a poor year scales the quota by 1 + λ."""
    function: Function | None = None

    def quota(self, known: Knowledge) -> Floats:
        """Set this year's catch, in t/km²."""
        quota = self._own(known) if self.function else self._formula(known)
        quota = np.where(known.poor_forecast, 1 + self.forecast, 1.0) * quota
        if self.change is None:
            return quota
        last = known.last_quota
        # A limit in per cent could never reopen a fishery, and must not hold one open.
        free = (last == 0) | (quota == 0)
        return np.where(free, quota, quota.clip(last * (1 - self.change), last * (1 + self.change)))

    def _formula(self, known: Knowledge) -> Floats:
        biomass = known.estimate
        most = self.rate * (getattr(known, self.unit) if self.unit else 1.0)
        if self.kind == "constant":
            return most * biomass
        lower, upper = self.levels
        surplus = np.maximum(biomass - lower * known.unfished, 0.0)
        if self.kind in ("escapement", "cutoff"):
            return np.fmin(upper * surplus, most * np.maximum(biomass, 1e-300))
        ramp = np.minimum(surplus / np.maximum((upper - lower) * known.unfished, 1e-300), 1.0)
        if self.kind == "hockey_stick":
            return most * ramp * biomass
        # In the 40-10 rule it is the catch, and not F, that falls in a straight line.
        return most * ramp * np.maximum(biomass, upper * known.unfished)

    def _own(self, known: Knowledge) -> Floats:
        assert self.function is not None
        try:
            quota = np.broadcast_to(np.asarray(self.function(known), float), known.estimate.shape)
        except Exception as error:
            raise InputError(
                f"The rule {self.name!r} fails in year {known.year}: {error!r}. It is given "
                "arrays with a value for each run, and must return a quota for each."
            ) from error
        if not (np.isfinite(quota) & (quota >= 0)).all():
            raise InputError(f"The rule {self.name!r} sets a quota that is negative or not finite.")
        return quota


def parse_rule(text: str, functions: Mapping[str, Function | None] | None = None) -> Rule:
    """Read a rule such as `hockey_stick:0.4:0.8:0.5M,change=0.2`, or the name of a function."""

    def refuse(cause: str) -> NoReturn:
        raise InputError(f"The rule {text!r} cannot be used: {cause}")

    def number(word: str, what: str, least: float, most: float) -> float:
        try:
            value = float(word)
        except ValueError:
            refuse(f"{what} must be a number, not {word!r}.")
        if not (isfinite(value) and least <= value <= most):
            refuse(f"{what} must be from {least:g} to {most:g}, not {word}.")
        return value

    functions = functions or {}
    head, *extras = (part.strip() for part in text.split(","))
    options = {}
    for key, _, value in (extra.partition("=") for extra in extras):
        if (key := key.strip()) not in ("change", "forecast") or key in options:
            refuse("after a comma, write change=SHARE or forecast=LAMBDA, once each.")
        options[key] = number(value, key, *((0, 1) if key == "change" else (-1, 10)))
    change, forecast = options.get("change"), options.get("forecast", 0.0)
    if head in functions:
        return Rule(text, "function", change=change, forecast=forecast, function=functions[head])
    kind, *words = PRESETS.get(head, head).split(":")
    if kind in PRESETS:
        refuse(f"{kind} takes no numbers.")
    if kind not in FORMS:
        known = ", ".join([*PRESETS, *FORMS.values(), *functions])
        refuse(f"there is no {kind!r}.{suggestion(kind, [*PRESETS, *FORMS])} There are {known}.")
    names = re.findall("[A-Z]+", FORMS[kind])
    if not len(names) - ("[" in FORMS[kind]) <= len(words) <= len(names):
        refuse(f"write it as {FORMS[kind]}.")
    levels = [number(word, name, 0, 1) for name, word in zip(names[:-1], words, strict=False)]
    if "TRIGGER" in names and levels[0] > levels[1]:
        refuse("its LIMIT is above its TRIGGER. Both are shares of unfished biomass.")
    levels += [1.0] * (kind == "escapement")
    rate, unit = inf, ""
    if len(words) == len(names):
        unit = next(unit for unit in UNITS if words[-1].lower().endswith(unit))
        size = words[-1][: len(words[-1]) - len(unit)] or "1" * bool(unit)
        rate = number(size, "F, or its multiple of M, msy or present,", 0, _MOST_RATE)
    return Rule(text, kind, tuple(levels), rate, UNITS[unit], change, forecast)
