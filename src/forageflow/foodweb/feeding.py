"""The parameters of foraging-arena feeding."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np

from forageflow.errors import InputError
from forageflow.foodweb.run_limits import DEFAULT_HANDLING, DEFAULT_VULNERABILITY, MOST_FACTOR
from forageflow.foodweb.web import FoodWeb
from forageflow.support.arrays import Bools, Floats
from forageflow.support.names import find_name, name_key

OUTSIDE = "Import"
"""As a prey, the constant pool that supplies imported food and primary production."""


@dataclass(frozen=True)
class Feeding:
    """How each flow responds to its prey and its predator. The defaults are Rpath's.

    A link takes its V from `by_link`, or else `by_prey`, `by_predator` and `vulnerability` in turn.
    """

    vulnerability: float = DEFAULT_VULNERABILITY
    """V: the most by which more predators can multiply the mortality that they cause."""
    by_predator: Mapping[str, float] = field(default_factory=dict)
    by_prey: Mapping[str, float] = field(default_factory=dict)
    by_link: Mapping[tuple[str, str], float] = field(default_factory=dict)
    """Keyed by (prey, predator)."""
    handling: float = DEFAULT_HANDLING
    """D: the most by which more prey can multiply what one predator eats of it."""

    def __post_init__(self) -> None:
        named = [("The vulnerability", self.vulnerability), ("`handling`", self.handling)]
        for values in (self.by_predator, self.by_prey, self.by_link):
            named += [(f"The vulnerability of {key!r}", value) for key, value in values.items()]
        for label, value in named:
            if not (isinstance(value, Real) and 1 <= value <= MOST_FACTOR):
                raise InputError(f"{label} must be from 1 to {MOST_FACTOR:g}, not {value!r}.")

    def matrix(self, web: FoodWeb, under: Mapping[tuple[str, str], float] | None = None) -> Floats:
        """Return V by prey and predator, with the outside pool as the last prey.

        The links in `under`, such as a scenario's, keep their value unless one is set by name.
        """
        linked = link_mask(web)
        matrix = np.full(linked.shape, float(self.vulnerability))
        every, prey = slice(None), prey_names(web)
        for (i, j), value in (under or {}).items():
            matrix[find_name(i, prey), web.index(j)] = value
        rules: list[tuple[str, Any, float]] = [
            *((f"predator {j!r}", (every, web.index(j)), v) for j, v in self.by_predator.items()),
            *((f"prey {i!r}", (find_name(i, prey), every), v) for i, v in self.by_prey.items()),
            *(
                (f"{j!r} eating {i!r}", (find_name(i, prey), web.index(j)), v)
                for (i, j), v in self.by_link.items()
            ),
        ]
        seen = set()
        for label, cells, value in rules:
            if not linked[cells].any():
                raise InputError(f"A vulnerability is set for {label}: the web has no such link.")
            if repr(cells) in seen:
                raise InputError(f"The vulnerability for {label} is set twice.")
            seen.add(repr(cells))
            matrix[cells] = value
        return matrix


def link_mask(web: FoodWeb) -> Bools:
    """Say who eats whom, with the outside pool as the last prey."""
    return np.vstack([web.diet > 0, (web.diet_import > 0) | (web.producer_share > 0)])


def prey_names(web: FoodWeb) -> tuple[str, ...]:
    """Name the rows of `link_mask`. The outside pool has no name if a group has taken it."""
    return web.names if name_key(OUTSIDE) in map(name_key, web.names) else (*web.names, OUTSIDE)
