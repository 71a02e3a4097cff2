"""What the report shows of harvest rules."""

from forageflow.analyses.strategies import AXES
from forageflow.report.shape import FigureSpec, FindingSpec, Section, TableSpec, Tolerance

_FRONTIER = ("strategy_frontier",)
_ALL = ("strategy_choices", *_FRONTIER, "strategy_stocks")

SECTION = Section(
    title="Which harvest rule?",
    introduction=(
        "A harvest rule turns each year's estimate of a stock into a quota. Every rule is run "
        "through the same futures, in which nature varies and the estimate errs. Biomass is "
        "measured against a twin future with the stocks closed, so that natural lows are not "
        "blamed on fishing. Rules are chosen on one set of futures and scored on another. F_MSY is "
        "the fishing rate with the highest yield. The figures show the first regime, variability "
        "and sensitivity, and the tables have them all."
    ),
    findings=(
        FindingSpec("Which rule?", "findings:recommendation", _ALL, place="headline"),
        FindingSpec(
            "Take care.",
            "findings:against_ranges",
            ("strategy_choices", "strategies", "advice"),
            place="headline",
        ),
        FindingSpec("What does caution cost?", "findings:trade_offs", _ALL, leading=True),
        FindingSpec("Does the rule hold up?", "findings:robustness", _ALL[:2], leading=True),
    ),
    figures=(
        FigureSpec(
            "strategy_scorecard",
            "figures:scorecard",
            _FRONTIER,
            "Rules against measures. Darker is better. Predators are the mean of those with 5% or "
            "more of their food from the stocks, in the last ten years. With several stocks, years "
            "closed and years below the limit are those of the worst.",
        ),
        FigureSpec(
            "strategy_frontier",
            "figures:frontier",
            _FRONTIER,
            "Each rule's catch against what it leaves of the predators. No rule beats one on the "
            "frontier in both. An open mark breaks the limit on risk. Whiskers are 95% intervals "
            "of the Monte Carlo error.",
        ),
        FigureSpec(
            "strategy_futures",
            "figures:futures",
            ("strategy_paths", *_FRONTIER),
            "The same three futures under each rule (thin lines), over the median and a band that "
            "holds 95% of the runs.",
        ),
    ),
    tables=(
        TableSpec(
            "strategy_choices",
            "The best rule for each aim. Gains are shares of the rule that it is set against.",
            (
                *AXES,
                "question",
                "weight",
                "rule",
                "against",
                "catch_gain",
                "predators_gain",
                "risk",
            ),
        ),
        TableSpec(
            "strategy_frontier",
            "Every rule that was tried. Its risk is the highest chance that a predator falls.",
            (
                *AXES,
                "rule",
                "catch",
                "catch_se",
                "predators",
                "worst_predator",
                "risk",
                "meets_limit",
            ),
        ),
        TableSpec(
            "strategy_stocks",
            "What rules are told of each stock, and how much its unfished biomass varies.",
            (*AXES, "stock", "unfished", "natural_mortality", "msy", "present", "unfished_cv"),
        ),
        TableSpec("strategies", "Every measure of the named and the chosen rules, by group."),
        TableSpec("strategy_paths", "Stocks, catch and predators by year, with three sample runs."),
    ),
    # Rules follow reference points, and may follow a fit, which stop within their own tolerances.
    tolerance=Tolerance(relative=3e-3, absolute=1e-4),
)
