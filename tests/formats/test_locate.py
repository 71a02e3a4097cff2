import shutil

import pytest
from helpers.web_files import DIET, GROUPS, STANZA_GROUPS, STANZAS, write_tables

from forageflow import InputError, read_web
from forageflow.bundle import ROOT
from forageflow.errors import ForageflowWarning
from forageflow.formats.read import web_files


def test_a_model_never_takes_the_diet_of_its_neighbour(tmp_path):
    for name, source in (("north", "groups"), ("south", "groups"), ("south_diet", "diet")):
        shutil.copy(ROOT / f"config/example/{source}.csv", tmp_path / f"{name}.csv")
    assert read_web(tmp_path / "south.csv").diet.any()
    with pytest.raises(InputError, match=r"north\.csv: its diet table is not beside it"):
        read_web(tmp_path / "north.csv")


def test_mod_names_a_model(tmp_path):
    write_tables(tmp_path, Bay_mod=GROUPS, Bay_diet=DIET)
    assert web_files(tmp_path / "Bay_mod.csv").diet.name == "Bay_diet.csv"


def test_a_shorter_name_goes_with_the_one_model_that_it_fits(tmp_path):
    stanzas = {"bay_stanzas": STANZAS, "bay_stanza_groups": STANZA_GROUPS}
    write_tables(tmp_path, bay_2010_base=GROUPS, bay_2010_diet=DIET, **stanzas)
    assert len(read_web(tmp_path / "bay_2010_base.csv").stanzas) == 1
    write_tables(tmp_path, bay_1990_base=GROUPS)
    with pytest.warns(ForageflowWarning, match=r"bay_stanzas\.csv is not used"):
        assert not read_web(tmp_path / "bay_2010_base.csv").stanzas


def test_a_number_in_a_name_is_matched_whole(tmp_path):
    write_tables(tmp_path, bay_10_base=GROUPS, bay_1_diet=DIET)
    with pytest.raises(InputError, match="its diet table is not beside it"):
        read_web(tmp_path / "bay_10_base.csv")
