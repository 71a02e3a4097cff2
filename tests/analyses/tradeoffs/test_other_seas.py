"""Trade-offs on webs with bycatch and life stages, invented and published."""

from dataclasses import replace

import numpy as np
import pytest
from helpers.equilibrium_model import example_web
from helpers.inprocess import findings, run_plan

from forageflow.analyses.tradeoffs.estimate import estimate_tradeoffs
from forageflow.analyses.tradeoffs.report.responses import depletion, price_equivalent_points
from forageflow.analyses.tradeoffs.settings import TradeoffsSettings
from forageflow.errors import ForageflowWarning
from forageflow.foodweb.balance import balance
from forageflow.foodweb.forcing import Forcing
from forageflow.foodweb.roles import propose_roles
from forageflow.foodweb.stocks import find_stock, populations
from forageflow.formats.read import read_web
from forageflow.models.ecosim.simulate import simulate

pytestmark = pytest.mark.filterwarnings("ignore::forageflow.errors.ForageflowWarning")
LOSSES = "Which predators lose most?"


def study(web, folder, forage, guilds):
    """Run with every forage group at $300 a tonne, and every bird and mammal at 2 kg."""
    rows = [f"{name},300," for name in forage]
    rows += [f"{name},,2" for guild in ("seabirds", "mammals") for name in guilds.get(guild, ())]
    folder.mkdir(exist_ok=True)
    (folder / "values.csv").write_text("\n".join(["group,price_per_tonne,body_mass_kg", *rows]))
    given = {"draws": 400, "aggregate": False, "sensitivities": {}, "rank_inputs": False}
    settings = TradeoffsSettings(
        forage=forage, guilds=guilds, values=folder / "values.csv", **given
    )
    return run_plan("tradeoffs", settings, folder, web)


def with_trace_landings(web, *names):
    landings = web.landings.copy()
    for row in map(web.index, names):
        landings[row, 0] = 1e-8 * web.biomass[row]
    return replace(web, landings=landings)


def labels(figure):
    return {label.get_text() for label in figure.axes[0].get_yticklabels()}


def test_a_trace_of_bycatch_changes_no_pep_and_no_finding(tmp_path):
    web, forage = example_web(), ["Herring", "Sand lance"]
    guilds = propose_roles(web).guilds
    caught = with_trace_landings(web, "Sand lance", *guilds["seabirds"], *guilds["mammals"])
    clean, traced = (
        study(each, tmp_path / name, forage, guilds) for name, each in (("a", web), ("b", caught))
    )
    assert traced["pep"]["q50"].notna().sum() > 3
    assert traced["pep"]["group"].tolist() == clean["pep"]["group"].tolist()
    np.testing.assert_allclose(traced["pep"]["q50"], clean["pep"]["q50"], rtol=1e-5)
    assert findings("tradeoffs", traced)[LOSSES] == findings("tradeoffs", clean)[LOSSES]
    elasticities = traced["elasticities"].query("forage == 'Sand lance'")
    assert elasticities["reason"].str.contains("only a trace of catch").all()


def test_all_nine_bering_sea_birds_and_mammals_that_lose_have_a_pep(data, tmp_path):
    web = balance(read_web(data / "ecosense_ebs"))
    roles = propose_roles(web)
    tables = study(web, tmp_path, roles.forage, roles.guilds)
    pep = tables["pep"].dropna(subset="q50").set_index("group")
    assert len(pep) == 9
    assert pep["landed"].all()
    lost = tables["tradeoffs_responses"].query("measure == 'biomass_response'").set_index("group")
    gulls_lost_for_a_tonne = -lost.loc["Larids", "q50"] * 1000 / 2
    assert pep.loc["Larids", "q50"] == pytest.approx(300 / gulls_lost_for_a_tonne)
    for figure in (
        price_equivalent_points(tables["pep"]),
        depletion(tables["tradeoffs_responses"]),
    ):
        assert set(pep.index) <= labels(figure)


def test_capelin_ranks_above_herring_though_it_is_hardly_caught(data, tmp_path):
    web = balance(read_web(data / "ebs_aclim_72"))
    tables = study(web, tmp_path, ["Herring", "Capelin"], propose_roles(web).guilds)
    capelin, herring = findings("tradeoffs", tables)[LOSSES][:2]
    assert (capelin[:8], herring[:8]) == ("Capelin:", "Herring:")
    assert "Oth.birds falls by 0.3" in capelin
    assert "0.0000" not in capelin


@pytest.fixture(scope="module")
def gulf(data):
    return balance(read_web(data / "western_gulf_of_alaska"))


def reversed_share(web, name):
    """Give the share of clear directions to which 50 years of Ecosim give the other sign."""
    table = estimate_tradeoffs(web, name, draws=300).query("measure == 'elasticity'")
    clear = table[table["direction"].isin(["negative", "positive"])]
    stages = find_stock(web, name)[1]
    fishing = {web.names[i]: 0.05 * web.pb[stages[-1]] for i in stages}
    change = simulate(web, Forcing(fishing=fishing), 50).relative_biomass[-1] - 1
    falls = change[[web.index(group) for group in clear["group"]]] < 0
    assert len(clear) > 5
    return np.mean(falls != (clear["direction"] == "negative"))


def test_ecosim_reverses_few_directions_for_the_populations_that_are_proposed(data, gulf):
    baltic = balance(read_web(data / "ewe_models" / "Baltic sea model for MSP.eiixml"))
    for web, count in ((gulf, 1), (baltic, 3)):
        proposed = [name for name in propose_roles(web).forage if name in populations(web)]
        assert len(proposed) == count
        for name in proposed:
            assert reversed_share(web, name) <= 0.1, name


def test_fishing_young_pollock_lowers_the_adults_as_in_ecosim(gulf):
    with pytest.warns(ForageflowWarning, match="part of the population 'Walleye pollock'"):
        table = estimate_tradeoffs(gulf, "Walleye pollock juvenile", draws=100)
    adults = table[table["group"] == "Walleye pollock adult"].set_index("measure")
    assert set(adults["direction"]) == {"negative"}
    assert adults.loc["depletion_response", "q50"] == pytest.approx(-1.09, rel=0.1)
    assert reversed_share(gulf, "Walleye pollock juvenile") <= 0.1
