"""Published webs, against Rpath's results and against SciPy."""

import numpy as np
import pandas as pd
import pytest
from helpers.ecosim_oracle import Oracle
from helpers.inprocess import run_plan

from forageflow.analyses.depletion.settings import DepletionSettings
from forageflow.foodweb.balance import balance
from forageflow.foodweb.feeding import Feeding
from forageflow.foodweb.forcing import Forcing, Quota
from forageflow.foodweb.sampler.sample import sample_webs
from forageflow.formats.california_current import read_published
from forageflow.formats.pedigree import read_pedigree
from forageflow.formats.read import read_web
from forageflow.models.ecosim.simulate import simulate, simulate_draws

pytestmark = pytest.mark.filterwarnings("ignore::forageflow.errors.ForageflowWarning")

BREAK_RPATH = (234643, 330028, 538720, 720051, 749465, 814675, 879285, 942575, 944684)


@pytest.fixture(scope="module")
def webs(data):
    return read_published(data / "california_current")


@pytest.fixture(scope="module")
def fished(webs):
    run = simulate_draws(webs, Forcing(fishing={"mesopelagics": 0.25}))
    assert not any(run.failures)
    return run.relative_biomass


@pytest.mark.parametrize(
    ("folder", "target", "rate", "early", "late"),
    [
        ("california_current", "mesopelagics", 0.25, 0.015, 0.002),
        ("ecosense_ebs", "pelagic_forage_fish", 0.25, 0.015, 0.002),
        ("ebs_aclim_72", "w_pollock_adu", 0.1, 0.02, 0.02),
    ],
)
def test_runs_agree_with_rpath(data, reference, webs, folder, target, rate, early, late):
    web = webs.base if folder == "california_current" else balance(read_web(data / folder))
    ours = simulate(web, Forcing(fishing={target: rate})).relative_biomass
    theirs = pd.read_csv(reference / f"{folder}_fish_{target}.csv")
    gap = np.abs(ours[theirs.year - 1, theirs.group.map(web.index)] - theirs.relative_biomass)
    assert gap[theirs.year <= 10].max() < early
    assert gap[theirs.year > 10].max() < late


@pytest.mark.parametrize(
    "model",
    [
        "ecosense_ebs",
        "ebs_aclim_72",
        "generic_37/Generic_37.EwEmdb",
        "western_gulf_of_alaska/WGOA_9May2025.eiixml",
    ],
)
def test_an_unforced_model_stays_put(data, model):
    assert simulate(balance(read_web(data / model))).relative_biomass == pytest.approx(1, abs=1e-9)


def test_unforced_draws_stay_put(webs):
    assert np.abs(simulate_draws(webs).relative_biomass - 1).max() < 1e-9


def test_the_500_webs_agree_with_rpath_where_it_is_stable(webs, fished, reference):
    theirs = pd.read_csv(reference / "california_current_500_webs.csv")
    theirs = theirs[~theirs.web.isin(BREAK_RPATH)]
    rows = pd.Index(webs.ids).get_indexer(theirs.web)
    columns = theirs.group.map({name: webs.base.index(name) for name in theirs.group.unique()})
    assert len(set(rows)) == 491
    assert np.abs(fished[rows, -1, columns] - theirs.relative_biomass).max() < 0.005


def test_the_500_webs_agree_with_scipy_in_every_year(webs, fished):
    for row in range(len(webs)):
        tolerance = 1e-9 if webs.ids[row] in BREAK_RPATH else 1e-7
        exact = Oracle(webs.web(row)).fish("mesopelagics", 0.25, tolerance=tolerance)
        assert np.abs(fished[row] - exact).max() < 1e-3, webs.ids[row]


@pytest.mark.parametrize(("target", "rate"), [("mesopelagics", 3.0), ("euphausiids", 20.0)])
def test_a_collapse_is_followed_and_stays_positive(webs, target, rate):
    hard = webs.take(np.flatnonzero(np.isin(webs.ids, BREAK_RPATH[:4])))
    ours = simulate_draws(hard, Forcing(fishing={target: rate})).relative_biomass
    exact = np.array([Oracle(hard.web(row)).fish(target, rate, tolerance=1e-8) for row in range(4)])
    assert ours[:, -1, webs.base.index(target)].max() < 1e-20
    assert ours.min() > 0
    assert np.abs(ours - exact).max() < 1e-3


def test_a_quota_without_error_agrees_with_rpath(webs):
    run = simulate(webs.base, Forcing(quota={"mesopelagics": Quota(0.5)}))
    assert run.relative_biomass[-1, webs.base.index("mesopelagics")] == pytest.approx(0.169, 0.01)


def test_chaos_is_a_failure_and_not_a_number(webs):
    forcing, feeding = Forcing(fishing={"Sardine": 0.5}), Feeding(100)
    run = simulate_draws(webs.take([2]), forcing, 30, feeding=feeding)
    assert "years into the run" in run.failures[0]
    assert np.isnan(run.relative_biomass).all()
    short = simulate(webs.web(2), forcing, 2, feeding=feeding)
    exact = Oracle(webs.web(2), 100).fish("Sardine", 0.5, 2, tolerance=1e-10)
    assert short.relative_biomass == pytest.approx(exact, abs=1e-3, rel=1e-3)


def test_stanzas_run_on_sampled_webs(data):
    web = read_web(data / "ebs_aclim_72")
    pedigree = read_pedigree(data / "ebs_aclim_72" / "EBS_ACLIM_72_pedigree.csv", web)
    narrow = type(pedigree)(
        **{
            k: v / 10 if k in ("biomass", "pb", "qb", "diet") else v
            for k, v in vars(pedigree).items()
        }
    )
    draws = sample_webs(web, narrow, 0, range(3))
    assert simulate_draws(draws, years=10).relative_biomass == pytest.approx(1, abs=1e-9)
    forcing = Forcing(fishing={"W.pollock_Adu": 0.1})
    together = simulate_draws(draws, forcing, 10).relative_biomass
    assert together[2] == pytest.approx(
        simulate(draws.web(2), forcing, 10).relative_biomass, abs=1e-4
    )
    assert np.ptp(together[:, -1, web.index("W.pollock_Adu")]) > 1e-4


def test_the_claims_of_the_paper_are_compared(webs, tmp_path):
    settings = DepletionSettings(targets=["Mesopelagics"], rules=["quota"], trajectory_draws=2)
    tables = run_plan(
        "depletion", settings, tmp_path, webs.base, webs, dataset="california_current"
    )
    claims = tables["depletion_claims"].set_index("claim")
    # Without the published classes of predators, only the claims about classes are left out.
    by_class = claims["where"] == "Results, by kind of value"
    assert set(claims["agrees"][by_class]) == {"not compared"}
    assert set(claims["agrees"][~by_class]) == {"yes", "no"}
    assert (claims[claims["where"].isin(["Scenario 6", "Scenario 7"])]["agrees"] == "yes").all()
    assert claims["our_value"].iloc[-1].startswith("0 of 500 webs fail")
