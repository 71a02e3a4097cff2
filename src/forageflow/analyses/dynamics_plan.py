"""Planning batches that run Ecosim with the study's dynamics. This module is light."""

from dataclasses import replace
from typing import TypeVar

from forageflow.analyses.shape import Batch, Scope, Summary

T = TypeVar("T", Batch, Summary)

FIT, BEST, DRAWS = "fit", "best", "draws"
"""The analysis that gives each draw its own dynamics, and the names of its two batches."""
KEY = "ecosim"
"""Where a batch's settings hold the study's."""


def versions(scope: Scope) -> int:
    """Count the versions of the web with its dynamics. Later cases repeat them."""
    return scope.sections[FIT].draws if FIT in scope.sections else scope.webs


def with_setup(batch: T, scope: Scope) -> T:
    """Give a batch or a summary the study's scenario and series, for `dynamics.read_setup`."""
    files = {f"{KEY} {key}": path for key, path in scope.ecosim_files.items()}
    settings = {**batch.settings, KEY: dict(scope.ecosim)} if scope.ecosim else batch.settings
    return replace(batch, settings=settings, files={**batch.files, **files})


def with_dynamics(batch: Batch, scope: Scope, *, best: bool = False) -> Batch:
    """Also give it any fit, for `dynamics.read_dynamics`. With `best`, draws get the best one."""
    batch = with_setup(batch, scope)
    if FIT not in scope.sections:
        return batch
    if batch.web != "draws":
        return replace(batch, after={BEST: (FIT, BEST)})
    after = {role: (FIT, role) for role in ((BEST, DRAWS) if best else (DRAWS,))}
    return replace(batch, after=after, cycle=versions(scope))


def has_own_dynamics(scope: Scope) -> bool:
    """Say whether anything takes the place of the default vulnerabilities."""
    return FIT in scope.sections or bool({"scenario", "has_table"} & scope.ecosim.keys())


def dynamics_marks(scope: Scope) -> tuple[str, ...]:
    """Say where the dynamics come from, and where futures start."""
    given = scope.ecosim
    if FIT in scope.sections and "has_series" in given:
        source = "dynamics fitted to the time series"
    elif FIT in scope.sections:
        source = "assumed: vulnerabilities drawn from a prior, with no data to fit"
    elif "has_table" in given:
        source = "vulnerabilities from the study's table, without their uncertainty"
    elif "scenario" in given:
        source = "the vulnerabilities of the model's scenario, without their uncertainty"
    else:
        source = "assumed: Ecosim vulnerability of 2"
    scenario = [f"Ecosim scenario {given['scenario']}"] if "scenario" in given else []
    held = ["futures that repeat the last year of the history"] if "from_history" in given else []
    marked = scope.sections[FIT].marks() if FIT in scope.sections else ()
    return (source, *marked, *scenario, *held)
