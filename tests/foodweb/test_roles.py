from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from forageflow.foodweb.balance import balance, require_balanced
from forageflow.foodweb.roles import propose_roles
from forageflow.formats.read import read_web

EXAMPLE = Path(__file__).parents[2] / "config" / "example"


def test_the_illustrative_web_gets_its_intended_roles():
    roles = propose_roles(require_balanced(balance(read_web(EXAMPLE))))
    assert roles.forage[:3] == ("Sardine", "Anchovy", "Herring")
    assert roles.guilds["mammals"] == (
        "Sea lion",
        "Harbor seal",
        "Dolphin",
        "Humpback whale",
        "Orca",
    )
    assert roles.fleets["Seine"] == ("Squid", "Mackerel")


def test_a_web_of_omnivores_below_level_3_still_has_forage():
    web = balance(read_web(EXAMPLE))
    diet, plants = np.zeros_like(web.diet), web.producer_share.argmax()
    diet[plants, web.is_consumer] = 1.0
    diet[[plants, web.index("Krill")], web.index("Hake")] = 0.5
    names = tuple(f"G{i}" for i in range(len(web.names)))
    roles = propose_roles(replace(web, names=names, diet=diet, diet_import=0 * web.diet_import))
    assert roles.forage == (names[web.index("Krill")],)


def test_rates_stand_in_for_names_that_say_nothing():
    web = balance(read_web(EXAMPLE))
    roles = propose_roles(replace(web, names=tuple(f"G{i}" for i in range(len(web.names)))))
    assert roles.guilds["seabirds"] == tuple(f"G{i}" for i in range(6))
    assert roles.guilds["mammals"] == tuple(f"G{i}" for i in range(6, 11))
    assert {f"G{web.index(name)}" for name in ("Sardine", "Anchovy")} <= set(roles.forage)


def test_a_plain_name_outweighs_odd_rates():
    web = balance(read_web(EXAMPLE))
    names = {"Murre": "Seabird", "Sea lion": "Striped_bass_S"}
    qb = np.where(np.array(web.names) == "Murre", 9.0, web.qb)
    odd = replace(web, names=tuple(names.get(name, name) for name in web.names), qb=qb)
    guilds = propose_roles(odd).guilds
    assert "Seabird" in guilds["seabirds"]
    assert "Striped_bass_S" in guilds["fish"]


def test_california_current_guilds_are_those_that_its_authors_list(data):
    path = data / "california_current" / "Koehn.et.al.2016_groupinfo.csv"
    roles, listed = propose_roles(balance(read_web(path))), pd.read_csv(path)
    kinds = listed.groupby("SpeciesType").GroupName.agg(set)
    assert set(roles.guilds["seabirds"]) == kinds["Bird"]
    assert set(roles.guilds["mammals"]) == kinds["Mammal"]
    assert set(listed.GroupName[32:59]) <= set(roles.guilds["fish"]) <= kinds.Fish | kinds.Elasmo
    assert roles.forage[:3] == ("Sardine", "Anchovy", "Herring")


@pytest.mark.parametrize(
    ("model", "forage", "seabirds", "mammals"),
    [
        ("ecosense_ebs", "Pelagic forage fish", 6, 7),
        ("ebs_aclim_72", "Herring", 6, 9),
        ("generic_37", "Pelagics_Small_Carniv", 1, 3),
        ("western_gulf_of_alaska", "Pacific herring", 4, 13),
    ],
)
def test_other_published_webs(data, model, forage, seabirds, mammals):
    roles = propose_roles(balance(read_web(data / model)))
    assert forage in roles.forage
    assert [len(roles.guilds[guild]) for guild in ("seabirds", "mammals")] == [seabirds, mammals]
