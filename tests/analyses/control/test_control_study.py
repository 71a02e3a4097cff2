from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers.inprocess import draw_figures, findings, run_plan

from forageflow.analyses.control import solve
from forageflow.analyses.control.checks import checked, checks_table
from forageflow.analyses.control.report.section import PAPER
from forageflow.analyses.control.settings import ControlSettings
from forageflow.errors import ForageflowWarning, InputError
from forageflow.foodweb.balance import balance
from forageflow.foodweb.draws import WebDraws
from forageflow.formats.read import read_web
from forageflow.models.control import attempt
from forageflow.models.control.parameters import Parameters
from forageflow.models.control.web_scaling import Groups, scaled_parameters

GROUPS = {"anchovy": "Anchovy", "sardine": "Sardine", "halibut": "Halibut", "pelican": "Pelican"}
BORROWED = "borrowed from the California Current fishery of Sanchirico and Essington 2021"
SMALL = {
    "regimes": ["S", "A+S+H"],
    "variability": ["synchronous"],
    "sensitivities": ["base"],
    "floors": [0.2],
    "parameters": {"horizon": 12},
    "draws": {"groups": GROUPS},
}


@pytest.fixture(scope="module")
def web():
    return balance(read_web(Path(__file__).parents[3] / "config" / "example" / "groups.csv"))


def varied(web, sardine=1.0, anchovy_in_pelicans=1.0):
    biomass, diet = web.biomass.copy(), web.diet.copy()
    biomass[web.index("Sardine")] *= sardine
    diet[web.index("Anchovy"), web.index("Pelican")] *= anchovy_in_pelicans
    return replace(web, biomass=biomass, diet=diet)


@pytest.fixture(scope="module")
def study(web, tmp_path_factory):
    webs = [web, varied(web, 0.8), varied(web, 1.3, 1.5)]
    draws = WebDraws.stack(web, webs, [10, 20, 30])

    def run(**changes):
        settings = ControlSettings.checked(SMALL | changes, "control")
        return run_plan("control", settings, tmp_path_factory.mktemp("control"), web, draws)

    return run


@pytest.fixture(scope="module")
def tables(study):
    return study()


def test_a_web_scales_stocks_and_diets(web):
    base, groups = Parameters(), Groups(**{key: web.index(name) for key, name in GROUPS.items()})
    assert scaled_parameters(base, web, web, groups) == (base, False)
    scaled, capped = scaled_parameters(base, web, varied(web, 2, 0.5), groups)
    sizes = ("baseline_biomass", "mean_recruitment", "initial_biomass", "initial_numbers")
    expected = {f"sardine.{size}": {"times": 2} for size in sizes}
    assert (scaled, capped) == (
        base.changed(expected | {"anchovy.pelican_diet_share": 0.322}),
        False,
    )
    scaled, capped = scaled_parameters(base, web, varied(web, 1, 2), groups)
    assert capped
    assert scaled.anchovy.pelican_diet_share == pytest.approx(1.288 / 1.55)


def test_the_base_web_as_a_draw_gives_the_grid(tables):
    draws = tables["control_draws"].query("regime in ['S', 'A+S+H']")
    npv = draws.pivot(index=["regime", "psi"], columns="web", values="npv")
    grid = tables["control_optima"].set_index(["regime", "psi"])["npv"]
    np.testing.assert_allclose(npv[10], grid[npv.index], rtol=1e-5)
    assert ((npv[20] < npv[10]) & (npv[10] < npv[30])).all()
    assert set(draws.loc[draws["diet_capped"], "web"]) == {30}


def test_summaries_agree_with_the_rows(tables):
    draws = tables["control_draws"].query("regime == 'S' and psi == 0.2")
    interval = tables["control_intervals"].query("regime == 'S' and measure == 'elasticity'")
    assert interval[["q50", "webs"]].values.tolist() == [[draws["elasticity"].median(), 3]]
    ranks = tables["control_ranks"].query("measure == 'npv' and psi == 0").set_index("regime")
    assert ranks["first"].to_dict() == {"S": 0, "A+S+H": 3}
    assert ranks.loc["A+S+H", "share_low"] == pytest.approx(0.025 ** (1 / 3))
    bands = tables["control_path_bands"].query("regime == 'S' and series == 'sardine'")
    path = tables["control_paths"].query("regime == 'S' and psi == 0 and year % 0.5 == 0")
    np.testing.assert_allclose(bands["q50"], path["sardine"], rtol=1e-3)
    assert path["year"].max() == 7
    rule = tables["control_rules"].query("rule == 'hockey_stick' and regime == 'S'").iloc[0]
    npv = tables["control_baselines"].set_index("regime")["npv"]["hockey_stick"]
    assert rule["npv_sardine_loss"] == pytest.approx(1 - npv / tables["control_optima"]["npv"][0])


def test_closures_are_where_the_paths_have_no_fishing(study):
    tables = study(variability=["antisynchronous"], regimes=["S"], draws=None)
    closures = tables["control_closures"].query("regime == 'S' and psi == 0 and stock == 'sardine'")
    path = tables["control_paths"].query("regime == 'S' and psi == 0")
    inside = sum(path["year"].between(row.start, row.end) for row in closures.itertuples())
    assert set(closures["harvest"]) == {"planned"}
    assert (inside == (path["sardine_fishing_mortality"] == 0)).all()


def test_closures_are_judged_after_the_start_up(tmp_path):
    given = {"regimes": ["A+S+H"], "sensitivities": ["base"], "floors": [0]}
    given["variability"] = ["synchronous", "antisynchronous"]
    tables = run_plan("control", ControlSettings.checked(given, "control"), tmp_path)
    closures = tables["control_closures"].query("regime == 'A+S+H' and stock != 'halibut'")
    assert closures.loc[~closures["spans_trough"], "start_up"].tolist() == [True]
    claims = tables["control_claims"].set_index("claim")["agrees"]
    assert claims["Open access closes too, but optimal closures are longer"] == "yes"
    assert claims["Closures begin before a stock's low point and end once it is rising"] == "yes"


def test_shard_size_and_earlier_work_change_no_table(study, tables):
    solve._guide.cache_clear()
    for name, table in study(shard_size=1).items():
        pd.testing.assert_frame_equal(table, tables[name], check_exact=True)


def test_every_table_figure_and_finding_is_made(tables):
    assert tables.keys() == {spec.name for spec in PAPER.tables}
    assert all(set(spec.columns) <= set(tables[spec.name]) for spec in PAPER.tables)
    figures = draw_figures("control", tables)
    assert len(figures) == len(PAPER.figures)
    assert all(figure.axes for figure in figures.values())
    said = " ".join(text for texts in findings("control", tables).values() for text in texts)
    assert "(A+S+H) earns most on 100% of 3" in said
    assert "dearest when managing sardine alone" in said
    assert set(tables["control_claims"]["agrees"]) == {"not compared"}
    assert "ratio to the base web" in tables["control_ranks"]["assumptions"][0]
    assert not tables["control_optima"]["assumptions"].str.contains("assumed").any()


def test_the_papers_fishery_is_named_in_every_table_and_finding(tables):
    for table in tables.values():
        assert table["assumptions"].str.contains(f"{BORROWED}: prices").all()
    assert all(BORROWED in said[-1] for said in findings("control", tables).values())


def test_a_floors_change_in_fishing_and_a_rules_whole_loss(tables):
    paths = tables["control_paths"].query("regime == 'S'")
    free, bound = paths.groupby("psi")["sardine_fishing_mortality"].mean()
    costs = tables["control_floor_costs"].query("regime == 'S'")
    assert costs["sardine_fishing_change"].item() == pytest.approx(bound / free - 1)
    assert bound < free
    rule = tables["control_rules"].query("rule == 'hockey_stick' and regime == 'A+S+H'")
    whole = tables["control_optima"].query("regime == 'A+S+H' and psi == 0")["npv"].item()
    assert rule["npv_loss"].item() == pytest.approx(1 - rule["npv_sardine"].item() / whole)


def test_a_trace_in_a_diet_does_not_scale_a_staple(web):
    groups = Groups(**{key: web.index(name) for key, name in GROUPS.items()})
    trace, more = varied(web, 1, 1e-3), varied(web, 1, 5e-3)
    assert scaled_parameters(Parameters(), trace, more, groups) == (Parameters(), False)
    with pytest.warns(ForageflowWarning, match="too weak to scale by"):
        solve._find_groups(GROUPS, trace, Parameters())


def test_failed_solves_are_counted_and_never_summarised(study, monkeypatch):
    real = attempt.Optimiser.attempt

    def flaky(self, mode, start, floor, slack):
        if self.parameters.sardine.baseline_biomass < 900_000 and "open_access" in self.policy:
            return attempt.Optimum("failed", floor, "Spoiled.")
        return real(self, mode, start, floor, slack)

    monkeypatch.setattr(attempt.Optimiser, "attempt", flaky)
    with pytest.warns(ForageflowWarning, match="2 cases break the check 'Every case converges"):
        tables = study()
    failed = tables["control_draws"].query("status == 'failed'")
    assert failed[["web", "regime", "psi"]].values.tolist() == [[20, "S", 0], [20, "S", 0.2]]
    assert failed["npv"].isna().all()
    assert failed["reason"].str.contains("Spoiled").all()
    for name in ("control_intervals", "control_ranks", "control_path_bands"):
        counts = tables[name].query("regime == 'S'")[["webs", "failed"]].drop_duplicates()
        assert counts.values.tolist() == [[2, 1]]


def test_a_study_whose_every_case_crashes_still_reports(study, monkeypatch):
    def crash(*_):
        raise RuntimeError("crashed")

    monkeypatch.setattr(solve, "solve", crash)
    with pytest.warns(ForageflowWarning):
        tables = study()
    assert tables["control_optima"]["status"].tolist() == ["failed"] * 4
    assert tables["control_optima"]["reason"].str.contains("crashed").all()
    assert not any(figure.axes for figure in draw_figures("control", tables).values())
    assert all(findings("control", tables).values())


def test_one_regime_with_no_floor_and_no_web(tmp_path):
    given = SMALL | {"regimes": ["H"], "floors": [0], "sensitivities": ["low_stocks"]}
    tables = run_plan("control", ControlSettings.checked(given, "control"), tmp_path)
    assert "control_draws" not in tables
    assert "low_stocks" in tables["control_optima"]["assumptions"][0]
    assert not draw_figures("control", tables)["control_floor_costs"].axes
    assert "halibut alone" in findings("control", tables)["Which management regime ranks first?"][0]


def test_one_group_cannot_be_two_species(study):
    with pytest.raises(InputError, match="four different"):
        study(draws={"groups": GROUPS | {"anchovy": "Sardine"}})


@pytest.mark.parametrize(
    ("row", "column", "value", "check"),
    [
        (0, "replay_error", 0.003, "simulator confirms"),
        (1, "pelican_minimum", 1.0, "floor is crossed"),
        (3, "npv", 1e5, "never raises"),
        (0, "npv", 1e5, "no regime earns more"),
    ],
)
def test_each_check_catches_its_fault(tables, row, column, value, check):
    assert not tables["control_checks"]["violations"].any()
    rows = tables["control_optima"].assign(case=0)
    rows.loc[row, column] = value
    with pytest.warns(ForageflowWarning, match=check):
        assert checks_table([checked(rows)], "test")["violations"].sum() == 1


@pytest.mark.system
def test_the_papers_claims_are_judged_on_its_own_inputs(tmp_path):
    given = {
        "sensitivities": ["base"],
        "variability": ["constant", "synchronous", "antisynchronous"],
    }
    settings = ControlSettings.checked(given | {"floors": [0.2]}, "control")
    claims = run_plan("control", settings, tmp_path)["control_claims"].set_index("claim")["agrees"]
    assert claims["The elasticity of NPV to pelican-years under S"] == "yes"
    assert claims["The elasticity of NPV to pelican-years under A+S"] == "yes"
    assert claims["The length of optimal sardine closures"] == "yes"
    assert claims["The sardine NPV that the hockey stick gives up"] == "no"
    assert claims["Open access closes too, but optimal closures are longer"] == "yes"
    assert claims["Closures begin before a stock's low point and end once it is rising"] == "yes"
    assert claims["A floor lowers fishing mortality on forage fish under A+S+H"] == "yes"
    assert claims["A floor raises fishing mortality on halibut under A+S+H"] == "yes"
    assert claims.index.is_unique
    assert claims["The regimes' economic ranking is robust"] == "not compared"
