"""What the report shows of the social value of a fishery."""

from forageflow.report.shape import FigureSpec, FindingSpec, Section, TableSpec, Tolerance

_CURVES, _OPTIMUM = ("social_value_curves",), ("social_value_optimum",)
_KIND = ("uncertainty", "benefit", "mean")

SECTION = Section(
    title="Weighing yield against predators",
    introduction=(
        "Yield is measured against the most that the stock can give, and each predator's breeding "
        "success against its success with no fishing. A conservation weight between 0 and 1 blends "
        "the two into one social value, following Richerson et al. 2010. This analysis has a stock "
        "of its own, and does not use the food web."
    ),
    findings=(
        FindingSpec(
            "What does giving up some yield buy for breeding predators?",
            "findings:findings",
            ("social_value_reference", "social_value_implied"),
        ),
    ),
    figures=(
        FigureSpec(
            "social_value_yield",
            "figures:yield_curve",
            _CURVES,
            "Long-run yield as a share of its maximum (left), and profit likewise (right).",
        ),
        FigureSpec(
            "social_value_biomass",
            "figures:biomass_curve",
            _CURVES,
            "Long-run biomass as a share of the unfished biomass.",
        ),
        FigureSpec(
            "social_value_success",
            "figures:success_curves",
            _CURVES,
            "Each predator's breeding success as a share of its success with no fishing.",
        ),
        FigureSpec(
            "social_value_optimum",
            "figures:optimum",
            _OPTIMUM,
            "The best fishing rate for each conservation weight, and the yield and breeding "
            "success that follow. Read from a rate or a yield to the weight that it implies.",
        ),
        FigureSpec(
            "social_value_extensions",
            "figures:extensions",
            _OPTIMUM,
            "The best fishing rate under uncertainty, when the fleet's benefit is yield (left) or "
            "profit (right). Predators are averaged arithmetically. Bands are two Monte Carlo "
            "standard errors each way.",
        ),
    ),
    tables=(
        TableSpec(
            "social_value_reference",
            "The best rate with no weight on conservation (F_MSY or F_MEY), and the weight at "
            "which the fishery closes.",
            (*_KIND, "fishing_mortality", "relative_biomass", "closing_weight", "failed"),
        ),
        TableSpec(
            "social_value_implied",
            "The fishing rate that gives up a share of the yield, and the conservation weight that "
            "this implies. The weight is empty where none would make that rate the best.",
            (*_KIND, "yield_loss", "fishing_mortality", "weight", "weight_se"),
        ),
        TableSpec("social_value_optimum", "The best fishing rate for each conservation weight."),
        TableSpec("social_value_curves", "Yield, profit, biomass and success at each rate."),
        TableSpec("social_value_claims", "The figures of Richerson et al. 2010 beside ours."),
    ),
    # Rounding moves the top of a flat peak by about its square root.
    tolerance=Tolerance(relative=1e-5, absolute=1e-6),
    papers_fishery=True,
)
