"""The stock that Dowd et al. (2022) studied, and the files that class and price its predators."""

from pathlib import Path

from forageflow.analyses.shape import Scope
from forageflow.support.names import name_key

PAPER = "Dowd et al. 2022"
TARGET = "mesopelagics"
_FILES = {"classes": "Predator_value.csv", "prices": "at.sea.price.xlsx"}


def is_papers_target(target: str, scope: Scope) -> bool:
    """Tell whether this is the one stock whose predators the paper classes and prices."""
    return scope.dataset == "california_current" and name_key(target) == TARGET


def published_files(scope: Scope, *keys: str) -> dict[str, Path]:
    """Say where the paper's `classes` or `prices` will be."""
    return {key: scope.published[_FILES[key]] for key in keys if _FILES[key] in scope.published}
