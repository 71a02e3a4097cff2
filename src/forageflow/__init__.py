"""What fishing forage fish costs their predators.

The names here are the public API. Each is imported when first used, so that commands start fast.
"""

import importlib
from typing import Any

from forageflow._version import __version__

_MODULES = {
    "BalancedWeb": "foodweb.web",
    "ControlParameters": "models.control.parameters:Parameters",
    "Feeding": "foodweb.feeding",
    "FoodWeb": "foodweb.web",
    "ForageflowError": "errors",
    "ForageflowWarning": "errors",
    "Forcing": "foodweb.forcing",
    "HarvestProblem": "models.control.optimize",
    "InputError": "errors",
    "Quota": "foodweb.forcing",
    "SolverError": "errors",
    "UnbalancedError": "errors",
    "WebDraws": "foodweb.draws",
    "aggregate": "foodweb.aggregate",
    "balance": "foodweb.balance",
    "estimate_tradeoffs": "analyses.tradeoffs.estimate",
    "read_pedigree": "formats.pedigree",
    "read_result": "results",
    "read_web": "formats.read",
    "sample_webs": "foodweb.sampler.sample",
    "simulate": "models.ecosim.simulate",
    "simulate_draws": "models.ecosim.simulate",
    "trophic_levels": "foodweb.balance",
    "write_web": "formats.write",
}

__all__ = ["__version__", *_MODULES]


def __getattr__(name: str) -> Any:
    """Import a public name."""
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module, _, own_name = _MODULES[name].partition(":")
    return getattr(importlib.import_module(f"{__name__}.{module}"), own_name or name)


def __dir__() -> list[str]:
    """List the public names."""
    return __all__
