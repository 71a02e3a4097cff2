"""The depletion analysis, from its plan to its figures."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers.ecosim_oracle import Oracle
from helpers.ecosim_webs import lone_fish, small_draws, varied
from helpers.inprocess import draw_figures, findings, run_plan
from helpers.synthetic_web import reordered, synthetic_web

from forageflow.analyses.critical_value.settings import CriticalValueSettings
from forageflow.analyses.depletion import plan as planning
from forageflow.analyses.depletion.settings import DepletionSettings
from forageflow.analyses.dynamics import assessment_errors
from forageflow.analyses.shape import Scope
from forageflow.errors import InputError
from forageflow.foodweb.balance import balance
from forageflow.foodweb.forcing import Forcing
from forageflow.foodweb.stocks import populations
from forageflow.formats.california_current import read_base
from forageflow.formats.read import read_web
from forageflow.models.ecosim.simulate import simulate
from forageflow.report import style

QUICK = {"targets": ["G3"], "years": 6, "assessment_draws": 10}
SUMMARIES = [f"depletion_{n}" for n in ("changes", "trajectories", "scenarios", "classes")]
pytestmark = pytest.mark.filterwarnings("ignore:This web is not at equilibrium")


def study(folder, draws=None, web=None, **given):
    settings = DepletionSettings(**QUICK | given)
    return run_plan("depletion", settings, folder, web or draws.base, draws)


def scenario(table, webs, rule, rate=0.25):
    return table.query("webs == @webs and rule == @rule and harvest_rate == @rate")


@pytest.fixture(scope="module")
def draws():
    return small_draws(20)


@pytest.fixture(scope="module")
def tables(draws, tmp_path_factory):
    return study(tmp_path_factory.mktemp("depletion"), draws, trajectory_draws=12)


def test_constant_fishing_is_summarised_as_scipy_has_it(tables, draws):
    exact = np.array([Oracle(draws.web(row)).fish("G3", 0.25, 6, 1e-7) for row in range(20)])
    changes = scenario(tables["depletion_changes"], "draws", "constant")
    expected = np.quantile(exact[:, -1] - 1, [0.025, 0.5, 0.975], axis=0)
    assert pytest.approx(expected, abs=3e-4) == changes[["q025", "q50", "q975"]].to_numpy().T
    assert changes["diet_share"].tolist() == draws.base.diet[3].tolist()
    assert changes["role"].iloc[[0, 3, 9, 11]].tolist() == [
        "predator",
        "target",
        "prey",
        "detritus",
    ]
    assert changes["direction"].iloc[3] == "negative"

    paths = scenario(tables["depletion_trajectories"], "draws", "constant").query("group == 'G3'")
    assert paths["q50"].to_numpy() == pytest.approx(np.median(exact[:12, :, 3], axis=0), abs=3e-4)
    assert (set(paths["draws"]), set(changes["draws"])) == ({12}, {20})

    totals = scenario(tables["depletion_scenarios"], "draws", "constant").set_index("measure")[
        "q50"
    ]
    large = (np.abs(exact[:, -1, :10] - 1) >= 0.1).sum(axis=1)
    assert totals["groups_with_large_change"] == np.median(large)
    assert totals["target_biomass"] == pytest.approx(1 + expected[1, 3], abs=3e-4)


def test_quotas_on_the_base_web_differ_by_their_assessment_errors(tables, draws):
    errors = assessment_errors(DepletionSettings(**QUICK), 0, "G3", range(10))
    assert np.abs(errors - 1).max() == pytest.approx(0.48, abs=0.02)
    oracle, catches = Oracle(draws.base), np.zeros((10, 6))
    for case, year in np.ndindex(10, 6):
        if not year:
            x = np.ones(12)
            continue
        catches[case, year] = 0.25 * errors[case, year] * x[3] * draws.base.biomass[3]
        (x,) = oracle.advance(x, [1.0], 1e-7, catch=oracle.only("G3", catches[case, year]))
    totals = scenario(tables["depletion_scenarios"], "base", "quota").set_index("measure")
    assert totals["q75"]["mean_catch"] == pytest.approx(np.quantile(catches.mean(1), 0.75), 1e-3)
    assert set(totals["draws"]) == {10}
    assert set(scenario(tables["depletion_scenarios"], "base", "constant")["draws"]) == {1}


def test_results_depend_on_neither_shards_nor_other_scenarios(tables, draws, tmp_path, monkeypatch):
    monkeypatch.setattr(planning, "TASK_SIZE", 3)
    other = study(
        *(tmp_path, draws),
        **{"targets": ["G1", "g3"], "harvest_rates": [0.5, 0.1, 0.25]},
        **{"shard_size": 7, "trajectory_draws": 12},
    )
    for name in (*SUMMARIES, "depletion_pools"):
        shared = other[name].query("target == 'G3' and harvest_rate > 0.1").reset_index(drop=True)
        pd.testing.assert_frame_equal(shared, tables[name], check_exact=True)


def test_the_order_of_groups_changes_no_table(tmp_path):
    web = balance(synthetic_web(12))
    first, second = (
        study(tmp_path, web=each)["depletion_changes"].sort_values(
            ["rule", "harvest_rate", "group"]
        )
        for each in (web, reordered(web, np.arange(12)[::-1]))
    )
    assert first["q25"].to_numpy() == pytest.approx(second["q25"].to_numpy(), abs=1e-9)
    assert set(first["webs"]) == {"base"}


def test_a_web_that_drifts_is_measured_against_its_unfished_run(tmp_path):
    web = lone_fish(accumulation=[0.4, 0])
    changes = study(tmp_path, web=web, targets=["Fish"], harvest_rates=[0, 0.25])[
        "depletion_changes"
    ]
    assert (changes.query("harvest_rate == 0")["q50"] == 0).all()
    fished, unfished = (Oracle(web).fish("Fish", rate, 6)[-1] for rate in (0.25, 0))
    ours = scenario(changes, "base", "constant")["q50"].to_numpy()
    assert ours == pytest.approx(fished / unfished - 1, abs=1e-3)
    assert changes["assumptions"].str.contains("not at equilibrium").all()


def test_a_table_of_vulnerabilities_is_used(tmp_path, draws):
    (tmp_path / "v.csv").write_text("prey,vulnerability\nG3,6\n")
    made = study(tmp_path, web=draws.base, vulnerabilities=tmp_path / "v.csv", rules=["constant"])
    matrix = np.where(np.arange(13)[:, None] == 3, 6.0, np.full(12, 2.0))
    exact = Oracle(draws.base, matrix).fish("G3", 0.25, 6)[-1]
    ours = scenario(made["depletion_changes"], "base", "constant")["q50"].to_numpy()
    assert ours == pytest.approx(exact - 1, abs=3e-4)


def test_failed_runs_are_counted_and_left_out(tmp_path):
    draws = varied(lone_fish(ee=[np.nan] * 2), 3)
    draws = replace(draws, pb=draws.pb * [[1, 1], [np.nan, 1], [1, 1]])
    made = study(tmp_path, draws, targets=["Fish"])
    for name in SUMMARIES:
        on_draws = made[name].query("webs == 'draws'")
        assert (set(on_draws["draws"]), set(on_draws["failed"])) == ({2}, {1})
    sentences, _ = findings("depletion", made).values()
    assert "It has no predators" in sentences[0]
    assert sentences[-1] == "Runs that failed are left out: 4 in all."


def test_a_study_in_which_every_run_fails_still_has_its_report(tmp_path):
    web = lone_fish(accumulation=[1.39, 0])
    made = study(tmp_path, web=web, targets=["Fish"], years=100, vulnerability=1e12)
    assert set(made["depletion_changes"]["draws"]) == {0}
    assert scenario(made["depletion_changes"], "base", "quota")["failed"].tolist() == [10, 10]
    assert "Every run failed" in next(iter(findings("depletion", made).values()))[0]
    assert len(draw_figures("depletion", made)) == 6


def test_claims_are_not_compared_on_other_webs(tables):
    assert set(tables["depletion_claims"]["agrees"]) == {"not compared"}


def test_figures_and_findings_treat_names_as_text(tmp_path):
    names = ("<b>x</b>", "=1+1", "a/../b", "$x_", "_Algae", "Silt", "Mud")
    web = balance(replace(synthetic_web(7), names=names))
    made = study(tmp_path, web=web, targets=["$x_", "<b>x</b>"], harvest_rates=[0.25, 30])
    for figure in draw_figures("depletion", made).values():
        style.save(figure, {"png": io.BytesIO()})
        assert any("$x_" in axes.get_title("left") for axes in figure.axes)
    sentences, _ = findings("depletion", made).values()
    left = scenario(made["depletion_scenarios"], "base", "quota")["q50"].iloc[0]
    assert sentences[0].startswith("$x_: after 6 years of a quota of 25% a year")
    assert f"{left:.0%}" in sentences[0]
    assert "cannot supply" in sentences[0]
    assert sentences[-1].startswith("More runs could change")
    assert sentences[-1].endswith("over 150 runs to be sure of any clear one.")


def test_more_draws_or_targets_leave_old_batches_as_they_were():
    def batches(webs, **given):
        made = planning.plan(DepletionSettings(**QUICK | given), Scope(webs, None))
        return {batch.name: batch for batch in made.batches}

    few, many = batches(100), batches(10**6, targets=["G1", "G3"], large_change=0.2)
    assert few["draws of G3"].settings == many["draws of G3"].settings
    assert batches(100, draws=30)["draws of G3"].size == 30
    assert list(batches(1)) == ["base web"]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"harvest_rates": [-0.1]}, "harvest_rates.0: .*greater than or equal to 0"),
        ({"targets": []}, "targets"),
        ({"rules": ["quotas"]}, "rules.0"),
        ({"years": 1}, "quota would start in year 2"),
    ],
)
def test_bad_settings_are_refused(given, message):
    with pytest.raises(InputError, match=message):
        DepletionSettings.checked(QUICK | given, "The config")


@pytest.mark.parametrize(("targets", "message"), [(["Cod"], "'Cod'"), (["G3", "g3"], "twice")])
def test_bad_targets_are_refused(tmp_path, draws, targets, message):
    with pytest.raises(InputError, match=message):
        study(tmp_path, draws, targets=targets)


def test_pools_responses_and_classes_are_as_scipy_has_them(tables, draws):
    web, exact = draws.base, Oracle(draws.base).fish("G3", 0.25, 6, 1e-7)[-1]

    def own(name):
        return scenario(tables[f"depletion_{name}"], "base", "constant")

    reliant = [k for k in range(12) if k != 3 and web.diet[3, k] >= 0.05]
    pooled = own("pools").query("year == 6").set_index("pool")["q50"]
    expected = np.average(exact[reliant], weights=web.biomass[reliant])
    assert pooled[["target", "reliant_predators"]].tolist() == pytest.approx(
        [exact[3], expected], abs=3e-4
    )
    assert own("changes")["response"].to_numpy() == pytest.approx(
        (exact - 1) / (1 - exact[3]), abs=3e-3
    )
    eaters = [k for k in range(12) if k != 3 and web.diet[3, k] > 0]
    declining = own("classes").query("measure == 'declining'")
    assert declining["predators"].sum() == len(eaters)
    assert declining["q50"].sum() == (exact[eaters] < 1).sum()


def test_the_papers_assessment_error_is_marked_where_it_is_used(tables, draws, tmp_path):
    rows = tables["depletion_changes"]
    assert rows["assumptions"].str.contains("quotas err").equals(rows["rule"] == "quota")
    own = study(tmp_path, web=draws.base, assessment_error=0.2)
    assert not own["depletion_changes"]["assumptions"].str.contains("Dowd").any()


def test_classes_are_those_of_the_critical_value(tmp_path, draws):
    (tmp_path / "classes.csv").write_text("group,value\nG0,both\n")
    valued = CriticalValueSettings(target="g3", predators=tmp_path / "classes.csv")
    settings = DepletionSettings(**QUICK | {"targets": ["G3", "G5"], "rules": ["constant"]})
    made = run_plan(
        "depletion", settings, tmp_path, draws.base, sections={"critical_value": valued}
    )
    rows = made["depletion_predators"].set_index(["target", "group"])
    assert rows["value"]["G3", "G0"] == "both"
    assert set(rows["value"]["G3"].drop("G0")) == {"neither"}
    assert rows["assumptions"]["G5"].str.contains("landed predators are commercial").all()
    assert set(made["depletion_classes"].query("target == 'G3'")["predators"]) == {1}


def test_targets_are_ranked_by_loss_for_equal_depletion(tmp_path, draws):
    made = study(tmp_path, web=draws.base, targets=["G3", "G5"], rules=["constant"])
    losses = {}
    for target in (3, 5):
        exact = Oracle(draws.base).fish(f"G{target}", 0.25, 6, 1e-7)[-1]
        eaters = [k for k in range(12) if k != target and draws.base.diet[target, k] > 0]
        losses[f"G{target}"] = 10 * (1 - exact[eaters].min()) / (1 - exact[target])
    ranking = next(iter(findings("depletion", made).values()))[2]
    places = [ranking.index(f"{losses[n]:.1f}% for {n}") for n in sorted(losses, key=losses.get)]
    assert places[1] < places[0]


def test_a_population_is_fished_and_summed_over_its_stages(tmp_path, data):
    web = balance(read_web(data / "ebs_aclim_72"), warn=False)
    name, stages = next(iter(populations(web).items()))
    made = study(tmp_path, web=web, targets=[name], rules=["constant"], harvest_rates=[0.25])
    fished = simulate(web, Forcing(fishing={web.names[i]: 0.25 for i in stages}), 6)
    left, unfished = (
        run.relative_biomass[-1, stages] @ web.biomass[list(stages)]
        for run in (fished, simulate(web, None, 6))
    )
    totals = made["depletion_scenarios"].set_index("measure")["q50"]
    assert totals["target_biomass"] == pytest.approx(left / unfished, abs=1e-3)
    assert totals["mean_catch"] == pytest.approx(fished.catch.sum() / 6, rel=1e-3)
    changes = made["depletion_changes"]
    assert changes.index[changes["role"] == "target"].tolist() == sorted(stages)


def test_figure_4_and_the_classes_of_dowd_et_al(tmp_path, data):
    folder = data / "california_current"
    settings = DepletionSettings(targets=["mesopelagics"], rules=["quota"], assessment_draws=100)
    scope = {"dataset": folder.name, "published": {p.name: p for p in folder.iterdir()}}
    made = run_plan("depletion", settings, tmp_path, balance(read_base(folder)), **scope)
    claims = made["depletion_claims"]
    figure = claims[claims["where"] == "Figure 4"]
    assert figure["our_value"].str[:4].tolist() == ["0.99", "1.04", "0.97"]
    assert set(figure["agrees"]) == {"yes"}
    assert not claims["claim"].duplicated().any()
    counted = made["depletion_classes"].groupby("value")["predators"].first()
    assert counted.to_dict() == {"commercial": 20, "non-commercial": 38}
    pools = scenario(made["depletion_pools"], "base", "quota").query("year == 50")
    assert pools["q50"].tolist() == pytest.approx([0.47, 0.99, 1.04, 1], abs=0.015)
