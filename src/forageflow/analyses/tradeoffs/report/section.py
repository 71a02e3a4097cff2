"""What the report shows of the trade-off analysis."""

from forageflow.report.shape import FigureSpec, FindingSpec, Section, TableSpec

_RESPONSES = ("elasticities", "tradeoffs_responses")
_RANKING = ("tradeoffs_inputs", "tradeoffs_explained", "tradeoffs_responses")
_SPREAD = ("q025", "q50", "q975", "q50_se")
_VERDICT = (*_SPREAD, "direction", "could_flip")
_BARS = "Markers are medians. Thick bars hold half of the draws, and thin bars 95%."

SECTION = Section(
    title="Trade-offs at equilibrium",
    introduction=(
        "Where does each predator settle when a little more of a forage fish is caught every year? "
        "The answer follows every path through the food web, as in Koehn et al. 2017. It is "
        "repeated over many draws of what is uncertain, and a direction counts as clear when the "
        "middle 95% of draws agree on it."
    ),
    findings=(
        FindingSpec(
            "Which predators lose most?",
            "findings:greatest_losses",
            (*_RESPONSES, "tradeoffs_forage"),
            leading=True,
        ),
        FindingSpec(
            "What must a predator be worth to outweigh the catch?",
            "findings:worth",
            ("pep", "tradeoffs_responses"),
            leading=True,
        ),
        FindingSpec(
            "What survives other functional responses?",
            "survival:survival",
            (
                "tradeoffs_sensitivities",
                *("pep", "tradeoffs_sensitivity_pep"),
                *("tradeoffs_revenue", "tradeoffs_sensitivity_revenue"),
            ),
            leading=True,
        ),
        FindingSpec(
            "Do other fisheries lose more than the forage fishery gains?",
            "findings:fleet_losses",
            ("tradeoffs_revenue",),
        ),
        FindingSpec("What should we measure next?", "findings:measure_next", _RANKING),
        FindingSpec("Were there enough draws?", "findings:enough_draws", ("elasticities",)),
    ),
    figures=(
        FigureSpec(
            "tradeoffs_depletion",
            "responses:depletion",
            ("tradeoffs_responses",),
            "How predators respond to a loss of each forage stock. This measure does not depend "
            f"on the size of the present catch, so the stocks can be compared. {_BARS}",
        ),
        FigureSpec(
            "tradeoffs_elasticities",
            "responses:elasticities",
            (*_RESPONSES, "tradeoffs_forage"),
            "How predators respond to 1% more forage catch. A lightly fished stock has small "
            f"elasticities however much it matters. Where no stock is fished, this repeats the "
            f"figure above. {_BARS} After Figure 3 of Koehn et al. 2017.",
        ),
        FigureSpec(
            "tradeoffs_pep",
            "responses:price_equivalent_points",
            ("pep",),
            "Price equivalent points: the yearly value of one predator at which its loss cancels "
            f"the revenue from more forage catch. {_BARS} After Figure 4.",
        ),
        FigureSpec(
            "tradeoffs_catch",
            "responses:catches",
            ("tradeoffs_responses",),
            f"How the catch of fished predators responds to forage catch. {_BARS} After Figure 1.",
        ),
        FigureSpec(
            "tradeoffs_revenue",
            "responses:revenue",
            ("tradeoffs_revenue",),
            "How each fleet's revenue responds to one more dollar of forage catch. Left of the "
            f"dashed line, the fleet loses more than the forage fishery gains. {_BARS} "
            "After Figure 2.",
        ),
        FigureSpec(
            "tradeoffs_diet",
            "diet:diet_shares",
            ("elasticities",),
            "The forage group's share of each predator's diet, by the direction of its response. "
            "Each point is a predator, and boxes show quartiles. After Figure 5.",
        ),
        FigureSpec(
            "tradeoffs_sensitivities",
            "uncertainty:sensitivities",
            ("tradeoffs_sensitivities",),
            "Each predator's median response under other functional-response shapes, against its "
            "median in the main run. A point off the diagonal depends on the assumed shapes. "
            "A sensitivity that keeps the mean exponents, such as wider or narrower, stays near "
            "the diagonal whatever the web, so it tests only the directions.",
        ),
        FigureSpec(
            "tradeoffs_inputs",
            "uncertainty:leading_inputs",
            _RANKING,
            "What to measure next: the inputs behind the variance of the greatest losses. Shares "
            "are judged on draws that the fit did not see, and bars show one standard error.",
        ),
    ),
    tables=(
        TableSpec(
            "elasticities",
            "Percent change in each group's biomass for 1% more forage catch.",
            ("forage", "group", "guild", *_VERDICT, "diet_share", "dropped", "reason"),
        ),
        TableSpec(
            "pep",
            "Price equivalent points, in dollars a year for one individual.",
            ("forage", "group", *_SPREAD, "forage_price", "body_mass_kg", "reason"),
        ),
        TableSpec(
            "tradeoffs_revenue",
            "Change in each fleet's revenue for one more dollar of forage catch.",
            ("forage", "fleet", *_VERDICT, "reason"),
        ),
        TableSpec(
            "tradeoffs_directions",
            "Predators by direction of response, and the forage group's share of their diets.",
            ("forage", "guild", "direction", "predators", "could_flip", "diet_share_median"),
        ),
        TableSpec(
            "tradeoffs_forage",
            "Present fishing mortality, draws solved, draws in which more fishing would yield "
            "less, and responses dropped.",
            (
                *("forage", "fishing_mortality", "webs", "draws", "failed"),
                *("past_peak", "responses", "dropped"),
            ),
        ),
        TableSpec(
            "tradeoffs_explained",
            "How much of the variance of each response the ranked inputs explain.",
            ("forage", "group", "explained", "explained_se", "between_webs", "reason"),
        ),
        TableSpec(
            "tradeoffs_inputs",
            "The ten leading inputs for each predator and forage group.",
            ("forage", "group", "rank", "input", "kind", "share", "share_se"),
        ),
        TableSpec(
            "tradeoffs_responses", "Biomass, catch and depletion responses of every living group."
        ),
        TableSpec("tradeoffs_sensitivities", "Responses under other functional responses."),
        TableSpec("tradeoffs_sensitivity_pep", "Price equivalent points under the same."),
        TableSpec("tradeoffs_sensitivity_revenue", "Fleets' revenue responses under the same."),
        TableSpec("tradeoffs_claims", "The claims of Koehn et al. 2017 beside these results."),
    ),
)
