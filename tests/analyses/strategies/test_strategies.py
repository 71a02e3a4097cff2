"""Harvest rules in a closed loop, against closed forms and a loop of the tests' own."""

import io

import numpy as np
import pandas as pd
import pytest
from helpers.ecosim_webs import LOGISTIC_V, food_chain, logistic_fish, lone_fish, staged_web, varied
from helpers.equilibrium_model import EXAMPLE
from helpers.inprocess import draw_figures, findings, run_plan
from helpers.studies import write_study
from hypothesis import given
from hypothesis import strategies as st

from forageflow import (
    Feeding,
    Forcing,
    InputError,
    Knowledge,
    Scenario,
    Setup,
    Simulator,
    Variants,
    evaluate_strategies,
    simulate,
)
from forageflow.analyses.strategies.settings import StrategiesSettings
from forageflow.cli.main import main
from forageflow.models.ecosim.projection import Projection
from forageflow.models.strategies.luck import draw_luck
from forageflow.models.strategies.parameters import Assessment, Nature
from forageflow.models.strategies.rules import parse_rule
from forageflow.pipeline.flow import Flow
from forageflow.study.config_file import load_study

pytestmark = pytest.mark.filterwarnings("ignore::forageflow.errors.ForageflowWarning")

CALM = {"variability": {"base": {"spread": 0}}, "assessment": {"cv": 0}, "runs": 1, "search": []}
PRICES = "group,price_per_tonne,body_mass_kg\nSprat,300,\nSmelt,200,\nCod,2000,\n"


def means(found):
    return found.measures.set_index(["rule", "group", "measure"])


def knowledge(estimate, last=1.0, poor=False):
    values = (estimate, 10.0, 0.8, 0.5, 0.2, last, poor)
    return Knowledge("Fish", 1, *(np.array([value]) for value in values))


@pytest.mark.parametrize(
    ("rule", "known", "quota"),
    [
        ("closed", (6,), 0),
        ("present", (6,), 1.2),
        ("constant:0.3", (6,), 1.8),
        ("constant:msy", (6,), 3),
        ("lenfest", (6,), 0.5 * 0.4 * 6),
        ("lenfest", (3,), 0),
        ("hockey_stick:0.2:0.2:0.1", (6,), 0.6),
        ("40-10", (2.5,), 0.5 * 0.5 * 4),
        ("40-10", (6,), 3),
        ("escapement:0.4", (6,), 2),
        ("escapement:0.4:0.25", (6,), 1.5),
        ("cutoff:0.4:0.1", (6,), 0.2),
        ("constant:0.5,change=0.2", (6,), 1.2),
        ("constant:0.5,change=0.2", (6, 0), 3),
        ("constant:0.5,forecast=-0.4", (6, 1, True), 1.8),
    ],
)
def test_each_rule_sets_its_quota(rule, known, quota):
    assert parse_rule(rule).quota(knowledge(*known)) == pytest.approx(quota)


@given(
    st.sampled_from(["lenfest", "40-10", "escapement:0.3", "cutoff:0.5:0.2:1M"]),
    st.floats(0, 50),
    st.floats(0, 5),
)
def test_a_larger_estimate_never_lowers_a_quota(rule, estimate, more):
    low, high = (parse_rule(rule).quota(knowledge(each)) for each in (estimate, estimate + more))
    assert 0 <= low <= high + 1e-12


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("hokey_stick:0.2:0.4:1", "hockey_stick"),
        ("constant", "constant:F"),
        ("constant:-1", "from 0 to 20"),
        ("constant:nan", "from 0 to 20"),
        ("constant:fast", "must be a number"),
        ("hockey_stick:0.8:0.4:0.2", "above its TRIGGER"),
        ("hockey_stick:20:40:0.2", "from 0 to 1"),
        ("closed:1", "takes no numbers"),
        ("present,limit=3", "change=SHARE"),
    ],
)
def test_a_bad_rule_is_refused_before_any_job(tmp_path, capsys, rule, cause):
    text = f"web: {{model: groups.csv}}\nstrategies: {{forage: [Sardine], rules: ['{rule}']}}\n"
    assert main(["run", str(write_study(tmp_path, text)), "--out", str(tmp_path / "out")]) == 2
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_luck_has_the_stated_means_spreads_and_correlations():
    streams = [lambda name, run=run: np.random.default_rng([run, len(name)]) for run in range(400)]
    nature, seen = Nature(autocorrelation=0.7, correlation=-0.5), Assessment(cv=0.4, quota_cv=0.1)
    luck = draw_luck(streams, ["a", "bb"], np.array([0.6, 0.3]), nature, seen, 60)
    logs = np.log(luck.factors)
    assert [each.mean() for each in (luck.factors, luck.estimate, luck.take)] == pytest.approx(
        [1] * 3, abs=0.02
    )
    assert logs.std(axis=(0, 2)) == pytest.approx([0.6, 0.3], rel=0.03)
    assert (luck.estimate.std(), luck.take.std()) == pytest.approx((0.4, 0.1), rel=0.03)
    for pair, expected in (
        ((logs[:, 0, 1:], logs[:, 0, :-1]), 0.7),
        ((logs[:, 0], logs[:, 1]), -0.5),
    ):
        assert np.corrcoef(*map(np.ravel, pair))[0, 1] == pytest.approx(expected, abs=0.03)
    poor = luck.factors < np.quantile(luck.factors, 0.25, axis=2, keepdims=True)
    assert (luck.poor_forecast == poor).mean() == pytest.approx(0.8, abs=0.01)


def test_with_no_noise_a_constant_f_settles_where_simulate_does():
    web = food_chain()
    found = means(evaluate_strategies(web, "Sprat", ["constant:0.35"], years=200, **CALM))["mean"]
    fished = simulate(web, Forcing(fishing={"Sprat": 0.15}), 200).relative_biomass[-1]
    closed = (
        Simulator(web).run(years=200, variants=Variants(fleets={"Sprat": [0]})).relative_biomass
    )
    for k, name in enumerate(web.names[:3]):
        level = found["constant:0.35", name, "relative_biomass"]
        assert level == pytest.approx(fished[k] / closed[0, -1, k], rel=2e-3)


@pytest.mark.parametrize("scenario", [None, Scenario()])
def test_a_population_under_its_present_f_stays_as_it_is(scenario):
    setup = Setup(scenario=scenario)
    found = means(evaluate_strategies(staged_web(), "Fish", ["present"], setup=setup, **CALM))[
        "mean"
    ]
    assert found["present", "Fish", "catch"] == pytest.approx(0.2, rel=5e-3)
    assert 0.5 < found["present", "Fish", "relative_spawning_biomass"] < 0.9


def test_the_best_f_of_a_logistic_stock_is_half_its_growth_rate():
    given = CALM | {"search": ["constant"], "years": 200, "setup": Setup(Feeding(LOGISTIC_V))}
    found = evaluate_strategies(logistic_fish(), "Fish", ["closed"], **given)
    best = found.choices.set_index("question").loc["most_catch"]
    assert best["rule"] == "constant:1msy"
    assert (found.stocks["msy"][0], best["catch"]) == pytest.approx((0.4, 0.64), rel=0.01)


def own_loop(quota_of, runs, years=30):
    """The lone fish at V = 2, by Euler steps: x' = 2 p x/(1 + x) - 0.7 x - catch/2."""
    rng, x, biomass, catch = np.random.default_rng(5), np.ones(runs), [], []
    nature, error = rng.normal(size=(2, runs))
    for _ in range(years):
        spread = np.sqrt(np.log(1.09))
        production = np.exp(0.3 * nature - 0.045)
        quota = quota_of(2 * x * np.exp(spread * error - spread**2 / 2))
        for _ in range(100):
            x = np.maximum(x + (2 * production * x / (1 + x) - 0.7 * x - quota / 2) / 100, 1e-9)
        biomass.append(x), catch.append(quota)
        nature, error = (
            0.5 * each + np.sqrt(0.75) * rng.normal(size=runs) for each in (nature, error)
        )
    return np.array(biomass), np.array(catch)


def test_an_independent_loop_gives_the_same_measures():
    rule, unfished = "hockey_stick:0.3:0.7:0.35", 2 * (2 / 0.7 - 1)
    found = means(
        evaluate_strategies(
            lone_fish(), "Fish", rule, runs=600, years=30, search=[], risk={"limit": 0.6}
        )
    )
    twin = own_loop(lambda seen: 0 * seen, 6000)[0]
    biomass, catch = own_loop(
        lambda seen: 0.35 * seen * np.clip((seen / unfished - 0.3) / 0.4, 0, 1), 6000
    )
    expected = {
        "relative_biomass": biomass[-10:].mean(axis=0) / twin[-10:].mean(axis=0),
        "catch": catch,
        "years_closed": catch == 0,
        "years_below_limit": biomass < 0.6 * twin,
        "catch_change": np.abs(np.diff(catch, axis=0)).sum(axis=0) / catch[1:].sum(axis=0),
    }
    for measure, values in expected.items():
        row = found.loc[(rule, "Fish", measure)]
        assert abs(row["mean"] - values.mean()) < 3.5 * row["mean_se"] < 0.3 * values.mean(), (
            measure
        )


def test_a_stated_cv_of_unfished_biomass_is_met():
    given = {"variability": {"base": {"biomass_cv": 0.2}}, "search": []}
    stock = evaluate_strategies(food_chain(), "Sprat", "closed", **given).stocks.iloc[0]
    assert stock["unfished_cv"] == pytest.approx(0.2, rel=0.1)


def test_a_users_function_is_a_rule_like_any_other():
    def tenth(known):
        return 0.1 * known.estimate

    table = evaluate_strategies(
        food_chain(), "Sprat", [tenth, "constant:0.1"], runs=4, search=[]
    ).frontier
    assert table["catch"][0] == table["catch"][1] > 0
    with pytest.raises(InputError, match="negative"):
        evaluate_strategies(food_chain(), "Sprat", [lambda known: -1], runs=1, search=[])


def test_a_run_that_fails_counts_against_its_rule(monkeypatch):
    run = Projection.run

    def fragile(self, years, variants=None, **options):
        found = run(self, years, variants, **options)
        found.relative_biomass[np.asarray(variants.catch.get("Sprat", 0)) > 0.9] = np.nan
        return found

    monkeypatch.setattr(Projection, "run", fragile)
    found = evaluate_strategies(food_chain(), "Sprat", ["constant:0.02", "constant:0.3"], **CALM)
    light, heavy = found.frontier.itertuples()
    assert (light.failed, light.recommended) == (0, True)
    assert (heavy.failed, heavy.catch, heavy.predators, heavy.risk, heavy.meets_limit) == (
        1,
        0,
        0,
        1,
        False,
    )


def test_a_limit_that_no_rule_meets_is_a_result():
    row = evaluate_strategies(food_chain(), "Sprat", "constant:3", **CALM).choices.iloc[0]
    assert (row["rule"], row["reason"]) == ("", "no rule stays within the limit on risk")


def test_no_rule_beats_the_plan_on_the_same_draw(tmp_path):
    (tmp_path / "values.csv").write_text(PRICES)
    given = {"values": tmp_path / "values.csv", "plan_runs": 2, "runs": 2, "years": 25}
    rules = evaluate_strategies(food_chain(), ["Sprat", "Smelt"], **given).frontier
    assert 0.7 < rules["share_of_plan"].max() < 1
    assert rules.set_index("rule")["share_of_gain"]["closed"] == pytest.approx(0, abs=0.01)


def test_a_study_is_the_same_for_any_shard_size_or_other_rules(tmp_path):
    (tmp_path / "values.csv").write_text(PRICES)
    (tmp_path / "mine.py").write_text("def mine(known):\n    return 0.05 * known.unfished\n")
    draws = varied(food_chain(), 5)
    settings = StrategiesSettings(
        forage=["Sprat", "Smelt"],
        rules=["present", "lenfest", "mine,change=0.3"],
        functions={"mine": tmp_path / "mine.py"},
        regimes=[["Sprat", "Smelt"], ["Smelt"]],
        sensitivities={"slow": {"interval": 3, "lag": 2}},
        values=tmp_path / "values.csv",
        points="own",
        runs=7,
        years=12,
    )
    fewer = settings.model_copy(update={"rules": ["lenfest"], "search": [], "shard_size": 3})
    tables, others = (
        run_plan("strategies", own, tmp_path / str(own.shard_size), draws.base, draws)
        for own in (settings, fewer)
    )
    same = tables["strategies"].query("rule == 'lenfest'").reset_index(drop=True)
    pd.testing.assert_frame_equal(same, others["strategies"], rtol=1e-12)
    assert {"Seine", "Line", "all fleets"} == set(same.query("measure == 'npv'")["group"])
    assert len(tables["strategy_choices"].query("question == 'recommended'")) == 4
    assert len(draw_figures("strategies", tables)) == 3
    assert all(findings("strategies", tables).values())


def test_a_rule_that_is_added_reruns_only_itself(tmp_path):
    def keys(rules):
        text = f"web: {{model: groups.csv}}\nstrategies: {{forage: [Sardine], rules: {rules}}}\n"
        return Flow(load_study([write_study(tmp_path, text)])).analyses["strategies"].keys.items()

    before, after = keys(["lenfest"]), keys(["40-10", "lenfest"])
    assert [name.split(" / ")[0] for name, _ in before ^ after] == ["rule 40-10"]


def test_the_command_prints_the_promised_columns(capsys):
    rules = ["--rule", "closed", "constant:0.2", "--rule", "hockey_stick:0.2:0.6:0.3"]
    sizes = ["--runs", "4", "--years", "12", "--variability", "0.2", "--assessment-cv", "0.1"]
    assert main(["strategies", str(EXAMPLE), "--forage", "Sardine", *rules, *sizes, "--csv"]) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert {"rule", "group", "measure", "mean", "q025", "q50", "q975"} <= set(table)
    assert {"relative_biomass", "catch", "years_below_limit"} <= set(table["measure"])
    assert table["rule"].nunique() == 3
