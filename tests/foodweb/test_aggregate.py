import numpy as np
import pytest
from helpers.synthetic_web import synthetic_web
from helpers.web_files import STANZA_GROUPS, STANZAS, assert_same_web, read_tables, with_values
from hypothesis import given
from hypothesis import strategies as st

from forageflow.errors import InputError
from forageflow.foodweb.aggregate import aggregate
from forageflow.foodweb.balance import balance
from forageflow.foodweb.detritus import detritus_inflow


@given(st.sets(st.integers(0, 8), min_size=1), st.integers(0, 100))
def test_every_flow_is_kept_and_the_web_still_balances(members, seed):
    web = with_values(synthetic_web(12, seed), "G2", detritus_fate=[0.1, 0.8], unassimilated=0.4)
    web = balance(with_values(web, "G3", accumulation=0.001))
    merged = aggregate(web, [f"G{i}" for i in members], "Forage")
    homes = [merged.index("Forage" if i in members else f"G{i}") for i in range(12)]
    into = np.eye(len(merged.names))[homes].T
    np.testing.assert_allclose(merged.flows, into @ web.flows @ into.T)
    for quantity in (
        lambda w: w.biomass,
        lambda w: w.biomass * w.pb,
        lambda w: w.consumption,
        lambda w: w.consumption * w.diet_import,
        lambda w: w.landings,
        lambda w: w.discards,
    ):
        np.testing.assert_allclose(quantity(merged), into @ quantity(web))
    np.testing.assert_allclose(detritus_inflow(merged), detritus_inflow(web))
    assert_same_web(balance(merged), merged, rtol=1e-10)


def test_a_stanza_that_loses_a_stage_is_dissolved(tmp_path):
    web = balance(read_tables(tmp_path, stanzas=STANZAS, stanza_groups=STANZA_GROUPS))
    assert aggregate(web, ["Sand eel", "Copepods"], "Small").stanzas == ()
    assert aggregate(web, ["Gannet", "Copepods"], "Others").stanzas == web.stanzas


@pytest.mark.parametrize(
    ("members", "name", "message"),
    [
        ([], "All", "must list its groups"),
        (["G1", "g1"], "All", "each of them once"),
        (["G1", "G11"], "All", "lists detritus"),
        (["G1", "G9"], "All", "mixes producers and consumers"),
        (["G1", "G2"], "g 3", "another group has that name"),
    ],
)
def test_impossible_merges_are_refused(members, name, message):
    with pytest.raises(InputError, match=message):
        aggregate(balance(synthetic_web(12)), members, name)
