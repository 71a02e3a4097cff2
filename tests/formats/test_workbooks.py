import re
import zipfile

import numpy as np
import pytest
from helpers.web_files import DIET, GROUPS, assert_same_web, edited, read_tables, write_workbook
from helpers.workbook_files import write_ods, write_xls, write_xlsb

from forageflow.errors import ForageflowWarning, InputError
from forageflow.formats.read import read_web
from forageflow.formats.workbook import sheet_cells

WRITERS = {"xlsx": write_workbook, "xls": write_xls, "xlsb": write_xlsb, "ods": write_ods}


@pytest.mark.parametrize("kind", ["xls", "xlsb", "ods"])
def test_every_kind_of_workbook_gives_the_web_of_the_csv_files(tmp_path, kind):
    book = WRITERS[kind](tmp_path / f"web.{kind}", notes="Checked,#REF!", a=GROUPS, b=DIET)
    assert_same_web(read_web(book), read_tables(tmp_path))


@pytest.mark.parametrize("padding", [0, 300])
@pytest.mark.parametrize("kind", WRITERS)
def test_an_error_keeps_its_text_and_its_place(tmp_path, kind, padding):
    text = "a,b,c,d\nb,1,1,1\nb,1,1,1\nc,,#DIV/0!,#DIV/0!\n#N/A,2,3,#REF!"
    book = WRITERS[kind](tmp_path / f"a.{kind}", first="1\n" * (1 + padding), second=text)
    assert sheet_cells(str(book))["second"] == [line.split(",") for line in text.splitlines()]


def test_an_error_is_refused_where_it_would_pass_for_an_unknown(tmp_path):
    groups = edited(GROUPS, "Copepods,0,,", "Copepods,0,#DIV/0!,")
    with pytest.raises(InputError, match=r"row 5 \(Copepods\): '#DIV/0!' under 'Biomass'"):
        read_web(write_xls(tmp_path / "web.xls", a=groups, b=DIET))


def test_a_failed_lookup_is_unknown_with_a_warning(tmp_path):
    with pytest.warns(ForageflowWarning, match="groups.csv: #N/A on line 5 is read as an empty"):
        web = read_tables(tmp_path, edited(GROUPS, "Copepods,0,,", "Copepods,0,#N/A,"))
    assert np.isnan(web.biomass[3])


def test_an_error_is_found_whatever_prefix_the_xml_uses(tmp_path):
    plain = write_workbook(tmp_path / "plain.xlsx", a="1,#REF!")
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(tmp_path / "a.xlsx", "w") as target:
        for name in source.namelist():
            xml = source.read(name)
            if "worksheets" in name:
                xml = re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=")
            target.writestr(name, xml)
    assert sheet_cells(str(tmp_path / "a.xlsx")) == {"a": [["1", "#REF!"]]}
