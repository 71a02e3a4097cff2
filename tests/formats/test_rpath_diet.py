"""Diets whose predators are numbered, and diets that are rescaled."""

import pytest
from helpers.web_files import DIET, assert_same_web, edited, read_tables, write_tables

from forageflow.errors import ForageflowWarning, InputError
from forageflow.formats.read import read_web

HEADER, *ROWS = DIET.splitlines()


def numbered(header, order=range(6)):
    return "\n".join([header, *(f"{i + 1},{ROWS[i]}" for i in order), f",{ROWS[6]}"])


@pytest.mark.parametrize(
    "diet",
    [
        numbered(",Prey \\ predator,1,2,3,4,5"),
        numbered(",Prey \\ predator,1,2,3,4,5", [5, 3, 0, 1, 4, 2]),
        numbered("X,Prey...predator,X1,X2,X3,X4,X5"),
        "\n".join(["Species,1,2,3,4,5", *ROWS]),
    ],
)
def test_numbered_predators_are_the_prey_of_those_numbers(tmp_path, diet):
    assert_same_web(read_tables(tmp_path / "a", diet=diet), read_tables(tmp_path / "b"))


@pytest.mark.parametrize(
    ("diet", "message"),
    [
        ("\n".join(["Group,V1,V2,V3,V4,V5", *ROWS]), r"\('V1', .*\) name no predators"),
        ("\n".join(["who,a,b,c,d,e", *ROWS]), r"\('a', .*\) name no predators"),
        ("\n".join(["Group,1,2,3,4,5", *ROWS[::-1]]), "prey are not in the order of the groups"),
        (numbered(",Prey,1,2,3,9,5"), "predator.*'9'"),
    ],
)
def test_columns_that_could_be_any_predator_are_refused(tmp_path, diet, message):
    with pytest.raises(InputError, match=message):
        read_tables(tmp_path, diet=diet)


def test_rescaling_names_a_typo_and_not_rounding(tmp_path):
    write_tables(tmp_path, diet=edited(edited(DIET, "0.76", "0.076"), "0.65", "0.648"))
    with pytest.warns(ForageflowWarning, match=r"diet.csv: .* for 'Ling' \(0.316\)\. Look"):
        read_web(tmp_path, rescale_diet=True)
