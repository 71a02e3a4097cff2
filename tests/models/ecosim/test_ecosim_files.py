"""Forcing series, tables of vulnerabilities, and the `simulate` command."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers.ecosim_webs import lone_fish
from helpers.synthetic_web import synthetic_web
from hypothesis import given
from hypothesis import strategies as st

from forageflow.cli.main import main
from forageflow.errors import InputError
from forageflow.foodweb.balance import balance
from forageflow.foodweb.feeding import Feeding
from forageflow.foodweb.forcing import Forcing, Quota
from forageflow.formats.forcing import read_series
from forageflow.formats.vulnerabilities import read_vulnerabilities
from forageflow.formats.write import write_web
from forageflow.models.ecosim.simulate import simulate

pytestmark = pytest.mark.filterwarnings("ignore:.* is not UTF-8")

NAMES = ("Sand lance", "Hérring, Pacific", "=1+1")
SERIES = 'year,Sandlance,"Hérring, Pacific"\n2002,0.25,1.5\n2001,0.5,0\n'
WEB = replace(synthetic_web(6), names=("Seal", "=1+1", "Krill", "Algae", "Silt", "Mud"))


def saved(folder, text, name="table.csv", encoding="utf-8"):
    (folder / name).write_bytes(text.encode(encoding))
    return folder / name


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (SERIES, "utf-8"),
        (SERIES, "utf-8-sig"),
        (SERIES.replace("\n", "\r\n"), "cp1252"),
        ("Year\tSand lance\tHérring, Pacific\n2001\t0.5\t0\n2002\t0.25\t1.5\n", "utf-16"),
        ("YEAR;Sand lance;Hérring, Pacific\n2001;0,5;0\n2002;0,25;1,5\n", "utf-8"),
        ('year,Sandlance,Notes,"Hérring, Pacific"\n2002,0.25,poor,1.5\n2001,0.5,,0\n', "utf-8"),
        (f"Our catches\n\n{SERIES}\n,,\n", "utf-8"),
        ('"","year","Sand.lance","Hérring..Pacific"\n"1",2001,0.5,0\n"2",2002,0.25,1.5\n', "utf-8"),
    ],
)
def test_a_series_reads_the_same_however_it_was_saved(tmp_path, text, encoding):
    series = read_series(saved(tmp_path, text, encoding=encoding), NAMES)
    assert (series.first_year, series.years) == (2001, 2)
    assert {name: list(values) for name, values in series.values.items()} == {
        "Sand lance": [0.5, 0.25],
        "Hérring, Pacific": [0, 1.5],
    }


def test_a_monthly_series_in_a_workbook(tmp_path):
    table = pd.DataFrame({"month": np.arange(24) % 12 + 1, "year": np.arange(24) // 12 + 1})
    table.assign(Sandlance=np.arange(24)).iloc[::-1].to_excel(tmp_path / "f.xlsx", index=False)
    series = read_series(tmp_path / "f.xlsx", NAMES)
    assert series.values["Sand lance"].tolist() == np.arange(24).reshape(2, 12).tolist()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("when,Sandlance\n1,1\n", "no column 'year'"),
        ("year,Sandlance\n", "no series"),
        ("year,Sandlanse\n1,1\n", "Did you mean 'Sand lance'"),
        ("year,Sandlance,sand lance\n1,1,2\n", "'Sand lance' has more than one column"),
        ("year,Sandlance\n1,1\n1,2\n", "year 1 has 2 rows. If the rows are months"),
        ("year,Sandlance\n2001.1,1\n2001.2,2\n", "months in a column of their own"),
        ("year,Sandlance\n1,1\n3,2\n", "no row for year 2"),
        ("year,Sandlance\n5,1\n6,2\n", "starts in year 5"),
        ("year,month,Sandlance\n1,1,1\n", "no row for year 1, month 2, nor for 10 more"),
        ("year,month,Sandlance\n1,0,1\n", "January is 1"),
        ("year,Sandlance\n1,-1\n2,NA\n3,x\n", "(?s)'x'.*not -1.*has no value"),
    ],
)
def test_a_faulty_series_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message) as error:
        read_series(saved(tmp_path, text), NAMES)
    assert "table.csv" in str(error.value)


LISTED = "prey,predator,vulnerability\n,Seal,5\nAlgae,*,3\nKrill,Seal,1.5\nimport,Algae,7\n,,2.5\n"
EXPECTED = Feeding(2.5, {"Seal": 5}, {"Algae": 3}, {("Krill", "Seal"): 1.5, ("Import", "Algae"): 7})


@pytest.mark.parametrize(
    "text", [LISTED, LISTED.replace(",", ";").replace(".", ","), LISTED.replace(",", "\t").upper()]
)
def test_a_list_sets_vulnerabilities(tmp_path, text):
    assert read_vulnerabilities(saved(tmp_path, text), WEB) == EXPECTED


def test_a_list_by_predator_and_a_matrix(tmp_path):
    feeding = read_vulnerabilities(saved(tmp_path, "Predator,V\nSeal,4\n"), WEB, Feeding(3))
    assert feeding == Feeding(3, {"Seal": 4})
    moved = read_vulnerabilities(saved(tmp_path, "Seal,Prey,Notes\n4,Krill,fitted\n"), WEB)
    assert moved.by_link == {("Krill", "Seal"): 4}
    for corner in ("", "Prey \\ predator", "Prey"):
        matrix = f"{corner},Seal,'=1+1\nSeal,0,2\nKrill,4,\nAlgae,5,6\n"
        assert read_vulnerabilities(saved(tmp_path, matrix), WEB).by_link == {
            ("Krill", "Seal"): 4,
            ("Algae", "Seal"): 5,
            ("Algae", "=1+1"): 6,
        }


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Seal,Krill,3", "line 2 .*swapped"),
        ("Krill,Sael,3", "Did you mean 'Seal'"),
        ("Krill,Seal,0.3", "from 1 .* not 0.3"),
        ("Krill,Seal,", "missing"),
        ("Krill,Seal,3\nkrill,seal,4", "line 3 .*earlier row"),
        ("", "sets no vulnerability"),
    ],
)
def test_faulty_vulnerabilities_are_refused(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        read_vulnerabilities(saved(tmp_path, f"prey,predator,vulnerability\n{rows}\n"), WEB)


@given(st.integers(0, 90), st.integers(0, 12), st.binary(max_size=4))
def test_damaged_tables_give_our_own_errors(tmp_path_factory, place, lost, junk):
    path = tmp_path_factory.mktemp("damaged") / "table.csv"
    for text, read, known in ((SERIES, read_series, NAMES), (LISTED, read_vulnerabilities, WEB)):
        path.write_bytes(text.encode()[:place] + junk + text.encode()[place + lost :])
        try:
            read(path, known)
        except InputError as error:
            assert "table.csv" in str(error)


def command(capsys, web, folder, *arguments):
    write_web(web, folder / "web", overwrite=True)
    status = main(["simulate", str(folder / "web"), "--csv", *map(str, arguments)])
    out, err = capsys.readouterr()
    return status, pd.read_csv(io.StringIO(out)) if out else None, err


def test_the_command_prints_every_year_and_group(capsys, tmp_path):
    status, table, _ = command(capsys, WEB, tmp_path, "--fish", "=1+1=0.3", "--years", 4)
    expected = simulate(balance(WEB), Forcing(fishing={"=1+1": 0.3}), 4)
    assert status == 0
    assert table["year"].tolist() == np.repeat([1, 2, 3, 4], 6).tolist()
    assert table["group"][1] == "'=1+1"
    assert table["relative_biomass"].to_numpy() == pytest.approx(expected.relative_biomass.ravel())
    assert table["added_catch"][1::6].to_numpy() == pytest.approx(expected.catch[:, 0])


def test_the_command_takes_series_quotas_and_vulnerabilities(capsys, tmp_path):
    _, table, notes = command(
        *(capsys, WEB, tmp_path, "--quota", "Krill=0.4", "--effort", "lines=0"),
        *("--effort-series", saved(tmp_path, "year,Nets\n1990,2\n1991,3\n", "effort.csv")),
        *("--quota-series", saved(tmp_path, "year,Seal\n1990,0.1\n1991,0\n", "quota.csv")),
        *("--vulnerabilities", saved(tmp_path, LISTED)),
    )
    quotas = {"Krill": Quota(0.4), "Seal": Quota([0.1, 0], first_year=1)}
    forcing = Forcing(effort={"Nets": [2, 3], "Lines": 0}, quota=quotas)
    expected = simulate(balance(WEB), forcing, 2, feeding=EXPECTED).relative_biomass
    assert table["year"].unique().tolist() == [1990, 1991]
    assert table["relative_biomass"].to_numpy() == pytest.approx(expected.ravel())
    assert "--quota starts in year 2" in notes


@pytest.mark.filterwarnings("default")
def test_the_command_reports_shortfalls_and_drift(capsys, tmp_path):
    web = replace(lone_fish(accumulation=[0.1, 0]), ee=[np.nan] * 2)
    _, table, err = command(capsys, web, tmp_path, "--catch", "Fish=50", "--years", 1)
    assert "warning: 'Fish' could not supply its catch" in err
    assert err.count("not at equilibrium") == 1
    assert table["added_catch"][0] + table["shortfall"][0] == pytest.approx(50)
    assert table["baseline"][0] == pytest.approx(1.04, abs=0.005)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--fish", "Kril=0.2"], "Did you mean 'Krill'"),
        (["--fish", "Krill=-0.2"], "not -0.2"),
        (["--fish", "Krill=0.2", "--fish", "krill=0.1"], "twice for 'Krill'"),
        (["--years", "0"], "years"),
        (["--assessment-error", "0.5"], "applies to quotas"),
        (["--catch-series", "absent.csv"], "absent.csv"),
    ],
)
def test_the_command_refuses_bad_arguments(capsys, tmp_path, arguments, message):
    status, table, err = command(capsys, WEB, tmp_path, *arguments)
    assert (status, table) == (2, None)
    assert message in err
