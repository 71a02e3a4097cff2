"""What the report shows of depletion."""

from forageflow.report.shape import FigureSpec, FindingSpec, Section, TableSpec

_CHANGES, _SCENARIOS = "depletion_changes", "depletion_scenarios"
_POOLS, _CLASSES = "depletion_pools", "depletion_classes"
_SCENARIO = ("target", "rule", "harvest_rate", "webs")
_RANGE = ("q025", "q50", "q975", "q50_se")

SECTION = Section(
    title="Years of heavier fishing",
    introduction=(
        "Each target is fished on top of its present fishing while the whole food web is run "
        "forward in Ecosim, following Dowd et al. 2022. The harvest is either a constant fishing "
        "mortality or a yearly quota, set from an assessment of the stock that can be wrong. "
        "Ranges cover 95% of the runs, which differ in their assessment errors and, where the "
        "study has draws, in their food web."
    ),
    findings=(
        FindingSpec(
            "What would years of heavier fishing do?",
            "findings:findings",
            (_CHANGES, _SCENARIOS),
        ),
        FindingSpec("Are the losers commercial predators?", "findings:by_class", (_CLASSES,)),
    ),
    figures=(
        FigureSpec(
            "depletion_changes",
            "figures:changes",
            (_CHANGES,),
            "The predators of each target whose biomass changes most by the end of the run: "
            "medians, with the central 50% (thick) and 95% (thin) of the runs.",
        ),
        FigureSpec(
            "depletion_trajectories",
            "figures:trajectories",
            ("depletion_trajectories", _CHANGES, _POOLS),
            "Each target and the three predators that fare worst, over time: medians, and bands "
            "that hold 95% of the runs.",
        ),
        FigureSpec(
            "depletion_diet_share",
            "figures:diet_share",
            (_CHANGES,),
            "Each predator's final change against the share of the target in its diet: medians "
            "and 95% ranges. Groups that do not eat the target stand at the left.",
        ),
        FigureSpec(
            _POOLS,
            "grouped:pools",
            (_POOLS,),
            "The summed biomass of the predators that get 5% or more of their diet from the "
            "target, and of the prey that make 5% or more of any of their diets, after Figure 4 of "
            "Dowd et al. 2022: medians, and bands that hold 95% of the runs.",
        ),
        FigureSpec(
            _CLASSES,
            "grouped:classes",
            (_CHANGES, "depletion_predators"),
            "Each predator's median change by the end of the run, by its kind of value.",
        ),
        FigureSpec(
            "depletion_rules",
            "figures:rules",
            (_SCENARIOS,),
            "What is left of each target (top) and its average added catch (bottom), under each "
            "harvest rule: medians and 95% ranges. The catch of today's fleets is not included. It "
            "falls with the stock.",
        ),
    ),
    tables=(
        TableSpec(
            _SCENARIOS,
            "Each scenario's outcome: the target's final relative biomass, its added catch and "
            "the shortfall in t/km² a year, and how many groups are affected.",
            (*_SCENARIO, "measure", *_RANGE, "draws", "failed"),
        ),
        TableSpec(
            _CHANGES,
            "Each group's change in biomass by the end of the run, as a fraction.",
            (*_SCENARIO, "group", "role", "diet_share", *_RANGE, "direction", "could_flip"),
        ),
        TableSpec(
            _CLASSES,
            "How many commercial and non-commercial predators rise or fall. One with both kinds of "
            "value counts in each.",
            (*_SCENARIO, "value", "predators", "measure", *_RANGE),
        ),
        TableSpec("depletion_predators", "Each predator's kind of value, and the reason for it."),
        TableSpec(_POOLS, "Quantiles of the pooled groups' relative biomass by year."),
        TableSpec("depletion_trajectories", "Quantiles of each group's relative biomass by year."),
        TableSpec("depletion_claims", "Scenarios 6 to 8 of Dowd et al. 2022 beside ours."),
    ),
)
