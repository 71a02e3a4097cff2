import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers.synthetic_web import reordered, synthetic_web
from helpers.web_files import STANZA_GROUPS, STANZAS, assert_same_web, rows_of, write_tables
from hypothesis import example, given
from hypothesis import strategies as st

from forageflow.cli.main import main
from forageflow.formats.read import read_web
from forageflow.formats.rpath_groups import identity
from forageflow.formats.write import write_web

HOSTILE = ["<b>x</b>", "=1+1", "a/../b", "$x_", "'=2", 'Cod, "big"', "NA", "Import", "Type", "#1"]


@pytest.fixture
def case(data, capsys):
    def run(name):
        folder = data.parent / "cases" / name
        status = main(
            ["balance", str(folder / "groups.csv"), "--diet", str(folder / "diet.csv"), "--csv"]
        )
        return status, *capsys.readouterr()

    return run


@pytest.mark.parametrize("name", ["clean", "diet_in_another_order", "unknown_pb"])
def test_sound_cases_give_rpaths_table(data, case, name):
    status, out, err = case(name)
    assert (status, err) == (0, "")
    wanted = pd.read_csv(data.parent / "cases" / "clean" / "balance.csv")
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(out)), wanted, False, rtol=1e-6)


def test_the_unbalanced_case_gets_its_table_a_warning_and_status_one(case):
    status, out, err = case("unbalanced")
    assert status == 1
    assert pd.read_csv(io.StringIO(out), index_col=0).ee["Sprat"] == pytest.approx(1.7125)
    assert "'Sprat' has EE = 1.7125" in err
    assert "most to 'Cod'" in err


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("negative_diet_share", ["'Seabird'", "'Cod'"]),
        ("diet_short_of_one", ["'Cod'", "0.8"]),
        ("two_unknowns", ["'Sprat'"]),
        ("unknown_biomass_never_eaten", ["'Seabird'", "eats or catches"]),
        ("misspelt_prey", ["'Spratt'", "Did you mean 'Sprat'"]),
        ("repeated_group", ["'Cod'"]),
        ("text_in_a_number", ["(Cod)", "'Biomass'"]),
    ],
)
def test_faulty_cases_are_refused_with_one_line(case, name, words):
    status, out, err = case(name)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert [word for word in [name, *words] if word not in err] == []


@pytest.mark.filterwarnings("ignore:.*mixotroph")
@pytest.mark.parametrize(
    "model",
    [
        "ebs_aclim_72",
        "western_gulf_of_alaska",
        "generic_37/Generic_37.EwEmdb",
        "california_current/Koehn.et.al.2016_groupinfo.csv",
    ],
)
def test_published_webs_convert_without_loss(tmp_path, data, model):
    assert main(["convert", str(data / model), "-o", str(tmp_path)]) == 0
    assert_same_web(read_web(tmp_path), read_web(data / model))


def test_convert_replaces_a_web_only_by_force_and_then_wholly(tmp_path, capsys):
    source = write_tables(tmp_path / "source")
    target = write_tables(tmp_path / "target", "old", stanzas=STANZAS, stanza_groups=STANZA_GROUPS)
    arguments = ["convert", str(source), "--out", str(target)]
    assert main(arguments) == 2
    assert "--force" in capsys.readouterr().err
    assert (target / "groups.csv").read_text() == "old"
    assert main([*arguments, "--force"]) == 0
    assert_same_web(read_web(target), read_web(source))


NAME = st.text("aB1é,;.\"' =+-@#%/\\$<|", min_size=1, max_size=6).map(str.strip).filter(bool)


@given(st.lists(NAME, min_size=10, max_size=10, unique_by=identity), st.integers(0, 999))
@example(HOSTILE, 0)
@example(HOSTILE[::-1], 1)
@example([str(number) for number in range(1, 11)], 2)
def test_convert_then_read_gives_the_same_web(tmp_path_factory, names, seed):
    web = replace(synthetic_web(8, seed), names=tuple(names[:8]), fleets=tuple(names[8:]))
    order = np.random.default_rng(seed).permutation(8)
    paths = write_web(reordered(web, order), tmp_path_factory.mktemp("web"))
    assert_same_web(read_web(*paths), reordered(web, sorted(order, key=lambda i: i >= 6)))
    cells = {cell for path in paths for row in rows_of(path.read_text()) for cell in row}
    assert [cell for cell in cells if cell.startswith(("=", "@"))] == []
