"""The comparison of methods, on a web where they must agree and on one where they need not."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers.inprocess import draw_figures, findings, run_plan
from scipy.optimize import brentq

from forageflow.analyses.agreement import ladder
from forageflow.analyses.agreement.plan import plan
from forageflow.analyses.agreement.settings import AgreementSettings
from forageflow.analyses.depletion.settings import DepletionSettings
from forageflow.analyses.shape import Scope
from forageflow.analyses.tradeoffs.settings import TradeoffsSettings
from forageflow.errors import InputError
from forageflow.foodweb.balance import balance
from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.forcing import Forcing
from forageflow.foodweb.web import FoodWeb
from forageflow.models.ecosim.simulate import simulate
from forageflow.report import style

GROUPS = {  # biomass, P/B, Q/B, landings, diet
    "$tern_": (0.01, 0.5, 80, 0, {"sprat": 0.6, "smelt": 0.1, "import": 0.3}),
    "auk": (0.01, 0.5, 80, 0, {"sprat": 0.05, "smelt": 0.15, "krill": 0.8}),
    "cod": (1, 0.6, 3, 0.2, {"sprat": 0.3, "smelt": 0.3, "krill": 0.4}),
    "sprat": (3, 1.2, 7, 0.4, {"krill": 1}),
    "smelt": (2, 1, 6, 0, {"krill": 1}),
    "krill": (12, 5, 20, 0, {"alga": 1}),
    "alga": (10, 30, 0, 0, {}),
    "mud": (10, np.nan, 0, 0, {}),
}


def small_web(names=tuple(GROUPS), cod=1.0):
    biomass, pb, qb, landings = np.array([GROUPS[name][:4] for name in names]).T
    diets = np.array([[GROUPS[j][4].get(i, 0.0) for j in names] for i in (*names, "import")])
    named, zeros = np.array(names), np.zeros(len(names))
    web = FoodWeb(
        names=tuple(names),
        is_detritus=named == "mud",
        producer_share=named == "alga",
        biomass=biomass * np.where(named == "cod", cod, 1),
        pb=pb,
        qb=qb,
        ee=zeros + np.nan,
        prod_cons=zeros + np.nan,
        accumulation=zeros,
        unassimilated=0.2 * (qb > 0),
        detritus_input=zeros,
        diet=diets[:-1],
        diet_import=diets[-1],
        detritus_fate=(named != "mud")[:, None],
        fleets=("net",),
        landings=landings[:, None],
        discards=zeros[:, None],
        discard_fate=[[1.0]],
    )
    return balance(web)


WEB = small_web()
DRAWS = WebDraws.stack(WEB, [small_web(cod=cod) for cod in (0.6, 1, 1.5)], [7, 8, 9])


def study(folder, web=WEB, webs=None, sections=None, **given):
    given = {"forage": ["sprat", "smelt"], "years": 100, "draws": 60, **given}
    settings = AgreementSettings(**given)
    return run_plan("agreement", settings, folder, web, webs, sections=sections or {})


@pytest.fixture(scope="module")
def ordinary(tmp_path_factory):
    return study(tmp_path_factory.mktemp("agreement"), webs=DRAWS)


@pytest.mark.parametrize("vulnerability", [2, 1.25])
def test_the_methods_agree_where_their_assumptions_coincide(tmp_path, vulnerability):
    # The foraging arena is locally ε = 1 - 1/V and γ = 0, with ε = 1 on what comes from outside.
    table = tmp_path / "v.csv"
    table.write_text("prey,predator,vulnerability\nImport,*,1e12\n")
    feeding = {"vulnerability": vulnerability, "handling": 1e12, "vulnerabilities": table}
    shapes = {
        "predator_dependence": (10_000 * (vulnerability - 1), 10_000),
        "density_dependence": (0.1, 10_000),
    }
    sections = {"depletion": DepletionSettings(targets=["sprat"], **feeding)}
    given = {"functional_response": shapes, "depletions": [], "draws": 1000, "years": 200}
    rows = study(tmp_path, sections=sections, **given)["agreement"]
    assert len(rows) == 6
    for prefix in ("", "elasticity_"):
        ours, theirs = rows[f"{prefix}ecosim"], rows[f"{prefix}equilibrium"]
        np.testing.assert_allclose(ours, theirs, rtol=0.005, atol=2e-4)
    assert rows.elasticity_ecosim.isna().tolist() == (rows.forage == "smelt").tolist()
    assert (rows.equilibrium_holds_to == 0).all()
    assert (rows.unsettled_share == 0).all()


def test_interpolated_responses_are_those_of_a_run_at_that_very_depletion(tmp_path):
    rows = study(tmp_path, forage=["sprat"], depletions=[0.25, 0.9])["agreement_depletion"]

    def change(rate):
        return simulate(WEB, Forcing(fishing={"sprat": rate}), 100).relative_biomass[-1] - 1

    for level in (0.25, 0.9):
        rate = brentq(lambda f, d=level: change(f)[WEB.index("sprat")] + d, 0, 3, xtol=1e-6)
        found = rows[rows.depletion == level]
        expected = change(rate)[[WEB.index(name) for name in found.group]] / level
        np.testing.assert_allclose(found.ecosim, expected, rtol=0.005, atol=5e-4)


def test_verdicts_follow_from_the_medians(tmp_path):
    tables = study(tmp_path, tolerance=0.1)
    levels = tables["agreement_depletion"].query("forage == 'sprat'").set_index("group")
    limits = tables["agreement"].query("forage == 'sprat'").set_index("group")
    for group, rows in levels.groupby("group"):
        within = abs(rows.ecosim.iloc[0] / rows.ecosim - 1).to_numpy() <= 0.1
        deepest = rows.depletion.iloc[-1 if within.all() else within.argmin() - 1]
        assert limits.linear_holds_to[group] == deepest
    assert limits.linear_holds_to.min() < 0.8


def test_different_assumptions_can_give_opposite_signs(tmp_path):
    # With V near 1 competitors do not interact, while at ε near 1 they compete hard.
    sections = {"depletion": DepletionSettings(targets=["sprat"], vulnerability=1.01)}
    shapes = {"predator_dependence": (80, 20)}
    tables = study(tmp_path, sections=sections, functional_response=shapes, forage=["sprat"])
    row = tables["agreement"].set_index("group").loc["auk"]
    assert (row.signs, row.ecosim < 0 < row.equilibrium) == ("opposite", True)
    assert row.same_sign_share < 0.5
    assert np.isnan(row.equilibrium_holds_to)
    assert "auk with less sprat (loses in Ecosim)" in " ".join(
        *findings("agreement", tables).values()
    )


def test_a_short_run_is_flagged_as_unsettled(tmp_path, ordinary):
    assert study(tmp_path, years=5)["agreement"].unsettled_share.max() == 1
    assert ordinary["agreement"].unsettled_share.max() == 0


def test_shards_and_the_order_of_groups_change_nothing(tmp_path, ordinary):
    for name, table in study(tmp_path / "a", webs=DRAWS, shard_size=1).items():
        pd.testing.assert_frame_equal(table, ordinary[name], check_exact=True)
    webs = [small_web(list(GROUPS)[::-1], cod) for cod in (0.6, 1, 1.5)]
    again = study(tmp_path / "b", webs[1], WebDraws.stack(webs[1], webs, DRAWS.ids))
    pd.testing.assert_frame_equal(again["agreement"], ordinary["agreement"], rtol=1e-6)


@pytest.mark.parametrize(("broken", "left"), [([8], 2), ([7, 8, 9], 0)])
def test_a_web_that_fails_in_ecosim_leaves_both_methods(tmp_path, monkeypatch, broken, left):
    run = ladder.Projection.run

    def failing(self, years, variants, **options):
        ids = self.draws.ids if variants.rows is None else self.draws.ids[variants.rows]
        failures = tuple("broke" if number in broken else "" for number in ids)
        return replace(run(self, years, variants, **options), failures=failures)

    monkeypatch.setattr(ladder.Projection, "run", failing)
    tables = study(tmp_path, webs=DRAWS, forage=["sprat"], depletions=[0.2])
    counts = tables["agreement_quantiles"].groupby("method").draws.max().to_dict()
    assert counts == ({"ecosim": left, "equilibrium": 20 * left} if left else {})
    assert (tables["agreement"].failed == len(broken)).all()
    assert len(draw_figures("agreement", tables)) == 3
    assert all(findings("agreement", tables).values())


def test_a_level_that_no_web_reaches_has_no_verdict(tmp_path, monkeypatch):
    responses = ladder.Ladder.responses

    def falling_short(*arguments):
        found, elasticity = responses(*arguments)
        found[:, -1] = np.nan
        return found, elasticity

    monkeypatch.setattr(ladder.Ladder, "responses", falling_short)
    tables = study(tmp_path, forage=["sprat"], depletions=[0.2, 0.8], tolerance=0.9)
    levels = tables["agreement_depletion"]
    for column in ("equilibrium_holds", "linear_holds"):
        assert levels[column].isna().tolist() == (levels.depletion == 0.8).tolist()
    assert tables["agreement"].linear_holds_to.max() == 0.2
    for figure in draw_figures("agreement", tables).values():
        style.save(figure, {"png": io.BytesIO()})
    (sentences,) = findings("agreement", tables).values()
    assert "holds for 100% of pairs at a loss of 20%." in " ".join(sentences)


def test_figures_and_findings_show_plain_names(ordinary):
    for figure in draw_figures("agreement", ordinary).values():
        style.save(figure, {"png": io.BytesIO()})
    (sentences,) = findings("agreement", ordinary).values()
    assert f"of the {(ordinary['agreement'].signs != 'negligible').sum()} pairs" in sentences[0]
    marks = ordinary["agreement"].assumptions[0]
    assert "functional-response shapes" in marks
    assert "vulnerability" in marks


def test_the_plan_follows_tradeoffs_and_keeps_to_the_same_webs():
    shapes = {"predator_dependence": [3.0, 4.0], "density_dependence": [2.0, 8.0]}
    sections = {"tradeoffs": TradeoffsSettings(forage=["sprat"], functional_response=shapes)}
    for available, sizes in [(1, [1, 2000]), (150, [150, 2100]), (10_000, [200, 200])]:
        batches = plan(AgreementSettings(), Scope(available, None, sections=sections)).batches
        assert [batch.size for batch in batches] == sizes
    assert batches[1].settings == {"forage": ["sprat"], "functional_response": shapes}


@pytest.mark.parametrize(
    ("given", "message"),
    [({"forage": None}, "needs `forage`"), ({"forage": ["spart"]}, "no group named 'spart'")],
)
def test_bad_settings_are_named(tmp_path, given, message):
    with pytest.raises(InputError, match=message):
        study(tmp_path, **given)
