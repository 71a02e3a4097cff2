"""Time series, in a model and in each layout of table."""

import numpy as np
import pandas as pd
import pytest
from helpers.ewe_files import OTHER_GRIDS, write_grids, write_model
from helpers.web_files import edited, read_tables, rows_of, text_of, write_workbook

from forageflow import read_web
from forageflow.errors import InputError
from forageflow.foodweb.series import SeriesKind
from forageflow.formats.limits import MAX_SERIES
from forageflow.formats.series import read_series, read_series_file

IMPORTED = """\
Name,Survey,Landed,Hours
Weight,0.5,1,1
Pool code,2,3,1
Type,0,6,3
1990,1.5,1.25,1
1991,,1.75,1.5
1992,0.75,2.5,2
"""
LONG = """\
Series,Type,Year,Group,Value,Stdev,Scale
survey,index,1992,Ling,750,150,0.001
survey,index,1990,Ling,1500,NA,0.001
survey,index,1991,Ling,NA,NA,0.001
"""
SAVED = OTHER_GRIDS["Time series grid"]


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "past.csv").write_text(text, encoding="utf-8")
        return read_series_file(tmp_path / "past.csv", read_tables(tmp_path / "web"))

    return read


def assert_is_the_past(data):
    assert (data.first_year, data.unmodelled) == (1990, ())
    assert [(s.name, s.kind, s.group, s.fleet, s.weight, s.monthly) for s in data.series] == [
        ("Survey", SeriesKind.RELATIVE_BIOMASS, "Ling", None, 0.5, False),
        ("Landed", SeriesKind.CATCH, "Sand eel", None, 1, False),
        ("Hours", SeriesKind.EFFORT, None, "Trawl", 1, False),
    ]
    wanted = [[1.5, np.nan, 0.75], [1.25, 1.75, 2.5], [1, 1.5, 2]]
    np.testing.assert_array_equal([s.values for s in data.series], wanted)


@pytest.mark.parametrize("write", [write_model, write_grids])
def test_a_models_own_series(tmp_path, write):
    model = write(tmp_path)
    assert_is_the_past(read_series(model, read_web(model)))


@pytest.mark.parametrize("text", [IMPORTED, SAVED], ids=["imported", "saved"])
def test_each_layout_however_it_is_saved(read, tmp_path, text):
    assert_is_the_past(read(text))
    assert_is_the_past(read("\ufeff" + text.replace(",", ";").replace(".", ",")))
    assert_is_the_past(read(text_of([["Series of the firth"], [], *rows_of(text)], delimiter="\t")))
    book = write_workbook(tmp_path / "past.xlsx", past=text)
    assert_is_the_past(read_series_file(book, read_tables(tmp_path / "web")))


def test_a_year_with_no_row_is_missing(read):
    hours = read(edited(IMPORTED, "1991,,1.75,1.5\n", "")).series[2]
    np.testing.assert_array_equal(hours.values, [1, np.nan, 2])


def test_months_are_told_by_repeated_years_or_by_their_names(read):
    for labels in (["1990"] * 12 + ["1991"], ["1990", "February", "March"]):
        rows = "".join(f"{label},{n + 1}\n" for n, label in enumerate(labels))
        (series,) = read("Name,Hours\nFleet,1\nType,3\n" + rows).series
        assert series.monthly
        assert series.values.tolist() == list(range(1, len(labels) + 1))


def test_rpaths_long_table_is_scaled_and_gives_spreads(read):
    (series,) = read(edited(LONG, "survey,index,1990,Ling", "Survey,Index,1990,ling")).series
    assert (series.kind, series.group) == (SeriesKind.RELATIVE_BIOMASS, "Ling")
    np.testing.assert_allclose(series.values, [1.5, np.nan, 0.75])
    np.testing.assert_allclose(series.spreads, [np.nan, np.nan, np.log(1.04) ** 0.5])


def test_a_type_that_no_run_follows_is_named(read):
    data = read(edited(IMPORTED, "0,6,3", "0,15,3"))
    assert data.unmodelled == ("the series 'Landed', of prices",)


@pytest.mark.parametrize(
    ("text", "old", "new", "words"),
    [
        (IMPORTED, "code,2", "code,12", "no group 12"),
        (IMPORTED, "0,6,3", "0,66,3", "'66' is no type of series"),
        (IMPORTED, "Type,0,6,3\n", "", "need a row 'Type'"),
        (IMPORTED, "Weight,0.5", "Weight,-1", "weight is -1"),
        (IMPORTED, "1.75", "many", "line 6.*'many'"),
        (IMPORTED, "1991", "1990", "for the same time"),
        (IMPORTED, "1992", "199200", "too large"),
        (SAVED, "2: Ling", "2: Hake", "no group named 'Hake'"),
        (LONG, "1992", "1990", "2 rows for 1990"),
        (LONG, "1992", "1992.5", "whole number"),
        (LONG, "1992,Ling", "1992,Lign", "Did you mean 'Ling'"),
    ],
    ids=range(11),
)
def test_a_faulty_table_is_named(read, text, old, new, words):
    with pytest.raises(InputError, match=f"past.csv.*{words}"):
        read(edited(text, old, new))


def test_too_many_series_are_refused(read):
    with pytest.raises(InputError, match="limit of 10,000 series"):
        read(
            "\n".join(label + ",1" * (MAX_SERIES + 1) for label in ("Name", "Pool", "Type", "1990"))
        )


def test_the_gulf_of_alaskas_table_is_read_as_pandas_reads_it(data):
    (path,) = (data / "western_gulf_of_alaska_series").glob("*.csv")
    web = read_web(data / "western_gulf_of_alaska")
    found, table = read_series_file(path, web), pd.read_csv(path, index_col=0, encoding="latin-1")
    assert [web.index(s.group) + 1 for s in found.series] == table.loc["Pool Code"].tolist()
    assert [s.kind for s in found.series] == table.loc["Type"].tolist()
    np.testing.assert_allclose([s.values for s in found.series], table.iloc[2:].T, rtol=1e-12)


def test_the_bering_seas_long_tables_join_in_one_data_set(data):
    folder, web = data / "ebs_aclim_72_series", read_web(data / "ebs_aclim_72")
    found = read_series_file(folder, web)
    table = pd.concat(map(pd.read_csv, folder.glob("*.csv")))
    total = sum(np.nansum(series.values) for series in found.series)
    assert total == pytest.approx((table["Value"] * table["Scale"]).sum())
    assert found.first_year == table.dropna(subset="Value")["Year"].min()


def test_georgia_straits_discard_series_name_a_fleet_and_a_group(data):
    model = data / "ewe_models/Georgia_Strait.EwEmdb"
    web = read_web(model)
    last = read_series(model, web, data / "ewe_models/Georgia_discards.csv").series[-1]
    assert (last.kind, last.fleet, last.group) == (
        SeriesKind.DISCARD_SHARE,
        web.fleets[2],
        web.names[16],
    )
