"""The grids that Ecopath with Ecosim saves, read as a web."""

import warnings
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from helpers.ewe_files import OTHER_GRIDS, WEB_GRIDS, write_grids
from helpers.web_files import edited, read_tables, rows_of, text_of, write_workbook
from hypothesis import given, settings
from hypothesis import strategies as st

from forageflow import balance, read_web
from forageflow.errors import ForageflowWarning, InputError
from forageflow.formats.contents import model_contents
from forageflow.formats.limits import MAX_FILES, MAX_GROUPS

GRIDS = WEB_GRIDS | OTHER_GRIDS
quiet = pytest.mark.filterwarnings("ignore::forageflow.errors.ForageflowWarning")


def assert_is_the_small_web(web, tmp_path):
    found, wanted = balance(web), balance(read_tables(tmp_path / "rpath"))
    assert (found.names, found.fleets) == (wanted.names, wanted.fleets)
    for name in ("biomass", "ee", "diet", "diet_import", "landings", "discards", "discard_fate"):
        np.testing.assert_allclose(getattr(found, name), getattr(wanted, name), 1e-12, err_msg=name)


def test_a_folder_or_its_basic_input_gives_the_web(tmp_path):
    folder = write_grids(tmp_path / "grids")
    for model in (folder, folder / "Firth-Basic input.csv"):
        assert_is_the_small_web(read_web(model), tmp_path)


def test_grids_may_be_renamed_and_spread_over_folders(tmp_path):
    names = ("table 1.csv", "a/table 2.csv", "a/b/catches.csv", "a/b/discards.csv")
    (tmp_path / "grids/a/b").mkdir(parents=True)
    for name, text in zip(names, WEB_GRIDS.values(), strict=True):
        (tmp_path / "grids" / name).write_text(text, encoding="utf-8")
    assert_is_the_small_web(read_web(tmp_path / "grids"), tmp_path)


def test_grids_may_be_sheets(tmp_path):
    assert_is_the_small_web(read_web(write_workbook(tmp_path / "a.xlsx", **GRIDS)), tmp_path)


@quiet
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_grids_saved_with_decimal_commas(tmp_path, encoding):
    (tmp_path / "grids").mkdir()
    for title, text in WEB_GRIDS.items():
        head, *rows = rows_of(text)
        rows = [[cell.replace(".", ",") for cell in row] for row in rows]
        saved = text_of([head, *rows], delimiter=";").replace("\n", "\r\n")
        (tmp_path / f"grids/{title}.csv").write_bytes(saved.encode(encoding))
    assert_is_the_small_web(read_web(tmp_path / "grids"), tmp_path)


def test_two_models_in_one_folder_are_kept_apart(tmp_path):
    folder = write_grids(tmp_path / "grids")
    more = edited(WEB_GRIDS["Landings"], "1.25,1.25", "2,2")
    write_grids(folder, {"Landings": more}, "Sound-{}.csv")
    with pytest.raises(InputError, match="holds 2 models"):
        read_web(folder)
    assert_is_the_small_web(read_web(folder / "Firth-Basic input.csv"), tmp_path)
    assert read_web(folder / "Sound-Basic input.csv").landings[2, 0] == 2


@pytest.mark.parametrize("heading", ["TRAWL (T/KM²/YEAR)", "Trawl (t km-2 yr-1)", "trawl"])
def test_a_fleet_is_the_same_whatever_its_unit(tmp_path, heading):
    discards = edited(GRIDS["Discards"], "Trawl (t/km²/year)", heading)
    web = read_web(write_grids(tmp_path / "grids", {"Discards": discards}))
    assert_is_the_small_web(web, tmp_path)


def test_a_fleet_that_only_discards_is_warned_of(tmp_path):
    with pytest.warns(ForageflowWarning, match="no column for 'Trawls' of 'Discards'"):
        read_web(write_grids(tmp_path, {"Discards": edited(GRIDS["Discards"], "Trawl", "Trawls")}))


def test_a_missing_landings_grid_is_warned_of(tmp_path):
    with pytest.warns(ForageflowWarning, match="no 'Landings' grid"):
        assert not read_web(write_grids(tmp_path, {"Landings": None})).landings.any()


@pytest.mark.parametrize(
    ("title", "old", "new", "words"),
    [
        ("Basic input", "0.25,8", "0.25,eight", r"input.csv, line 3 \(Ling\): 'eight'"),
        ("Basic input", "0.25,8", "25,8", "habitat area must be above 0, and 1 at most"),
        ("Basic input", "0.25,8", "0.25,-8", "cannot be -8"),
        ("Basic input", "3,Sand eel", "3,Ling", "Ling"),
        ("Diet composition", "0.65,0.76", "0.65,0.16", "'Ling' sums to 0.4"),
        ("Diet composition", "predator,1,2,3,4", "predator,1,2,3,9", "'9' is not the number"),
        ("Landings", "0.4,0.4", "-0.4,", "Ling"),
    ],
)
def test_a_faulty_cell_is_named(tmp_path, title, old, new, words):
    with pytest.raises(InputError, match=words):
        read_web(write_grids(tmp_path, {title: edited(GRIDS[title], old, new)}))


@pytest.mark.parametrize("title", ["Landings", "Discards", "Diet composition"])
def test_a_grid_that_is_cut_short_does_not_pass_in_silence(tmp_path, title):
    cut = "".join(GRIDS[title].splitlines(keepends=True)[:2])
    with warnings.catch_warnings(action="error"), pytest.raises((InputError, ForageflowWarning)):
        read_web(write_grids(tmp_path, {title: cut}))


def test_too_many_groups_or_files_are_refused(tmp_path):
    rows = "".join(f"{n},G{n},1,1,1,,,,,,,\n" for n in range(7, MAX_GROUPS + 2))
    with pytest.raises(InputError, match="limit of 2,000 groups"):
        read_web(write_grids(tmp_path, {"Basic input": GRIDS["Basic input"] + rows}))
    for number in range(MAX_FILES):
        (tmp_path / f"{number}.csv").touch()
    with pytest.raises(InputError, match="limit of 2,000 tables"):
        read_web(tmp_path)


CELLS = ["", "NA", "x", "-1", "0", "1e400", "1e300", "nan", "7", "99999999999", '"', "\0", "Ling"]


@quiet
@settings(max_examples=60)
@given(
    st.sampled_from(list(GRIDS)),
    st.integers(0, 999),
    st.integers(0, 999),
    st.sampled_from([*CELLS, None]),
)
def test_damage_gives_only_our_errors(tmp_path_factory, title, row, column, cell):
    rows = rows_of(GRIDS[title])
    row %= len(rows)
    if cell is None:
        rows[row:] = [rows[row][: column % len(rows[row])]]
    else:
        rows[row][column % len(rows[row])] = cell
    text = "\n".join(",".join(f'"{c}"' if "," in c else c for c in row) for row in rows)
    folder = write_grids(tmp_path_factory.mktemp("damaged"), {title: text})
    with suppress(InputError):
        model_contents(folder, read_web(folder))


def test_the_menhaden_model_has_the_biomasses_of_its_grid(data):
    folder = data / "nwacs_mice"
    with pytest.warns(ForageflowWarning, match="no grid gives the ages of life stages"):
        assert not read_web(folder).stanzas
    web = balance(read_web(folder, None, folder / "stanzas.csv", folder / "stanza_groups.csv"))
    grid = pd.read_csv(next(folder.glob("*/*Basic input.csv")), index_col=0, encoding="latin-1")
    shown = grid[grid.index.notna()].filter(like="Biomass in").iloc[:, 0]
    assert (len(web.stanzas), len(web.fleets)) == (5, 6)
    np.testing.assert_allclose(web.biomass, shown, rtol=1e-3)
    assert (web.ee <= 1).all()


@quiet
@pytest.mark.parametrize(("name", "groups"), [("black_sea", 9), ("humboldt", 37)])
def test_shared_grids_open_once_their_diets_are_rescaled(data, name, groups):
    folder = data / "ewe_grids" / name
    with pytest.raises(InputError, match=r"sums to 1\.045.*--rescale-diet"):
        read_web(folder)
    assert len(balance(read_web(folder, rescale_diet=True)).names) == groups


@quiet
def test_a_shared_workbook_has_the_biomasses_of_its_sheet(data):
    book = next((data / "ewe_grids/humboldt").glob("*.xlsx"))
    web, sheet = read_web(book), pd.read_excel(book, "Basic input", index_col=1, engine="openpyxl")
    shown = sheet.filter(like="Biomass in").iloc[:, 0].dropna()
    shown = shown[shown > 0]
    assert len(shown) > 30
    np.testing.assert_allclose([web.biomass[web.index(name)] for name in shown.index], shown)


def test_a_unit_of_biomass_other_than_ours_is_named(tmp_path):
    basic = WEB_GRIDS["Basic input"].replace("area (t/km²)", "area (1e6 mt)")
    with pytest.warns(ForageflowWarning, match="biomass is in '1e6 mt'"):
        read_web(write_grids(tmp_path, {"Basic input": basic}))
