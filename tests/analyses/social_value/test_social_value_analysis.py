import io

import numpy as np
import pandas as pd
import pytest
from helpers.inprocess import draw_figures, findings, run_plan

from forageflow.analyses.shape import Scope
from forageflow.analyses.social_value.plan import plan
from forageflow.analyses.social_value.settings import SocialValueSettings
from forageflow.cli.main import main
from forageflow.errors import InputError
from forageflow.report import style

SMALL = {"draws": 6, "years": 50, "weights": [0, 0.3, 0.6, 0.9]}
NAMES = ["<b>x</b>", "=1+1", "a/../b", "$x_"]
OWN = {
    "stock": {
        "weight_at_age": [5, 20, 40, 55],
        "natural_mortality": [0.5] * 4,
        "selectivity_midpoint": 50,
        "steepness": 0.9,
        "unfished_biomass": 2e6,
    },
    "predators": [
        {"name": name, "form": "saturating", "slope": 1, "half_saturation": 1e5 * (place + 1)}
        for place, name in enumerate(NAMES)
    ],
}


def settings(given):
    return SocialValueSettings.checked(given, "social_value")


def run(folder, seed=0, **given):
    return run_plan("social_value", settings(SMALL | given), folder, seed=seed)


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    return run(tmp_path_factory.mktemp("social_value"))


def test_with_no_spread_every_uncertainty_gives_the_deterministic_answer(tmp_path):
    none = dict.fromkeys(settings({}).parameter_sigma.model_dump(), 0)
    rows = run(tmp_path, draws=2, recruitment_sigma=0, parameter_sigma=none)["social_value_optimum"]
    rates = rows.pivot(
        index=["benefit", "mean", "weight"], columns="uncertainty", values="fishing_mortality"
    )
    assert rates.shape == (16, 4)
    assert rates.sub(rates["none"], axis=0).abs().max(axis=None) < 1e-4


def test_standard_errors_match_the_spread_over_seeds(tmp_path):
    given = {"uncertainties": ["parameters"], "draws": 5, "weights": [0.6]}
    rows = pd.concat(
        run(tmp_path / str(seed), seed, **given)["social_value_optimum"].iloc[[4]]
        for seed in range(15)
    )
    stated = np.sqrt((rows.fishing_mortality_se**2).mean())
    assert 0.6 < stated / rows.fishing_mortality.std() < 1.7


def test_shard_size_changes_no_table(tables, tmp_path):
    for name, table in run(tmp_path, shard_size=1).items():
        pd.testing.assert_frame_equal(table, tables[name], check_exact=True)


def test_weights_costs_and_more_draws_leave_the_solved_draws_alone():
    changed = {"weights": [0.5], "cost_share": 0.1, "draws": 9}
    before, after = (plan(settings(given), Scope(0, None)).batches[0] for given in ({}, changed))
    assert before.settings == after.settings


def test_calibrated_figures_are_marked_and_never_count_as_agreement(tables):
    for table in tables.values():
        assert table.assumptions.str.contains("calibrated: sandeel steepness").all()
    rows = tables["social_value_optimum"]
    noisy = rows.uncertainty.isin(["recruitment", "both"])
    assert rows.assumptions.str.contains("recruitment noise").equals(noisy)
    verdicts = tables["social_value_claims"].set_index("claim").agrees
    assert verdicts["F_MSY"] == verdicts["Kittiwake success at F_MSY"] == "not compared"
    assert not verdicts.index.str.contains("Largest rise").any()
    assert verdicts["Weight at which the fishery closes"] == "yes"
    assert verdicts["Tern success at F_MSY"] == "no"


def test_a_users_own_stock_goes_through_to_the_report(tmp_path):
    tables = run(tmp_path, **OWN, uncertainties=[])
    assert set(tables["social_value_claims"].agrees) == {"not compared"}
    marks = tables["social_value_optimum"].assumptions[0]
    assert "calibrated" not in marks
    assert "stands in for F_MSY" in marks
    figures = draw_figures("social_value", tables)
    for figure in figures.values():
        style.save(figure, {"png": io.BytesIO()})
    assert [axes.get_title("left") for axes in figures["social_value_success"].axes] == NAMES
    assert "predator, $x_," in next(iter(findings("social_value", tables).values()))[0]


def test_draws_in_which_a_predator_cannot_breed_are_counted(tmp_path):
    tables = run(tmp_path, stock={"unfished_biomass": 17_000}, uncertainties=["parameters"])
    row = tables["social_value_reference"].iloc[-1]
    assert 0 < row.failed == 6 - row.draws


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"weights": [1.5]}, "weights"),
        ({"stock": {"natural_mortality": [0.5] * 3}}, "weight_at_age has 8 .* natural_mortality"),
        ({"stock": {"steepness": 0.2}}, "steepness.*cannot persist"),
        ({"stock": {"maturity_age": 8}}, "maturity_age.*cannot persist"),
        ({"predators": []}, "predators"),
        ({"predators": OWN["predators"][:1] * 2}, "more than once"),
        ({"predators": [{"name": "x", "form": "saturating", "slope": 1}]}, "half_saturation"),
    ],
)
def test_bad_settings_are_refused_by_name(given, words):
    with pytest.raises(InputError, match=words):
        settings(given)


def test_settings_round_trip():
    for study in (settings({}), settings(OWN)):
        assert settings(study.model_dump(mode="json")) == study


def command(capsys, *arguments):
    assert main(["social-value", *arguments, "--csv"]) == 0
    shown = capsys.readouterr()
    return pd.read_csv(io.StringIO(shown.out)), shown.err


def test_the_command_gives_the_workflows_numbers(tables, capsys):
    shown, notes = command(capsys, "--weight", "0,0.3,0.6,0.9")
    wanted = tables["social_value_optimum"][:4]
    np.testing.assert_allclose(shown.fishing_mortality, wanted.fishing_mortality, rtol=1e-12)
    np.testing.assert_allclose(shown.tern, wanted["success[tern]"], rtol=1e-12)
    assert "calibrated" in notes
    inverse, _ = command(capsys, "--yield-loss", str(1 - shown.relative_yield[2]))
    assert inverse.weight[0] == pytest.approx(0.6, abs=1e-5)


def test_the_command_takes_a_stock_from_a_config(tmp_path, capsys):
    path = tmp_path / "study.yaml"
    path.write_text(f'{{"social_value": {settings(OWN).model_dump_json()}}}')
    shown, _ = command(capsys, "--weight", "1", "--config", str(path))
    assert shown["$x_"][0] == 1


@pytest.mark.parametrize("arguments", ["--weight 1.1", "--weight nan", "--yield-loss 2"])
def test_the_command_refuses_a_share_outside_0_to_1(arguments, capsys):
    assert main(["social-value", *arguments.split()]) == 2
    assert "between 0 and 1" in capsys.readouterr().err


def test_the_papers_fishery_is_named_and_its_agreement_counts_as_tuned(tmp_path):
    tables = run(tmp_path, uncertainties=[])
    claims = tables["social_value_claims"].set_index("claim")
    assert set(claims.tuned) == {"yes"}
    assert claims.agrees["Best F at a conservation weight of 0.6"] == "not compared"
    assert claims.criterion["Kittiwake success at a weight of 0.7"] == "between 0.8 and 0.9"
    assert claims.agrees["Tern success at a weight of 0.7"] == "no"
    (sentences,) = findings("social_value", tables).values()
    assert sentences[0].startswith("These numbers are for the Shetland sandeel fishery")


def test_a_shetland_seabird_is_marked_beside_a_users_own_stock():
    tern = {"name": "our tern", "form": "linear", "slope": 4e-6, "intercept": -0.0659}
    mixed = SocialValueSettings.checked({"stock": OWN["stock"], "predators": [tern]}, "config")
    assert any("Shetland seabirds" in mark for mark in mixed.marks("predators"))
    assert mixed.fishery == "partly Shetland sandeel"
    assert not SocialValueSettings.checked(OWN, "config").marks("predators")
