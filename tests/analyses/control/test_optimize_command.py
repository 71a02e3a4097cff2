import io

import pandas as pd
import pytest

from forageflow.cli.main import main
from forageflow.models.control import attempt
from forageflow.models.control.optimize import HarvestProblem
from forageflow.models.control.parameters import Parameters

ARGUMENTS = ["optimize", "--regime", "S", "--variability", "constant", "--set", "horizon=12"]


def test_the_command_prints_the_models_numbers(capsys):
    assert main([*ARGUMENTS, "--psi", "0.2,3", "--sensitivity", "low_stocks", "--csv"]) == 0
    printed = capsys.readouterr()
    table = pd.read_csv(io.StringIO(printed.out))
    parameters = Parameters(horizon=12, initial_fish_scale=0.5)
    optimum = HarvestProblem("S", "constant", parameters).solve(0.2)
    assert table["status"].tolist() == ["ok", "floor_infeasible"]
    assert table["npv"][0] == pytest.approx(optimum.trajectory.npv, rel=1e-14)
    assert table["pelican_floor"][0] == pytest.approx(optimum.floor, rel=1e-14)
    assert table["npv"].isna()[1]
    assert "assumed: low_stocks" in printed.err
    assert "borrowed from the California Current fishery" in printed.err


@pytest.mark.parametrize(
    ("extra", "named"),
    [
        (["--regime", "Q"], "no regime named 'Q'"),
        (["--variability", "wild"], "different_period"),
        (["--sensitivity", "x"], "high_discount"),
        (["--psi", "nan"], "floors"),
        (["--set", "halibut.price=-5"], "halibut.price"),
        (["--set", "price"], "KEY=VALUE"),
        (["--set", "lag=["], "--set lag, line 1 is not valid YAML"),
    ],
)
def test_bad_arguments_are_refused_by_name(capsys, extra, named):
    assert main([*ARGUMENTS, *extra]) == 2
    assert named in capsys.readouterr().err


def test_set_reads_numbers_as_a_config_does(capsys):
    # In YAML 1.1, 012 is ten.
    assert main([*ARGUMENTS, "--set", "horizon=012", "--set", "sardine.price=25e1", "--csv"]) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out))
    parameters = Parameters(horizon=12).changed({"sardine.price": 250})
    optimum = HarvestProblem("S", "constant", parameters).solve(0)
    assert table["npv"][0] == pytest.approx(optimum.trajectory.npv, rel=1e-14)


def test_a_failed_case_is_a_row_and_an_error(capsys, monkeypatch):
    monkeypatch.setattr(
        attempt.Optimiser, "attempt", lambda *_: attempt.Optimum("failed", 0, "No.")
    )
    assert main(ARGUMENTS) == 2
    printed = capsys.readouterr()
    assert "failed" in printed.out
    assert "1 of 1 cases did not converge" in printed.err
