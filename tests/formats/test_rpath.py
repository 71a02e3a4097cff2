import csv

import numpy as np
import pytest
from helpers.synthetic_web import synthetic_web
from helpers.web_files import (
    DIET,
    GROUPS,
    STANZA_GROUPS,
    STANZAS,
    assert_same_web,
    edited,
    read_tables,
    rows_of,
    text_of,
    write_tables,
    write_workbook,
)

from forageflow.errors import ForageflowWarning, InputError
from forageflow.formats.read import read_web, web_files
from forageflow.formats.write import write_web


@pytest.fixture
def clean(tmp_path):
    return read_tables(tmp_path / "clean")


def saved_by_r(text, unknown):
    header, *rows = rows_of(text)
    numbered = [[n, *(cell or unknown for cell in row)] for n, row in enumerate(rows, start=1)]
    return text_of([["", *header], *numbered], quoting=csv.QUOTE_ALL)


def backwards(text):
    return text_of(row[::-1] for row in rows_of(text))


FORMS = {
    "saved by R": (saved_by_r(GROUPS, "NA"), saved_by_r(DIET, "NA")),
    "-9999": (saved_by_r(GROUPS, "-9999"), DIET),
    "-1": (edited(GROUPS, "Copepods,0,,20", "Copepods,0,-1,20"), DIET),
    "columns backwards": (backwards(GROUPS), backwards(DIET)),
    "prey backwards": (GROUPS, text_of([rows_of(DIET)[0], *rows_of(DIET)[:0:-1]])),
    "any column names": (edited(GROUPS, "Detritus,Trawl,Trawl.disc", "a,b,c"), DIET),
    "row names": (edited(GROUPS, "Group,", ","), edited(DIET, "Group,", ",")),
    "loose names": (GROUPS, edited(DIET, "Sand eel", "SAND.EEL")),
    "unlabelled imports": (GROUPS, edited(DIET, "Import", "")),
    "NA for imports": (GROUPS, edited(DIET, "Import", "NA")),
    "unlabelled sums": (GROUPS, DIET + ",1,0.9999,1,1,0\n"),
    "unlabelled imports and sums": (GROUPS, edited(DIET, "Import", "") + ",1,1,1,1,0\n"),
    "sums dragged too far": (GROUPS, DIET.replace("\n", ",\n") + ",1,1,1,1,0,0\n"),
    "sum row": (GROUPS, DIET + "Sum,1,1,1,1,0\n(1 - Sum),0,0,0,0,1\n"),
    "remarks": (text_of([*row, "Notes"] for row in rows_of(GROUPS)), DIET),
    "European": tuple(t.replace(",", ";").replace(".", ",") for t in (GROUPS, DIET)),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_web(tmp_path, clean, form):
    assert_same_web(read_tables(tmp_path, *FORMS[form]), clean)


def test_bioacc_can_really_be_minus_one(tmp_path):
    assert read_tables(tmp_path, edited(GROUPS, "8,,,0,", "8,,,-1,")).accumulation[2] == -1


def test_all_faults_come_at_once_and_none_echoes_another(tmp_path):
    groups = edited(edited(GROUPS, "Ling,0,2,", "Ling,0,two,"), "Algae,1,10", "Algae,1,")
    diet = edited(edited(DIET, "\nSand eel", "\nSand eal"), "Ling,0.1", "Ling,-0.1")
    with pytest.raises(InputError) as caught:
        read_tables(tmp_path, groups, edited(diet, "0.875", "0.675"))
    assert str(caught.value).replace(f"{tmp_path}/", "").splitlines() == [
        "5 faults:",
        "- groups.csv, line 3 (Ling): 'two' under 'Biomass' is not a number.",
        "- groups.csv: 'Algae' has unknown Biomass and EE, and only one can be solved. "
        "Give Biomass or EE.",
        "- diet.csv, line 4 (Sand eal): There is no prey named 'Sand eal'. "
        "Did you mean 'Sand eel'?",
        "- diet.csv: The share of 'Ling' in the diet of 'Gannet' is -0.1. It must be 0 or more.",
        "- diet.csv: The diet of 'Copepods' sums to 0.8, not 1. "
        "Correct it, or ask for rescaling (--rescale-diet).",
    ]


@pytest.mark.parametrize(
    ("groups", "diet", "message"),
    [
        (GROUPS, edited(edited(DIET, "0.1,", "-0.1,"), "0.65", "0.85"), "'Ling' in .* 'Gannet'"),
        (GROUPS + "ling,0,1,1,5,,,0,0.2,,1,0,0", DIET, "line 9 .*'Ling' is also on line 3"),
        (GROUPS, DIET + "Ling,,,,,", "'Ling' is also on line 3"),
        (GROUPS, edited(DIET, "Copepods,Algae", "Copepods,Ling"), "'Ling' has more than one"),
        (GROUPS, text_of(zip(*rows_of(DIET), strict=True)), "predators seem to be in rows"),
        (edited(GROUPS, "Ling,0", "Ling,4"), DIET, r"\(Ling\): Type is '4'"),
        (edited(GROUPS, "Trawl,3,,,,,,,,,1,,\n", ""), DIET, "0 fleet.*There are 3"),
        (edited(GROUPS, "Trawl,Trawl.disc", "Thrown discards,Kept landings"), DIET, "do not agree"),
        (GROUPS, edited(DIET, "Detritus", ""), "or name its prey"),
        (GROUPS.splitlines()[0], DIET, "no groups"),
    ],
)
def test_faulty_tables_are_refused_by_name(tmp_path, groups, diet, message):
    with pytest.raises(InputError, match=message):
        read_tables(tmp_path, groups, diet)


def test_a_diet_near_one_stands_and_others_are_rescaled_on_request(tmp_path):
    assert read_tables(tmp_path, diet=edited(DIET, "0.875", "0.874")).diet[4, 3] == 0.874
    write_tables(tmp_path, diet=edited(DIET, "0.875", "0.375"))
    assert list(read_web(tmp_path, rescale_diet=True).diet[4:, 3]) == [0.75, 0.25]


def test_an_unlabelled_row_of_sums_is_never_rescaled_into_imports(tmp_path):
    diet = edited(DIET, "Import,0.25,,,,\n", "")
    web = read_web(write_tables(tmp_path, diet=diet + ",0.75,1,1,1,0"), rescale_diet=True)
    assert not web.diet_import.any()
    assert web.diet[1:3, 0] == pytest.approx([0.1 / 0.75, 0.65 / 0.75])
    with pytest.raises(InputError, match=r"^[^\n]*line 8: .* Label it Sum or Import"):
        read_web(write_tables(tmp_path, diet=diet + ",1,1,1,1,0"), rescale_diet=True)


@pytest.mark.parametrize("shares", [("0.875", "0.125"), ("0.35", "0.05")])
def test_a_mixotroph_eats_the_share_that_it_does_not_produce(tmp_path, shares):
    diet = edited(edited(DIET, "0.875", shares[0]), "0.125", shares[1])
    web = read_tables(tmp_path, edited(GROUPS, "Copepods,0", "Copepods,0.6"), diet)
    assert web.diet[4:, 3] == pytest.approx([0.35, 0.05])


def test_named_columns_follow_their_fleets_and_pools_in_any_order(tmp_path):
    web = synthetic_web(8)
    groups = write_web(web, tmp_path)[0]
    order = [*range(10), 11, 10, 12, 14, 13, 15]
    groups.write_text(text_of([row[i] for i in order] for row in rows_of(groups.read_text())))
    assert_same_web(read_web(tmp_path), web)


def test_sorted_rows_do_not_silently_swap_loosely_named_pools(tmp_path, data):
    source = web_files(data / "ecosense_ebs")
    header, *rows = source.model.read_text().splitlines()
    with pytest.raises(InputError, match="'PelDetFate', 'BenthDetFate' do not agree"):
        read_tables(tmp_path, "\n".join([header, *sorted(rows)]), source.diet.read_text())


def test_a_workbook_is_read_by_its_headings_and_not_its_sheet_names(tmp_path):
    tables = {"stanzas": STANZAS, "stanza_groups": STANZA_GROUPS}
    book = write_workbook(
        tmp_path / "web.xlsx", a="Read me", b=STANZA_GROUPS, c=DIET, d="Title\n" + GROUPS, e=STANZAS
    )
    assert_same_web(read_web(book), read_tables(tmp_path, **tables))


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"a": GROUPS}, "Add the diet sheet"),
        ({"a": GROUPS, "old": DIET, "new": DIET}, "could be on sheet 'old' or 'new'"),
        ({"a": GROUPS, "b": DIET, "c": STANZAS}, "only one of the two stanza sheets"),
    ],
)
def test_a_workbook_with_missing_or_doubled_sheets_says_so(tmp_path, sheets, message):
    with pytest.raises(InputError, match=message):
        read_web(write_workbook(tmp_path / "web.xlsx", **sheets))


def test_each_model_of_a_folder_finds_its_own_diet(tmp_path):
    write_tables(tmp_path, North_base=GROUPS, north_diet=DIET, South_base=GROUPS)
    assert web_files(tmp_path / "North_base.csv").diet.name == "north_diet.csv"
    assert web_files(tmp_path / "groups.csv").diet.name == "diet.csv"
    with pytest.raises(InputError, match="Name it with --diet"):
        read_web(tmp_path / "South_base.csv")
    with pytest.raises(InputError, match="holds 3 models"):
        read_web(tmp_path)


def test_stanza_tables_are_never_passed_over_in_silence(tmp_path):
    write_tables(tmp_path, stanzas=STANZAS)
    files = [tmp_path / f"{name}.csv" for name in ("groups", "diet", "stanzas")]
    with pytest.raises(InputError, match="stanza groups table is not beside it"):
        read_web(tmp_path)
    with pytest.raises(InputError, match="both --stanzas and --stanza-groups"):
        read_web(*files)
    with pytest.warns(ForageflowWarning, match="stanzas.csv is not used"):
        read_web(*files[:2])


def test_reading_leaves_the_files_alone_and_the_arrays_read_only(tmp_path):
    web = read_tables(tmp_path)
    assert {path.read_text() for path in tmp_path.iterdir()} == {GROUPS, DIET}
    with pytest.raises(ValueError, match="read-only"):
        np.negative(web.diet, out=web.diet)
