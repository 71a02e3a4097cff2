"""Key species and reference points, against published tables, closed forms and long runs."""

import io

import numpy as np
import pandas as pd
import pytest
from helpers.ecosim_oracle import Oracle
from helpers.ecosim_webs import LOGISTIC_V, food_chain, logistic_fish, lone_fish, staged_web, varied
from helpers.equilibrium_model import EXAMPLE
from helpers.inprocess import draw_figures, findings, run_plan
from helpers.published import menhaden

from forageflow import (
    Feeding,
    InputError,
    Scenario,
    Setup,
    Simulator,
    Variants,
    balance,
    estimate_reference_points,
    key_species,
    read_web,
)
from forageflow.analyses.reference_points.advice import advice_row
from forageflow.analyses.reference_points.draws import FIXED
from forageflow.analyses.reference_points.report.findings import answer
from forageflow.analyses.reference_points.settings import ReferencePointsSettings
from forageflow.cli.main import main
from forageflow.models.key_species import link_indices

pytestmark = pytest.mark.filterwarnings("ignore::forageflow.errors.ForageflowWarning")


def points_of(web, forage, **options):
    table = estimate_reference_points(web, forage, **options).points
    return table.drop_duplicates("point").set_index("point")


def published_indices(data, name):
    return pd.read_excel(data / f"seafood_watch/{name}_indices.xlsx", engine="calamine")


@pytest.mark.parametrize(
    "name", ["CaliforniaCurrent", "ChesapeakeBay", "NorthernHumboldtCurrent", "Northsea"]
)
def test_the_indices_are_seafood_watchs(data, name):
    diet = pd.read_excel(data / f"seafood_watch/diet_{name}.xlsx", index_col=0, engine="calamine")
    outside = np.array(diet.index.isin(["Import", "Discards"]))
    ours = [link_indices(diet.fillna(0).to_numpy(float), [k], outside) for k in range(len(diet))]
    theirs = published_indices(data, name)[["connectance", "SURF.mass"]]
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-8)


def test_the_indices_of_a_small_web_by_hand():
    sprat = key_species(food_chain()).set_index("group").loc["Sprat"]
    expected = 3 / 7, (0.6**2 + 0.5**2) / 7, 4 / 8.02
    assert tuple(sprat[["connectance", "surf", "consumer_share"]]) == pytest.approx(expected)


def test_every_point_of_a_lone_fish_has_its_closed_form():
    """At V = 2 it settles at x = 2/(0.7 + F) - 1."""
    found, unfished = points_of(lone_fish(), "Fish"), 2 / 0.7 - 1
    rates = {f"b{level}": 2 / (1 + level / 100 * unfished) - 0.7 for level in (75, 40)}
    for point, rate in (rates | {"msy": np.sqrt(1.4) - 0.7, "current": 0.3}).items():
        assert found.loc[point, "fishing_mortality"] == pytest.approx(rate, rel=5e-3)
        assert found.loc[point, "catch"] == pytest.approx(
            2 * rate * (2 / (0.7 + rate) - 1), rel=5e-3
        )


def test_a_logistic_stock_yields_most_at_half_its_growth_rate():
    msy = points_of(logistic_fish(), "Fish", setup=Setup(Feeding(LOGISTIC_V))).loc["msy"]
    assert (msy["fishing_mortality"], msy["relative_biomass"]) == pytest.approx(
        (0.4, 0.5), rel=5e-3
    )


def test_a_yield_with_no_peak_is_a_row_with_a_reason():
    msy = points_of(lone_fish(), "Fish", setup=Setup(Feeding(1.0))).loc["msy"]
    assert np.isnan(msy["fishing_mortality"])
    assert "no peak" in msy["reason"]


def test_a_long_run_of_another_integrator_ends_at_each_point():
    web = food_chain()
    found = points_of(web, "Sprat", predators=[{"name": "Bird", "level": 0.8}])
    ends = {
        p: Oracle(web).fish("Sprat", f - 0.2, 400)[-1]
        for p, f in found["fishing_mortality"].dropna().items()
    }
    assert len(ends) == 8
    for point, end in ends.items():
        assert end[2] / ends["unfished"][2] == pytest.approx(
            found["relative_biomass"][point], rel=5e-3
        )
    assert ends["b40"][2] / ends["unfished"][2] == pytest.approx(0.4, rel=5e-3)
    assert ends["predator"][0] / ends["unfished"][0] == pytest.approx(0.8, rel=5e-3)
    change = np.delete(ends["impact"] / ends["unfished"] - 1, [2, 5])
    assert np.abs(change).max() == pytest.approx(0.4, rel=0.01)  # 15% of four groups is none


@pytest.mark.parametrize("scenario", [None, Scenario(vulnerabilities={("Algae", "Young"): 1.5})])
def test_a_population_is_one_stock_with_spawners(scenario):
    web = staged_web()
    b75 = points_of(web, "Fish", setup=Setup(scenario=scenario)).loc["b75"]
    rates = {"Adult": [0, b75["fishing_mortality"]]}
    run = Simulator(web, scenario=scenario).run(
        years=500, variants=Variants([0, 0], fixed_fishing=rates)
    )
    closed, fished = run.relative_biomass[:, -1, [0, 2]] @ web.biomass[[0, 2]]
    assert fished / closed == pytest.approx(0.75, rel=5e-3)
    closed, fished = run.spawning_biomass[:, -1].sum(axis=1)
    assert b75["relative_spawning_biomass"] == pytest.approx(fished / closed, rel=5e-3)


def test_the_california_current_yields_most_at_its_msy(data):
    web = balance(read_web(data / "california_current/Koehn.et.al.2016_groupinfo.csv"))
    for name in ("Anchovy", "Sardine"):
        msy, group = points_of(web, name).loc["msy"], web.index(name)
        rates, today = (
            msy["fishing_mortality"] * np.array([0.98, 1, 1.02]),
            (web.catch / web.biomass)[group],
        )
        left = np.array([Oracle(web).fish(name, f - today, 300, 1e-7)[-1, group] for f in rates])
        assert (rates * left).argmax() == 1
        assert msy["catch"] == pytest.approx(rates[1] * left[1] * web.biomass[group], rel=5e-3)
    anchovy = key_species(web).set_index("group").loc["Anchovy"]
    theirs = published_indices(data, "CaliforniaCurrent").set_index("group.names").loc["Anchovy"]
    assert anchovy["connectance"] == pytest.approx(theirs["connectance"], abs=1e-8)


def test_a_web_that_is_not_at_rest_starts_from_its_history(data):
    web, scenario, series = menhaden(data)
    found = points_of(
        web, "menhaden", setup=Setup(scenario=scenario, series=series, from_history=True)
    )
    assert found["fishing_mortality"]["current"] == pytest.approx(0.0489, rel=0.01)
    assert found["relative_biomass"]["b75"] == pytest.approx(0.75, rel=5e-3)


def test_a_predator_that_no_closure_saves_has_a_reason():
    found = estimate_reference_points(
        food_chain(), "Sprat", predators=[{"name": "Bird", "level": 1.2}]
    )
    assert "even with the stock closed" in found.points["reason"].iloc[-1]
    assert found.advice["high"][0] == 0
    with pytest.raises(InputError, match="both the predator and part of the stock"):
        estimate_reference_points(food_chain(), "Sprat", predators=[{"name": "Sprat"}])


def test_a_study_gives_intervals_figures_and_advice_however_it_is_split(tmp_path):
    draws = varied(food_chain(), 10)
    settings = ReferencePointsSettings(
        forage=["Sprat", "Sprat + Smelt"], predators=[{"name": "Cod"}]
    )
    tables, split = (
        run_plan("reference_points", own, tmp_path / str(own.shard_size), draws.base, draws)
        for own in (settings, settings.model_copy(update={"shard_size": 3}))
    )
    for name, table in tables.items():
        pd.testing.assert_frame_equal(table, split[name])
    msy = tables["reference_points"].query("point == 'msy'")
    assert ((msy["q025"] < msy["q975"]) & (msy["fishing_mortality_se"] > 0)).all()
    assert set(tables["food_web"].query("prey_is_forage")["predator"]) == {"Bird", "Cod"}
    assert len(draw_figures("reference_points", tables)) == 5
    said = findings("reference_points", tables)
    assert [row["Stock"] for row in said["The advice"]] == settings.forage
    assert said["The advice"][0]["Who loses most, against no fishing"].startswith(("Bird", "Cod"))


def test_a_loss_in_the_worst_versions_alone_is_still_named():
    curves = pd.DataFrame({"fishing_mortality": [0, 1], "q025": [1, 0.5], "q50": 1.0, "q975": 1.1})
    curves = curves.assign(group="Tern", measure="predator_biomass")
    points = [{"point": name, "fishing_mortality": 0.4} for name in FIXED]
    row = advice_row([np.full(5, 0.4)] * len(FIXED), points, curves)
    (said,) = answer(pd.DataFrame([row | {"forage": "Sprat"}]))
    assert "Tern: no loss in most versions, but up to 20% at F = 0.4." in said.values()


def test_the_commands_print_the_promised_columns(capsys):
    for words, columns in (
        (["key-species"], "group connectance surf consumer_share"),
        (
            ["reference-points", "--forage", "Sardine"],
            "forage point fishing_mortality relative_biomass catch",
        ),
    ):
        assert main([*words, str(EXAMPLE), "--csv"]) == 0
        assert set(columns.split()) <= set(pd.read_csv(io.StringIO(capsys.readouterr().out)))
