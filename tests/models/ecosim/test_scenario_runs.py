"""Scenarios, against Ecopath with Ecosim's own output and an independent implementation."""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers.ecosim_webs import food_chain, lone_fish, staged_web
from helpers.published import menhaden
from helpers.scenario_oracle import ScenarioOracle

from forageflow import (
    DataSet,
    Feeding,
    ForageflowWarning,
    Scenario,
    SeriesKind,
    Setup,
    Simulator,
    TimeSeries,
    Variants,
    WebDraws,
    balance,
    read_scenario,
    read_series,
    read_web,
)
from forageflow.foodweb.scenario import Effect, GroupDynamics, Influence, Mediation, Response, Shape
from forageflow.formats.scenarios import scenario_names
from forageflow.formats.series import data_set_names
from forageflow.models.ecosim.projection import Projection

pytestmark = pytest.mark.filterwarnings("ignore::forageflow.errors.ForageflowWarning")

WAVE = Shape("wave", 1.3 + 0.4 * np.sin(np.arange(120) / 9))
COVER = Mediation("cover", np.linspace(0.2, 2, 1200) ** 2, 400, {"Smelt": 1.0, "Cod": 2.0})
BOATS = Mediation("boats", np.linspace(2, 0.2, 1200), 300, fleets={"Seine": 1.0})
PLAIN = Scenario(effort={"Seine": Shape("more", [3.0])}, vulnerabilities={("Sprat", "Cod"): 6})


def traits(group, **values):
    return {"groups": {group: GroupDynamics(**values)}}


def applied(shape, effect, prey="Sprat", predator="Cod"):
    return {"influences": (Influence(shape, effect, prey, predator),)}


FEATURES = {
    "switching": traits("Cod", switching_power=2),
    "handling": traits("Cod", max_ration=1.5),
    "feeding time": traits("Sprat", feeding_time_rate=0.5, exposed_mortality=0.6),
    "risk": traits("Smelt", feeding_time_rate=0.5, risk_aversion=0.8),
    "catchability": traits("Sprat", max_catchability=3),
    "additive predation": traits("Sprat", additive_predation=0.3),
    "producers": traits("Algae", max_relative_pb=1.2),
    "nutrients": {"free_nutrient_share": 0.2, "nutrient_forcing": Shape("rich", [1.2])},
    "mediation by biomass": applied(COVER, Effect.SEARCH_RATE),
    "mediation by effort": applied(BOATS, Effect.VULNERABILITY),
    "search rate": applied(WAVE, Effect.SEARCH_RATE),
    "arena area": applied(WAVE, Effect.ARENA_AREA),
    "vulnerability and area": applied(WAVE, Effect.VULNERABILITY_AND_AREA),
    "production": applied(WAVE, Effect.PRODUCTION, "Algae", "Algae"),
    "other mortality": applied(WAVE, Effect.OTHER_MORTALITY, "Smelt", "Smelt"),
    "response": {"responses": (Response("Smelt", WAVE, np.linspace(1, 0.4, 1200), 0, 2),)},
}


def ends(web, years, **setup):
    return Simulator(web, **setup).run(years=years).relative_biomass[0]


@pytest.mark.parametrize("feature", FEATURES)
def test_each_feature_follows_an_independent_implementation(feature):
    web, scenario = food_chain(), replace(PLAIN, **FEATURES[feature])
    found, expected = ends(web, 10, scenario=scenario), ScenarioOracle(web, scenario).run(10)
    plain = ends(web, 10, scenario=PLAIN)
    # EwE's handling term takes some months to reach its value, and the oracle's has it at once.
    late = slice(5 * (feature == "handling"), None)
    error, effect = (np.abs(found / each - 1)[late].max() for each in (expected, plain))
    assert error < (5e-3 if feature == "handling" else 1e-3)
    assert effect > max(0.005, 10 * error)


def stored(folder, name):
    return pd.read_csv(
        folder / f"nwacs_mice/{name}_monthly.csv", skiprows=9, index_col=0
    ).to_numpy()


def test_the_menhaden_model_runs_as_in_ewe(data, reference):
    web, scenario, series = menhaden(data)
    run = Simulator(web, scenario=scenario, series=series).run(monthly=True)
    months, fish = run.monthly, slice(0, 12)

    def errors(ours, name, columns=fish):
        return np.abs(
            ours[0].reshape(396, -1)[:, columns] / stored(reference, name)[:, columns] - 1
        )

    biomass = errors(months.relative_biomass * web.biomass, "biomass", slice(None))
    assert biomass[:12].max() < 0.005
    assert biomass.max() < 0.10
    assert np.median(biomass[:, fish]) < 0.02
    assert errors(months.feeding_time, "feedingtime").max() < 0.10
    caught = pd.read_csv(reference / "nwacs_mice/catch_annual.csv", skiprows=9, index_col=0)
    landed = caught.to_numpy()[:, fish] > 0
    ours, theirs = run.fleet_catch[0, :, fish][landed], caught.to_numpy()[:, fish][landed]
    assert np.median(np.abs(ours / theirs - 1)) < 0.02
    weights = stored(reference, "weight")[:, [web.index(name) for name in run.stages]]
    ours = months.mean_weight[0].reshape(396, -1)
    assert np.abs(ours / ours[0] / (weights / weights[0]) - 1).max() < 0.10


def test_anchovy_bay_runs_as_in_ewe(data, reference):
    model = data / "ewe_models/Anchovy Bay Spatial.ewemdb"
    web = balance(read_web(model))
    run = Simulator(web, scenario=read_scenario(model, web)).run(years=50, monthly=True)
    theirs = pd.read_csv(reference / "anchovy_bay_biomass_annual.csv", skiprows=14, index_col=0)
    ours = run.monthly.relative_biomass[0].mean(axis=1) * web.biomass
    assert np.abs(ours[10:] / theirs.to_numpy()[10:] - 1).max() < 0.01


def test_every_published_scenario_runs_with_each_of_its_data_sets(data):
    runs = 0
    for model in (path for path in (data / "ewe_models").iterdir() if path.suffix != ".csv"):
        web = balance(read_web(model))
        sets = [read_series(model, web, name) for name in data_set_names(model)]
        for scenario in (read_scenario(model, web, name) for name in scenario_names(model)):
            for series in (None, *sets):
                run = Simulator(web, scenario=scenario, series=series).run()
                assert np.isfinite(run.relative_biomass).all(), (model.name, run.failures)
                runs += 1
    assert runs == 22


def driven(kind, values):
    return DataSet("past", 1990, (TimeSeries("driver", kind, np.array(values), "Fish"),))


def test_series_drive_a_web_with_no_scenario():
    """With V = 1 the lone fish follows x' = 1 - (0.7 + F) x."""
    feeding = Feeding(1.0)
    forced = ends(
        lone_fish(), 2, feeding=feeding, series=driven(SeriesKind.FORCED_FISHING, [1.3] * 2)
    )
    np.testing.assert_allclose(forced[:, 0], 0.5 + 0.5 * np.exp([-2, -4]), rtol=1e-3)
    held = ends(lone_fish(), 2, feeding=feeding, series=driven(SeriesKind.FORCED_BIOMASS, [1, 3]))
    np.testing.assert_allclose(held[:, 0], [0.5, 1.5])


@pytest.mark.parametrize("scenario", [None, Scenario()])
def test_a_future_keeps_the_last_f_of_its_history(scenario):
    series = driven(SeriesKind.FORCED_FISHING, [0.1, 0.1, 0.5])
    future = Projection(WebDraws.of(lone_fish()), Setup(Feeding(), scenario, series, True))
    assert future.fishing[0, 0] == pytest.approx(0.5)
    assert future.run(20, monthly=True).monthly.fishing_mortality[0, -1, :, 0] == pytest.approx(0.5)


@pytest.mark.parametrize("scenario", [None, Scenario()])
def test_a_run_is_the_same_in_any_batch_and_in_pieces(scenario):
    ready, rng = Simulator(staged_web(), scenario=scenario), np.random.default_rng(0)
    links, recruits = 1 + rng.lognormal(size=(11, len(ready.links))), rng.lognormal(size=(11, 6))

    def run(lanes, years, start=None):
        rows, factors = np.zeros(len(links[lanes]), int), {"Fish": recruits[lanes, years]}
        variants = Variants(rows, links[lanes], recruitment=factors)
        return ready.run(years=factors["Fish"].shape[1], variants=variants, start=start)

    whole, one = run(slice(None), slice(None)).relative_biomass, slice(9, 10)
    np.testing.assert_array_equal(run(one, slice(None)).relative_biomass, whole[one])
    rest = run(one, slice(2, None), run(one, slice(2)).state).relative_biomass
    np.testing.assert_allclose(rest, whole[one, 2:], rtol=1e-3)
    assert np.ptp(whole[:, -1, 0]) > 0.1


def test_what_a_scenario_sets_and_a_run_leaves_out_is_named():
    with warnings.catch_warnings(record=True, action="always", category=ForageflowWarning) as said:
        run = Simulator(food_chain(), scenario=Scenario(unmodelled=("tides",))).run(years=1)
    assert run.unmodelled == ("tides",)
    assert any("leaves out tides" in str(each.message) for each in said)
