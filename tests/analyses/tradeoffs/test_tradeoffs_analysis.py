import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers.equilibrium_model import EXAMPLE, budgets_of, example_web
from helpers.inprocess import draw_figures, findings, run_plan
from helpers.synthetic_web import reordered, synthetic_web

from forageflow.analyses.prices import read_values
from forageflow.analyses.shape import Scope
from forageflow.analyses.tradeoffs.draws import case_exponents
from forageflow.analyses.tradeoffs.estimate import estimate_tradeoffs
from forageflow.analyses.tradeoffs.plan import plan
from forageflow.analyses.tradeoffs.report.findings import fleet_losses
from forageflow.analyses.tradeoffs.report.section import SECTION
from forageflow.analyses.tradeoffs.settings import FunctionalResponse, TradeoffsSettings
from forageflow.cli.main import main
from forageflow.ensemble.quantiles import LEVELS, QUANTILE_COLUMNS
from forageflow.errors import ForageflowWarning, InputError, SolverError
from forageflow.foodweb.balance import balance
from forageflow.foodweb.draws import WebDraws
from forageflow.formats.california_current import read_published
from forageflow.formats.read import read_web
from forageflow.models.equilibrium.responses import responses
from forageflow.report import style
from forageflow.study.config_file import load_study
from forageflow.support.yaml_text import parse_yaml

QUANTILES, DRAWS = list(QUANTILE_COLUMNS), 400
HEADER = "group,price_per_tonne,body_mass_kg,source\n"
VALUES = HEADER + (
    "Sardine,100,,a survey\nAnchovy,400,,a survey\nRockfish,2000,,a survey\n"
    "Flatfish,500,,(Assumed)\nPelican,,4,a survey\nSea lion,,100,\n"
)


@pytest.fixture(scope="module")
def web():
    return example_web()


ONE_SENSITIVITY = {"mine": {"predator_dependence": [4, 4]}}


def study(web, folder, webs=None, **given):
    given = {"forage": ["Sardine", "Anchovy"], "draws": DRAWS, "sensitivities": {}, **given}
    return run_plan("tradeoffs", TradeoffsSettings(**given), folder, web, webs)


@pytest.fixture(scope="module")
def tables(web, tmp_path_factory):
    folder = tmp_path_factory.mktemp("tradeoffs")
    (folder / "values.csv").write_text(VALUES)
    fleets = {"groundfish": ["Rockfish", "Flatfish"], "hake": ["Hake"], "idle": ["Orca"]}
    defaults = TradeoffsSettings(forage=["Sardine"]).sensitivities
    others = {name: defaults[name] for name in ("wider", "narrower", "less_interference")}
    return study(web, folder, fleets=fleets, values=folder / "values.csv", sensitivities=others)


def row(table, **wanted):
    (found,) = table[(table[list(wanted)] == pd.Series(wanted)).all(axis=1)].to_dict("records")
    return pd.Series(found)


def by_draw(web, *forage):
    """Return every draw's responses, and a function that finds a group's column."""
    webs = budgets_of(web)
    exponents = case_exponents(0, webs.network, FunctionalResponse().model_dump(), range(DRAWS))
    members = sorted(webs.network.stock(web, name)[1][0] for name in forage)
    return responses(webs, exponents, members), webs.network.names.index


def test_exponents_follow_their_distributions_wherever_a_task_starts(web):
    graph, shapes = budgets_of(web).network, FunctionalResponse().model_dump()
    drawn = case_exponents(3, graph, shapes, range(2000))
    for values, mean, variance in (
        (drawn.predator_dependence, 0.5, 25 / 1100),
        (drawn.density_dependence, 0.2, 16 / 1100),
    ):
        assert (values.mean(), values.var()) == pytest.approx((mean, variance), rel=0.02)
    later = case_exponents(3, graph, shapes, range(1234, 1235))
    assert np.array_equal(later.predator_dependence[0], drawn.predator_dependence[1234])


def test_pep_is_dollars_of_catch_for_each_individual_lost(web, tables):
    found, column = by_draw(web, "Sardine", "Anchovy")
    price = (100 * 0.56 + 400 * 0.155) / (0.56 + 0.155)
    pelicans_lost = -found.biomass_response[:, column("Pelican")] * 1000 / 4
    pep = row(tables["pep"], forage="Aggregate", group="Pelican")
    expected = np.quantile(price / pelicans_lost, LEVELS)
    assert pep[QUANTILES].tolist() == pytest.approx(expected, rel=1e-3)
    assert "body mass" not in pep["assumptions"]
    assert (
        "assumed: body mass" in row(tables["pep"], forage="Sardine", group="Sea lion").assumptions
    )
    assert "Halibut" not in set(tables["pep"]["group"])


def test_revenue_prices_each_groups_landings_and_not_its_discards(web, tables):
    found, column = by_draw(web, "Anchovy")
    caught = found.catch_response[:, [column("Rockfish"), column("Flatfish")]]
    dollars = caught @ [2000 * 40 / 48, 500 * 80 / 95]
    revenue = row(tables["tradeoffs_revenue"], forage="Anchovy", fleet="groundfish")
    assert revenue[QUANTILES].tolist() == pytest.approx(np.quantile(dollars / 400, LEVELS))
    assert "assumed: predator price" in revenue["assumptions"]


def test_what_is_missing_leaves_a_row_empty_with_a_reason(tables):
    for table, wanted, reason in (
        ("pep", {"group": "Murre"}, "no body mass for Murre"),
        ("tradeoffs_revenue", {"fleet": "hake"}, "no price for Hake"),
        ("tradeoffs_revenue", {"fleet": "idle"}, "lands nothing"),
    ):
        found = row(tables[table], forage="Anchovy", **wanted)
        assert found[QUANTILES].isna().all()
        assert reason in found["reason"]
    assert set(tables["tradeoffs_claims"]["agrees"]) == {"not compared"}


def test_large_responses_of_predators_are_dropped_and_counted(web):
    found, column = by_draw(web, "Sardine")
    size = abs(found.biomass_response[:, column("Pelican")])
    limit = float(np.sort(size)[300])
    table = estimate_tradeoffs(web, "Sardine", draws=DRAWS, max_response=limit)
    pelican = row(table, group="Pelican", measure="elasticity")
    assert (pelican["draws"], pelican["dropped"]) == (301, 99)
    assert pelican["q50"] == pytest.approx(
        np.median(found.elasticity[size <= limit, column("Pelican")])
    )
    assert "25% of draws" in pelican["reason"]
    assert row(table, group="Sardine", measure="biomass_response")["dropped"] == 0
    assert row(table, group="Sardine", measure="catch_response")["q50"] == pytest.approx(1)


def test_sensitivities_widen_and_narrow_the_same_draws(tables):
    def width(table, **wanted):
        found = row(table, forage="Anchovy", group="Pelican", **wanted)
        return found["q75"] - found["q25"]

    others = tables["tradeoffs_sensitivities"]
    base = width(tables["elasticities"])
    assert width(others, sensitivity="narrower") < base < width(others, sensitivity="wider")


def test_a_sensitivity_that_moves_a_mean_moves_the_medians_and_the_findings_say_so(web, tables):
    others = tables["tradeoffs_sensitivities"]
    moved, kept = (
        row(others, forage="Anchovy", group="Pelican", sensitivity=name)
        for name in ("less_interference", "wider")
    )
    shapes = {"predator_dependence": [7, 3]}
    alone = estimate_tradeoffs(web, "Anchovy", draws=DRAWS, functional_response=shapes)
    assert moved.q50 == pytest.approx(row(alone, group="Pelican", measure="elasticity").q50)
    assert moved.q50 < 1.5 * moved.base_q50 < 0
    assert kept.q50 == pytest.approx(kept.base_q50, rel=0.1)
    assert (moved.moves_means, kept.moves_means) == (True, False)
    heading = "What survives other functional responses?"
    said = " ".join(findings("tradeoffs", tables)[heading])
    assert "(less_interference)" in said
    assert "keep the mean" not in said
    same_means = tables | {"tradeoffs_sensitivities": others[~others["moves_means"]]}
    assert "keep the mean exponents" in findings("tradeoffs", same_means)[heading][0]


@pytest.mark.parametrize("name", ["config", "california_current", "california_current_reduced"])
def test_bundled_studies_move_the_mean_of_predator_dependence_both_ways(name):
    settings = load_study([EXAMPLE.parent / f"{name}.yaml"]).tradeoffs
    batches = plan(settings, Scope(1, None)).batches
    shapes = [batch.settings["functional_response"]["predator_dependence"] for batch in batches]
    assert {a / (a + b) for a, b in shapes} == {0.3, 0.5, 0.7}
    assert len(batches) == (7 if name == "california_current" else 3)


def test_a_fleet_of_the_web_loses_only_its_own_share_of_a_group(web, tmp_path):
    (tmp_path / "values.csv").write_text(VALUES)
    landings = web.landings.copy()
    landings[web.index("Rockfish")] = landings[web.index("Rockfish")].sum() * np.array([0.25, 0.75])
    fleets = dict.fromkeys(["Seine", "Trawl and line", "everyone"], ("Rockfish",))
    given = {"forage": ["Anchovy"], "fleets": fleets, "values": tmp_path / "values.csv"}
    made = study(replace(web, landings=landings), tmp_path, rank_inputs=False, **given)
    loss = made["tradeoffs_revenue"].set_index("fleet")["q50"]
    assert (loss[list(fleets)] / loss["everyone"]).tolist() == pytest.approx([0.25, 0.75, 1])


def varied(web, count=60):
    """Webs that differ only in the catch of anchovy."""
    factors = np.ones((count, len(web.names), 1))
    factors[:, web.index("Anchovy"), 0] = np.random.default_rng(0).uniform(0.1, 1.5, count)
    webs = [
        balance(
            replace(
                web,
                landings=web.landings * f,
                discards=web.discards * f,
                ee=np.where(web.is_living, np.nan, web.ee),
            )
        )
        for f in factors
    ]
    return WebDraws.stack(web, webs, 1000 - 7 * np.arange(count))


def test_the_one_input_that_varies_ranks_first_at_any_shard_size(web, tmp_path):
    draws = varied(web)
    tables = study(web, tmp_path / "a", draws)
    first = row(tables["tradeoffs_inputs"], forage="Anchovy", group="Pelican", rank=1)
    total = row(tables["tradeoffs_explained"], forage="Anchovy", group="Pelican")
    assert first["input"] == "catch of Anchovy"
    assert first["share"] == pytest.approx(total["between_webs"], abs=0.08)
    for name, table in study(web, tmp_path / "b", draws, shard_size=137).items():
        pd.testing.assert_frame_equal(table, tables[name], check_exact=True)
    alone = estimate_tradeoffs(draws, ["Sardine", "Anchovy"], draws=DRAWS).query(
        "measure == 'elasticity'"
    )
    assert np.array_equal(alone[QUANTILES], tables["elasticities"][QUANTILES])


def test_an_exponent_is_named_for_its_own_link(web, tables):
    found, column = by_draw(web, "Anchovy")
    graph = budgets_of(web).network
    drawn = case_exponents(0, graph, FunctionalResponse().model_dump(), range(DRAWS))
    (link,) = np.flatnonzero(
        (graph.prey == column("Anchovy")) & (graph.predator == column("Pelican"))
    )
    expected = np.corrcoef(
        drawn.predator_dependence[:, link], found.elasticity[:, column("Pelican")]
    )
    name = "predator dependence of Pelican on Anchovy"
    ranked = row(tables["tradeoffs_inputs"], forage="Anchovy", group="Pelican", input=name)
    assert ranked["correlation"] == pytest.approx(expected[0, 1], abs=0.04)


def test_the_order_of_groups_changes_no_result():
    given = synthetic_web(20)
    first, second = (
        estimate_tradeoffs(balance(each), ["G9", "G12"], draws=60)
        for each in (given, reordered(given, np.random.default_rng(0).permutation(20)))
    )
    pd.testing.assert_frame_equal(first, second, rtol=1e-7)


def saved_figures(tables):
    figures = draw_figures("tradeoffs", tables)
    for figure in figures.values():
        style.save(figure, {"png": io.BytesIO()})
    return figures


def test_a_forage_group_with_no_catch_has_no_elasticity_but_is_reported(web, tmp_path):
    names = {"Pelican": "<b>x</b>", "Murre": "$x_", "Tern": "=1+1", "Halibut": "a/../b"}
    odd = replace(web, names=tuple(names.get(name, name) for name in web.names))
    tables = study(odd, tmp_path, forage=["Sand lance"], draws=200, sensitivities=ONE_SENSITIVITY)
    assert tables["elasticities"][QUANTILES].isna().all(axis=None)
    assert tables["elasticities"]["reason"].str.contains("no catch").all()
    own = row(tables["tradeoffs_responses"], group="Sand lance", measure="depletion_response")
    assert own["q50"] == -1
    assert "fishing removes" in findings("tradeoffs", tables)["Which predators lose most?"][0]
    assert "$x_" in [
        t.get_text()
        for t in saved_figures(tables)["tradeoffs_elasticities"].axes[0].get_yticklabels()
    ]


@pytest.mark.parametrize("given", [{"forage": ["Orca"]}, {"forage": ["Herring"], "draws": 1}])
def test_a_study_with_little_to_say_still_reports(web, tmp_path, given):
    tables = study(web, tmp_path, sensitivities=ONE_SENSITIVITY, **given)
    assert tables.keys() == {spec.name for spec in SECTION.tables}
    assert tables["tradeoffs_inputs"].empty
    assert all(findings("tradeoffs", tables).values())
    assert len(draw_figures("tradeoffs", tables)) == len(SECTION.figures)


def singular(web):
    """Orcas eat imports alone and never die, so nothing fixes their biomass."""
    orca = np.arange(len(web.names)) == web.index("Orca")
    changes = {"diet_import": np.where(orca, 1, web.diet_import), "ee": np.where(orca, 1, web.ee)}
    return replace(web, diet=web.diet * ~orca, **changes)


def test_failed_draws_are_counted_and_left_out(web, tmp_path):
    draws = WebDraws.stack(web, [web, singular(web)], [0, 1])
    some = study(web, tmp_path / "some", draws)
    for name in ("elasticities", "tradeoffs_forage", "tradeoffs_explained"):
        assert set(some[name]["failed"]) == {DRAWS // 2}
    assert some["elasticities"]["q50"].notna().all()
    every = study(singular(web), tmp_path / "all", draws=20, sensitivities=ONE_SENSITIVITY)
    assert set(every["elasticities"]["reason"]) == {"no draw was solved"}
    assert all(findings("tradeoffs", every).values())
    assert len(draw_figures("tradeoffs", every)) == len(SECTION.figures)
    with pytest.raises(SolverError, match="singular"):
        estimate_tradeoffs(singular(web), "Sardine", draws=3)


def test_every_table_says_what_was_done_with_accumulation(web, tmp_path):
    (tmp_path / "values.csv").write_text(VALUES)
    growing = replace(web, accumulation=1e-9 * web.biomass)
    with pytest.warns(ForageflowWarning, match="accumulation"):
        made = study(
            growing, tmp_path, values=tmp_path / "values.csv", sensitivities=ONE_SENSITIVITY
        )
    for name, table in made.items():
        assert len(table), name
        assert table["assumptions"].str.contains("accumulation").all(), name


def test_stanzas_and_accumulation_are_warned_of(web, data):
    with pytest.warns(ForageflowWarning, match="accumulation"):
        estimate_tradeoffs(replace(web, accumulation=1e-9 * web.biomass), "Sardine", draws=2)
    with pytest.warns(ForageflowWarning, match="life stages"):
        estimate_tradeoffs(balance(read_web(data / "ebs_aclim_72")), "capelin", draws=2)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"forage": "Sardin"}, "Did you mean 'Sardine'"),
        ({"forage": "Detritus"}, "detritus"),
        ({"forage": ["Sardine", "sardine"]}, "more than once"),
        ({"guilds": {"a": ["Tern"], "b": ["tern"]}}, "guilds 'a' and 'b'"),
        ({"draws": 0}, "draws"),
        ({"draws": 10**7}, "at most"),
        ({"seed": -1}, "seed"),
        ({"drws": 3}, "'drws' is not one"),
        ({"functional_response": {"density_dependence": [0, 1]}}, "density_dependence"),
    ],
)
def test_bad_settings_are_refused_by_name(web, given, message):
    with pytest.raises(InputError, match=message):
        estimate_tradeoffs(web, **{"forage": "Sardine", **given})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "Sardine,-5,,\n", "price_per_tonne must be above 0"),
        (HEADER + "Tern,,0,\n", "body_mass_kg must be above 0"),
        (HEADER + "Pelicn,,3,\n", "Did you mean 'Pelican'"),
        (HEADER + "Tern,,1,\ntern,,2,\n", "also on line 2"),
        (HEADER + "Sardine,cheap,,\n", "cheap"),
        ("group,price_per_tonne,body_mass\nTern,,1\n", "no column 'body_mass_kg'"),
    ],
)
def test_a_bad_table_of_values_is_refused(web, tmp_path, text, message):
    (tmp_path / "values.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_values(tmp_path / "values.csv", web)


def test_prices_draws_and_new_sensitivities_leave_old_batches_alone():
    def batches(**given):
        settings = TradeoffsSettings(forage=["Sardine"], **given)
        assert TradeoffsSettings.model_validate(settings.model_dump(mode="json")) == settings
        return {b.name: (b.settings, b.files) for b in plan(settings, Scope(9, None)).batches}

    before = batches(sensitivities={})
    mine = {"mine": {"density_dependence": [3, 3]}}
    after = batches(sensitivities=mine, values="v.csv", draws=7, guilds={"a": ["Tern"]})
    shapes = after.pop("sensitivity mine")[0]["functional_response"]
    assert shapes == {"predator_dependence": [5, 5], "density_dependence": [3, 3]}
    assert after == before


def test_the_command_prints_what_the_workflow_computes(tables, capsys):
    arguments = ["tradeoffs", str(EXAMPLE), "--forage", "anchovy", "--draws", str(DRAWS), "--csv"]
    assert main(arguments) == 0
    printed, notes = capsys.readouterr()
    table = pd.read_csv(io.StringIO(printed))
    assert set(table["measure"]) == {"elasticity", "biomass_response", "catch_response"}
    expected = row(tables["elasticities"], forage="Anchovy", group="Murre")[QUANTILES].tolist()
    found = row(table, group="Murre", measure="elasticity")[QUANTILES].tolist()
    assert found == pytest.approx(expected, rel=1e-12)
    assert "assumed: functional-response shapes" in notes


@pytest.mark.filterwarnings("ignore::forageflow.errors.ForageflowWarning")
def test_the_california_current_gives_the_published_headlines(data, tmp_path):
    config = EXAMPLE.parent / "california_current.yaml"
    given = parse_yaml(config.read_text(), config.name)["tradeoffs"]
    others = {"less_interference": given["sensitivities"]["less_interference"]}
    given |= {"sensitivities": others, "rank_inputs": False, "draws": 2000}
    settings = TradeoffsSettings.checked(given, "config", config.parent)
    draws = read_published(data / "california_current")
    tables = run_plan(
        "tradeoffs", settings, tmp_path, draws.base, draws, dataset="california_current"
    )
    assert -0.40 < row(tables["elasticities"], forage="Sardine", group="Brown Pelican").q50 < -0.32
    losers = row(
        tables["tradeoffs_directions"], forage="Anchovy", guild="seabirds", direction="negative"
    )
    assert losers["predators"] == 11
    verdicts = tables["tradeoffs_claims"].set_index("claim")["agrees"]
    assert set(verdicts) == {"yes", "no"}
    assert verdicts["Anchovy: median PEP of Common murre"] == "no"
    assert verdicts["Herring: median PEP of Minke whale"] == "no"
    assert verdicts["Predator responses dropped for exceeding 1 in size"] == "no"
    assert set(tables["tradeoffs_claims"]["tuned"]) == {"yes"}
    pelican = row(tables["tradeoffs_sensitivities"], forage="Sardine", group="Brown Pelican")
    assert pelican.q50 == pytest.approx(-0.89, abs=0.05)
    said = findings("tradeoffs", tables)["What survives other functional responses?"]
    assert "no fleet loses more than the gain does not survive less_interference" in said[-1]


def test_past_the_peak_of_yield_the_reversed_signs_carry_a_warning(
    web, tables, tmp_path, monkeypatch, capsys
):
    # Sardine's production is raised by just what the added catch takes, so the web balances.
    sardine = np.array(web.names) == "Sardine"
    landings = web.landings * np.where(sardine, 12, 1)[:, None]
    added = (landings - web.landings).sum(axis=1) / np.where(sardine, web.biomass, 1)
    pb = web.pb + added
    heavy = replace(
        web, landings=landings, pb=pb, ee=web.ee + (1 - web.ee) * added / np.where(sardine, pb, 1)
    )
    (tmp_path / "values.csv").write_text(VALUES)
    made = study(heavy, tmp_path, fleets={"fish": ["Rockfish"]}, values=tmp_path / "values.csv")
    share = (by_draw(heavy, "Sardine")[0].extra_mortality < 0).mean()
    assert share > 0.025
    warning = f"{share:.0%} of draws have Sardine past the peak of yield, where signs reverse"
    rows = pd.concat([made["elasticities"], made["tradeoffs_responses"]])
    rows = rows[rows["forage"].isin(["Sardine", "Anchovy"])]
    expected = (rows["forage"] == "Sardine") & (rows["measure"] != "depletion_response")
    assert rows["reason"].str.contains("past the peak").tolist() == expected.tolist()
    assert rows.loc[expected, "reason"].str.contains(warning).all()
    assert warning in row(made["tradeoffs_revenue"], forage="Sardine")["reason"]
    assert "can mislead" in fleet_losses(made["tradeoffs_revenue"])[-1]
    heading = "Which predators lose most?"
    said = findings("tradeoffs", made)[heading][0]
    assert said.startswith(f"Sardine: fishing is past the peak of yield in {share:.0%} of draws")
    assert "peak" not in " ".join(findings("tradeoffs", tables)[heading])

    monkeypatch.setattr("forageflow.analyses.tradeoffs.command.balance", lambda _: heavy)
    forage = ["--forage", "Sardine", "--forage", "Anchovy"]
    assert main(["tradeoffs", str(EXAMPLE), *forage, "--draws", str(DRAWS), "--csv"]) == 0
    printed, notes = capsys.readouterr()
    table = pd.read_csv(io.StringIO(printed))
    assert set(table.loc[table["measure"] == "depletion_response", "forage"]) == {"Sardine"}
    assert "Sardine past the peak of yield" in notes
