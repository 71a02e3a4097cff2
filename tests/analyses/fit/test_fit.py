"""Fitting: known parameters, published figures, bad series, and what a fit feeds."""

import io
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers.ecosim_webs import food_chain
from helpers.equilibrium_model import EXAMPLE, example_web
from helpers.fit_study import DRIVERS, held, simulated
from helpers.inprocess import draw_figures, findings, run_plan
from helpers.published import menhaden
from helpers.studies import write_study

from forageflow import (
    DataSet,
    ForageflowWarning,
    InputError,
    SeriesKind,
    Setup,
    Simulator,
    TimeSeries,
    balance,
    fit_web,
    read_scenario,
    read_series,
    read_web,
)
from forageflow.analyses.fit.fitting import history_of
from forageflow.analyses.fit.settings import FitSettings
from forageflow.analyses.reference_points.settings import ReferencePointsSettings
from forageflow.cli.main import main
from forageflow.formats.vulnerabilities import read_vulnerabilities
from forageflow.models.fit.problem import History
from forageflow.pipeline.flow import Flow
from forageflow.study.config_file import load_study

pytestmark = pytest.mark.filterwarnings("ignore::forageflow.errors.ForageflowWarning")

TRUTH = {"Bird": 3.5, "Cod": 1.4, "Sprat": 5.0}
SERIES = {"ecosim": {"has_series": True, "from_history": True}}
SERIES["ecosim_files"] = {"series series.csv": EXAMPLE / "series.csv"}


def surveys(spread=0.15):
    return simulated(TRUTH, np.random.default_rng(0), spread)


def scores(fit, column="estimate"):
    return fit.scores.set_index("quantity")[column]


def test_clean_series_give_back_their_vulnerabilities(tmp_path):
    fit = fit_web(food_chain(), surveys(1e-4), predators=list(TRUTH))
    found = fit.parameters[fit.parameters["estimated"]]
    np.testing.assert_allclose(found["estimate"], list(TRUTH.values()), rtol=0.02)
    assert found["informed"].all()
    assert scores(fit)["forecast_skill"] > 0.99
    for path in fit.write(tmp_path):
        run = Simulator(food_chain(), feeding=read_vulnerabilities(path, food_chain()))
        again = dict(zip(run.links, run.vulnerabilities, strict=True))
        assert again["Sprat", "Bird"] == pytest.approx(found["estimate"].iloc[0], rel=1e-5)


def test_the_sum_of_squares_is_ewes():
    series = surveys()
    run = Simulator(food_chain(), series=series).run(monthly=[5]).monthly.relative_biomass[0, :, 0]
    z = np.log(np.transpose([each.values for each in series.references]) / run[:, :4])
    found = scores(fit_web(food_chain(), series, estimate="none"))
    total = ((z - z.mean(axis=0)) ** 2).sum()
    assert (found["sum_of_squares"], found["points"]) == pytest.approx((total, 120), rel=1e-3)
    assert found["aicc"] == pytest.approx(120 * np.log(total / 120), rel=1e-3)


def test_the_slopes_are_those_of_central_differences():
    history = history_of(food_chain(), Setup(series=surveys(), from_history=True), FitSettings())
    shifts = np.linspace(-1, 1, len(history.parameters))
    steps = 0.05 * np.eye(len(shifts))
    central = (history.errors(shifts + steps) - history.errors(shifts - steps)) / 0.1
    slopes = history.slopes(shifts, np.arange(len(shifts)))[1]
    np.testing.assert_allclose(slopes, central, atol=0.02 * np.abs(central).max())


def test_intervals_hold_the_truth_under_autocorrelated_errors():
    """`benchmarks/coverage.py` is the full study. Forty draws make intervals a little narrow."""
    refitted, linear, loss = map(np.mean, zip(*(held(seed, 40) for seed in range(20)), strict=True))
    assert min(refitted, linear, loss) >= 0.8
    assert refitted < 1


def test_the_menhaden_model_meets_its_published_sums_of_squares(data):
    web, scenario, series = menhaden(data)
    given = scores(fit_web(web, series, scenario=scenario, estimate="none"))
    assert (given["sum_of_squares"], given["points"]) == (pytest.approx(1186, rel=0.03), 886)
    fit = fit_web(web, series, scenario=scenario, start="default")
    assert scores(fit, "start")["sum_of_squares"] == pytest.approx(2395, rel=0.03)
    assert scores(fit)["sum_of_squares"] <= 1130


@pytest.mark.parametrize("name", ["North Sea model for MSP", "Baltic sea model for MSP"])
def test_other_peoples_models_fit_better_than_they_start(data, name):
    model = data / f"ewe_models/{name}.eiixml"
    web = balance(read_web(model))
    fit = fit_web(web, read_series(model, web), scenario=read_scenario(model, web), starts=1)
    assert scores(fit)["sum_of_squares"] < 0.97 * scores(fit, "start")["sum_of_squares"]


def test_a_run_that_fails_during_the_search_does_not_end_the_fit(monkeypatch):
    errors, failed = History.errors, []

    def fragile(self, shifts):
        broken = np.abs(shifts).max(axis=1) > 1.5
        failed.extend(broken)
        return np.where(broken[:, None], np.nan, errors(self, shifts))

    monkeypatch.setattr(History, "errors", fragile)
    fit = fit_web(food_chain(), surveys(0.01), predators=list(TRUTH), starts=6)
    assert any(failed)
    assert scores(fit)["sum_of_squares"] < 0.2 * scores(fit, "start")["sum_of_squares"]


def test_a_fit_that_does_not_converge_says_so():
    with warnings.catch_warnings(record=True, action="always", category=ForageflowWarning) as said:
        fit = fit_web(food_chain(), surveys(0.01), max_steps=1, starts=1)
    assert not scores(fit)["converged"]
    assert any("did not converge" in str(each.message) for each in said)


def test_more_parameters_than_data_are_refused():
    short = TimeSeries("short", SeriesKind.BIOMASS, np.array([4.0, 3.5]), "Sprat")
    with pytest.raises(InputError, match="parameters to estimate, but only 2 observations"):
        fit_web(food_chain(), DataSet("past", 1990, (*DRIVERS, short)))
    with pytest.raises(InputError, match="past"):
        fit_web(food_chain(), replace(surveys(), series=DRIVERS))


@pytest.mark.parametrize(
    ("old", "new", "options", "cause"),
    [
        ("Pool code,19,", "Pool code,77,", [], "77"),
        ("Type,4,", "Type,47,", [], "47"),
        ("", "", ["--first-year", "2100"], "2000 to 2024"),
    ],
)
def test_bad_series_get_a_clear_error(tmp_path, capsys, old, new, options, cause):
    (tmp_path / "bad.csv").write_text((EXAMPLE / "series.csv").read_text().replace(old, new))
    assert main(["fit", str(EXAMPLE), "--series", str(tmp_path / "bad.csv"), *options]) == 2
    error = capsys.readouterr().err
    assert cause in error
    assert "bad" in error


def test_the_command_prints_the_promised_columns(capsys):
    series = ["--series", str(EXAMPLE / "series.csv")]
    assert main(["fit", str(EXAMPLE), *series, "--predator", "Sardine", "--csv"]) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert {"quantity", "name", "estimate", "q025", "q975"} <= set(table)
    assert {"vulnerability", "sum_of_squares", "points", "aicc"} <= set(table["quantity"])


def test_a_study_fits_each_draw_however_it_is_split(tmp_path):
    settings = FitSettings(predators=["Sardine", "Anchovy"], draws=6)
    tables, split = (
        run_plan(
            "fit",
            own,
            tmp_path / str(own.shard_size),
            example_web(),
            **SERIES,
            sections={"fit": own},
        )
        for own in (settings, settings.model_copy(update={"shard_size": 4}))
    )
    for name, table in tables.items():
        pd.testing.assert_frame_equal(table, split[name])
    assert (tables["fit_series"]["q975"] > tables["fit_series"]["q025"]).all()
    assert len(draw_figures("fit", tables)) == 3
    assert "225 observations" in findings("fit", tables)["Does the model follow its history?"][0]


def test_a_prior_gives_one_web_intervals_and_is_marked(tmp_path):
    points = ReferencePointsSettings(forage=["Sprat"])
    plain, drawn = (
        run_plan("reference_points", points, tmp_path / str(len(own)), food_chain(), sections=own)
        for own in ({}, {"fit": FitSettings(draws=16)})
    )
    assert plain["advice"]["high_q025"][0] == plain["advice"]["high_q975"][0]
    assert (
        drawn["advice"]["high_q025"][0]
        < plain["advice"]["high"][0]
        < drawn["advice"]["high_q975"][0]
    )
    assert "drawn from a prior" in drawn["advice"]["assumptions"][0]


def test_a_changed_series_refits_and_a_changed_price_does_not(tmp_path):
    config = write_study(
        tmp_path,
        "web: {model: groups.csv, diet: diet.csv, series_files: series.csv}\nfit: {}\n"
        "strategies: {forage: [Sardine], values: values.csv}\n",
    )

    def changed_by(name, old, new):
        before = Flow(load_study([config])).planned().analyses
        keys = {analysis: dict(jobs.keys) for analysis, jobs in before.items()}
        (tmp_path / name).write_text((tmp_path / name).read_text().replace(old, new))
        after = Flow(load_study([config])).analyses
        return {analysis for analysis, jobs in after.items() if jobs.keys != keys[analysis]}

    assert changed_by("values.csv", "170", "171") == {"strategies"}
    assert changed_by("series.csv", "0.175", "0.176") == {"fit", "strategies"}
