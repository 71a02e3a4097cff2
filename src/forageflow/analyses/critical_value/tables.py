"""Pricing the webs' terms: Table 2, the full grid, and the comparison with willingness to pay."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.critical_value.claims import claims
from forageflow.analyses.critical_value.scenarios import Case, Sums, grid, scenarios
from forageflow.analyses.critical_value.settings import BATCH
from forageflow.analyses.inputs import Inputs
from forageflow.analyses.predator_values import (
    GUESS_MARK,
    UNLISTED,
    Predators,
    birds_and_mammals,
    read_predators,
)
from forageflow.ensemble.quantiles import quantiles
from forageflow.errors import InputError
from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.stocks import find_stock
from forageflow.formats.dowd_prices import RANGE_MARK
from forageflow.models.critical_value import predation, predators_of
from forageflow.support.arrays import Floats
from forageflow.support.marks import marks_of, with_marks

_COMPARISON = (
    *("target", "scenario", "label", "critical_value", "upper_bound", "estimate"),
    *("willingness_to_pay", "worth_more_in_water", "share_of_webs", "share_of_webs_se"),
    *("webs", "failed", "reason", "assumptions"),
)
_VARIED = {1: "nothing", 2: "mortality", 3: "predator biomass", 4: "predator prices", 5: "costs"}


def tables(settings: Mapping[str, Any], inputs: Inputs) -> dict[str, pd.DataFrame]:
    """Make all the tables of the analysis."""
    study = _Study(settings, inputs)
    listed = list(scenarios(settings))
    main = pd.DataFrame(
        {"target": study.target, "scenario": number, "label": label, **study.row(case)}
        for number, label, case in listed
    )
    combinations = grid(settings, study.predators.prices)
    comparison = [
        {**row, "estimate": name, **study.compare(case, row["critical_value"], worth)}
        for row, (_, _, case) in zip(main.to_dict("records"), listed, strict=True)
        for name, worth in sorted(settings["willingness_to_pay"].items(), key=lambda x: x[::-1])
    ]
    made = {
        "critical_value": main,
        "critical_value_grid": pd.DataFrame(
            {"target": study.target, **study.row(case)} for case in combinations
        ).drop(columns="biomass"),
        "critical_value_predators": study.predator_table(),
        "critical_value_comparison": pd.DataFrame(comparison, columns=list(_COMPARISON)).astype(
            {"worth_more_in_water": "boolean"}
        ),
        "critical_value_ranges": _ranges(main),
    }
    made["critical_value_claims"] = claims(settings, main, made["critical_value_predators"])
    return {name: with_marks(table, study.marks()) for name, table in made.items()}


def _ranges(main: pd.DataFrame) -> pd.DataFrame:
    """Describe the values on the base web, by the input that varies and then all together."""
    parts = {name: main[main["scenario"] == number] for number, name in _VARIED.items()}
    return pd.DataFrame(
        {
            "target": main["target"].iloc[0],
            "varied": name,
            "cases": rows["critical_value"].count(),
            "minimum": rows["critical_value"].min(),
            "mean": rows["critical_value"].mean(),
            "maximum": rows["critical_value"].max(),
            "standard_deviation": rows["critical_value"].std(),
            "upper_bound": main["upper_bound"].iloc[0],
            "assumptions": "; ".join(marks_of([rows])),
        }
        for name, rows in (parts | {"all": main}).items()
    )


class _Study:
    """One target's predators and prices, on the base web and on every draw."""

    def __init__(self, settings: Mapping[str, Any], inputs: Inputs) -> None:
        self.web, self.price = inputs.web, settings["price"]
        self.target, stages = find_stock(self.web, settings["target"])
        self.stages = list(stages)
        self.eaters = predators_of(self.web, self.target)
        self.terms = predation(WebDraws.stack(self.web, [self.web], [0]), self.target)
        self.mortality = settings["mortality"] or float(self.terms.total_mortality[0])
        self.predators = read_predators(inputs.files, self.web, stages, self.eaters)
        self.published_prices = "prices" in inputs.files
        if settings["commercial_term"] is not None:
            self.predators = self._calibrated(settings["commercial_term"])
        self.unpriced = self.predators.commercial & np.isnan(self.predators.prices["base"])

        shards = inputs.batches[BATCH]
        mortality = shards.frame(["mortality"])["mortality"].to_numpy(float)
        self.failed = shards.count() - len(mortality)
        self.draws = Sums.of(mortality, shards.elements("production"), self.predators)
        biomass = {"base": self.web.biomass[self.eaters]}
        if len(mortality) > 1:
            extremes = np.array([(b.min(), b.max()) for b in shards.elements("biomass")])
            biomass |= {"low": extremes[:, 0], "high": extremes[:, 1]}
        self.base = {level: self._scaled(b / biomass["base"]) for level, b in biomass.items()}

    def _calibrated(self, term: float) -> Predators:
        """Give all commercial predators the one price that makes the term on the base web."""
        commercial = self.predators.commercial
        if not np.isnan(self.predators.prices["base"]).all():
            raise InputError("critical_value: give predators' prices or commercial_term, not both.")
        if not commercial.any():
            raise InputError(
                f"critical_value: no predator of {self.target!r} is commercial, "
                "so leave out commercial_term."
            )
        price = term * self.mortality / self.terms.production[0, commercial].sum()
        return replace(self.predators, prices={"base": np.where(commercial, price, np.nan)})

    def _scaled(self, factor: Floats) -> Sums:
        terms = replace(self.terms, mortality=self.terms.mortality * factor)
        return Sums.of(terms.total_mortality, terms.production.T, self.predators)

    @property
    def _natural_mortality(self) -> float:
        """The target's deaths on the base web from predators and all else but fishing, per year."""
        web, stages = self.web, self.stages
        other = np.average(web.other_mortality[stages], weights=web.biomass[stages])
        return float(self.terms.total_mortality[0] + other)

    def _lack(self, case: Case) -> str:
        if not self.predators.noncommercial.any():
            return "no predator is non-commercial"
        if case.biomass not in self.base:
            return "the study has only one food web"
        return "" if case.prices in self.predators.prices else "no such prices were given"

    def _across_webs(self, case: Case) -> Floats:
        """Scenario 3 is itself made from all the webs, so it has no spread across them."""
        if self._lack(case) or case.biomass != "base":
            return np.empty(0)
        values = self.draws.value(self.price, case)
        return values[np.isfinite(values)]

    def row(self, case: Case) -> dict[str, Any]:
        """Give one case's inputs, its value on the base web, and its spread across the webs."""
        reason, sums = self._lack(case), self.base.get(case.biomass, self.base["base"])
        spread = quantiles(self._across_webs(case))
        return {
            **asdict(case),
            "mortality": case.mortality or sums.mortality[0],
            "target_price": self.price,
            "critical_value": np.nan if reason else sums.value(self.price, case)[0],
            "upper_bound": bool(self.unpriced.any()),
            **spread.columns(),
            "webs": spread.count,
            "failed": self.failed,
            "reason": reason,
            "natural_mortality": self._natural_mortality,
            "assumptions": RANGE_MARK if self.published_prices and case.prices != "base" else "",
        }

    def compare(self, case: Case, base_value: float, worth: float) -> dict[str, Any]:
        """Say whether predators worth `worth` a pound outweigh the catch, and in how many webs.

        A worth below a mere upper bound may still be above the true value, so it has no answer.
        """
        above = worth > self._across_webs(case)
        unknown = np.isnan(base_value) or (self.unpriced.any() and worth <= base_value)
        return {
            "willingness_to_pay": worth,
            "worth_more_in_water": None if unknown else worth > base_value,
            "share_of_webs": above.mean() if above.size else np.nan,
            "share_of_webs_se": np.sqrt(above.var(ddof=1) / above.size)
            if above.size > 1
            else np.nan,
        }

    def predator_table(self) -> pd.DataFrame:
        """List each predator's terms on the base web, in the baseline."""
        predators, gain = self.predators, self.terms.production[0] / self.mortality
        return pd.DataFrame(
            {
                "target": self.target,
                "group": [self.web.names[k] for k in self.eaters],
                "value": predators.values,
                "diet_share": self.web.diet[self.stages].sum(axis=0)[self.eaters],
                "predation_share": self.terms.mortality[0] / self.mortality,
                "efficiency": self.terms.efficiency[0],
                "production": gain,
                "price_per_lb": predators.prices["base"],
                "commercial_term": np.where(
                    predators.commercial, predators.prices["base"] * gain, 0
                ),
                "noncommercial_term": gain * predators.noncommercial,
                "basis": predators.basis,
                "bird_or_mammal": birds_and_mammals(self.web)[self.eaters],
            }
        ).sort_values("production", ascending=False, kind="stable", ignore_index=True)

    def marks(self) -> list[str]:
        """Say what was taken for granted where the tables were silent."""
        marks, unlisted = [], self.predators.kind == UNLISTED
        if self.predators.by_landings:
            marks.append(GUESS_MARK)
        if len(self.stages) > 1:
            marks.append(f"the stages of {self.target} are one stock, sold at one price")
        if unlisted.any():
            share = self.terms.mortality[0, unlisted].sum() / self.terms.total_mortality[0]
            marks.append(
                f"{unlisted.sum()} unlisted predator(s), with {share:.0%} of the predation, "
                "have no value"
            )
        if self.unpriced.any():
            marks.append(
                f"{self.unpriced.sum()} commercial predator(s) have no price, "
                "so critical values are upper bounds"
            )
        return marks
