"""What every sampled web must be, and what the sampler refuses."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from helpers.sampler_webs import GROUPS, even_pedigree, parameters, varied_web
from hypothesis import given
from hypothesis import strategies as st

from forageflow.errors import ForageflowWarning, InputError, UnbalancedError
from forageflow.foodweb.balance import balance, require_balanced
from forageflow.foodweb.sampler.sample import Sampler, sample_webs
from forageflow.foodweb.web import LifeStage, Stanza

WEB = varied_web()
PEDIGREE = even_pedigree(WEB, "koehn", 0.2, 25)
pytestmark = pytest.mark.filterwarnings("ignore:In some sampled webs")


@pytest.fixture(scope="module")
def sampler():
    return Sampler(WEB, PEDIGREE)


def assert_balanced(web):
    """The ordinary balance, given this web's biomasses and rates, finds this web."""
    again = require_balanced(balance(web, warn=False))
    for name in ("biomass", "pb", "qb", "ee"):
        np.testing.assert_allclose(getattr(again, name), getattr(web, name), rtol=1e-9, atol=1e-12)


@given(st.integers(0, 2**70), st.integers(0, 10**12))
def test_every_web_balances(sampler, seed, number):
    web = sampler.sample(seed, [number]).draws.web(0)
    assert_balanced(web)
    assert web.prod_cons[WEB.index("shrimp")] == pytest.approx(0.25)


def test_a_web_depends_on_its_seed_and_number_alone(sampler):
    together = parameters(sample_webs(WEB, PEDIGREE, 3, range(6)))
    apart = pickle.loads(pickle.dumps(sampler)).sample(3, [5, 2]).draws
    assert apart.ids.tolist() == [5, 2]
    assert np.array_equal(parameters(apart), together[[5, 2]])
    assert len(np.unique([*together[:, 0], *sampler.sample(4, range(6)).draws.biomass[:, 0]])) == 12


@pytest.mark.parametrize("shuffle", range(3))
def test_the_order_of_groups_changes_nothing(sampler, shuffle):
    web = varied_web(np.random.default_rng(shuffle).permutation(list(GROUPS)).tolist())
    ours = sample_webs(web, even_pedigree(web, "koehn", 0.2, 25), 3, [4]).web(0)
    expected, order = sampler.sample(3, [4]).draws.web(0), [web.index(name) for name in GROUPS]
    assert np.array_equal(ours.diet[np.ix_(order, order)], expected.diet)
    for name in ("biomass", "pb", "qb", "ee", "catch", "diet_import"):
        values, wanted = getattr(ours, name)[order], getattr(expected, name)
        assert np.array_equal(values[WEB.is_living], wanted[WEB.is_living])
        np.testing.assert_allclose(values, wanted, rtol=1e-13)


def test_a_pedigree_of_zeros_gives_the_base_web_every_time():
    sample = Sampler(WEB, even_pedigree(WEB, "rpath", 0, 0)).sample(0, range(3))
    assert sample.acceptance_rate == 1
    for name in ("biomass", "pb", "qb", "ee", "diet", "landings"):
        expected = getattr(balance(WEB, warn=False), name)
        np.testing.assert_allclose(getattr(sample.draws.web(2), name), expected, rtol=1e-12)


@pytest.mark.filterwarnings("error::RuntimeWarning", "ignore:More detritus is eaten")
def test_a_pool_that_is_eaten_and_has_no_inflow_raises_no_numpy_warning():
    unfed = replace(WEB, detritus_fate=WEB.detritus_fate * [1, 0], discard_fate=np.zeros((2, 2)))
    for web in (balance(unfed), sample_webs(unfed, PEDIGREE, 1, range(2)).web(1)):
        assert web.ee[WEB.index("mud")] == np.inf
        assert np.isfinite([web.biomass, web.pb, web.waste, web.other_mortality]).all()


def test_the_cost_of_a_web_rises_with_the_proposals_that_it_takes(sampler):
    wide = Sampler(WEB, even_pedigree(WEB, "koehn", 1.2, 3))
    assert 0 < 2 * sampler.seconds_per_web < wide.seconds_per_web


def test_diets_of_minute_concentration_keep_every_link():
    diet = np.where(np.isin(WEB.names, ["seal", "smelt"]), 1e-4, 25)
    draws = sample_webs(WEB, replace(PEDIGREE, diet=diet), 0, range(20))
    assert 0 < draws.link_shares.min() < 1e-10
    for row in range(20):
        assert_balanced(draws.web(row))


def test_life_stages_keep_their_age_structure():
    stages = (LifeStage("smelt", 0, 23, 1.5, False), LifeStage("cod", 24, 400, 0.7, True))
    cod = Stanza("cod", stages, 1.2, 2 / 3, 0.1, 1.0, 0.0)
    web = replace(WEB, stanzas=(cod,), biomass=WEB.biomass * np.where(WEB.qb == 20, 1.5, 1))
    with pytest.warns(ForageflowWarning, match="spreads of P/B are not used for life stages"):
        draws = sample_webs(web, even_pedigree(web, "koehn", 0.1, 200), 0, range(5))
    assert draws.biomass[:, WEB.index("smelt")].std() > 0.01
    for row in range(5):
        assert_balanced(draws.web(row))  # The balance derives the young stage anew.


def test_a_hopeless_pedigree_names_the_group_that_fails():
    # With an EE this low there are so many sharks that they always eat too many seals.
    shark = np.where(np.array(WEB.names) == "shark", 1.0, np.nan)
    narrow = even_pedigree(WEB, "koehn", 0.01, 0)
    with pytest.raises(InputError, match=r"too few balanced webs.*'seal' \(100% of proposals\)"):
        Sampler(WEB, replace(narrow, ee_low=0.3 * shark, ee_high=0.31 * shark))


def test_an_overeaten_pool_is_kept_with_a_warning():
    starved = replace(WEB, detritus_fate=WEB.detritus_fate * [1, 0])
    with pytest.warns(ForageflowWarning, match="more 'mud' is taken than flows in"):
        draws = sample_webs(starved, PEDIGREE, 1, range(3))
    assert draws.ee[:, WEB.index("mud")].min() > 1


def test_negative_respiration_in_a_draw_is_kept_with_a_warning():
    krill = WEB.index("krill")
    web = replace(WEB, unassimilated=np.where(np.arange(12) == krill, 0.74, WEB.unassimilated))
    with pytest.warns(ForageflowWarning, match="respiration is negative"):
        draws = sample_webs(web, PEDIGREE, 1, range(5))
    assert (draws.pb[:, krill] / draws.qb[:, krill]).max() > 0.26


def test_an_unbalanced_web_is_refused():
    with pytest.raises(UnbalancedError, match="'cod'"):
        Sampler(replace(WEB, landings=WEB.landings * 3), PEDIGREE)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"pb": -PEDIGREE.pb}, "shark: the spread of pb is -0.2"),
        ({"qb": PEDIGREE.qb * np.nan}, "seal: the spread of qb is nan"),
        ({"convention": "rpath", "biomass": PEDIGREE.pb * 6}, "cod: .* between 0 and 1"),
        ({"ee_high": PEDIGREE.ee_low / 2}, "squid: EE ranges from 0.5 to 0.25"),
        ({"ee_high": PEDIGREE.ee_low * np.nan}, "squid: EE ranges from 0.5 to nan"),
        ({"diet": PEDIGREE.diet[1:]}, "11 values, but the web has 12 groups"),
        ({"convention": "ewe"}, "not 'ewe'"),
    ],
)
def test_a_faulty_pedigree_is_refused_by_name(change, message):
    with pytest.raises(InputError, match=message):
        Sampler(WEB, replace(PEDIGREE, **change))


@pytest.mark.parametrize(("seed", "number"), [(-1, 0), (0, -1), (0, 1.5)])
def test_seeds_and_numbers_are_whole_and_not_negative(sampler, seed, number):
    with pytest.raises(InputError, match="whole and not negative"):
        sampler.sample(seed, [number])
