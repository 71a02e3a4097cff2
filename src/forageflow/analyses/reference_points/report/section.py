"""What the report shows of reference points. Their advice opens the page."""

from forageflow.report.shape import FigureSpec, FindingSpec, Section, TableSpec, Tolerance

_ADVICE = ("advice",)

SECTION = Section(
    title="How much fishing leaves enough?",
    introduction=(
        "Each version of the web is run under a constant fishing rate F on one stock until it "
        "settles, while all other fishing goes on as today. F is the yearly catch over the biomass "
        "of the stock's most heavily fished stage. The advised range starts where the stock is at "
        "75% of its unfished biomass, or at 0 if a limit comes first. "
        "It ends at the first limit: the highest yield, 40% of "
        "unfished, too large a change in other groups, or a named predator's target. None of this "
        "is a certification."
    ),
    findings=(
        FindingSpec("How much to fish?", "findings:headline", _ADVICE, place="headline"),
        FindingSpec("The advice", "findings:answer", _ADVICE, place="answer"),
        FindingSpec(
            "Try a fishing rate",
            "findings:explorer",
            ("advice", "reference_curves"),
            place="explorer",
        ),
        FindingSpec("Is it a key species?", "findings:key_species", ("key_species",), leading=True),
    ),
    figures=(
        FigureSpec(
            "advice",
            "figures:advice",
            _ADVICE,
            "Today's fishing beside the advised range. F is a year's catch over the stock's size.",
            place="answer",
        ),
        FigureSpec(
            "food_web",
            "web:web",
            ("food_web",),
            "Who eats whom. Blue lines lead from the forage stocks to their predators, and are "
            "thicker for a larger share of the diet. A percentage is the share of a predator's "
            "food that those stocks make up.",
            place="web",
        ),
        FigureSpec(
            "reference_curves",
            "figures:curves",
            ("reference_curves", "reference_points"),
            "Where the web settles under each fishing rate: the median over versions of the model, "
            "and a band that holds 95% of them.",
        ),
        FigureSpec(
            "reference_effects",
            "figures:effects",
            ("reference_effects",),
            "The groups that change most at each point, against the web with that stock unfished. "
            "These are medians, and the table has their intervals.",
        ),
        FigureSpec(
            "reference_map",
            "figures:maps",
            ("reference_map",),
            "Where a predator settles under its own fishing rate and the stock's, in the best "
            "version of the model.",
        ),
    ),
    tables=(
        TableSpec(
            "advice",
            "Each stock's advised range of F, the limit that ends it, and the predator that loses "
            "most at its top, as a share of that predator with the stock unfished.",
            ("forage", "present", "low", "high", "limit", "loser", "loser_level", "reason"),
        ),
        TableSpec(
            "reference_points",
            "Each point's F with its 95% interval and Monte Carlo error. Biomass is over unfished, "
            "and catch is in t/km² a year.",
            (
                *("forage", "point", "weight", "predator", "level", "fishing_mortality", "q025"),
                *("q975", "fishing_mortality_se", "present", "relative_biomass", "catch", "reason"),
            ),
        ),
        TableSpec(
            "key_species",
            "Each index beside the line that makes a stock key, and the share of draws over it.",
            ("forage", "index", "threshold", "q025", "q50", "q975", "key_share"),
        ),
        TableSpec("reference_effects", "Every other group at each point, over unfished."),
        TableSpec("reference_curves", "Yield, the stock and each of its predators against F."),
        TableSpec("reference_map", "Each named predator over both fishing rates."),
        TableSpec("food_web", "Each link of the base web, with each population as one."),
        TableSpec("reference_points_claims", "The points of Chagaris et al. 2020 beside ours."),
    ),
    # Runs settle to within 0.1%, and may follow a fit that stops within a tolerance of its own.
    tolerance=Tolerance(relative=3e-3, absolute=1e-5),
)
