"""How closely the tables of forecasts come out again on another processor."""

from forageflow.report.shape import Leeway, Tolerance

# The search stops within the Monte Carlo error of a flat peak, and rounding decides where.
SEARCHES = Tolerance(
    relative=1e-3,
    diagnostics=("least_margin", "our_value"),  # The claims quote the other tables.
    leeway=(
        Leeway(("response",), 3, "response_se"),
        Leeway(("response_se",), 1, "response_se"),
        Leeway(("response_low", "response_high"), 6, "response_se"),
        Leeway(("forecast_value", "training_value"), 3, "forecast_value_se"),
        Leeway(("forecast_value_se",), 1, "forecast_value_se"),
        Leeway(("objective*", "training_objective*"), 1, "objective_se"),
        Leeway(("shortfall*",), 1, "shortfall_se"),
        Leeway(("intercept",), 0.1, "intercept"),
        Leeway(("slope_*",), 0.02),
    ),
)
