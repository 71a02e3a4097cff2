"""What the report shows of how the equilibrium model and Ecosim compare."""

from forageflow.report.shape import FigureSpec, FindingSpec, Section, TableSpec

_LEVELS = ("agreement_depletion",)

SECTION = Section(
    title="Do the methods agree?",
    introduction=(
        "The equilibrium model gives a straight-line answer for a small change in fishing. Ecosim "
        "follows the same food webs through time, under any change. Here both give a predator's "
        "long-run response: its percent change in biomass for each percent of the forage group "
        "that fishing removes. They assume different feeding behaviour, so they can differ even "
        "for a small change. They also share their webs and, by default, the average strength of "
        "competition among predators, so agreement is no independent proof that either is right."
    ),
    findings=(FindingSpec("Do the methods agree?", "findings:findings", _LEVELS),),
    figures=(
        FigureSpec(
            "agreement_marginal",
            "figures:marginal",
            ("agreement",),
            "Each predator's median response to a small loss of forage, by the two methods. They "
            "agree on the diagonal, and their signs differ in the shaded quarters. The axes are "
            "linear near zero and logarithmic beyond.",
        ),
        FigureSpec(
            "agreement_curves",
            "figures:curves",
            _LEVELS,
            "The predators that lose most in Ecosim (solid), and the equilibrium model's "
            "straight-line answer for each (dashed). Medians across the webs.",
        ),
        FigureSpec(
            "agreement_holding",
            "figures:holding",
            _LEVELS,
            "For how many predators each simpler answer matches Ecosim as depletion deepens. "
            "Predators whose response is negligible in both methods are left out.",
        ),
    ),
    tables=(
        TableSpec(
            "agreement",
            "Median responses to a marginal change, and the depletion up to which the equilibrium "
            "answer and Ecosim's own marginal answer hold. An empty limit means never.",
            (
                *("forage", "group", "elasticity_equilibrium", "elasticity_ecosim"),
                *("equilibrium", "ecosim", "signs", "equilibrium_holds_to", "linear_holds_to"),
            ),
        ),
        TableSpec("agreement_depletion", "The comparison at each level of depletion."),
        TableSpec("agreement_quantiles", "Both methods' quantiles, with Monte Carlo errors."),
    ),
)
