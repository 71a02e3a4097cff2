"""Ecosim scenarios, prices, costs and pedigrees, from a model file and from grids."""

import io
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from helpers.ewe_files import OTHER_GRIDS, model_tables, write_grids, write_model
from helpers.web_files import edited, write_tables
from hypothesis import given, settings
from hypothesis import strategies as st

from forageflow import read_pedigree, read_web
from forageflow.cli.main import main
from forageflow.errors import ForageflowWarning, InputError
from forageflow.foodweb.economy import Costs, Economy
from forageflow.foodweb.scenario import Effect, GroupDynamics
from forageflow.formats.contents import model_contents
from forageflow.formats.economy import read_economy
from forageflow.formats.limits import MAX_POINTS
from forageflow.formats.scenarios import read_scenario, scenario_names
from forageflow.formats.series import data_set_names, read_series

either_form = pytest.mark.parametrize("write", [write_model, write_grids])
quiet = pytest.mark.filterwarnings("ignore::forageflow.errors.ForageflowWarning")


def scenario_of(model, which=1):
    return read_scenario(model, read_web(model), which)


@either_form
def test_a_scenario_goes_by_names(tmp_path, write):
    scenario = scenario_of(write(tmp_path))
    assert (scenario.years, scenario.unmodelled) == (2, ())
    changed = {link: value for link, value in scenario.vulnerabilities.items() if value != 2}
    assert changed == {("Sand eel", "Gannet"): 1.25, ("Sand eel", "Ling"): 30}
    assert scenario.groups["Gannet"] == GroupDynamics(feeding_time_rate=0.5)
    assert scenario.groups["Ling"] == GroupDynamics(max_feeding_time=3, switching_power=1.5)
    assert scenario.groups["Algae"] == GroupDynamics(max_relative_pb=4)
    assert scenario.effort["Trawl"].over(30).tolist() == [1] * 12 + [1.5] * 18


def test_a_scenario_is_chosen_by_name_or_number(tmp_path):
    model = write_model(tmp_path)
    assert scenario_names(model) == ["Fit", "Flat"]
    for which in (2, "2", "flat"):
        assert scenario_of(model, which).groups == {"Gannet": GroupDynamics(feeding_time_rate=1)}
    with pytest.raises(InputError, match=r"no Ecosim scenario '3'.*1 'Fit', 2 'Flat'"):
        scenario_of(model, 3)
    with pytest.raises(InputError, match="has no Ecosim scenario"):
        scenario_of(write_tables(tmp_path / "rpath"))


def test_shapes_are_applied_or_else_named(tmp_path):
    keys = ("ScenarioID", "PredID", "PreyID", "ShapeID", "FunctionType")
    applied = [(3, 2, 2, 12, 6), (3, 7, 4, 13, 2), (3, 9, 9, 12, 5)]
    tables = model_tables() | {
        "EcosimScenarioPredPreyShape": [dict(zip(keys, row, strict=True)) for row in applied],
        "EcosimScenarioShapeMedWeightsGroup": [
            {"ScenarioID": 3, "ShapeID": 13, "GroupID": 9, "MedWeights": 0.7}
        ],
    }
    scenario = scenario_of(write_model(tmp_path, tables))
    light, cover = scenario.influences
    assert (light.effect, light.prey) == (Effect.PRODUCTION, "Algae")
    assert light.shape.over(14)[-3:].tolist() == [1.5, 0.5, 0.5]
    assert (cover.effect, cover.prey, cover.predator) == (
        Effect.VULNERABILITY,
        "Sand eel",
        "Gannet",
    )
    assert (cover.shape.groups, cover.shape.base_point) == ({"Ling": 0.7}, 2)
    assert scenario.unmodelled == ("the shape 'Light', applied on prices",)


def test_a_grid_of_fishing_forces_only_what_effort_does_not_explain(tmp_path):
    rows = "".join(f"{m},{0.225 if m <= 12 else 0.3375},0.6\n" for m in range(1, 25))
    changed = {"Fishing mortality functions grid": "Index,1,2\nName,Ling,Sand eel\n" + rows}
    assert list(scenario_of(write_grids(tmp_path, changed)).fishing) == ["Sand eel"]


def test_an_empty_cell_of_a_consumer_is_warned_of(tmp_path):
    folder = write_grids(tmp_path, {"Group info": edited(OTHER_GRIDS["Group info"], "0.5", "")})
    with pytest.warns(ForageflowWarning, match="default for FtimeAdjust of 'Gannet'"):
        scenario_of(folder)


def test_a_grid_that_is_missing_is_named(tmp_path):
    (phrase,) = scenario_of(write_grids(tmp_path, {"Vulnerabilities": None})).unmodelled
    assert "no 'Vulnerabilities' grid" in phrase


@pytest.mark.parametrize(
    ("title", "old", "new", "words"),
    [
        ("Group info", "2,0.5,0", "2,5,0", "FtimeAdjust of 'Gannet' is 5"),
        ("Group info", "3,Sand eel,,2,0,0,\n", "", "no row for 'Sand eel'"),
        ("Vulnerabilities", "1.25", "0.25", "0.25"),
        ("Fishing effort functions grid", "13,1.5", "13,", "a number, 0 or more, for every"),
        ("Fishing effort functions grid", "Trawl", "Seine", "no fleet named 'Seine'"),
    ],
)
def test_a_faulty_grid_is_named(tmp_path, title, old, new, words):
    folder = write_grids(tmp_path, {title: edited(OTHER_GRIDS[title], old, new)})
    with pytest.raises(InputError, match=f"{title}.csv.*{words}"):
        scenario_of(folder)


@pytest.mark.parametrize(
    ("points", "words"),
    [("1 one 2", "EcosimShapeFishRate"), ("1 " * (MAX_POINTS + 1), "too large")],
    ids=["text", "long"],
)
def test_a_faulty_shape_spoils_its_scenario_and_not_the_web(tmp_path, points, words):
    tables = model_tables()
    tables["EcosimShapeFishRate"][0]["zScale"] = points
    model = write_model(tmp_path, tables)
    assert scenario_of(model, "Flat").years == 5
    with pytest.raises(InputError, match=f"(?s)firth.eiixml.*{words}"):
        scenario_of(model, "Fit")


@quiet
@settings(max_examples=100)
@given(st.data())
def test_damage_gives_only_our_errors(tmp_path_factory, draws):
    tables = model_tables()
    rows = tables[draws.draw(st.sampled_from([name for name in tables if tables[name]]))]
    row = draws.draw(st.sampled_from(rows))
    cells = st.sampled_from(["", "x", -1, 0, 3, 7, 0.5, "1e400", "1e300", "nan", -9999])
    row[draws.draw(st.sampled_from(list(row)))] = draws.draw(cells)
    model = write_model(tmp_path_factory.mktemp("damaged"), tables)
    with suppress(InputError):
        model_contents(model, read_web(model))


@either_form
def test_prices_and_costs(tmp_path, write):
    model = write(tmp_path)
    economy = read_economy(model, web := read_web(model))
    assert economy.group_prices(web) == pytest.approx({"Ling": 2.5, "Sand eel": 0.2})
    assert economy.costs == {"Trawl": Costs(0.1, 0.3, 0.25)}


def test_costs_may_have_their_per_cent_sign(tmp_path):
    fleets = edited(OTHER_GRIDS["Definition of fleets"], "10,30", "10%,30 %")
    folder = write_grids(tmp_path, {"Definition of fleets": fleets})
    assert read_economy(folder, read_web(folder)).costs == {"Trawl": Costs(0.1, 0.3, 0.25)}


def test_a_groups_price_is_the_mean_over_its_landings(tmp_path):
    tables = model_tables()
    tables["EcopathFleet"].append({"FleetID": 6, "FleetName": "Lines", "Sequence": 2})
    tables["EcopathCatch"].append({"GroupID": 7, "FleetID": 6, "Landing": 0.1, "Price": 5})
    model = write_model(tmp_path, tables)
    assert read_economy(model, web := read_web(model)).group_prices(web)["Ling"] == pytest.approx(3)


@pytest.mark.parametrize("price", [1, 10])
def test_untouched_defaults_are_not_data(tmp_path, price):
    tables = model_tables()
    for row in tables["EcopathCatch"]:
        row["Price"] = price
    tables["EcopathFleet"][0] |= {"FixedCost": 0, "VariableCost": 40, "SailingCost": 40}
    model = write_model(tmp_path, tables)
    assert vars(read_economy(model, read_web(model))) == vars(Economy())


def test_a_default_price_among_others_is_warned_of(tmp_path):
    tables = model_tables()
    tables["EcopathCatch"][0]["Price"] = 1
    model = write_model(tmp_path, tables)
    with pytest.warns(ForageflowWarning, match="a price of 'Ling' is 1"):
        read_economy(model, read_web(model))


def test_a_confidence_is_two_standard_deviations(tmp_path):
    model = write_model(tmp_path)
    pedigree = read_pedigree(model, read_web(model))
    assert pedigree.biomass.tolist() == [0, 0.05, 0, 0, 0, 0]
    assert pedigree.pb.tolist() == [0, 0, 0.2, 0, 0, 0]
    assert pedigree.diet == pytest.approx([25, 0, 0, 0, 0, 0])
    assert np.isnan(pedigree.ee_low).all()
    bare = write_model(tmp_path / "bare", model_tables() | {"EcopathGroupPedigree": []})
    with pytest.raises(InputError, match="gives no input a pedigree level"):
        read_pedigree(bare, read_web(bare))


@either_form
def test_inspect_lists_each_part(tmp_path, capsys, write):
    assert main(["inspect", str(model := write(tmp_path)), "--csv"]) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out))
    holds = table.groupby("part")["holds"].first()
    assert "2 links with a vulnerability other than 2" in holds["scenario 1"]
    assert holds["data set 1"].startswith("3 series for 1990-1992")
    assert holds["prices"] == "prices of 2 groups"
    assert main(["inspect", str(model)]) == 0
    assert "Used with --scenario 1" in capsys.readouterr().out


def test_inspect_goes_on_past_a_part_that_is_damaged(tmp_path, capsys):
    damaged = {"Group info": edited(OTHER_GRIDS["Group info"], "0.5", "half")}
    assert main(["inspect", str(write_grids(tmp_path, damaged))]) == 0
    text = capsys.readouterr().out
    assert text.index("It cannot be read") < text.index("'half'") < text.index("prices of 2")


@pytest.mark.parametrize(
    ("name", "scenarios", "series", "priced"),
    [
        ("Anchovy Bay Spatial.ewemdb", 1, [6, 6, 7], 6),
        ("Baltic sea model for MSP.eiixml", 1, [23, 23, 31], 0),
        ("Georgia_Strait.EwEmdb", 3, [6, 10, 23], 0),
        ("North Sea model for MSP.eiixml", 1, [50], 14),
    ],
)
def test_every_part_of_a_real_model_is_read(data, name, scenarios, series, priced):
    web = read_web(model := data / "ewe_models" / name)
    assert len([read_scenario(model, web, own) for own in scenario_names(model)]) == scenarios
    assert [len(read_series(model, web, own).series) for own in data_set_names(model)] == series
    assert len(read_economy(model, web).group_prices(web)) == priced
