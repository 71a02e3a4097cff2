import numpy as np
import pytest
from helpers import forecast_equations as printed
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import differential_evolution

from forageflow.errors import InputError
from forageflow.models.forecast.fishery import Fishery
from forageflow.models.forecast.fitting import Fitter
from forageflow.models.forecast.parameters import ANCHOVETA, LogisticStock, Manager
from forageflow.models.forecast.paths import draw_paths
from forageflow.models.forecast.response import forecast_responses
from forageflow.models.forecast.search import Position, climb


def test_a_climb_follows_a_flat_ridge_with_a_kink_along_it():
    def ridge(points):
        x, y = points.T
        return -abs(y - 0.7 * x) - 0.01 * (x - 2) ** 2

    start = np.array([[-1.0, 1.0]])
    found = climb(ridge, Position(start[0], ridge(start)[0], 0.05 * np.eye(2), 0.1), 1e-9, 200)
    np.testing.assert_allclose(found.point, [2, 1.4], atol=0.01)


@given(
    growth=st.floats(0.03, 1.5),
    shock_size=st.floats(0, 0.5),
    shock_probability=st.floats(0, 1),
    sigma=st.just(0.0) | st.floats(0, 1),
    accuracy=st.floats(0, 1),
    risk_aversion=st.sampled_from([0.0, 0.0, 0.5]),
)
def test_more_freedom_never_does_worse_and_nothing_beats_the_optimum(
    growth, shock_size, shock_probability, sigma, accuracy, risk_aversion
):
    stock = LogisticStock(growth=growth, shock_size=shock_size, shock_probability=shock_probability)
    manager = Manager(sigma=sigma, accuracy=accuracy, risk_aversion=risk_aversion)
    flexible, escapement, constant_f = results = forecast_responses(stock, manager, samples=256)
    assert escapement.slopes == (1,)
    assert constant_f.intercept == 0
    for result in results:
        assert result.training_value >= 0
        assert flexible.training_objective >= result.training_objective
        assert flexible.training_objective_without >= result.training_objective_without
        assert -1 <= result.response_low <= result.response <= result.response_high
        assert np.isfinite([result.response_se, result.forecast_value_se]).all()
        assert not result.shortfall < -3 * result.shortfall_se - 1e-6


@pytest.mark.parametrize(
    ("growth", "shock_size", "sigma", "errors"),
    # The last optimum is on the edge of collapse, where single paths make small local peaks.
    [(1.0, 0.1, 0.0, 0.01), (0.2, 0.4, 0.2, 0.01), (1.5, 0.4, 0.5, 1.0)],
)
def test_a_global_optimiser_finds_nothing_better(growth, shock_size, sigma, errors):
    stock, manager = LogisticStock(growth=growth, shock_size=shock_size), Manager(sigma=sigma)
    paths, fishery = draw_paths(stock, manager, 2000, (5,)), Fishery(stock, manager)
    ours = Fitter(fishery, paths).fit("flexible", responds=True).position
    peer = differential_evolution(
        lambda rules: -fishery.objective(rules.T, paths),
        [(-1, 0.5), (0, 2), (-1, 5)],
        tol=1e-5,
        seed=1,
        polish=False,
        vectorized=True,
        updating="deferred",
    )
    assert ours.value >= -peer.fun - errors * ours.drop


@pytest.mark.parametrize(("growth", "sigma"), [(1.0, 0.0), (0.2, 0.2), (1.0, 0.5)])
def test_no_ramped_rule_beats_the_reported_one(growth, sigma):
    stock, manager = LogisticStock(growth=growth), Manager(sigma=sigma)
    level, best = forecast_responses(stock, manager, ["constant_f", "ramped"], 500, (5,))
    paths, fishery = draw_paths(stock, manager, 500, (5, 0)), Fishery(stock, manager, ramped=True)
    peer = differential_evolution(
        lambda rules: -150 * fishery.objective(rules.T, paths),
        [(0, 1), (0, 2), (-1, 2)],
        tol=1e-5,
        seed=1,
        polish=False,
        vectorized=True,
        updating="deferred",
    )
    assert best.training_objective >= -peer.fun - 0.05 * best.objective_se
    assert best.training_objective > level.training_objective
    rule = best.intercept, best.slopes, best.response, best.threshold
    earned = printed.utility(stock, manager, paths, *rule).mean()
    assert earned == pytest.approx(best.training_objective, rel=1e-5)


@pytest.mark.parametrize(
    ("policy", "growth", "sigma", "paper", "within"),
    [("flexible", 0.9, 0.0, 0.26, 0.015), ("escapement", 1.0, 0.75, -0.63, 0.04)],
)
def test_the_cells_that_give_the_papers_extremes(policy, growth, sigma, paper, within):
    (best,) = forecast_responses(LogisticStock(growth=growth), Manager(sigma=sigma), [policy], 5000)
    assert best.response == pytest.approx(paper, abs=within)


def test_a_large_shock_brings_a_cut_once_the_stock_is_uncertain_enough():
    stock = LogisticStock(growth=1.0, shock_size=0.4)
    (best,) = forecast_responses(stock, Manager(sigma=0.75), ["flexible"], 2000)
    assert best.response_high < 0


def test_the_reported_rule_earns_the_reported_harvest_on_paths_it_never_saw():
    stock, manager = ANCHOVETA[2], Manager(sigma=0.2)
    (best,) = forecast_responses(stock, manager, ["flexible"], 500, (7,))
    rule = best.intercept, best.slopes, best.response
    for which, reported in ((0, best.training_objective), (1, best.objective)):
        paths = draw_paths(stock, manager, 500, (7, which))
        assert printed.utility(stock, manager, paths, *rule).mean() == pytest.approx(reported, 1e-5)
    assert best.objective != best.training_objective


def test_standard_errors_match_the_spread_over_seeds():
    stock, manager = LogisticStock(growth=0.3), Manager(sigma=0.3)
    runs = [
        forecast_responses(stock, manager, ["escapement", "constant_f"], 2000, (seed,))
        for seed in range(20)
    ]
    for results in zip(*runs, strict=True):
        for name in ("response", "forecast_value", "objective"):
            spread = np.std([getattr(result, name) for result in results], ddof=1)
            stated = np.sqrt(np.mean([getattr(result, f"{name}_se") ** 2 for result in results]))
            assert 0.5 < stated / spread < 2, name


def test_the_range_holds_the_responses_within_one_standard_error_of_the_best():
    stock, manager = LogisticStock(growth=0.6), Manager(sigma=0.1)
    (best,) = forecast_responses(stock, manager, ["constant_f"], 2000, (8,))
    paths, slopes = draw_paths(stock, manager, 2000, (8, 0)), np.linspace(0.2, 0.27, 141)
    for response in (best.response_low, best.response_high):
        rules = np.column_stack([0 * slopes, slopes, 0 * slopes + response])
        fall = best.training_objective - 150 * Fishery(stock, manager).objective(rules, paths).max()
        assert fall == pytest.approx(best.objective_se, rel=0.2)


def test_a_response_that_changes_nothing_is_not_identified():
    stock = LogisticStock(growth=0.5, shock_probability=0.0)
    (result,) = forecast_responses(stock, Manager(sigma=0.2), ["escapement"], 500)
    assert not result.identified
    assert result.forecast_value == pytest.approx(0, abs=0.005)


def test_the_papers_signs_at_a_high_growth_rate():
    known, unsure = (
        forecast_responses(LogisticStock(growth=1.0), Manager(sigma=sigma), samples=10_000)
        for sigma in (0.0, 0.5)
    )
    assert all(result.response > 0 for result in known)
    assert unsure[1].response < unsure[0].response < 0
    assert unsure[0].identified
    assert 0 < known[0].shortfall < 0.001


def test_a_policy_does_not_depend_on_the_others_asked_for():
    stock, manager = LogisticStock(growth=0.4), Manager()
    alone = forecast_responses(stock, manager, ["constant_f"], 300)
    assert alone == forecast_responses(stock, manager, samples=300)[2:]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [({"policies": ["flexibel"]}, "Did you mean 'flexible'"), ({"samples": 10**9}, "samples")],
)
def test_bad_arguments_are_refused(arguments, words):
    with pytest.raises(InputError, match=words):
        forecast_responses(LogisticStock(growth=0.4), Manager(), **arguments)


@pytest.mark.parametrize(
    ("growth", "sigma", "quota"),
    [(0.6, 0.3, [0.141, 0.01, -0.177]), (1, 0.2, [0.241, 0.007, -0.18])],
)
def test_the_narrow_peak_near_a_fixed_quota_is_found(growth, sigma, quota):
    stock, manager = LogisticStock(growth=growth), Manager(sigma=sigma)
    paths, fishery = draw_paths(stock, manager, 10_000, (6,)), Fishery(stock, manager)
    best = Fitter(fishery, paths).fit("flexible", responds=True)
    assert best.position.value >= fishery.objective(np.array([quota]), paths)[0]
    assert best.rule[-1] == pytest.approx(-0.18, abs=0.01)
