import warnings

import numpy as np
import pytest
from helpers.web_files import write_workbook

from forageflow.errors import ForageflowWarning, InputError
from forageflow.formats.table import read_table
from forageflow.formats.text import read_text

CLEAN = 'group,price\n"Cod, large",1250.5\nBrème,0.25\n'


def prices(tmp_path, content):
    path = tmp_path / "prices.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    table = read_table(path, ["group", "price"])
    group, price = table.require("group", "price")
    found = dict(zip(table.texts(group), table.numbers(price), strict=True))
    table.check()
    return found


SAVED = {
    "mark": CLEAN.encode("utf-8-sig"),
    "utf16": CLEAN.encode("utf-16"),
    "utf16 unmarked": CLEAN.encode("utf-16-be"),
    "utf32": CLEAN.encode("utf-32"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": "group\tprice\nCod, large\t1250.5\nBrème\t0.25",
    "decimal commas": "group;price\nCod, large;1.250,5\nBrème;0,25\n",
    "quoted decimal commas": 'group,price\n"Cod, large","1250,5"\nBrème,"0,25"\n',
    "sep line": "sep=;\ngroup;price\nCod, large;1\xa0250,5\nBrème;0,25\n",
    "dollars": 'group,price\n"Cod, large","$1,250.50"\nBrème,25%\n',
    "titles": "Prices; by group, 2020\n\nExported,today\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,\n \n"),
    "comments": CLEAN.replace("Brème", "# checked, twice\nBrème"),
    "code fence": f"```csv\n{CLEAN}```\n",
    "closing note": CLEAN + "\nFrom the yearly report\n",
    "total": CLEAN + "Total,1250.75\n",
    "units": CLEAN.replace("price\n", "Price ($/t)\n,$/t\n"),
    "spaces": ' GROUP , Price \n "Cod, large", 1250.5 \nBrème\u200b, 2.5E-1\n',
    "accents apart": CLEAN.replace("è", "e\u0300"),
    "reversed": 'price,note,group\n1250.5,x,"Cod, large"\n0.25,,Brème\n',
    "write.csv": '"","group","price"\n"1","Cod, large","1250.5"\n"2","Brème","0.25"\n',
    "write.table": '"group" "price"\n"1" "Cod, large" 1250.5\n"2" "Brème" 0.25\n',
    "trailing separators": CLEAN.replace("\n", ",,\n"),
}


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_clean_result(tmp_path, way):
    with warnings.catch_warnings(action="error"):
        assert prices(tmp_path, SAVED[way]) == {"Cod, large": 1250.5, "Brème": 0.25}


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Ørred à l'été", "cp1252"), ("Треска и мойва", "cp1251"), ("カタクチイワシ", "cp932")],
)
def test_a_code_page_is_read_with_a_warning_that_shows_the_guess(tmp_path, name, encoding):
    with pytest.warns(ForageflowWarning, match=f"read as {encoding}, which gives .{name}"):
        assert prices(tmp_path, f"group,price\n{name},2\n".encode(encoding)) == {name: 2}


def test_a_stray_western_letter_does_not_spoil_utf8(tmp_path):
    (tmp_path / "a").write_bytes("Brème Ørred Ål".encode() + " é".encode("cp1252"))
    assert read_text(tmp_path / "a") == "Brème Ørred Ål é"


@pytest.mark.parametrize(
    ("rows", "wanted"),
    [("A;1,234\nB;0,5", 1.234), ("A;1,234\nB;0.5", 1234), ("A;1.234\nB;2.000,5", 1234)],
)
def test_other_cells_settle_what_one_mark_means(tmp_path, rows, wanted):
    assert prices(tmp_path, f"group;price\n{rows}")["A"] == wanted


@pytest.mark.parametrize("rows", ["A;1,234\nB;5", "A;1.234\nB;5", "A;1.234\nB;0,5"])
def test_a_mark_that_nothing_settles_is_refused(tmp_path, rows):
    with pytest.raises(InputError, match=r"line 2 \(A\).*could mean 1.234 or 1234"):
        prices(tmp_path, f"group;price\n{rows}")


@pytest.mark.parametrize("cell", ["inf", "1e999", "1_0", "#DIV/0!", "5²", "€5", "1.2.3", "<0.1"])
def test_text_is_never_taken_for_a_number(tmp_path, cell):
    with pytest.raises(InputError, match=r"prices.csv, line 2 \(Cod\): .* under 'price'"):
        prices(tmp_path, f"group,price\nCod,{cell}\n")


@pytest.mark.parametrize("cell", ["", "NA", "n/a", "NaN"])
def test_a_missing_number_is_nan(tmp_path, cell):
    assert np.isnan(prices(tmp_path, f"group,price\nCod,{cell}\n")["Cod"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (b"\x89PNG\r\n\0\0\x01", "not a text file"),
        ("group,price\nCod\0,1\n", "stray NUL character on line 2"),
        ("group,prize\nCod,1\n", "no column 'price'. Did you mean 'prize'"),
        ("group,price,Price\nCod,1,2\n", "mean the same"),
        ("group,price\nCod,1,5\n", "3 cells and the header has 2"),
        ('group,price\n"Cod,1\nLing,2\n', "line 2: a quotation mark is left open"),
    ],
)
def test_a_broken_table_says_why(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        prices(tmp_path, content)


def test_a_row_that_may_have_lost_a_separator_warns(tmp_path):
    with pytest.warns(ForageflowWarning, match="fewer cells .* line 3"):
        prices(tmp_path, "group,mass,price,source\nCod,,1,\nLing,2,\n")


def test_a_missing_file_suggests_its_neighbour(tmp_path):
    (tmp_path / "prices.csv").touch()
    with pytest.raises(InputError, match=r"does not exist. Did you mean 'prices.csv'"):
        read_text(tmp_path / "price.csv")


def test_a_workbook_gives_the_sheet_with_the_headings(tmp_path):
    book = write_workbook(
        tmp_path / "a.xlsx", notes="About,this\n", data="group,price\nA\xa0cod,1.234"
    )
    assert prices(tmp_path, book.read_bytes()) == {"A cod": 1.234}


@pytest.mark.parametrize("cell", ["#REF!", "=1+1"])
def test_a_workbooks_errors_and_uncomputed_formulas_are_not_empty_cells(tmp_path, cell):
    book = write_workbook(tmp_path / "a.xlsx", data=f"group,price\nCod,{cell}")
    with pytest.raises(InputError, match=r"sheet 'data', row 2 \(Cod\).* is not a number"):
        prices(tmp_path, book.read_bytes())
