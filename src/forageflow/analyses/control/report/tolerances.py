"""How closely the tables of optimal harvest come out again on another processor."""

from dataclasses import replace

from forageflow.report.shape import Leeway, Tolerance

# An optimum is accepted once the simulator confirms it to 5e-4, so two sound ones may be 1e-3
# apart. NPV is flat around its peak, so fishing is less well fixed than what it earns.
_FISHING = 5e-3
OPTIMA = Tolerance(
    relative=1e-3,
    absolute=1e-5,
    diagnostics=(
        *("reason", "solver_status", "iterations", "attempts", "replay_error"),
        *("worst", "our_value"),  # of the checks, and the claims' quotes from other tables
    ),
    leeway=(
        Leeway(("*_fishing_mortality",), _FISHING),
        Leeway(("elasticity",), 5e-3),  # a ratio of two small differences
        Leeway(("start", "end", "duration", "*_time"), 1),  # when a path crosses a threshold
    ),
)
BANDS = replace(OPTIMA, leeway=(Leeway(("q*",), _FISHING),))
