import pytest
from helpers.web_files import DIET, GROUPS, write_tables, write_workbook

from forageflow.errors import ForageflowWarning, InputError
from forageflow.study.config import WebSettings
from forageflow.study.scaffold.own_web import propose_study

PEDIGREE = "Group,B,PB,QB,Diet\n" + "".join(
    f"{name},0.1,0.1,0.1,0.5\n" for name in ("Gannet", "Ling", "Sand eel", "Copepods", "Algae")
)


def config_for(**web):
    return propose_study(WebSettings.checked(web, "--web"))[0]["config/config.yaml"].decode()


def test_a_row_with_no_name_does_not_spoil_a_pedigree(tmp_path):
    folder = write_tables(tmp_path, pedigree=PEDIGREE + "NA,1,1,1,1\n")
    assert '\n  pedigree: "web/pedigree.csv"' in config_for(model=folder)


def test_a_faulty_pedigree_stops_a_study_only_if_it_was_named(tmp_path):
    folder = write_tables(tmp_path, pedigree=PEDIGREE.replace("Ling", "Hake"))
    with pytest.warns(ForageflowWarning, match="(?s)leaves out the pedigree.*named 'Hake'"):
        assert "functional responses only" in config_for(model=folder)
    with pytest.raises(InputError, match="named 'Hake'"):
        config_for(model=folder, pedigree=folder / "pedigree.csv")


def test_a_workbook_supplies_its_own_pedigree(tmp_path):
    book = write_workbook(tmp_path / "web.xlsx", a=GROUPS, b=DIET, c=PEDIGREE)
    assert '\n  pedigree: "web/web.xlsx"' in config_for(model=book)
