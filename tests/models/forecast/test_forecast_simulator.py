import numpy as np
import pytest
from helpers import forecast_equations as printed
from hypothesis import given
from hypothesis import strategies as st

from forageflow.models.forecast import vector_math
from forageflow.models.forecast.fishery import Fishery
from forageflow.models.forecast.known_optimum import escapement_targets, optimal_harvest
from forageflow.models.forecast.parameters import ANCHOVETA, LogisticStock, Manager, RickerStock
from forageflow.models.forecast.paths import draw_paths

FOUR_AGES = RickerStock(
    name="sprat",
    normal={"recruitment": 0.9, "crowding": 1e-4, "natural_mortality": (0.9, 0.7, 0.6)},
    shock={"recruitment": 0.4, "crowding": 2e-4, "natural_mortality": (1.2, 0.8, 0.9)},
    weight_gain=(4.0, 1.6, 1.2),
    spawns=(False, False, True, True),
    fished=(False, True, True, False),
    period=1.0,
)


@pytest.mark.parametrize("risk_aversion", [0.0, 0.5, 0.3])
@pytest.mark.parametrize(
    ("stock", "rule"),
    [
        (LogisticStock(growth=0.7, shock_size=0.4), [-0.15, 0.5, 0.3]),
        (LogisticStock(growth=1.2), [-0.45, 1.0, -0.4]),
        (ANCHOVETA[1], [-0.1, 0.2, 0.6, 0.9, 0.4]),
        (FOUR_AGES, [-0.05, 0.1, 0.3, 0.4, 0.0, -0.5]),
    ],
)
def test_the_kernels_follow_the_printed_equations(stock, rule, risk_aversion):
    manager = Manager(sigma=0.3, accuracy=0.76, risk_aversion=risk_aversion)
    paths, fishery = draw_paths(stock, manager, 300, (4,)), Fishery(stock, manager)
    ours = fishery.totals(np.array([rule]), paths)[0] * fishery.scale**fishery.power
    wanted = printed.utility(stock, manager, paths, rule[0] * fishery.scale, rule[1:-1], rule[-1])
    np.testing.assert_allclose(ours, wanted, rtol=2e-3)
    assert ours.mean(dtype=float) == pytest.approx(wanted.mean(), rel=3e-6)


@pytest.mark.parametrize(
    ("stock", "rule"),
    [(LogisticStock(growth=0.7), [0.6, 0.3, 0.2]), (ANCHOVETA[1], [0.7, 0.2, 0.4, 0.6, -0.3])],
)
def test_a_ramp_lowers_the_quota_below_its_threshold(stock, rule):
    manager = Manager(sigma=0.3)
    paths, fishery = draw_paths(stock, manager, 300, (4,)), Fishery(stock, manager, ramped=True)
    ramped, level = fishery.totals(np.array([rule, [0, *rule[1:]]]), paths) * fishery.scale
    for ours, threshold in ((ramped, rule[0] * fishery.scale), (level, 0)):
        wanted = printed.utility(stock, manager, paths, 0, rule[1:-1], rule[-1], threshold)
        np.testing.assert_allclose(ours, wanted, rtol=2e-3)
    assert not np.allclose(ramped, level, rtol=0.01)


@given(st.floats(-79, 79))
def test_exp_and_log_are_good_to_single_precision(value):
    value = np.float32(value)
    exact = np.exp(float(value))
    assert vector_math.exp(value) == pytest.approx(exact, rel=3e-7 * (1 + abs(float(value))), abs=0)
    assert vector_math.log(np.float32(exact)) == pytest.approx(float(value), rel=3e-7, abs=2e-7)


def test_paths_have_the_stated_distributions():
    paths = draw_paths(ANCHOVETA[0], Manager(sigma=0.5, accuracy=0.76), 5000, (1,))
    assert paths.errors.mean(dtype=float) == pytest.approx(1, abs=0.002)
    assert paths.errors.std(dtype=float) == pytest.approx(0.5, abs=0.003)  # Not that of the log.
    now, following = paths.shocks[:, :-1], paths.shocks[:, 1:]
    assert following[now == 0].mean() == pytest.approx(0.07, abs=0.002)
    assert following[now == 1].mean() == pytest.approx(0.5, abs=0.01)
    assert now[:, 0].mean() == pytest.approx(0.07 / 0.57, abs=0.015)
    for state in (0, 1):
        right = paths.forecasts[following == state] == state
        assert right.mean() == pytest.approx(0.76, abs=0.01)


def test_a_path_is_the_same_whatever_is_simulated_beside_it():
    stock, manager = LogisticStock(growth=0.5), Manager(sigma=0.3, accuracy=0.8)
    fishery, rules = Fishery(stock, manager), np.array([[-0.1, 0.4, 0.2], [0, 0.2, 0]])
    few = fishery.totals(rules[1:], draw_paths(stock, manager, 150, (2,)))
    many = fishery.totals(rules, draw_paths(stock, manager, 700, (2,)))
    np.testing.assert_array_equal(few[0], many[1, :150])


def closed_form_targets(stock):
    kept = np.array([1, 1 - stock.shock_size])
    return kept / 2 * (1 - (1 / 0.95 - 1) / (stock.growth * kept))


@pytest.mark.parametrize("growth", [0.6, 1.0])
def test_the_known_optimum_leaves_the_closed_form_targets(growth):
    stock = LogisticStock(growth=growth)
    targets = escapement_targets(stock, Manager())
    np.testing.assert_allclose(targets[0], closed_form_targets(stock), atol=3e-4)
    assert not targets[-1].any()


def test_the_closed_form_is_beaten_when_the_stock_cannot_reach_its_targets():
    stock, manager = LogisticStock(growth=0.2, shock_size=0.4), Manager()
    paths = draw_paths(stock, manager, 500, (3,))
    shocks = printed.by_path(paths.shocks, 500)
    left, closed_form = np.full((500, 1), 75.0), 0
    for period in range(101):
        biomass = printed.grow(stock, left, shocks[period])
        target = 150 * closed_form_targets(stock)[shocks[period + 1].astype(int), None]
        left = np.minimum(biomass, target * (period < 100))
        closed_form += 0.95**period * (biomass - left).mean()
    linear = printed.utility(stock, manager, paths, -150 * 0.25, [1.0], 0.37).mean()
    assert closed_form < linear < 150 * optimal_harvest(stock, manager, paths).mean()
