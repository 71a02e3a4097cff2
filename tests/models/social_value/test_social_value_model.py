import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar

from forageflow.ensemble.seeds import stream
from forageflow.errors import InputError
from forageflow.models.social_value.outcomes import (
    BIOMASS,
    YIELD,
    breeding_success,
    mean_outcomes,
    steady_outcomes,
)
from forageflow.models.social_value.parameters import (
    SHETLAND_SEABIRDS,
    AgeStructuredStock,
    PredatorCurve,
)
from forageflow.models.social_value.stock import Population, recruitment_luck
from forageflow.models.social_value.value import SocialValue, msy_rate, relative_scores

SANDEEL = AgeStructuredStock()


def social_value(stock=SANDEEL, predators=SHETLAND_SEABIRDS, cost_share=0.3, **kind):
    scores = relative_scores(steady_outcomes(stock, predators), 6.0, cost_share)
    return SocialValue(scores, 6.0, **kind)


def run_forward(stock, rate, years=2000):
    """Equations 1–7 as printed, from a small stock, with the textbook form of steepness."""
    weight, natural = np.array(stock.weight_at_age), np.array(stock.natural_mortality)
    mature = weight * (np.arange(len(weight)) >= stock.maturity_age)
    open_to_gear = np.exp((weight - stock.selectivity_midpoint) / stock.selectivity_width)
    fishing = rate * open_to_gear / (1 + open_to_gear)

    def run(mortality, recruits):
        numbers = np.ones(len(weight))
        for _ in range(years):
            older = numbers * np.exp(-mortality)
            numbers = np.append(recruits(numbers @ mature), older[:-1])
            numbers[-1] += older[-1] * stock.plus_group
        return numbers

    virgin = run(natural, lambda _: 1.0)
    virgin *= stock.unfished_biomass / (virgin @ weight)
    h, r0, s0 = stock.steepness, virgin[0], virgin @ mature
    total = natural + fishing
    numbers = run(total, lambda s: 0.8 * r0 * h * s / (0.2 * s0 * (1 - h) + (h - 0.2) * s))
    return (numbers * (1 - np.exp(-total)) * fishing / total) @ weight, numbers @ weight


@pytest.mark.parametrize("plus_group", [True, False])
@pytest.mark.parametrize("rate", [0.0, 0.5, 1.76, 3.0, 6.0])
def test_the_equilibrium_is_where_a_long_simulation_ends(plus_group, rate):
    stock = AgeStructuredStock(plus_group=plus_group)
    ours = Population(stock).equilibrium(np.array(rate))
    np.testing.assert_allclose(ours, run_forward(stock, rate), rtol=1e-10, atol=1e-6)


def test_the_noisy_stock_tends_to_the_equilibrium():
    rates = np.array([0.3, 1.0, 1.76])
    steady = steady_outcomes(SANDEEL, SHETLAND_SEABIRDS)(rates)
    gaps = []
    for sigma in (0.6, 0.06, 0.006, 0.0):
        luck = recruitment_luck(sigma, 3000, stream(0, "test"))
        gaps.append(abs(mean_outcomes(SANDEEL, SHETLAND_SEABIRDS, rates, luck) / steady - 1).max())
    assert gaps[0] > 0.01 > 5 * gaps[1] > 25 * gaps[2] > 1e-12 > gaps[3]


def test_recruitment_noise_has_mean_one():
    assert recruitment_luck(0.8, 200_000, stream(0, "test")).mean() == pytest.approx(1, abs=0.01)


def test_the_default_steepness_is_calibrated_to_the_papers_msy_rate():
    assert msy_rate(steady_outcomes(SANDEEL, SHETLAND_SEABIRDS), 6) == pytest.approx(1.76, abs=1e-3)


def test_response_curves_are_the_papers_and_never_negative():
    kittiwake, tern = (breeding_success(p, np.array([0, 4e3, 1e5])) for p in SHETLAND_SEABIRDS)
    np.testing.assert_allclose(kittiwake, [0, 0, 1.05743], atol=1e-5)
    np.testing.assert_allclose(tern, [0, 0, 0.3341])
    seal = PredatorCurve(name="seal", form="saturating", slope=2, half_saturation=5e4)
    assert breeding_success(seal, np.array(5e4)) == 1


@pytest.mark.parametrize("mean", ["arithmetic", "geometric"])
def test_the_best_rate_maximises_the_printed_value_function(mean):
    def outcome(rate):
        catch, biomass = Population(SANDEEL).equilibrium(np.array(rate))
        return np.array([catch, 0.3467 * np.log(biomass) - 2.9341, 4e-6 * biomass - 0.0659])

    def argmax(function):
        options = {"xatol": 1e-9}
        return minimize_scalar(lambda x: -function(x), bounds=(0, 3), options=options).x

    msy = outcome(argmax(lambda rate: outcome(rate)[0]))[0]

    def value(rate):
        birds = outcome(rate)[1:] / outcome(0.0)[1:]
        blend = birds.sum() / 2 if mean == "arithmetic" else np.sqrt(birds.prod())
        return 0.4 * outcome(rate)[0] / msy + 0.6 * blend

    ours = social_value(mean=mean)
    assert ours.best_rate(0.6)[0] == pytest.approx(argmax(value), abs=1e-5)
    assert ours(np.array([0.9]), 0.6)[0] == pytest.approx(value(0.9))


@given(
    steepness=st.floats(0.21, 0.99),
    midpoint=st.floats(0, 12),
    threshold=st.floats(0, 0.9),
    benefit=st.sampled_from(["yield", "profit"]),
    mean=st.sampled_from(["arithmetic", "geometric"]),
)
def test_the_best_rate_is_global_and_falls_to_closure(
    steepness, midpoint, threshold, benefit, mean
):
    stock = AgeStructuredStock(steepness=steepness, selectivity_midpoint=midpoint)
    fussy = PredatorCurve(name="x", form="linear", slope=1 / 185_000, intercept=-threshold)
    value = social_value(stock, [*SHETLAND_SEABIRDS, fussy], benefit=benefit, mean=mean)
    weights = np.linspace(0, 1, 11)
    rates = value.best_rate(weights)
    everywhere = value(np.linspace(0, 6, 5001), weights[:, None])
    assert (value(rates, weights) >= everywhere.max(axis=1) - 1e-6).all()
    assert (np.diff(rates) <= 1e-5).all()
    before, after = value.best_rate(np.minimum(value.closing_weight() + np.array([-1e-3, 1e-3]), 1))
    assert before > 0 == after


def test_the_implied_weight_undoes_the_best_rate():
    value, weights = social_value(), np.array([0, 0.1, 0.6, 0.78])
    np.testing.assert_allclose(value.implied_weight(value.best_rate(weights)), weights, atol=1e-5)
    assert value.implied_weight(0)[0] == value.closing_weight()
    assert np.isnan(value.implied_weight([1.8, 5.9, 100])).all()
    losses = np.array([0, 0.2, 1])
    kept = value.scores(value.rate_at_loss(losses))[YIELD]
    np.testing.assert_allclose(kept, 1 - losses, atol=1e-7)


def test_no_weight_implies_a_rate_that_the_optimum_jumps_over():
    fussy = PredatorCurve(name="x", form="linear", slope=1 / 185_000, intercept=-0.8)
    value = social_value(predators=[fussy])
    closing = value.closing_weight()
    assert closing == pytest.approx(0.5, abs=1e-4)
    np.testing.assert_allclose(value.best_rate([closing - 0.01, closing + 0.01]), [1.76, 0], 1e-3)
    assert np.isnan(value.implied_weight([0.1, 1.0])).all()


def test_economic_yield_is_where_marginal_revenue_meets_cost():
    assert social_value(cost_share=0, benefit="profit").best_rate(0) == pytest.approx(1.76, 1e-3)
    value = social_value(benefit="profit")
    low, high = value.scores(value.best_rate(0) + np.array([-1e-4, 1e-4])).T
    assert (high - low)[YIELD] / 2e-4 == pytest.approx(0.3 / 1.76, rel=1e-3)
    assert low[BIOMASS] > value.scores(np.array([1.76]))[BIOMASS, 0]


def test_inputs_with_no_answer_are_refused():
    with pytest.raises(InputError, match="'tern' raises no young"):
        social_value(AgeStructuredStock(unfished_biomass=10_000))
    with pytest.raises(InputError, match="selectivity_midpoint"):
        social_value(AgeStructuredStock(selectivity_midpoint=3000))
    with pytest.raises(InputError, match="mean is arithmetic or geometric"):
        social_value(mean="harmonic")
