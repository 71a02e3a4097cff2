"""What the report shows of harvest responses to forecasts."""

from forageflow.analyses.forecast.report.tolerances import SEARCHES
from forageflow.report.shape import FigureSpec, FindingSpec, Section, TableSpec

_LOGISTIC, _AGED = ("forecast_logistic",), ("forecast_age_structured",)
_RESULTS = ("response", "response_se", "identified", "forecast_value", "forecast_value_se")
_HATCHING = (
    "Hatched cells are not identified: a wide range of responses does as well, to within Monte "
    "Carlo error."
)

SECTION = Section(
    title="Responding to a forecast",
    introduction=(
        "A manager who hears that next season will be bad can raise the quota, to catch fish that "
        "would do poorly, or cut it, to guard against collapse. Which is better depends on how "
        "well the stock is known and on the form of the harvest rule, following Miller et al. "
        "2019. This analysis does not use the food web. Its stocks and shocks are the paper's, a "
        "stylised fishery and the Peruvian anchoveta, unless the config replaces them."
    ),
    findings=(
        FindingSpec(
            "Should a bad forecast raise or cut the quota?", "findings:logistic", _LOGISTIC
        ),
        FindingSpec("And in the age-structured fishery?", "findings:age_structured", _AGED),
    ),
    figures=(
        FigureSpec(
            "forecast_response",
            "maps:response",
            _LOGISTIC,
            "The best change in quota when a perfect forecast warns of a shock, in the logistic "
            f"fishery, with its standard error. Blue is an increase and red a cut. {_HATCHING}",
        ),
        FigureSpec(
            "forecast_value",
            "maps:value",
            _LOGISTIC,
            "What that forecast adds to discounted harvest, with its standard error, on paths that "
            f"played no part in choosing the rule. {_HATCHING}",
        ),
        FigureSpec(
            "forecast_sensitivities",
            "maps:sensitivities",
            _LOGISTIC,
            "The best change in quota in each further scenario. A forecast that is right half of "
            f"the time has no skill. {_HATCHING}",
        ),
        FigureSpec(
            "forecast_age_structured",
            "curves:age_structured",
            _AGED,
            "The flexible policy in the age-structured fishery. Left: the best change in quota, "
            "with a band for the responses that do as well to within Monte Carlo error, and open "
            "points where it is not identified. Right: what the forecast adds, with a band of two "
            "standard errors each way.",
        ),
    ),
    tables=(
        TableSpec(
            "forecast_logistic",
            "The best response and the forecast's value in the logistic fishery, as fractions.",
            ("scenario", "policy", "growth", "sigma", *_RESULTS),
        ),
        TableSpec(
            "forecast_age_structured",
            "The same for the age-structured fishery.",
            ("scenario", "policy", "stock", "sigma", *_RESULTS),
        ),
        TableSpec(
            "forecast_checks",
            "What must hold on every cell if the search has worked.",
            ("fishery", "check", "rows", "violations", "failed"),
        ),
        TableSpec("forecast_claims", "The claims of Miller et al. 2019 beside our results."),
    ),
    tolerance=SEARCHES,
    papers_fishery=True,
)
