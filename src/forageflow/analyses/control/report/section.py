"""What the report shows of optimal harvest."""

from forageflow.analyses.control.report.tolerances import BANDS, OPTIMA
from forageflow.report.shape import FigureSpec, FindingSpec, Section, TableSpec, Tolerance

_PATHS, _BANDS = ("control_paths",), ("control_path_bands",)
_CASE = ("sensitivity", "variability", "regime")
_CHECK = ("check", "cases", "violations", "measure", "worst", "limit")

_FINDINGS = (
    FindingSpec(
        "Which management regime ranks first?",
        "findings:best_regime",
        ("control_optima",),
        leading=True,
    ),
    FindingSpec("How sure is that ranking?", "findings:sureness", ("control_ranks",), leading=True),
    FindingSpec(
        "What does a pelican floor cost?",
        "findings:floor_cost",
        ("control_floor_costs",),
        leading=True,
    ),
)
_FIGURES = (
    FigureSpec(
        "control_values",
        "outcomes:values",
        ("control_optima",),
        "The net present value (NPV) of each regime with no pelican floor, under each sensitivity.",
    ),
    FigureSpec(
        "control_biomass",
        "paths:biomass",
        _PATHS,
        "Biomass under each regime, as in the paper's Figure 2. A stock's path depends mostly on "
        "whether that stock is managed, so many lines coincide.",
    ),
    FigureSpec(
        "control_fishing",
        "paths:fishing",
        _PATHS,
        "Fishing mortality F. A line at zero is a closure. The first rush of open access may run "
        "off the scale.",
    ),
    FigureSpec(
        "control_pelicans",
        "paths:pelicans",
        _PATHS,
        "Pelicans under each regime, as in the paper's Figure 3.",
    ),
    FigureSpec(
        "control_pelican_gains",
        "outcomes:pelican_gains",
        ("control_optima", "control_baselines"),
        "The pelicans that each regime adds to open access, beside what closing its stocks would "
        "add, as in the paper's Figure 4. A floor guarantees a share ψ of the gap between the two.",
    ),
    FigureSpec(
        "control_floor_costs",
        "outcomes:floor_costs",
        ("control_floor_costs",),
        "What pelican floors cost. Each point is one floor, and higher floors lie further right.",
    ),
    FigureSpec(
        "control_rules",
        "paths:rules",
        _PATHS,
        "Two sardine control rules beside open access and two optima, as in the paper's Figure 5.",
    ),
    FigureSpec(
        "control_ranks",
        "outcomes:ranks",
        ("control_ranks",),
        "How often each regime ranks first across food webs.",
    ),
    FigureSpec(
        "control_intervals",
        "outcomes:intervals",
        ("control_intervals",),
        "NPV, pelicans and the cost of a floor across food webs. The elasticity is the percentage "
        "of NPV lost for each 1% gain in pelican-years.",
    ),
    FigureSpec(
        "control_biomass_bands",
        "paths:biomass_bands",
        _BANDS,
        "Biomass across food webs. The table of bands has every regime.",
    ),
    FigureSpec(
        "control_pelican_bands", "paths:pelican_bands", _BANDS, "Pelicans across food webs."
    ),
    FigureSpec(
        "control_gain_intervals",
        "outcomes:gain_intervals",
        ("control_intervals",),
        "The pelicans that each regime adds to open access at the horizon, across food webs.",
    ),
    FigureSpec(
        "control_rule_bands",
        "paths:rule_bands",
        _BANDS,
        "The sardine control rules beside the optima, across food webs.",
    ),
)
_TABLES = (
    TableSpec(
        "control_optima",
        "The optimum of every case. NPV is in $/km² over the whole horizon.",
        (*_CASE, "psi", "status", "npv", "pelican_final", "pelican_floor", "pelican_years"),
    ),
    TableSpec(
        "control_floor_costs",
        "What each floor costs, and the year when pelicans would have crossed it.",
        (*_CASE, "psi", "status", "npv_loss", "pelican_years_gain", "elasticity", "crossing_time"),
    ),
    TableSpec(
        "control_baselines",
        "Open access, closure and the two sardine control rules, simulated.",
        (*_CASE, "status", "npv", "pelican_final", "pelican_years"),
    ),
    TableSpec(
        "control_rules",
        "Each sardine control rule against an optimal regime: the "
        "share of the sardine's value and of the regime's whole value that it gives up, and the "
        "pelicans that it leaves.",
        (
            *_CASE,
            "rule",
            "npv_sardine_loss",
            "npv_loss",
            "pelican_years_gain",
            "elasticity",
            "pelican_final",
            "pelican_final_optimal",
        ),
    ),
    TableSpec("control_checks", "Properties that all correct optima have, checked.", _CHECK),
    TableSpec(
        "control_ranks",
        "The share of food webs on which each regime is the best, with a 95% interval.",
        (*_CASE, "psi", "measure", "share", "share_low", "share_high", "webs", "failed"),
    ),
    TableSpec(
        "control_intervals",
        "Quantiles across food webs.",
        (*_CASE, "psi", "measure", "q025", "q50", "q975", "q50_se", "webs", "failed"),
    ),
    TableSpec("control_draw_checks", "The same properties, checked on every food web.", _CHECK),
    TableSpec("control_closures", "When each fishery closes, and for how long."),
    TableSpec("control_paths", "Biomass, pelicans and fishing mortality, four times a year."),
    TableSpec("control_draws", "The optimum of every case on every food web."),
    TableSpec(
        "control_path_bands",
        "Quantiles of the paths across food webs, twice a year.",
        tolerance=BANDS,
    ),
    TableSpec("control_claims", "The claims of Sanchirico and Essington 2021 beside our results."),
)

PAPER = Section(
    title="Optimal harvest, with pelicans",
    introduction=(
        "A manager sets the fishing of anchovy (A), sardine (S) or halibut (H) to earn the most "
        "over time, following Sanchirico and Essington 2021. A regime names the managed stocks. "
        "The others are open access, and earn nothing. Pelicans eat both forage fish, and can be "
        "protected by a floor under their numbers. The manager knows the future exactly, so these "
        "are benchmarks, not advice on quotas. Prices, costs, stocks and diets are the paper's, "
        "for the California Current, unless the config replaces them. The food web sets none of "
        "them: its draws only vary the forage stocks and the diets around those values."
    ),
    findings=_FINDINGS,
    figures=_FIGURES,
    tables=_TABLES,
    tolerance=OPTIMA,
    papers_fishery=True,
)
WEB = Section(
    title="Which plan earns most?",
    introduction=(
        "A planner who knows the future chooses each managed stock's fishing rate through time, "
        "for the highest net present value (NPV) over all fleets. Other stocks keep today's rate. "
        "A floor guarantees a predator a share ψ of what closure would add to it. No manager knows "
        "the future, so a plan is a benchmark and not advice on quotas."
    ),
    findings=(
        FindingSpec("Which plan earns most?", "web:findings", ("plan_optima",)),
        FindingSpec(
            "Does the full web agree with the paper's model?", "web:agreement", ("plan_agreement",)
        ),
    ),
    figures=(
        FigureSpec(
            "plan_paths",
            "web:paths",
            ("plan_paths",),
            "The best plan when the most stocks are managed, under each floor, in the first "
            "sensitivity and pattern.",
        ),
    ),
    tables=(
        TableSpec(
            "plan_optima",
            "The best plan of each case on the base web. NPV is in $/km², and its gain is over "
            "today's fishing. A predator that starts below its floor has some years to reach it.",
            (
                *(*_CASE, "psi", "status", "npv", "npv_gain", "predator_final", "predator_floor"),
                *("floor_from", "elasticity"),
            ),
        ),
        TableSpec(
            "plan_intervals",
            "Quantiles across versions of the web and its dynamics.",
            (*_CASE, "psi", "measure", "q025", "q50", "q975", "q50_se", "draws", "infeasible"),
        ),
        TableSpec(
            "plan_agreement",
            "The same questions, put to the paper's four species and to the full web. The paper "
            "leaves other stocks to open access and counts only the managed stocks' profit.",
            ("variability", "question", "four_species", "full_web", "agrees"),
        ),
        TableSpec("plan_paths", "Each plan's fishing rates and biomasses by year."),
    ),
    tolerance=Tolerance(relative=3e-3, absolute=1e-4),
)
SECTIONS = (PAPER, WEB)
