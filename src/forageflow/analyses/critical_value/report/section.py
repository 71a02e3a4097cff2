"""What the report shows of the critical value."""

from forageflow.report.shape import FigureSpec, FindingSpec, Section, TableSpec

_VALUES = ("critical_value", "critical_value_comparison")

SECTION = Section(
    title="Worth more in the water?",
    introduction=(
        "A pound of forage fish can be sold, or left for predators to turn into growth. The "
        "critical value is what a pound of the non-commercial predators must be worth for the two "
        "to break even, following Dowd et al. 2022. It counts direct feeding alone, so every "
        "predator gains from fish that are left."
    ),
    findings=(
        FindingSpec(
            "Is the fish worth more left in the water?",
            "findings:findings",
            (*_VALUES, "critical_value_predators"),
        ),
    ),
    figures=(
        FigureSpec(
            "critical_value_scenarios",
            "figures:scenarios",
            _VALUES,
            "The critical value in each scenario, on the base web and across the webs. Where it "
            "lies to the left of a willingness to pay, the fish is worth more in the water.",
        ),
        FigureSpec(
            "critical_value_density",
            "figures:density",
            _VALUES,
            "How the scenarios' critical values are spread on the base web, beside willingness to "
            "pay, as in Figure 2 of Dowd et al. 2022. The curve smooths the ticks beneath it. It "
            "describes the scenarios that were tried, and is not a probability.",
        ),
        FigureSpec(
            "critical_value_predators",
            "figures:predators",
            ("critical_value_predators",),
            "The predators that grow most from a pound of the target, by their kind of value.",
        ),
    ),
    tables=(
        TableSpec(
            "critical_value",
            "The critical value in dollars a pound, with one input varied at a time.",
            ("label", "mortality", "critical_value", "q025", "q50", "q975", "q50_se", "reason"),
        ),
        TableSpec(
            "critical_value_comparison",
            "Each scenario against each estimate of willingness to pay.",
            (
                *("label", "estimate", "willingness_to_pay", "worth_more_in_water"),
                *("share_of_webs", "reason"),
            ),
        ),
        TableSpec(
            "critical_value_ranges",
            "The critical values on the base web, by the input that is varied.",
            ("varied", "cases", "minimum", "mean", "maximum", "standard_deviation"),
        ),
        TableSpec(
            "critical_value_predators",
            "Each predator's part in the baseline, on the base web.",
            (
                *("group", "value", "basis", "diet_share", "predation_share", "efficiency"),
                *("production", "price_per_lb"),
            ),
        ),
        TableSpec("critical_value_grid", "Every combination of mortality, prices and costs."),
        TableSpec("critical_value_claims", "The economic results of Dowd et al. 2022 beside ours."),
    ),
)
