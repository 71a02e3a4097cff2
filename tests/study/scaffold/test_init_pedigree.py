from contextlib import nullcontext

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


def test_a_placeholder_pedigree_is_used_only_if_it_was_named(tmp_path):
    folder = write_tables(tmp_path, pedigree=PEDIGREE.replace("0.1,0.1,0.1,0.5", "1,1,1,1"))
    with pytest.warns(ForageflowWarning, match="(?s)--pedigree.*is a placeholder"):
        assert "functional responses only" in config_for(model=folder)
    named = config_for(model=folder, pedigree=folder / "pedigree.csv")
    assert '\n  pedigree: "web/pedigree.csv"' in named


def test_a_pedigree_with_no_balanced_web_is_warned_of(tmp_path, monkeypatch):
    def hopeless(*_):
        raise InputError("too few balanced webs")

    monkeypatch.setattr("forageflow.study.scaffold.own_web._seconds_per_web", hopeless)
    folder = write_tables(tmp_path, pedigree=PEDIGREE)
    with pytest.warns(ForageflowWarning, match="(?s)leaves out the pedigree.*too few balanced"):
        assert "functional responses only" in config_for(model=folder)
    with pytest.warns(ForageflowWarning, match="will not run.*too few balanced"):
        assert "source: fresh" in config_for(model=folder, pedigree=folder / "pedigree.csv")


@pytest.mark.parametrize(
    ("seconds", "count", "shard_size"), [(0.001, 100, 50), (2, 100, 30), (5, 50, 12), (26, 10, 2)]
)
def test_the_number_of_webs_fits_their_cost(tmp_path, monkeypatch, seconds, count, shard_size):
    monkeypatch.setattr("forageflow.study.scaffold.own_web._seconds_per_web", lambda *_: seconds)
    warned = pytest.warns(ForageflowWarning, match=f"about {seconds} s.*draws {count} ")
    with warned if count < 100 else nullcontext():
        config = config_for(model=write_tables(tmp_path, pedigree=PEDIGREE))
    assert f"count: {count}, shard_size: {shard_size}}}" in config


def test_no_price_is_proposed_for_the_users_fish(tmp_path):
    config = config_for(model=write_tables(tmp_path))
    assert "0.68" not in config
    assert "price: YOUR_PRICE" in config
