"""The sampler against known distributions, plain rejection and the published webs."""

from dataclasses import replace

import numba
import numpy as np
import pytest
from helpers.sampler_webs import (
    corrected_p_value,
    even_pedigree,
    open_web,
    parameters,
    plain_rejection,
    varied_web,
)
from scipy import stats

from forageflow import read_pedigree, read_web
from forageflow.foodweb.sampler import sample, screen, variates
from forageflow.foodweb.sampler.sample import Sampler
from forageflow.formats.california_current import read_published, read_sampler_inputs

LEVEL = 0.01
pytestmark = pytest.mark.filterwarnings("ignore:In some sampled webs")


@numba.njit
def _fill(state, kind, shape, values):
    for i in range(len(values)):
        if kind == 0:
            values[i] = variates.uniform(state)
        elif kind == 1:
            values[i] = variates.normal(state)
        elif kind == 2:
            values[i] = variates.gamma(state, shape)
        else:
            values[i] = variates.log_gamma(state, shape)
    return values


def variates_of(kind, count, shape=0.0):
    state = variates.new_state(np.random.SeedSequence(7))
    return _fill(state, ["uniform", "normal", "gamma", "log"].index(kind), shape, np.empty(count))


def test_uniform_variates_are_numpys():
    expected = np.random.Generator(np.random.SFC64(np.random.SeedSequence(7))).random(1000)
    assert np.array_equal(variates_of("uniform", 1000), expected)


@pytest.mark.parametrize(
    ("kind", "shape", "law"),
    [
        ("normal", 0.0, stats.norm()),
        *(("gamma", shape, stats.gamma(shape)) for shape in (0.1, 0.9, 1.0, 2.5, 1500.0)),
        *(("log", shape, stats.loggamma(shape)) for shape in (1e-4, 0.5, 3.0)),
    ],
)
def test_variates_follow_their_law_far_into_the_tails(kind, shape, law):
    values = variates_of(kind, 2_000_000, shape)
    tail = np.array([2e-5, 1e-4, 3e-4, 1e-3, 3e-3])
    levels = np.concatenate([[0], tail, np.linspace(0.01, 0.99, 99), 1 - tail[::-1], [1]])
    counts = np.bincount(np.searchsorted(law.ppf(levels[1:-1]), values))
    assert stats.chisquare(counts, np.diff(levels) * len(values)).pvalue > LEVEL / 9


@pytest.mark.parametrize(
    ("convention", "spread", "diet"), [("koehn", 0.2, 25), ("rpath", 0.4, 0.4)]
)
def test_draws_and_their_rate_are_those_of_plain_rejection(convention, spread, diet):
    web = varied_web()
    pedigree = even_pedigree(web, convention, spread, diet)
    ours = Sampler(web, pedigree).sample(1, range(3000))
    plain, proposals = plain_rejection(web, ours.draws.base, pedigree, 600)
    assert ours.acceptance_rate < 0.4, "the screen must have work to do"
    assert stats.binomtest(len(plain), proposals, ours.acceptance_rate).pvalue > LEVEL
    assert corrected_p_value(parameters(ours.draws), parameters(plain)) > LEVEL
    # The comparison has the power to notice a pedigree that is too narrow in P/B alone.
    wrong = Sampler(web, replace(pedigree, pb=pedigree.pb * 0.5)).sample(1, range(1000))
    assert corrected_p_value(parameters(wrong.draws), parameters(plain)) < LEVEL


@pytest.mark.parametrize("parts", [2, 3])
def test_redrawing_parts_one_by_one_changes_neither_the_draws_nor_their_rate(monkeypatch, parts):
    web = varied_web()
    pedigree = even_pedigree(web, "rpath", 0.4, 0.4)
    whole = Sampler(web, pedigree).sample(1, range(2500))
    # This web is too easy to be divided, so the division is imposed.
    monkeypatch.setattr(sample, "_CHEAP_WEBS", 10**9)
    monkeypatch.setattr(sample, "_ROUND_EFFORT", 10_000)
    monkeypatch.setattr(screen, "divide", lambda proposal, *_: proposal.leader % parts)
    sampler = Sampler(web, pedigree)
    assert len(set(sampler._screen.part[sampler._screen.predator])) > 1
    divided = sampler.sample(2, range(2500))
    assert divided.acceptance_rate == pytest.approx(whole.acceptance_rate, rel=0.1)
    assert corrected_p_value(parameters(divided.draws), parameters(whole.draws)) > LEVEL


@pytest.mark.system
def test_bering_sea_draws_are_the_same_in_distribution_with_and_without_parts(monkeypatch, data):
    web = read_web(data / "ecosense_ebs")
    pedigree = read_pedigree(data / "ecosense_ebs/Ecosense_EBS_pedigree.csv", web)
    divided = Sampler(web, pedigree)
    monkeypatch.setattr(sample, "design_screen", lambda *given, **_: screen.design_screen(*given))
    whole = Sampler(web, pedigree)
    assert divided.seconds_per_web < whole.seconds_per_web / 4
    ours, theirs = divided.sample(1, range(300)), whole.sample(2, range(100))
    assert ours.acceptance_rate == pytest.approx(theirs.acceptance_rate, rel=0.35)
    assert corrected_p_value(parameters(ours.draws), parameters(theirs.draws)) > LEVEL


def test_migration_and_a_qb_from_a_preys_ee_are_drawn_as_plain_rejection_draws_them():
    web = open_web()
    pedigree = even_pedigree(web, "rpath", 0.3, 0.2)
    ours = Sampler(web, pedigree).sample(1, range(1500))
    plain, proposals = plain_rejection(web, ours.draws.base, pedigree, 300)
    assert stats.binomtest(len(plain), proposals, ours.acceptance_rate).pvalue > LEVEL
    assert corrected_p_value(parameters(ours.draws), parameters(plain)) > LEVEL
    one = ours.draws.web(7)
    losses = one.flows.sum(axis=1) + one.catch + one.accumulation + one.net_emigration
    living = one.is_living
    np.testing.assert_allclose((one.biomass * one.pb * one.ee)[living], losses[living], rtol=1e-10)


@pytest.mark.filterwarnings("ignore:Respiration is negative")
def test_california_current_draws_are_like_the_published_ones(data):
    folder = data / "california_current"
    ours = Sampler(*read_sampler_inputs(folder)).sample(1, range(500))
    assert 7000 < 1 / ours.acceptance_rate < 9500
    assert corrected_p_value(parameters(ours.draws), parameters(read_published(folder))) > LEVEL
