"""Damaged and oversized files give our own errors, and give them soon."""

import os
import subprocess
import sys
import zipfile
from contextlib import suppress

import openpyxl
import pytest
from helpers.synthetic_web import synthetic_web
from helpers.web_files import (
    DIET,
    GROUPS,
    STANZA_GROUPS,
    STANZAS,
    eiixml,
    ewe_tables,
    write_tables,
    write_workbook,
)
from hypothesis import given, settings
from hypothesis import strategies as st

from forageflow.errors import InputError
from forageflow.foodweb.balance import balance, trophic_levels
from forageflow.formats.limits import MAX_TABLE_BYTES, MAX_UNPACKED_BYTES
from forageflow.formats.read import read_web
from forageflow.formats.write import write_web

pytestmark = pytest.mark.filterwarnings("error", "ignore::forageflow.errors.ForageflowWarning")

PIECES = [b"", b",", b"\n", b'"', b"-", b"0", b"3", b"e300", b"e-300", b"NA", b"\xff", b"\0", b"<"]
EDITS = st.lists(
    st.tuples(st.integers(0, 10**7), st.integers(0, 12), st.sampled_from(PIECES)),
    min_size=1,
    max_size=3,
)
TABLES = {"groups": GROUPS, "diet": DIET, "stanzas": STANZAS, "stanza_groups": STANZA_GROUPS}
HEADER = GROUPS.splitlines()[0]


def damaged(content, edits):
    for place, length, piece in edits:
        start = place % len(content)
        content = content[:start] + piece + content[start + length :]
    return content


def is_solved_or_refused(model):
    with suppress(InputError):
        web = balance(read_web(model))
        return all(
            (values[web.is_living] > 0).all() for values in (web.biomass, trophic_levels(web))
        )
    return True


@settings(max_examples=200)
@given(st.sampled_from(list(TABLES)), EDITS)
def test_damaged_tables(tmp_path_factory, name, edits):
    tables = TABLES | {name: damaged(TABLES[name].encode(), edits)}
    assert is_solved_or_refused(write_tables(tmp_path_factory.getbasetemp() / "damaged", **tables))


@settings(max_examples=100)
@given(EDITS)
def test_damaged_xml(tmp_path_factory, edits):
    path = tmp_path_factory.getbasetemp() / "damaged.eiixml"
    path.write_bytes(damaged(eiixml(ewe_tables()).encode(), edits))
    assert is_solved_or_refused(path)


def test_a_cut_workbook_is_refused(tmp_path):
    book = write_workbook(tmp_path / "web.xlsx", a=GROUPS, b=DIET)
    book.write_bytes(book.read_bytes()[:3000])
    with pytest.raises(InputError, match="cannot be read as a workbook"):
        read_web(book)


@pytest.mark.parametrize("kept", [100, 1_000_000])
def test_a_cut_database_is_refused(tmp_path, data, kept):
    content = (data / "generic_37" / "Generic_37.EwEmdb").read_bytes()
    (tmp_path / "cut.EwEmdb").write_bytes(content[:kept])
    with pytest.raises(InputError, match=r"cut\.EwEmdb"):
        read_web(tmp_path / "cut.EwEmdb")


def capped_balance(model):
    code = (
        "import resource, sys\n"
        "resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))\n"
        "resource.setrlimit(resource.RLIMIT_CPU, (20, 20))\n"
        "from forageflow.cli.main import main\n"
        "sys.exit(main(sys.argv[1:]))"
    )
    return subprocess.run(
        [sys.executable, "-c", code, "balance", model, "--csv"],
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )


def huge_file(path):
    with path.open("wb") as file:
        file.write(GROUPS.encode())
        file.truncate(MAX_TABLE_BYTES + 1)


def zip_bomb(path):
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as member,
    ):
        for _ in range(MAX_UNPACKED_BYTES // 2**20 + 1):
            member.write(bytes(2**20))


def far_corner(path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(path)


def entity_bomb(path):
    entities = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))
    path.write_text(f'<!DOCTYPE m [<!ENTITY e0 "x">{entities}]><EwEModel>&e12;</EwEModel>')


def writing(text):
    return lambda path: path.write_text(text())


OVERSIZED = {
    "67,108,864 bytes": huge_file,
    "bytes once unpacked": zip_bomb,
    "or too large": far_corner,
    "DOCTYPE": entity_bomb,
    "levels of XML": writing(lambda: "<EwEModel>" + "<a>" * 10**6),
    "2,500 groups": writing(lambda: HEADER + "".join(f"\nG{i},1,1,1" for i in range(3000))),
    "200,000 rows": writing(lambda: HEADER + "\nG,1" * 10**6),
    "5,000,000 cells": writing(lambda: HEADER + "\n" + "1," * 10**7),
    "20,000 columns": writing(lambda: HEADER + ",x" * 10**6 + "\nG,1"),
}


@pytest.mark.parametrize("limit", OVERSIZED)
def test_input_past_a_limit_is_refused_within_two_gibibytes(tmp_path, limit):
    OVERSIZED[limit](write_tables(tmp_path) / "groups.csv")
    result = capped_balance(tmp_path)
    assert (result.returncode, result.stdout) == (2, "")
    assert limit in result.stderr


def test_a_thousand_groups_balance_within_two_gibibytes(tmp_path):
    write_web(synthetic_web(1000), tmp_path)
    result = capped_balance(tmp_path)
    assert (result.returncode, result.stderr, result.stdout.count("\n")) == (0, "", 1001)
