"""Python gives what the commands and the studies give."""

import io

import pandas as pd
import pytest
from helpers.inprocess import run_plan

import forageflow as ff
from forageflow.analyses.critical_value.settings import CriticalValueSettings
from forageflow.bundle import ROOT
from forageflow.cli.main import main

EXAMPLE = ROOT / "config/example"


@pytest.mark.parametrize(
    ("command", "call"),
    [
        (
            "forecast --policy constant_f --growth 0.6 --sigma 0,0.2 --samples 500 --seed 2",
            lambda: ff.estimate_forecast_value(
                "constant_f", [0, 0.2], growth=0.6, samples=500, seed=2
            ),
        ),
        ("social-value --weight 0", lambda: ff.estimate_social_value(0)),
        ("social-value --yield-loss 0.1", lambda: ff.estimate_social_value(yield_loss=0.1)),
    ],
)
def test_a_call_gives_the_commands_table_and_its_notes(capsys, command, call):
    assert main([*command.split(), "--csv"]) == 0
    printed, table = capsys.readouterr(), call()
    notes = table.pop("assumptions")[0]
    pd.testing.assert_frame_equal(table, pd.read_csv(io.StringIO(printed.out)), check_dtype=False)
    assert "assumed" in notes
    assert printed.err.splitlines() == [f"note: {note}" for note in notes.split("; ")]


def test_the_critical_value_is_that_of_a_study(tmp_path):
    web = ff.balance(ff.read_web(EXAMPLE))
    given = {"target": "Mesopelagics", "predators": EXAMPLE / "predators.csv", "price": 0.9}
    table = ff.estimate_critical_value(web, **given)
    study = run_plan("critical_value", CriticalValueSettings.checked(given, ""), tmp_path, web)
    assert table["critical_value"].notna().any()
    pd.testing.assert_frame_equal(table.iloc[:, :-1], study["critical_value"].iloc[:, :-1])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda _: ff.estimate_forecast_value("constant_f", 0.1), "either growth"),
        (lambda _: ff.estimate_forecast_value("constant_f", [], growth=1), "at least one"),
        (lambda _: ff.estimate_social_value(0.5, yield_loss=0.1), "one of weight"),
        (lambda _: ff.estimate_social_value(0.5, mean="median"), "must be one of"),
        (lambda _: ff.estimate_social_value(0.5, settings={"stok": {}}), "Did you mean 'stock'"),
        (lambda _: ff.run_study("example", settings={"tradeoffs.drawz": 1}), "Did you mean"),
        (ff.StudyResults, "holds no finished study"),
    ],
)
def test_bad_arguments_are_refused(tmp_path, call, words):
    with pytest.raises(ff.InputError, match=words):
        call(tmp_path)
