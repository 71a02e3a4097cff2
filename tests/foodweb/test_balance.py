from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers.synthetic_web import reordered, synthetic_web
from helpers.web_files import assert_same_web, read_tables, with_values
from hypothesis import given
from hypothesis import strategies as st

from forageflow.errors import ForageflowWarning, InputError, UnbalancedError
from forageflow.foodweb.balance import balance, require_balanced, trophic_levels
from forageflow.foodweb.detritus import detritus_inflow
from forageflow.formats.read import read_web

NAN = np.nan


@pytest.fixture
def web(tmp_path):
    return read_tables(tmp_path)


def test_small_web_matches_the_sums_done_by_hand(web):
    solved = require_balanced(balance(web))
    copepods = (0.2 * 5 + 40) / (20 * 0.8)
    algae_eaten, detritus_eaten = 0.875 * 80 * copepods, 0.125 * 80 * copepods
    unassimilated = 0.2 * (1 + 5 + 40) + 0.3 * 80 * copepods
    other_deaths = 0.002 + 0.25 + 2.3 + 0.2 * 20 * copepods + 1000 - algae_eaten
    inflow = unassimilated + other_deaths + 0.05
    assert solved.biomass[3] == pytest.approx(copepods)
    assert solved.ee == pytest.approx(
        [0, 0.75, 5.7 / 8, 0.8, algae_eaten / 1000, detritus_eaten / inflow]
    )
    assert detritus_inflow(solved) == pytest.approx([inflow])


def test_imported_food_is_kept_and_takes_the_level_of_the_rest(web):
    solved = balance(web)
    ling = (1 + 0.76 * 3 + 0.2 * 2) / 0.96
    assert solved.diet_import[0] == 0.25
    assert solved.flows[:, 0].sum() == pytest.approx(0.75)
    assert trophic_levels(solved) == pytest.approx(
        [1 + (0.1 * ling + 1.95) / 0.75, ling, 3, 2, 1, 1]
    )


def test_a_group_that_eats_only_imports_is_at_level_two(web):
    diet = web.diet * (np.arange(6) != 0)
    assert trophic_levels(with_values(replace(web, diet=diet), "Gannet", diet_import=1))[0] == 2


@pytest.mark.parametrize(
    ("model", "name", "tolerance"),
    [
        ("california_current/GroupInfo_CalCur-USE.csv", "california_current", 1e-6),
        ("california_current/Koehn.et.al.2016_groupinfo.csv", "california_current", 1e-6),
        ("ecosense_ebs", "ecosense_ebs", 1e-6),
        ("generic_37", "generic_37", 1e-6),
        ("ebs_aclim_72", "ebs_aclim_72", 1e-4),
    ],
)
def test_published_webs_match_rpath(data, reference, model, name, tolerance):
    solved = require_balanced(balance(read_web(data / model)))
    wanted = pd.read_csv(reference / f"{name}_balance.csv")
    assert list(solved.names) == list(wanted.group)
    for column in ("biomass", "pb", "qb", "ee"):
        np.testing.assert_allclose(getattr(solved, column), wanted[column], rtol=tolerance)
    np.testing.assert_allclose(trophic_levels(solved), wanted.trophic_level, rtol=1e-6)


@given(st.integers(6, 25), st.integers(0, 1000))
def test_any_mix_of_unknowns_is_recovered(groups, seed):
    full = balance(synthetic_web(groups, seed))
    kind = np.where(full.is_living, np.random.default_rng(seed).integers(5, size=groups), 0)
    hidden = replace(
        full,
        ee=np.where(np.isin(kind, [0, 4]), NAN, full.ee),
        biomass=np.where(kind == 1, NAN, full.biomass),
        pb=np.where(kind >= 2, NAN, full.pb),
        qb=np.where(kind == 3, NAN, full.qb),
        prod_cons=np.where(kind >= 3, full.prod_cons, NAN),
    )
    producer = groups - 3
    hidden = with_values(hidden, f"G{producer}", biomass=NAN, pb=100, ee=full.ee[producer])
    assert_same_web(balance(hidden), full, rtol=1e-9)


@given(st.integers(6, 25), st.integers(0, 1000))
def test_reordering_groups_changes_no_result(groups, seed):
    web, order = synthetic_web(groups, seed), np.random.default_rng(seed).permutation(groups)
    assert_same_web(balance(reordered(web, order)), reordered(balance(web), order), rtol=1e-11)
    assert trophic_levels(reordered(web, order)) == pytest.approx(trophic_levels(web)[order])


def test_unknown_pb_is_solved_from_biomass_and_ee(web):
    assert balance(with_values(web, "Sand eel", pb=NAN, ee=0.7125)).pb[2] == pytest.approx(1.6)


def test_accumulation_counts_as_a_use_of_production(web):
    assert balance(with_values(web, "Sand eel", accumulation=-1)).ee[2] == pytest.approx(4.7 / 8)


def test_flows_between_pools_count_in_their_ee():
    web = synthetic_web(8)
    apart = balance(with_values(web, "G6", detritus_fate=[0, 0]))
    first, second = detritus_inflow(apart)
    eaten = apart.flows[-2:].sum(axis=1)
    assert balance(web).ee[-1] == pytest.approx(eaten[1] / (second + 0.5 * (first - eaten[0])))


def test_pools_that_feed_each_other_settle_at_the_fixed_point():
    web = with_values(synthetic_web(8), "G7", detritus_fate=[0.3, 0])
    direct = detritus_inflow(
        balance(replace(web, detritus_fate=web.detritus_fate * web.is_living[:, None]))
    )
    solved = balance(web)
    inflow = detritus_inflow(solved)
    surplus = inflow - solved.flows[-2:].sum(axis=1)
    assert inflow == pytest.approx(direct + surplus[::-1] * [0.3, 0.5])


def test_a_closed_loop_of_pools_is_refused():
    web = with_values(synthetic_web(8), "G7", detritus_fate=[1, 0])
    with pytest.raises(InputError, match="'G6', 'G7' pass all their surplus"):
        balance(with_values(web, "G6", detritus_fate=[0, 1]))


@pytest.mark.parametrize(
    ("group", "values", "message"),
    [
        ("Ling", {"biomass": NAN}, "'Ling' has unknown Biomass and EE.*Give Biomass or EE"),
        ("Ling", {"biomass": NAN, "pb": NAN}, "'Ling' has unknown.*Give two of them"),
        ("Ling", {"qb": NAN}, "'Ling'.*Give QB or ProdCons"),
        ("Gannet", {"biomass": NAN, "ee": 0.5}, "Biomass of 'Gannet': nothing else eats"),
        ("Ling", {"biomass": NAN, "ee": 0}, "Biomass of 'Ling': its EE is 0"),
        ("Ling", {"biomass": NAN, "ee": 0.1}, "Biomass of 'Ling' at -.*Cannibalism"),
        ("Ling", {"biomass": NAN, "ee": 0.2}, "do not fix the Biomass of 'Ling':"),
        ("Ling", {"biomass": 0}, "'Ling' has Biomass = 0"),
        ("Ling", {"pb": np.inf}, "'Ling' has PB = inf"),
        ("Ling", {"unassimilated": 20}, "'Ling' has Unassim = 20"),
        ("Ling", {"landings": -2}, "'Ling' has landings by 'Trawl' = -2"),
        ("Ling", {"detritus_fate": 1.5}, "'Ling' has detritus fates of 1.5"),
        ("Ling", {"producer_share": 1}, "'Ling' is a producer but has a diet"),
    ],
)
def test_inputs_that_cannot_be_solved_are_refused_by_name(web, group, values, message):
    with pytest.raises(InputError, match=message):
        balance(with_values(web, group, **values))


def test_an_unbalanced_web_says_who_takes_how_much(web):
    solved = balance(with_values(web, "Sand eel", biomass=2.5))
    with pytest.raises(UnbalancedError) as caught:
        require_balanced(solved)
    assert (
        "'Sand eel' has EE = 1.425: it produces 4 t/km² a year and loses 1.7 more than that, "
        "most to 'Ling' (67%), the fleet 'Trawl' (22%), 'Gannet' (11%)."
    ) in str(caught.value)


@pytest.mark.parametrize(
    ("group", "values", "message"),
    [
        ("Sand eel", {"qb": 1.9}, "Respiration is negative.*'Sand eel'"),
        ("Sand eel", {"ee": 0.95}, "EE that was given is not used for 'Sand eel'"),
        ("Sand eel", {"accumulation": -9}, "EE is below 0, for 'Sand eel'"),
        ("Sand eel", {"prod_cons": 0.3}, r"ProdCons.* not used for 'Sand eel' \(0.3\)"),
        ("Detritus", {"accumulation": 5000}, r"left uneaten, for 'Detritus' \(5000\)"),
    ],
)
def test_doubtful_results_warn_and_stand(web, group, values, message):
    with pytest.warns(ForageflowWarning, match=message):
        require_balanced(balance(with_values(web, group, **values)))


def test_overdrawn_detritus_warns_and_stands(web):
    with pytest.warns(ForageflowWarning, match="More detritus is eaten.*'Detritus'"):
        require_balanced(balance(replace(web, detritus_fate=web.detritus_fate / 100)))


def test_the_callers_arrays_are_left_alone(web):
    biomass = web.biomass.copy()
    solved = balance(replace(web, biomass=biomass))
    assert np.isnan(biomass[3])
    biomass[0] = 99
    assert solved.biomass[0] == 0.02
