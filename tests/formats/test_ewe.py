import numpy as np
import pytest
from helpers.web_files import (
    STANZA_GROUPS,
    STANZAS,
    assert_same_web,
    eiixml,
    ewe_tables,
    read_tables,
)

from forageflow.errors import ForageflowWarning, InputError
from forageflow.foodweb.balance import balance, require_balanced
from forageflow.formats.read import read_web
from forageflow.models.ecosim.accumulation import stanza_accumulation
from forageflow.support.names import name_key

SAND_EEL, COPEPODS, LING = 1, 3, 4


@pytest.fixture
def tables():
    return ewe_tables()


@pytest.fixture
def read(tmp_path):
    def read(tables, encoding="utf-8"):
        (tmp_path / "model.eiixml").write_text(eiixml(tables), encoding=encoding)
        return read_web(tmp_path / "model.eiixml")

    return read


def add_stanza(tables, **values):
    stanza = {"StanzaID": 3, "StanzaName": "Gadoid", "WmatWinf": 0.25, "LeadingLifeStage": 2}
    tables["Stanza"] = [stanza | values]
    tables["StanzaLifeStage"] = [
        {"StanzaID": 3, "GroupID": group, "AgeStart": age, "Mortality": 0, "vbK": 0.9}
        for group, age in ((7, 24), (9, 0))
    ]
    tables["EcopathGroup"][LING]["vbK"] = 0.3
    tables["EcopathGroup"][SAND_EEL] |= {"Biomass": -9999, "ConsBiom": -9999}
    return tables


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_export_with_no_stanzas_gives_the_web_of_the_csv_files(tmp_path, read, tables, encoding):
    assert_same_web(read(tables, encoding), read_tables(tmp_path))


def test_interleaved_stanzas_give_the_balance_of_the_csv_files(tmp_path, read, tables):
    wanted = balance(read_tables(tmp_path, stanzas=STANZAS, stanza_groups=STANZA_GROUPS))
    assert_same_web(balance(read(add_stanza(tables))), wanted, ignore=["stanzas"])
    tables["EcopathGroup"][LING]["Sequence"] = 4.5
    apart = balance(read(tables))
    assert apart.names[1:4] == ("Sand eel", "Copepods", "Ling")
    assert apart.biomass[1] == pytest.approx(wanted.biomass[2])


def test_one_stage_may_lead_biomass_and_another_consumption(read, tables):
    add_stanza(tables, LeadingCB=1)["EcopathGroup"][SAND_EEL]["ConsBiom"] = 8
    web = balance(read(tables))
    assert (web.biomass[1], web.qb[2]) == pytest.approx((2, 8))


def test_a_stages_mortality_is_its_pb_and_not_the_stale_copy(read, tables):
    wanted = balance(read(add_stanza(tables)))
    for stage in tables["StanzaLifeStage"]:
        stage["Mortality"] = 0.9
    web = read(tables)
    assert [stage.mortality for stage in web.stanzas[0].stages] == [1.6, 0.5]
    assert_same_web(balance(web), wanted)


@pytest.mark.parametrize("growth", [{"BiomAccRate": 0.1}, {"BiomAcc": 0.2, "BiomAccRate": 0.1}])
def test_a_stage_accumulates_by_its_stanza_alone(read, tables, growth):
    add_stanza(tables, BABsplit=0.1)["EcopathGroup"][LING] |= growth
    web = balance(read(tables))
    assert web.ee[1] == pytest.approx((0.1 + 0.2 + 0.45) / 1)
    assert list(stanza_accumulation(web)[:4]) == [0, 0.1, 0.1, 0]


def test_a_stored_stage_that_its_stanza_contradicts_warns(read, tables):
    add_stanza(tables)["EcopathGroup"][SAND_EEL]["Biomass"] = 5
    with pytest.warns(ForageflowWarning, match="differ from those .* bears on 'Sand eel'.$"):
        read(tables)


def test_a_biomass_of_zero_is_unknown(read, tables):
    tables["EcopathGroup"][COPEPODS]["Biomass"] = 0
    assert balance(read(tables)).biomass[3] == pytest.approx(41 / 16)


def test_discards_with_no_fate_enter_the_only_pool(read, tables):
    assert read(tables | {"EcopathDiscardFate": []}).discard_fate.tolist() == [[1]]


@pytest.mark.parametrize(
    ("stored", "wanted"),
    [("Sand+eel%2c+%3c5", "Sand eel, <5"), ("Sand eel, 2+ & up", None), ("Sandeel2+", None)],
)
def test_names_are_decoded_only_where_they_were_encoded(read, tables, stored, wanted):
    tables["EcopathGroup"][SAND_EEL]["GroupName"] = stored
    assert read(tables).names[2] == (wanted or stored)


def test_other_mortality_gives_ee(read, tables):
    tables["EcopathGroup"][COPEPODS] |= {"EcoEfficiency": -9999, "OtherMort": 0.25}
    assert read(tables).ee[3] == 0.75


def test_only_dead_discards_count(read, tables):
    tables["EcopathCatch"][0]["DiscardMortality"] = 0.4
    with pytest.warns(ForageflowWarning, match="discards that die.*'Ling'"):
        assert read(tables).discards[1, 0] == pytest.approx(0.02)


def test_migration_and_rates_enter_the_balance(read, tables):
    tables["EcopathGroup"][SAND_EEL] |= {"BiomAcc": 0.5, "BiomAccRate": 0.1, "Immigration": 0.2}
    tables["EcopathGroup"][COPEPODS] |= {"BiomAccRate": 1, "EmigRate": 2}
    web = balance(read(tables))
    assert (web.immigration[2], web.emigration_rate[3], web.accumulation[2]) == (0.2, 2, 0.5)
    assert web.accumulation[3] == pytest.approx(web.biomass[3])
    assert web.ee[2] == pytest.approx((5.7 + 0.5 - 0.2) / 8)
    assert web.biomass[3] == pytest.approx(41 / (16 - 3))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("A bay,1990,3,,1", "measured in carbon"),
        ('A bay\nand a reef,1990,3,"g, C",1', "measured in carbon"),
        ("A bay, a reef, 5 lakes,1990,3,,1", "measured in carbon"),
        ("A bay,1990,7,g, N,1", "measured in nitrogen"),
        ("A bay,1990,5,,2", "unit of time is a day"),
        ("Bays 1,2,1990,3,,1", "units cannot be read"),
    ],
)
def test_units_other_than_wet_weight_and_years_warn(tmp_path, tables, row, message):
    columns = "Description:String,FirstYear:Int64,UnitCurrency:Int64,Own:String,UnitTime:Int64"
    model = f'<Table Name="EcopathModel" Columns="{columns}"><Row>{row}</Row></Table>'
    (tmp_path / "a.eiixml").write_text(eiixml(tables).replace("<Table", model + "<Table", 1))
    with pytest.warns(ForageflowWarning, match=message):
        read_web(tmp_path / "a.eiixml")


@pytest.mark.parametrize(
    ("table", "values", "message"),
    [
        ("EcopathGroup", {"Biomass": "lots"}, "'lots' under Biomass in EcopathGroup"),
        ("EcopathGroup", {"GroupID": 9}, "GroupID of their own"),
        ("EcopathGroup", {"GroupName": "Ling"}, "'Ling' is empty or repeated"),
        ("EcopathDietComp", {"PreyID": 77}, "an ID that the model does not have"),
        ("EcopathDietComp", {"PreyID": 9}, "two values to one pair"),
        ("EcopathDietComp", {"Diet": 0.3}, "diet of 'Gannet' sums to 1.2"),
    ],
)
def test_faulty_tables_are_refused(read, tables, table, values, message):
    tables[table][0] |= values
    with pytest.raises(InputError, match=f"model.eiixml: .*{message}"):
        read(tables)


def test_other_xml_is_refused(read):
    with pytest.raises(InputError, match="not a model of Ecopath"):
        read({})


def test_generic_37_is_the_same_from_its_database_and_its_csv_files(data):
    with pytest.warns(ForageflowWarning, match="mixotroph.*'Corals'"):
        database = read_web(data / "generic_37" / "Generic_37.EwEmdb")
    files = read_web(data / "generic_37")
    assert list(map(name_key, database.names)) == list(map(name_key, files.names))
    # The CSV files are rounded to five digits.
    assert_same_web(balance(database), balance(files), rtol=2e-5, ignore=["names"])


def test_gulf_of_alaska_balances_with_the_stages_that_ecopath_stored(data):
    web = read_web(data / "western_gulf_of_alaska")
    solved = require_balanced(balance(web))
    assert (len(web.names), len(web.fleets), len(web.stanzas)) == (87, 11, 9)
    stages = [web.index(stage.group) for stanza in web.stanzas for stage in stanza.stages]
    np.testing.assert_allclose(solved.biomass[stages], web.biomass[stages], rtol=1e-3)
    np.testing.assert_allclose(solved.qb[stages], web.qb[stages], rtol=1e-2)
