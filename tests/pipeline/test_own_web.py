"""From `forageflow init` to a report, on webs that the project did not choose."""

import shutil
from dataclasses import replace

import pandas as pd
import pytest
from helpers.browser import check_report, opened
from helpers.studies import BIN, call, forageflow, planned

from forageflow import read_result, read_web, write_web
from forageflow.bundle import ROOT
from forageflow.cli.main import main
from forageflow.pipeline.flow import Flow
from forageflow.pipeline.preflight import check_web
from forageflow.study.config_file import load_study

EXAMPLE = ROOT / "config" / "example"
ODD = {"Sardine": "a/../b", "Anchovy": "$x_", "Pelican": "<b>x</b>", "Halibut": "=1+1"}
ODD |= {"Herring": "</script><b>", "Sea lion": "<a href=//x>y</a>"}
EVERY_ANALYSIS_OF_A_WEB = """\
extends: config.yaml
title: <i>Odd</i> names
tradeoffs: {forage: ["a/../b", "$x_"], draws: 200, sensitivities: {}}
depletion: {targets: ["a/../b"], harvest_rates: [0.25], years: 5, assessment_draws: 4}
fit: {draws: 8}
reference_points: {forage: ["a/../b", "$x_", "</script><b>"]}
strategies: {forage: ["a/../b"], runs: 8, search: [constant]}
critical_value: {target: "$x_"}
agreement: {years: 20, draws: 50, depletions: [0.3]}
"""


@pytest.fixture(scope="module")
def odd_study(tmp_path_factory):
    """A finished study, with no pedigree and no prices, whose groups have awkward names."""
    folder = tmp_path_factory.mktemp("odd")
    web = read_web(EXAMPLE)
    write_web(replace(web, names=tuple(ODD.get(name, name) for name in web.names)), folder / "web")
    assert "functional responses only" in forageflow("init", "study", "--web", "web", cwd=folder)
    (folder / "study/config/odd.yaml").write_text(EVERY_ANALYSIS_OF_A_WEB)
    forageflow("run", "odd", cwd=folder / "study")
    return folder / "study/results"


@pytest.mark.system
def test_awkward_names_pass_through_the_tables_as_text(odd_study):
    table = read_result(odd_study, "elasticities")
    assert {"a/../b", "$x_"} <= set(table["forage"])
    assert {"<b>x</b>", "=1+1"} <= set(table["group"])
    assert table["assumptions"].str.contains("one food web").all()
    assert "'=1+1" in set(pd.read_csv(odd_study / "tables/elasticities.csv")["group"])
    assert {path.parent.parent.name for path in odd_study.glob("shards/**/*.parquet")} == {
        *("tradeoffs", "depletion", "critical_value", "agreement"),
        *("fit", "reference_points", "strategies"),
    }


@pytest.mark.system
def test_a_missing_price_leaves_its_rows_empty_with_a_reason(odd_study):
    pep = read_result(odd_study, "pep")
    assert pep["q50"].isna().all()
    assert pep["reason"].str.contains("no price").any()


@pytest.mark.system
def test_the_page_sorts_filters_and_shows_names_as_text(odd_study):
    check_report(odd_study / "report.html")
    with opened(odd_study / "report.html") as page:
        assert page.locator("b, i").count() == 0
        assert page.locator("h1").text_content() == "<i>Odd</i> names"
        assert "<b>x</b>" in page.locator("#table-elasticities td").all_text_contents()
        assert "vary the functional responses only" in page.locator("#web").text_content()


@pytest.mark.system
def test_the_figure_follows_the_keyboard_with_the_network_off(odd_study):
    curves = read_result(odd_study, "reference_curves")
    with opened(odd_study / "report.html") as page:
        assert page.locator("#answer tbody th").all_text_contents()[-1] == "</script><b>"
        labels = page.locator("#explorer-predators .ytick").all_text_contents()
        assert {"<b>x</b>", "<a href=//x>y</a>"} <= set(labels)
        assert page.locator("#explorer a").count() == 0
        page.locator("#explorer-stock").focus()
        for key in ("ArrowDown", "Tab", "End"):
            page.keyboard.press(key)
        last = curves.query("forage == '$x_'").groupby(["group", "measure"])["q50"].last()
        text = page.locator("#explorer-text").text_content()
        assert f"$x_ yields {last['$x_', 'catch']:.2g} t/km²" in text
        bars = page.evaluate("document.getElementById('explorer-predators').data[0].x")
        first = page.locator("#explorer-table td").first.text_content()
        assert bars[0] == pytest.approx(last[first, "predator_biomass"] - 1, abs=1e-3)
        page.keyboard.press("ArrowLeft")
        assert page.locator("#explorer-text").text_content() != text


@pytest.mark.parametrize(
    "model",
    [
        "california_current/GroupInfo_CalCur-USE.csv",
        "california_current/Koehn.et.al.2016_groupinfo.csv",
        "ebs_aclim_72",
        "ecosense_ebs",
        "generic_37/Generic_37.EwEmdb",
        "western_gulf_of_alaska",
        "ewe_models/Anchovy Bay Spatial.ewemdb",
        "ewe_models/Baltic sea model for MSP.eiixml",
    ],
)
def test_init_writes_a_study_that_fits_each_published_web(data, tmp_path, model):
    assert main(["init", str(tmp_path), "--web", str(data / model)]) == 0
    flow = Flow(load_study([tmp_path / "config/config.yaml"])).planned()
    check_web(flow, tmp_path)
    assert all(file.path.is_relative_to(tmp_path) for file in flow.webs.base.files.values())


def test_init_replaces_nothing(tmp_path, capsys):
    (tmp_path / "Snakefile").write_text("mine")
    assert main(["init", str(tmp_path)]) == 2
    assert "Snakefile is there already" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.system
def test_a_new_study_plans_under_plain_snakemake_with_the_slurm_profile(tmp_path):
    assert main(["init", str(tmp_path / "new study")]) == 0
    output = call(BIN / "snakemake", "--profile", "slurm", "-n", cwd=tmp_path / "new study")
    assert {"fresh_webs", "control_shard", "forecast_shard", "report"} <= planned(output).keys()
    assert str(tmp_path / "new study/config/example/diet.csv") in output


def test_a_diet_that_is_found_beside_the_model_is_tracked_too(tmp_path):
    shutil.copytree(EXAMPLE, tmp_path / "web")
    config = tmp_path / "study.yaml"
    config.write_text("web: {model: web}\ntradeoffs: {forage: [Sardine]}\n")
    before = Flow(load_study([config])).webs.base.key
    with (tmp_path / "web/diet.csv").open("a") as diet:
        diet.write("\n")
    assert Flow(load_study([config])).webs.base.key != before
