"""The list of analyses. It is light: every command and the Snakefile import it.

An analysis is the folder of its name, laid out as `shape.py` describes, and its line here.
"""

from importlib import import_module
from types import ModuleType

ANALYSES = (
    "reference_points",
    "strategies",
    "fit",
    "tradeoffs",
    "control",
    "depletion",
    "critical_value",
    "agreement",
    "forecast",
    "social_value",
)
"""In the order of the report."""


def module_name(analysis: str, part: str = "") -> str:
    """Return the full name of a part of an analysis, such as `plan`, or of its package."""
    return f"forageflow.analyses.{analysis}.{part}".rstrip(".")


def load(analysis: str, part: str = "") -> ModuleType:
    """Import a part of an analysis, or its package."""
    return import_module(module_name(analysis, part))
