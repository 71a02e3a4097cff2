import numpy as np
import pytest
from helpers.web_files import GROUPS, STANZA_GROUPS, STANZAS, edited, read_tables
from scipy.integrate import quad

from forageflow.errors import ForageflowWarning, InputError
from forageflow.foodweb.balance import balance
from forageflow.foodweb.stanzas import cohorts


def staged(folder, groups=GROUPS, stanzas=STANZAS, stanza_groups=STANZA_GROUPS):
    return read_tables(folder, groups, stanzas=stanzas, stanza_groups=stanza_groups)


@pytest.mark.parametrize("growth", [0, 0.1])
def test_stages_match_the_integrals_of_the_age_structure(tmp_path, growth):
    groups = edited(GROUPS, "Sand eel,0,5,1.6,8", "Sand eel,0,,,")
    web = balance(
        staged(tmp_path, groups, STANZAS, edited(STANZA_GROUPS, "1,0\n", f"1,{growth}\n"))
    )

    def held(age, power):
        survival = np.exp(-1.6 * min(age, 2) - 0.5 * max(age - 2, 0) - growth * age)
        return survival * (1 - np.exp(-0.3 * age)) ** power

    # A monthly cohort stands for the half month on each side of its age.
    split = 23.5 / 12
    mass, food = (quad(held, 0, split, (p,))[0] / quad(held, split, 60, (p,))[0] for p in (3, 2))
    assert web.biomass[2] == pytest.approx(2 * mass, rel=2e-3)
    assert web.consumption[2] == pytest.approx(5 * food, rel=2e-3)
    assert (web.pb[2], web.biomass[1], web.qb[1]) == (1.6, 2, 2.5)


def test_cohorts_add_up_to_each_stage(tmp_path):
    web = balance(staged(tmp_path))
    ages = cohorts(web, web.stanzas[0])
    assert np.bincount(ages.group, ages.numbers * ages.weight)[1:] == pytest.approx(
        web.biomass[1:3]
    )
    assert list(ages.group[22:26]) == [2, 2, 1, 1]
    assert len(ages.age) % 12 == 0


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("stanzas", "TRUE", "FALSE", "'Gadoid' has 0 leading stages"),
        ("stanzas", "FALSE", "TRUE", "'Gadoid' has 2 leading stages"),
        ("stanzas", "1.6", "NA", "'Gadoid' has no Z for 'Sand eel'"),
        ("stanzas", "0,23", "0,20", "'Gadoid' ends 'Sand eel' at month 20"),
        ("stanzas", "0,23", ",23", "'Sand eel' needs whole numbers(?s:.*)'Gadoid' needs 2"),
        ("stanzas", "1,1,3,Sand eel,0,23,1.6,FALSE\n", "", "'Gadoid' needs 2 life stages"),
        ("stanzas", "Sand eel", "Algae", "'Gadoid' lists 'Algae', which is not a consumer"),
        ("stanzas", "1.6", "900", "'Gadoid' leaves .* no usable biomass"),
        ("stanza_groups", "0.3", "", "'Gadoid' has no VBGF_Ksp"),
        ("stanza_groups", "0.25", "NA", "'Gadoid' has no Wmat"),
        ("stanza_groups", "1,0\n", "1,-0.6\n", "'Gadoid' has Z \\+ BAB of 0 or less"),
        ("groups", "Ling,0,2,", "Ling,0,,", "'Gadoid' needs the Biomass of its leading stage"),
    ],
)
def test_incomplete_stanzas_are_refused_by_stanza(tmp_path, table, old, new, message):
    tables = {"groups": GROUPS, "stanzas": STANZAS, "stanza_groups": STANZA_GROUPS}
    with pytest.raises(InputError, match=message):
        staged(tmp_path, **tables | {table: edited(tables[table], old, new)})


def test_rpaths_placeholder_tables_give_no_stanzas(tmp_path):
    empty = (text.splitlines()[0] + "\nNA" + ",NA" * 7 for text in (STANZAS, STANZA_GROUPS))
    assert staged(tmp_path, GROUPS, *empty).stanzas == ()


def test_a_pb_that_is_not_z_warns(tmp_path):
    with pytest.warns(ForageflowWarning, match="'Sand eel' has PB = 1.6 but Z = 2"):
        balance(staged(tmp_path, stanzas=edited(STANZAS, "1.6", "2")))
