"""How uncertain each input of a food web is."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from forageflow.errors import InputError
from forageflow.foodweb.web import FoodWeb
from forageflow.support.arrays import Floats

SPREADS = ("biomass", "pb", "qb", "diet", "catch")
"""The fields that hold a spread."""


@dataclass(frozen=True, eq=False)
class Pedigree:
    """The spread of each group's inputs, in the order of the web's groups. 0 holds an input fixed.

    In the `koehn` convention, `biomass`, `pb`, `qb` and `catch` are lognormal CVs, `diet` is the
    predator's Dirichlet multiplier. In the `rpath` convention they are half-widths of uniform
    ranges, as fractions, and `diet` is the spread of gamma-distributed shares. In both, an `ee`
    that is an input is uniform on `ee_low` to `ee_high`, and NaN bounds hold it as entered.
    """

    convention: Literal["koehn", "rpath"]
    biomass: Floats
    pb: Floats
    qb: Floats
    diet: Floats
    catch: Floats
    ee_low: Floats
    ee_high: Floats

    def __post_init__(self) -> None:
        """Detach the arrays from the caller's."""
        if self.convention not in ("koehn", "rpath"):
            raise InputError(f"A pedigree is 'koehn' or 'rpath', not {self.convention!r}.")
        for name in (*SPREADS, "ee_low", "ee_high"):
            own = np.array(getattr(self, name), dtype=float)
            own.flags.writeable = False
            object.__setattr__(self, name, own)

    @property
    def concentration(self) -> Floats:
        """The sum of each predator's Dirichlet parameters, and 0 for a fixed diet.

        Rpath draws gamma variates of shape share / spread² and normalises them, which is a
        Dirichlet distribution too.
        """
        if self.convention == "koehn":
            return self.diet
        return np.divide(1.0, self.diet**2, np.zeros_like(self.diet), where=self.diet > 0)

    def is_placeholder(self, web: FoodWeb) -> bool:
        """Say whether this is the table of ones with which Rpath fills a pedigree nobody set."""
        spreads = np.array([self.biomass, self.pb, self.qb, self.diet])[:, web.is_consumer]
        return self.convention == "rpath" and spreads.size > 0 and bool((spreads == 1).all())

    def check(self, names: Sequence[str]) -> None:
        """Refuse values that define no distribution for the groups `names`, all at once."""
        for field in (*SPREADS, "ee_low", "ee_high"):
            if getattr(self, field).shape != (len(names),):
                raise InputError(
                    f"The pedigree's {field} has {getattr(self, field).size} values, "
                    f"but the web has {len(names)} groups."
                )
        faults = []
        for field in SPREADS:
            # A uniform range wider than the value itself would reach below zero.
            capped = self.convention == "rpath" and field != "diet"
            rule = "between 0 and 1" if capped else "a number, 0 or more"
            faults += [
                f"{name}: the spread of {field} is {value:g}. It must be {rule}."
                for name, value in zip(names, getattr(self, field), strict=True)
                if not (np.isfinite(value) and value >= 0) or (capped and value > 1)
            ]
        faults += [
            f"{name}: EE ranges from {low:g} to {high:g}. It must rise, within 0 to 1."
            for name, low, high in zip(names, self.ee_low, self.ee_high, strict=True)
            if not (np.isnan([low, high]).all() or (0 <= low <= high <= 1 and high > 0))
        ]
        if faults:
            raise InputError("\n  ".join(["The pedigree cannot be used:", *faults]))
