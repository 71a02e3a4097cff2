"""Ecopath's ways to solve an unknown, and migration, against sums by hand and its own estimates."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers.web_files import assert_same_web, eiixml, ewe_tables, read_tables, with_values

from forageflow.errors import ForageflowWarning, InputError
from forageflow.foodweb.balance import balance
from forageflow.formats.read import read_web
from forageflow.formats.write import write_web
from forageflow.models.ecosim.simulate import simulate

SAND_EEL, COPEPODS, LING = 1, 3, 4
SAND_EEL_EE = (0.65 + 0.76 * 5 + 1.25) / 8
ECOBASE = ["Baie de Seine", "Celtic Sea-Biscay", "Restored Alosine Biomass"]


def read(folder, changes):
    tables = ewe_tables()
    for row, values in changes.items():
        tables["EcopathGroup"][row] |= values
    (folder / "model.eiixml").write_text(eiixml(tables))
    return read_web(folder / "model.eiixml")


@pytest.mark.filterwarnings("ignore:The Biomass of 'Ling'")
@pytest.mark.parametrize(
    "ling",
    [
        {"ConsBiom": -9999},
        {"Biomass": -9999},
        {"Biomass": -9999, "ConsBiom": -9999, "EcoEfficiency": 0.75},
        {"ProdBiom": -9999, "ConsBiom": -9999, "EcoEfficiency": 0.75},
        {"Biomass": -9999, "ProdBiom": -9999, "EcoEfficiency": 0.75},
    ],
)
def test_a_preys_ee_fixes_what_its_predator_eats(tmp_path, ling):
    web = balance(read(tmp_path, {LING: ling, SAND_EEL: {"EcoEfficiency": SAND_EEL_EE}}))
    assert [web.biomass[1], web.pb[1], web.qb[1], web.ee[1]] == pytest.approx([2, 0.5, 2.5, 0.75])


def test_a_biomass_that_rests_on_a_preys_ee_is_said_to(tmp_path):
    web = with_values(read_tables(tmp_path), "Ling", biomass=np.nan)
    with pytest.warns(ForageflowWarning, match=r"'Ling' \(2\) is solved from .* 'Sand eel'"):
        balance(with_values(web, "Sand eel", ee=SAND_EEL_EE))


@pytest.mark.parametrize(
    ("prey", "ee", "message"),
    [("Sand eel", 0.1, "puts the QB of 'Ling' at -"), ("Gannet", 0.1, "'Ling' .* unknown QB")],
)
def test_an_ee_that_cannot_fix_the_predator_is_refused(tmp_path, prey, ee, message):
    web = with_values(read_tables(tmp_path), "Ling", qb=np.nan)
    with pytest.raises(InputError, match=message):
        balance(with_values(web, prey, ee=ee))


@pytest.fixture
def migrating(tmp_path):
    changes = {
        SAND_EEL: {"Immigration": 3, "BiomAcc": 0},
        LING: {"Emigration": 0.1},
        COPEPODS: {"EmigRate": 2, "Immigration": 6},
    }
    return read(tmp_path, changes)


def test_migration_is_written_for_rpath_and_read_back_whole(tmp_path, migrating):
    web = with_values(migrating, "Gannet", accumulation_rate=0.01)
    with pytest.warns(ForageflowWarning, match="Rpath has no migration"):
        groups, diet = write_web(web, tmp_path / "out")
    assert_same_web(read_web(tmp_path / "out"), web)
    # What Rpath sees, which is the table without its last columns, has the same balance.
    pd.read_csv(groups).iloc[:, :-4].to_csv(tmp_path / "rpath.csv", index=False)
    seen, whole = balance(read_web(tmp_path / "rpath.csv", diet)), balance(migrating)
    assert whole.biomass[3] == pytest.approx((41 - 6) / (16 - 2))
    np.testing.assert_allclose([seen.biomass, seen.ee], [whole.biomass, whole.ee], rtol=1e-12)


@pytest.mark.filterwarnings("ignore:Rpath has no migration")
def test_a_fleet_may_be_called_immigration(tmp_path, migrating):
    web = replace(migrating, fleets=("Immigration",))
    write_web(web, tmp_path / "out")
    assert_same_web(read_web(tmp_path / "out"), web)


def test_a_web_with_migration_stays_at_rest(migrating):
    web = balance(migrating)
    np.testing.assert_allclose(simulate(web, years=50).relative_biomass, 1, rtol=1e-6)


@pytest.mark.filterwarnings("ignore::forageflow.errors.ForageflowWarning")
@pytest.mark.parametrize("model", ECOBASE)
def test_ecobase_models_match_ecopaths_estimates(data, model):
    web = balance(read_web(data / "ecobase" / f"{model}.eiixml"))
    theirs = pd.read_csv(data / "ecobase" / f"{model}-Basic estimates.csv", index_col=0)
    theirs = theirs[theirs.index.notna()]
    for ours, column in (
        (web.biomass, "Biomass (t/km^2)"),
        (np.where(web.is_living, web.pb, np.nan), "Production / biomass (/year)"),
        (web.qb, "Consumption / biomass (/year)"),
        (web.ee, "Ecotrophic Efficiency"),
    ):
        shown = theirs[column].notna().to_numpy() & ~np.isnan(ours)
        assert shown.mean() > 0.5
        np.testing.assert_allclose(ours[shown], theirs[column][shown], rtol=2e-4, atol=1e-9)


@pytest.mark.filterwarnings("ignore::forageflow.errors.ForageflowWarning")
def test_celtic_sea_mackerel_immigrate_and_stay_at_rest(data):
    web = balance(read_web(data / "ecobase" / "Celtic Sea-Biscay.eiixml"))
    assert web.immigration.any()
    np.testing.assert_allclose(simulate(web, years=50).relative_biomass, 1, rtol=1e-3)
