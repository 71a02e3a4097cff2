"""`init` on a model from Ecopath with Ecosim."""

import pytest
from helpers.ewe_files import OTHER_GRIDS, WEB_GRIDS, model_tables, write_grids, write_model
from helpers.web_files import assert_same_web, edited

from forageflow import balance, read_web
from forageflow.analyses.prices import read_values
from forageflow.cli.main import main
from forageflow.pipeline.flow import Flow
from forageflow.pipeline.preflight import check_web
from forageflow.study.config_file import load_study
from forageflow.study.web_files import entered_web
from forageflow.study.web_inputs import web_inputs


def started(model, folder):
    """Return a new study, once it is known to fit its web, and its table of values."""
    assert main(["init", str(folder), "--web", str(model)]) == 0
    study = load_study([folder / "config/config.yaml"])
    check_web(Flow(study).planned(), folder)
    return study, read_values(study.tradeoffs.values, balance(read_web(model)))


@pytest.mark.parametrize(("factor", "unit"), [(1, "kg"), (1000, "tonne")])
def test_prices_and_the_pedigree_come_from_the_file(tmp_path, capsys, factor, unit):
    tables = model_tables()
    for row in tables["EcopathCatch"]:
        row["Price"] *= factor
    study, values = started(write_model(tmp_path, tables), tmp_path / "study")
    assert values.price == {"Ling": 2500, "Sand eel": 200}
    assert values.assumed >= {"Ling", "Sand eel"}
    assert f"taken as dollars a {unit}" in capsys.readouterr().err
    assert (study.web.pedigree, study.web.source) == (study.web.model, "fresh")


def test_grids_from_several_folders_are_copied_whole(tmp_path):
    folder = tmp_path / "grids"
    write_grids(folder / "ecopath", dict.fromkeys(OTHER_GRIDS))
    write_grids(folder / "ecosim", dict.fromkeys(WEB_GRIDS))
    study, values = started(folder, tmp_path / "study")
    files = web_inputs(study.web)
    assert len(files) == len(WEB_GRIDS | OTHER_GRIDS)
    assert_same_web(entered_web(files, False), read_web(folder))
    assert values.price == {"Ling": 2500, "Sand eel": 200}


def test_the_scenario_and_the_series_are_chosen_and_fitted(tmp_path, capsys):
    study, _ = started(write_model(tmp_path), tmp_path / "study")
    assert (study.web.scenario, study.web.series, study.fit.max_parameters) == ("1", "1", 1)
    assert {"reference_points", "strategies", "tradeoffs"} <= study.sections.keys()
    assert "should take about" in capsys.readouterr().out


def test_without_series_fitted_values_stand_and_otherwise_a_prior_does(tmp_path):
    fitted = write_grids(tmp_path / "fitted", {"Time series grid": None})
    bare = write_grids(tmp_path / "bare", {"Time series grid": None, "Vulnerabilities": None})
    assert started(fitted, tmp_path / "one")[0].fit is None
    assert started(bare, tmp_path / "two")[0].fit.prior_spread == 1


def test_faulty_prices_do_not_stop_a_study(tmp_path, capsys):
    faulty = {"Off-vessel price": edited(OTHER_GRIDS["Off-vessel price"], "2.5", "dear")}
    assert started(write_grids(tmp_path / "grids", faulty), tmp_path / "study")[1].price == {}
    assert "prices are left out" in capsys.readouterr().err
