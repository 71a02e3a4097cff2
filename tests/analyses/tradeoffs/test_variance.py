import numpy as np
import pytest

from forageflow.analyses.tradeoffs.variance import Design

WEBS, REPEATS = 500, 10


def inputs(seed, webs=WEBS):
    """More inputs than webs. The first two web inputs have correlation 0.6."""
    rng = np.random.default_rng(seed)
    x, z = rng.normal(size=(webs, 1500)), rng.normal(size=(WEBS * REPEATS, 300))
    x[:, 1] = 0.6 * x[:, 0] + 0.8 * x[:, 1]
    return rng, x, z, np.arange(len(z)) % webs


def attribute(x, z, web, *outputs):
    return list(Design(x.copy(), z.copy(), web).attribute(np.column_stack(outputs), 10))


def test_a_linear_output_gets_its_known_shares():
    rng, x, z, web = inputs(0)
    y = 2 * x[web, 0] + x[web, 1] + 1.5 * z[:, 7] + rng.normal(size=web.size)
    variance = 4 + 1 + 2 * 2 * 0.6 + 2.25 + 1
    expected = np.array([2 * (2 + 0.6), 2.25, 1 + 2 * 0.6]) / variance
    (found,) = attribute(x, z, web, y)
    assert set(found.leaders[:3]) == {0, 1, 1507}
    order = [found.leaders.tolist().index(j) for j in (0, 1507, 1)]
    assert found.shares[[0, 1507, 1]] == pytest.approx(expected, abs=0.04)
    assert (abs(found.shares[[0, 1507, 1]] - expected) < 3 * found.leader_errors[order]).all()
    assert found.shares.sum() == pytest.approx(1 - 1 / variance, abs=0.02)
    assert found.between_webs == pytest.approx(7.4 / variance, abs=0.04)
    assert found.leader_correlations[0] == pytest.approx(2.6 / np.sqrt(variance), abs=0.04)


def test_a_correlated_bystander_gets_no_share():
    _, x, z, web = inputs(1)
    (found,) = attribute(x, z, web, x[web, 0] + z[:, 0])
    assert found.shares[0] == pytest.approx(0.5, abs=0.05)
    assert abs(found.shares[1]) < 0.01


def test_noise_that_belongs_to_webs_is_not_explained():
    """With 1,500 inputs for 500 webs, a fit judged on the webs that it saw would explain it all."""
    rng, x, z, web = inputs(2)
    found = attribute(x, z, web, *rng.normal(size=(20, WEBS))[:, web])
    assert max(each.shares.sum() for each in found) < 0.02
    assert min(each.between_webs for each in found) > 0.99


def test_a_few_huge_values_do_not_hide_the_leader():
    rng, x, z, web = inputs(3)
    y = x[web, 5] + 0.5 * z[:, 2]
    y[:25] = 1e4 * rng.standard_cauchy(25)
    (found,) = attribute(x, z, web, y)
    assert found.leaders[:2].tolist() == [5, 1502]
    assert found.shares.sum() > 0.9


def test_an_interaction_is_reported_as_unexplained():
    _, x, z, web = inputs(4)
    (found,) = attribute(x, z, web, z[:, 0] + z[:, 1] * z[:, 2])
    assert found.shares.sum() == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize("webs", [1, 2, WEBS * REPEATS])
def test_any_number_of_webs_and_a_constant_output(webs):
    _, x, z, web = inputs(5, webs)
    varying, constant = attribute(x[:, :30], z, web, 3 * z[:, 0] + z[:, 1], np.full(web.size, 0.1))
    assert varying.shares[[30, 31]] == pytest.approx([0.9, 0.1], abs=0.02)
    assert not constant.shares.any()
    assert constant.leaders.size == 0
