"""The equations, the solver and its checks, on invented webs."""

from dataclasses import replace

import numpy as np
import pytest
from helpers.ecosim_oracle import Oracle
from helpers.ecosim_webs import lone_fish, small_draws, staged_web, varied
from helpers.synthetic_web import reordered, synthetic_web
from hypothesis import given
from hypothesis import strategies as st

from forageflow.errors import ForageflowWarning, InputError, SolverError, UnbalancedError
from forageflow.foodweb.balance import balance
from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.feeding import Feeding
from forageflow.foodweb.forcing import Forcing, Quota
from forageflow.foodweb.stanzas import cohorts
from forageflow.models.ecosim.rpath import refine, stepper
from forageflow.models.ecosim.simulate import simulate, simulate_draws

FISHED = Forcing(fishing={"G3": 0.6})


@pytest.fixture(scope="module")
def web():
    return balance(synthetic_web(12))


def test_the_method_has_order_three_for_any_matrix():
    a, g, one = stepper.ALPHAS, stepper.GAMMAS, np.ones(4)
    second = [one, a @ one, g @ one]
    third = [(a @ one) ** 2, a @ a @ one, a @ g @ one, g @ a @ one, g @ g @ one]
    assert second @ stepper.EMBEDDED_WEIGHTS == pytest.approx([1, 1 / 2, 0], abs=1e-14)
    expected = [1, 1 / 2, 0, 1 / 3, 1 / 6, 0, 0, 0]
    assert (second + third) @ stepper.WEIGHTS == pytest.approx(expected, abs=1e-14)


@given(st.integers(6, 20), st.integers(0, 1000), st.floats(0, 5), st.floats(1, 5))
def test_any_web_is_solved_within_the_tolerance(groups, seed, rate, vulnerability):
    web = balance(synthetic_web(groups, seed), warn=False)
    target, feeding = web.names[seed % groups], Feeding(vulnerability)
    assert simulate(web, years=5, feeding=feeding).relative_biomass == pytest.approx(1, abs=1e-9)
    ours = simulate(web, Forcing(fishing={target: rate}), 20, feeding=feeding).relative_biomass
    exact = Oracle(web, vulnerability).fish(target, rate, 20, tolerance=1e-7)
    assert ours.min() > 0
    assert ours == pytest.approx(exact, abs=1e-3, rel=1e-3)


@pytest.mark.parametrize("tolerance", [1e-2, 1e-5, 1e-8])
def test_the_tolerance_is_met(web, tolerance):
    exact = Oracle(web).fish("G3", 0.6, 10, tolerance=1e-12)
    ours = simulate(web, FISHED, 10, tolerance=tolerance).relative_biomass
    assert np.abs(ours - exact).max() < tolerance


def test_loose_steps_are_caught_and_tightened(web, monkeypatch):
    forcing, exact = Forcing(fishing={"G8": 15}), Oracle(web).fish("G8", 15, 10)
    monkeypatch.setattr(refine, "STEP_SHARE", 20.0)
    ours = simulate(web, forcing, 10, tolerance=1e-5).relative_biomass
    assert np.abs(ours - exact).max() < 1e-5
    monkeypatch.setattr(refine, "ROUNDS", 1)
    with pytest.raises(SolverError, match=r"'G\d+' is too sensitive .* 1 years into the run"):
        simulate(web, forcing, 10, tolerance=1e-5)


def test_a_web_that_does_not_settle_has_no_numbers(web, monkeypatch):
    monkeypatch.setattr(refine, "STEP_SHARE", 20.0)
    monkeypatch.setattr(refine, "ROUNDS", 1)
    late = Forcing(fishing={"G8": [0, 0, 15]})
    run = simulate_draws(WebDraws.stack(web, [web], [0]), late, 3, tolerance=1e-5)
    assert "3 years into the run" in run.failures[0]
    assert np.isnan(np.dstack([run.relative_biomass, run.catch, run.shortfall])).all()


def test_imported_food_is_kept():
    ends = simulate(lone_fish(), Forcing(fishing={"Fish": 0.25})).relative_biomass
    # Production is 2x / (1 + x), and it must equal 1.25 x.
    assert ends[-1, 0] == pytest.approx(0.6, abs=1e-5)


def test_a_diet_a_little_short_of_one_does_not_drift():
    web = synthetic_web(12)
    short = balance(replace(web, diet=web.diet * 0.9995))
    assert simulate(short).relative_biomass == pytest.approx(1, abs=1e-9)


def test_vulnerability_by_link_goes_before_prey_and_predator(web):
    prey = np.flatnonzero(web.diet[:, 0])[:2]
    feeding = Feeding(
        vulnerability=1.5,
        by_predator={"G0": 6},
        by_prey={web.names[prey[0]]: 3, web.names[prey[1]]: 1.1, "Import": 2.5},
        by_link={(web.names[prey[1]], "G0"): 9},
        handling=4,
    )
    matrix = np.full((13, 12), 1.5)
    matrix[:, 0] = 6
    matrix[[*prey, 12]] = [[3], [1.1], [2.5]]
    matrix[prey[1], 0] = 9
    ours = simulate(web, Forcing(fishing={"G0": 0.1}), 20, feeding=feeding, tolerance=1e-6)
    exact = Oracle(web, matrix, handling=4).fish("G0", 0.1, 20)
    assert ours.relative_biomass == pytest.approx(exact, abs=1e-6)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"vulnerability": 0.5}, "must be from 1"),
        ({"by_prey": {"G5": np.nan}}, "of 'G5' must be from 1"),
        ({"by_link": {("G0", "G5"): 3}}, "'G5' eating 'G0': the web has no such link"),
        ({"by_predator": {"G11": 3}}, "predator 'G11': the web has no such link"),
        ({"by_predator": {"G1": 3, "g1": 4}}, "set twice"),
    ],
)
def test_bad_vulnerabilities_are_refused(web, given, message):
    with pytest.raises(InputError, match=message):
        simulate(web, feeding=Feeding(**given))


def test_accumulation_moves_the_web_and_warns():
    web = synthetic_web(12)
    web = balance(replace(web, accumulation=0.02 * web.biomass * np.isin(range(12), [2, 10])))
    with pytest.warns(ForageflowWarning, match="not at equilibrium.*'G2', 'G10'"):
        ours = simulate(web, years=20).relative_biomass
    assert ours[0, 2] == pytest.approx(1.02, abs=0.005)
    assert ours == pytest.approx(Oracle(web).fish("G0", 0, 20), abs=1e-3)


def test_an_overdrawn_pool_is_topped_up_with_a_warning():
    web = lone_fish(diet=[[0, 0], [0.1, 0]], diet_import=[0.9, 0])
    with pytest.warns(ForageflowWarning, match="More is taken from 'Offal'"):
        assert simulate(web).relative_biomass == pytest.approx(1, abs=1e-9)


def test_a_pool_that_accumulates_more_than_it_receives_is_topped_up_with_a_warning():
    with pytest.warns(ForageflowWarning) as caught:
        run = simulate(lone_fish(accumulation=[0, 0.3]), years=2, tolerance=1e-6)
    assert "More is taken from 'Offal'" in str(caught[1].message)
    assert run.relative_biomass[:, 1] * 0.05 == pytest.approx([0.35, 0.65], rel=1e-5)


@pytest.mark.filterwarnings("ignore:This web is not at equilibrium", "error:More is taken")
def test_a_pool_that_is_being_run_down_is_not_topped_up():
    # 0.2 flows in and 0.21 x is eaten, so x' = 4 - 4.2 x until the fish notices.
    web = lone_fish(diet=[[0, 0], [0.021, 0]], diet_import=[0.979, 0], accumulation=[0, -0.01])
    ours = simulate(web, years=1, feeding=Feeding(1)).relative_biomass
    assert ours[0, 1] == pytest.approx(4 / 4.2, abs=2e-3)


def test_a_pool_that_is_its_own_fate_holds_steady_with_a_warning():
    with pytest.warns(ForageflowWarning, match="fate of 'Offal' is the pool itself"):
        run = simulate(lone_fish(detritus_fate=[[0], [1]]))
    assert run.relative_biomass == pytest.approx(1, abs=1e-9)


def test_a_pool_that_nothing_enters_is_left_alone():
    web = lone_fish(biomass=[2, np.nan], discard_fate=[[0]])
    assert (simulate(web, Forcing(fishing={"Fish": 1})).relative_biomass[:, 1] == 1).all()
    with pytest.raises(InputError, match="'Offal' has no biomass to fish"):
        simulate(web, Forcing(catch={"Offal": 1}))


def test_a_web_is_the_same_to_the_bit_in_any_batch():
    draws = small_draws(20)
    error = np.random.default_rng(0).uniform(0.5, 1.5, (20, 10))

    def run(rows):
        forcing = Forcing(effort={"Nets": 2}, quota={"G3": Quota(0.9, error=error[rows])})
        return simulate_draws(draws.take(rows), forcing, 10)

    whole = run(np.arange(20))
    for rows in ([7], [19, 3, 3], np.arange(400) * 7 % 20):
        part = run(rows)
        for name in ("relative_biomass", "catch", "shortfall"):
            assert np.array_equal(getattr(part, name), getattr(whole, name)[rows])


def test_the_order_of_groups_changes_nothing(web):
    order = np.random.default_rng(0).permutation(12)
    shuffled = simulate(reordered(web, order), FISHED).relative_biomass
    assert shuffled == pytest.approx(simulate(web, FISHED).relative_biomass[:, order], abs=1e-9)


@pytest.mark.parametrize(("make", "target"), [(staged_web, "Adult"), (lone_fish, "Fish")])
def test_year_by_year_equals_one_long_run(make, target):
    web = make()
    effort = np.linspace(0, 2, 72).reshape(6, 12)
    quota = Quota(np.linspace(0.1, 0.4, 6)[:, None])
    forcing = Forcing(effort={"Boats": effort}, quota={target: quota})
    long, state = simulate(web, forcing, 6), None
    for year in range(6):
        short = simulate(web, forcing, 1, start=state)
        state = short.state
        assert short.years == [year + 1]
        assert np.array_equal(short.relative_biomass[0], long.relative_biomass[year])
        assert np.array_equal(short.catch[0], long.catch[year])


def test_a_run_goes_on_under_other_forcing(web):
    first = simulate(web, FISHED, 3)
    second = simulate(web, Forcing(fishing={"G1": 0.2}), 2, start=first.state)
    both = Forcing(fishing={"G3": [0.6] * 3 + [0] * 2, "G1": [0] * 3 + [0.2] * 2})
    assert second.relative_biomass == pytest.approx(
        simulate(web, both, 5).relative_biomass[3:], abs=1e-3
    )
    with pytest.raises(InputError, match="other webs"):
        simulate(lone_fish(), start=first.state)


@pytest.mark.filterwarnings("ignore:This web is not at equilibrium")
def test_a_failure_names_the_group_and_the_time_and_spares_other_webs():
    draws = varied(lone_fish(ee=[np.nan] * 2, accumulation=[1.0, 0]), 2)
    draws = replace(draws, ee=np.array([[1.0, 0.0], [0.3, 0.0]]))
    options = {"forcing": Forcing(effort={"Boats": 0}), "feeding": Feeding(1e12)}
    run = simulate_draws(draws, years=30, **options)
    # The first web grows at its P/B, and nothing checks it.
    year = np.ceil(np.log(1e9) / draws.pb[0, 0])
    assert run.failures[0].startswith("'Fish' has grown to over 1e+09 times")
    assert f"{year:g} years into the run" in run.failures[0]
    assert np.isnan(run.relative_biomass[0]).all()
    assert not run.failures[1]
    assert np.isfinite(run.relative_biomass[1]).all()
    assert simulate_draws(draws, years=1, start=run.state, **options).failures == run.failures


def test_a_death_in_the_first_step_has_a_cause():
    broken = replace(lone_fish(), unassimilated=[0.2, 0], pb=[1e300, 4])
    with pytest.raises(SolverError, match=r"'Fish' changes too fast .* 0 years into the run"):
        simulate(broken, Forcing(effort={"Boats": 0}))


def test_unbalanced_webs_and_bad_options_are_refused(web):
    with pytest.raises(UnbalancedError, match="Fish"):
        simulate(lone_fish(landings=[[5], [0]]))
    draws = small_draws(2)
    with pytest.raises(UnbalancedError, match="Web 101"):
        simulate_draws(replace(draws, ee=draws.ee * [[1], [5]]))
    for options in ({"years": 0}, {"years": 2.5}, {"years": 10**6}, {"tolerance": 0}):
        with pytest.raises(InputError, match=next(iter(options))):
            simulate(web, **options)


def test_a_thousand_groups():
    web = balance(synthetic_web(1000))
    ours = simulate(web, Forcing(fishing={"G500": 0.5})).relative_biomass
    oracle = Oracle(web)
    assert ours[-1, 500] < 0.8
    drift = oracle.change(ours[-1], fishing=oracle.only("G500", 0.5))
    assert np.abs(drift / web.pb).max() < 1e-4


def test_stanzas_follow_a_cohort_model_written_out_in_full():
    # With V = 1 and imports alone, each stage's food is constant, and is shared by appetite.
    web = staged_web(recruitment_power=0.8)
    web = replace(web, diet=np.zeros((4, 4)), diet_import=[1, 0, 1, 0])
    ages = cohorts(web, web.stanzas[0])
    mortality, d, kept = web.pb[ages.group], 2 / 3, 1 - 3 * 0.3 / 12
    numbers, weight = ages.numbers.copy(), ages.weight.copy()

    def by_stage(values):
        return np.bincount(ages.group, values)[ages.group]

    usual_eggs = numbers @ np.maximum(weight - 0.2, 0)
    growth = (np.append(weight[1:], weight[-1]) - kept * weight) * by_stage(numbers * weight**d)
    for _ in range(120):
        weight = kept * weight + growth / by_stage(numbers * weight**d)
        numbers = numbers * np.exp(-(mortality + 0.3 * (ages.group == 0)) / 12)
        recruits = ages.numbers[0] * (numbers @ np.maximum(weight - 0.2, 0) / usual_eggs) ** 0.8
        numbers, weight = np.r_[recruits, numbers[:-1]], np.r_[0, weight[:-1]]
    expected = np.bincount(ages.group, numbers * weight)[[0, 2]] / web.biomass[[0, 2]]
    ours = simulate(web, Forcing(fishing={"Adult": 0.3}), 10, feeding=Feeding(1))
    assert ours.relative_biomass[-1, [0, 2]] == pytest.approx(expected, abs=3e-4)


def test_stanza_draws_are_steady_and_independent_of_their_batch():
    entered = replace(staged_web(), ee=[np.nan] * 4)
    draws = varied(entered, 9)
    assert simulate_draws(draws, years=5).relative_biomass == pytest.approx(1, abs=1e-9)
    forcing = Forcing(fishing={"Adult": 0.3})
    whole = simulate_draws(draws, forcing, 5).relative_biomass
    assert np.array_equal(simulate_draws(draws.take([8]), forcing, 5).relative_biomass[0], whole[8])


@pytest.mark.parametrize(("exponent", "first_month"), [(0.3, 0), (0.5, 3), (0.85, 0)])
def test_any_growth_curve_and_first_age_hold_steady(exponent, first_month):
    web = staged_web()
    young, adult = web.stanzas[0].stages
    stages = (replace(young, first_month=first_month), adult)
    stanza = replace(web.stanzas[0], growth_exponent=exponent, stages=stages, maturity_weight=0.01)
    web = balance(replace(web, stanzas=(stanza,)), warn=False)
    assert simulate(web, years=3).relative_biomass == pytest.approx(1, abs=1e-11)


def test_growth_too_fast_for_monthly_cohorts_is_refused_by_stanza():
    web = staged_web()
    with pytest.raises(InputError, match="'Fish' has VBGF_Ksp = 9"):
        simulate(replace(web, stanzas=(replace(web.stanzas[0], growth_rate=9),)))


def test_a_growing_stanza_grows_at_its_rate():
    web = replace(staged_web(0.05), diet=np.zeros((4, 4)), diet_import=[1, 0, 1, 0])
    with pytest.warns(ForageflowWarning, match="not at equilibrium"):
        run = simulate(web, years=2, feeding=Feeding(1e9))
    assert run.relative_biomass[-1, [0, 2]] == pytest.approx(np.exp(0.1), abs=1e-4)


def test_bioacc_adds_to_the_growth_of_a_stanza():
    web = replace(staged_web(0.05), diet=np.zeros((4, 4)), diet_import=[1, 0, 1, 0])
    web = replace(web, ee=[np.nan] * 4, accumulation=0.02 * web.biomass * [1, 0, 1, 0])
    with pytest.warns(ForageflowWarning, match="BioAcc, and its stanza has a BAB"):
        web = balance(web)
    with pytest.warns(ForageflowWarning, match="not at equilibrium"):
        run = simulate(web, years=2, feeding=Feeding(1e9))
    assert run.relative_biomass[-1, [0, 2]] == pytest.approx(np.exp(0.14), abs=1e-4)


def test_a_stanza_that_never_matures_has_constant_recruits_with_a_warning():
    web = staged_web()
    web = replace(web, stanzas=(replace(web.stanzas[0], maturity_weight=0.9999),))
    with pytest.warns(ForageflowWarning, match="'Fish', next to no animal .* Wmat"):
        ours = simulate(web, Forcing(fishing={"Adult": 1}), 10, tolerance=1e-4).relative_biomass
    fixed = simulate(
        staged_web(recruitment_power=0), Forcing(fishing={"Adult": 1}), 10, tolerance=1e-4
    )
    assert ours == pytest.approx(fixed.relative_biomass, abs=1e-9)
