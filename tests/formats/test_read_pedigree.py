from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from helpers.web_files import DIET, GROUPS, edited, read_tables, write_workbook

from forageflow.errors import ForageflowWarning, InputError
from forageflow.formats.locate import companions
from forageflow.formats.pedigree import read_pedigree
from forageflow.formats.read import read_web, web_files

KOEHN = """\
group,biomass_cv,pb_cv,qb_cv,catch_cv,diet_multiplier
Algae,0.5,0.1,0,0,0
Ling,0.2,0.1,0.1,0.05,800
gannet,0.1,0.1,0.1,0,500
Sandeel,0.3,0.1,0.1,0.1,300
Copepods,,0.2,0.2,0,150
"""
RPATH = edited(KOEHN, KOEHN.splitlines()[0], "Group,B,PB,QB,Trawl,Diet") + "Trawl,1,1,1,1,1\n"


def pedigree_of(folder, text):
    return read_pedigree(folder / "pedigree.csv", read_tables(folder, pedigree=text))


@pytest.mark.parametrize(("text", "convention"), [(KOEHN, "koehn"), (RPATH, "rpath")])
def test_columns_tell_the_convention_and_names_place_the_rows(tmp_path, text, convention):
    pedigree = pedigree_of(tmp_path, text)
    assert pedigree.convention == convention
    assert pedigree.biomass.tolist() == [0.1, 0.2, 0.3, 0, 0.5, 0]
    assert pedigree.catch == pytest.approx([0, 0.05, 0.1, 0, 0, 0])


@pytest.mark.parametrize("text", [KOEHN, RPATH])
def test_with_no_ee_columns_the_entered_ee_is_held(tmp_path, text):
    pedigree = pedigree_of(tmp_path, text)
    assert np.isnan([pedigree.ee_low, pedigree.ee_high]).all()


def with_range(text, low, high):
    text = edited(text, "\nAlgae", ",ee_low,ee_high\nAlgae")
    text = edited(text, "Copepods,,0.2,0.2,0,150", f"Copepods,,0.2,0.2,0,150,{low},{high}")
    return "".join(line + "," * (7 - line.count(",")) + "\n" for line in text.splitlines())


@pytest.mark.parametrize("text", [KOEHN, RPATH])
def test_either_convention_may_give_an_ee_a_range(tmp_path, text):
    wanted = [np.nan, np.nan, np.nan, 0.9, np.nan, np.nan]
    np.testing.assert_array_equal(pedigree_of(tmp_path, with_range(text, 0.7, 0.9)).ee_high, wanted)
    with pytest.warns(ForageflowWarning, match=r"leaves out the EE .* 'Copepods' \(0.8\)"):
        pedigree_of(tmp_path, with_range(text, 0.3, 0.5))


@pytest.mark.filterwarnings("ignore:.*leaves out the EE")
def test_what_the_sampler_would_refuse_is_refused_on_reading(tmp_path):
    with pytest.raises(InputError, match=r"pedigree.csv: (?s:.*)Copepods: EE ranges from 0 to 0"):
        pedigree_of(tmp_path, with_range(KOEHN, 0, 0))


def test_a_mean_over_fleets_of_spreads_of_one_is_one(tmp_path):
    web = read_tables(tmp_path)
    rows = "".join(f"{name},0.2,0.2,0.2,0.2,1,1\n" for name in web.names)
    (tmp_path / "p.csv").write_text("Group,Biomass,PB,QB,Diet,Trawl,Pots\n" + rows)
    for landings, discards in np.random.default_rng(0).random((20, 2, 6, 2)):
        fished = replace(web, fleets=("Trawl", "Pots"), landings=landings, discards=discards)
        spreads = read_pedigree(tmp_path / "p.csv", fished).catch
        assert 1 - 1e-15 < spreads.min() <= spreads.max() <= 1


@pytest.mark.parametrize(("ling", "unset"), [("1", True), ("0.5", False)])
def test_rpaths_table_of_ones_is_known_for_a_placeholder(tmp_path, ling, unset):
    web = read_tables(tmp_path)
    text = "Group,Biomass,PB,QB,Diet,Trawl\n" + "".join(f"{n},1,1,1,1,1\n" for n in web.names)
    assert (
        pedigree_of(tmp_path, edited(text, "Ling,1", f"Ling,{ling}")).is_placeholder(web) is unset
    )


def test_a_pedigree_may_be_a_sheet_of_the_webs_workbook(tmp_path):
    book = write_workbook(tmp_path / "web.xlsx", a=GROUPS, b=RPATH, c=DIET)
    assert read_pedigree(book, read_web(book)).biomass[4] == 0.5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (edited(KOEHN, "Ling", "Lung"), "Did you mean 'Ling'(?s:.*)no row for 'Ling'"),
        (edited(KOEHN, "0.5", "-0.5"), r"\(Algae\): biomass_cv is -0.5"),
        (edited(KOEHN, "qb_cv", "qb"), "no column 'qb_cv'"),
        (edited(RPATH, "0.5", "50"), r"\(Algae\): B is 50. It must be from 0 to 1"),
        (KOEHN + "Ling,0,0,0,0,0", "'Ling' is also on line 3"),
    ],
)
def test_faulty_pedigrees_are_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        pedigree_of(tmp_path, text)


def test_the_illustrative_pedigree_sets_its_own_ee_ranges():
    folder = Path(__file__).parents[2] / "config" / "example"
    web = read_web(folder)
    pedigree = read_pedigree(folder / "pedigree.csv", web)
    np.testing.assert_array_equal(np.isnan(pedigree.ee_low), np.isnan(web.ee))
    assert pedigree.ee_low[web.index("Krill")] == 0.6


@pytest.mark.parametrize(("model", "pb"), [("ecosense_ebs", 0.6), ("ebs_aclim_72", 0.3)])
def test_published_rpath_pedigrees(data, model, pb):
    (path,) = companions(web_files(data / model).model, "pedigree")
    pedigree = read_pedigree(path, read_web(data / model))
    assert (pedigree.convention, pedigree.biomass[0], pedigree.pb[0]) == ("rpath", 0.8, pb)
