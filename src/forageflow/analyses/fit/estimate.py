"""Fitting a web in one call."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.fit.fitting import fit_base, fit_draw, history_of
from forageflow.analyses.fit.settings import FitSettings
from forageflow.analyses.fit.tables import Refits, fit_tables
from forageflow.errors import InputError, SolverError
from forageflow.foodweb.balance import require_balanced
from forageflow.foodweb.feeding import Feeding
from forageflow.foodweb.scenario import Scenario
from forageflow.foodweb.series import DataSet
from forageflow.foodweb.web import BalancedWeb
from forageflow.formats.text import PathLike
from forageflow.formats.write_vulnerabilities import write_vulnerabilities
from forageflow.models.ecosim.projection import Setup
from forageflow.support.marks import caveat


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted web. Its tables are those that a study stores."""

    web: BalancedWeb
    setup: Setup
    """The best fit, from whose history futures start. Pass it on as `setup`."""
    parameters: pd.DataFrame
    scores: pd.DataFrame
    series: pd.DataFrame
    forecast: pd.DataFrame
    vulnerabilities: pd.DataFrame

    @property
    def table(self) -> pd.DataFrame:
        """The parameters and then the scores, as the command prints them."""
        table = pd.concat([self.parameters, self.scores.assign(name="")], ignore_index=True)
        return table.drop(columns=["prior_q025", "prior_q975"])

    def write(self, folder: PathLike) -> list[Path]:
        """Write the vulnerabilities as a list of links, and as a grid for Ecopath with Ecosim."""
        return write_vulnerabilities(self.vulnerabilities, self.web, Path(folder))

    def __repr__(self) -> str:
        return self.table.to_string(index=False, na_rep="")

    def _repr_html_(self) -> str:
        return self.table.to_html(index=False, na_rep="")


def fit_web(
    web: BalancedWeb,
    series: DataSet,
    *,
    scenario: Scenario | None = None,
    feeding: Feeding | None = None,
    draws: int = 0,
    seed: int = 0,
    **settings: Any,
) -> Fit:
    """Fit a web to its series. `settings` are the keys of a study's `fit` section.

    Intervals come from so many `draws`, each refitted to perturbed data. With none, they treat the
    model as linear near its best fit, and the series have no bands.
    """
    own = FitSettings.checked(settings | {"draws": draws or 1}, "The arguments")
    if not isinstance(series, DataSet):
        raise InputError("`series` must be a DataSet, as `read_series` gives.")
    setup = Setup(feeding or Feeding(), scenario, series, from_history=True)
    history = history_of(require_balanced(web), setup, own)
    fit, ends = fit_base(history, own, seed), []
    for case in range(draws):
        with suppress(SolverError):
            ends.append(fit_draw(history, fit.best, own, seed, case))
    if len(ends) < draws:
        caveat(f"{len(ends)} of {draws} draws, since the history of the rest could not be run")
    columns = (np.array([getattr(end, key) for end in ends]) for key in Refits.__annotations__)
    tables = fit_tables(history, own.prior_spread, fit, Refits(*columns) if ends else None)
    tuning = history.parameters.tuning(fit.best.solution.shifts[None])
    return Fit(web, replace(setup, tuning=tuning), *tables.values())
