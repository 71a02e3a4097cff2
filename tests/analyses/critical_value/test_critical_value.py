"""The critical value against arithmetic by hand, and against the paper."""

import io
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers.inprocess import draw_figures, findings, run_plan
from helpers.sampler_webs import GROUPS, varied_web

from forageflow.analyses.critical_value.plan import plan
from forageflow.analyses.critical_value.settings import CriticalValueSettings
from forageflow.analyses.shape import Scope
from forageflow.errors import InputError
from forageflow.foodweb.balance import balance
from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.web import LifeStage, Stanza
from forageflow.formats.california_current import read_base
from forageflow.formats.dowd_prices import read_published_prices
from forageflow.formats.read import read_web
from forageflow.report import style

WEB = balance(varied_web(), warn=False)
PRICED = "group,value,price_per_lb,price_low,price_high\ncod,both,2,1,3\nseal,Non-commercial,,,\n"
PAPERS = {
    "mortalities": [0.22, 0.62, 1.75, 1.1],
    "willingness_to_pay": {"lowest": 0.07, "mean": 36, "highest": 254},
}
# Smelt is eaten by seals and cod alone.
SEAL_EATS, COD_EATS = 0.15 * 15 * 0.15, 1.4 * 3 * 0.1
SEAL_B, COD_B = 0.15 / 15, 0.7 / 3


def by_hand(price=0.68, cod_price=2.0, eaten=None, cod_eats=COD_EATS):
    eaten = eaten or SEAL_EATS + cod_eats
    seal, cod = SEAL_EATS / eaten * SEAL_B, cod_eats / eaten * COD_B
    return (price - cod_price * cod) / (seal + cod)


def webs_with_cod(*factors):
    cod = np.array(WEB.names) == "cod"
    webs = [replace(WEB, biomass=WEB.biomass * np.where(cod, f, 1)) for f in factors]
    return WebDraws.stack(WEB, webs, range(len(webs)))


@pytest.fixture
def study(tmp_path):
    def run(table=PRICED, web=WEB, draws=None, encoding="utf-8", **given):
        if table is not None:
            given["predators"] = tmp_path / "predators.csv"
            given["predators"].write_text(table, encoding=encoding)
        settings = CriticalValueSettings(**{"target": "smelt", **given})
        return run_plan("critical_value", settings, tmp_path, web, draws)

    return run


def test_every_scenario_matches_arithmetic_by_hand(study):
    tables = study(
        draws=webs_with_cod(0.5, 1.2, 2),
        mortalities=[2],
        costs=[{"predators": 0.5, "target": 0.75}],
    )
    main = tables["critical_value"]
    assert main.scenario.tolist() == [1, 2, 3, 3, 4, 4, 5]
    assert main.critical_value.tolist() == pytest.approx(
        [
            by_hand(),
            by_hand(eaten=2 * 0.9),
            by_hand(cod_eats=COD_EATS / 2),
            by_hand(cod_eats=COD_EATS * 2),
            by_hand(cod_price=1),
            by_hand(cod_price=3),
            by_hand(price=0.17, cod_price=1),
        ]
    )
    assert main.q50[0] == pytest.approx(by_hand(cod_eats=COD_EATS * 1.2))
    assert not main.upper_bound.any()
    assert tables["critical_value_predators"].predation_share.sum() == pytest.approx(1)
    grid = tables["critical_value_grid"].set_index(["mortality", "prices", "target_cost"])
    assert len(grid) == 2 * 3 * 2
    assert grid.critical_value[2, "high", 0.75] == pytest.approx(by_hand(0.17, 1.5, 2 * 0.9))


def test_willingness_to_pay_is_compared_web_by_web(study):
    worth = by_hand(cod_eats=COD_EATS * 0.9)
    tables = study(draws=webs_with_cod(0.5, 1.2, 2, 3), willingness_to_pay={"survey": worth})
    row = tables["critical_value_comparison"].iloc[0]
    assert (row.worth_more_in_water, row.share_of_webs, row.share_of_webs_se) == (True, 0.75, 0.25)


def test_without_prices_the_value_is_a_bound_and_says_so(study):
    row = study("group,value\ncod,both\n")["critical_value"].iloc[0]
    assert row.critical_value == pytest.approx(0.68 / (COD_EATS * COD_B) * (COD_EATS + SEAL_EATS))
    assert row.upper_bound
    assert "upper bounds" in row.assumptions
    assert "1 unlisted predator(s), with 45% of the predation" in row.assumptions


def test_a_worth_below_an_upper_bound_has_no_verdict(study):
    tables = study(
        "group,value\ncod,both\n",
        draws=webs_with_cod(0.5, 2),
        willingness_to_pay={"little": 0.01, "much": 1000},
    )
    comparison = tables["critical_value_comparison"]
    verdicts = comparison.query("reason == ''").groupby("estimate").worth_more_in_water
    assert verdicts.get_group("little").isna().all()
    count = len(verdicts.get_group("much"))
    assert verdicts.get_group("much").tolist() == [True] * count
    (sentences,) = findings("critical_value", tables).values()
    said = " ".join(sentences)
    assert "webs, the upper bound on the break-even value is between" in said
    assert "scenarios the upper bound on the break-even value runs" in said
    assert f"at least {count} of {count} scenarios at $1,000.00" in said
    for figure in draw_figures("critical_value", tables).values():
        style.save(figure, {"png": io.BytesIO()})


def test_a_commercial_term_is_always_marked_as_calibrated(study):
    tables = study(None, commercial_term=0.1, calibrated={})
    row = tables["critical_value"].iloc[0]
    assert row.critical_value == pytest.approx(0.58 / (SEAL_EATS * SEAL_B) * (COD_EATS + SEAL_EATS))
    assert "assumed: landed predators are commercial" in row.assumptions
    assert all(t.assumptions.str.contains("calibrated").all() for t in tables.values())


def test_prices_are_not_among_the_settings_of_a_shard(tmp_path):
    first = CriticalValueSettings(target="smelt")
    second = CriticalValueSettings(target="smelt", price=1, predators=tmp_path, mortalities=[1])
    assert plan(first, Scope(5, None)).batches == plan(second, Scope(5, None)).batches


def test_shards_group_order_and_the_way_of_saving_change_nothing(study):
    draws = webs_with_cod(*np.linspace(0.5, 2, 7))
    expected = study(draws=draws)["critical_value"]
    european = PRICED.replace(",", ";").replace(";2;", ";2,0;")
    again = study(european, draws=draws, encoding="utf-16", shard_size=3)["critical_value"]
    pd.testing.assert_frame_equal(again, expected, check_exact=True)
    reordered = study(web=balance(varied_web(list(GROUPS)[::-1]), warn=False))["critical_value"]
    assert reordered.critical_value[0] == expected.critical_value[0]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"target": "smolt"}, "Did you mean 'smelt'"),
        ({"target": "mud"}, "'mud' is detritus"),
        ({"table": "group,value\ncdo,both\n"}, "no group named 'cdo'"),
        ({"table": "group,value\ncod,sport\n"}, "no kind of value named 'sport'"),
        ({"table": "group,value\ncod,both\nCod,both\n"}, "also on line 2"),
        ({"table": "group,price_per_lb\ncod,-1\n"}, "line 2 .cod.: prices must be"),
        ({"table": "group,price_per_lb,price_low\ncod,1,2\n"}, "prices must be"),
        ({"table": "group,price_per_lb\nseal,1\n"}, "seal.: it has a price"),
        ({"table": "group,value,price_per_tonne\ncod,both,900\n"}, "'price_per_tonne' is none"),
        ({"table": "group,notes\ncod,x\n"}, "neither a column"),
        ({"commercial_term": 0.1}, "not both"),
    ],
)
def test_bad_input_is_named(study, given, message):
    with pytest.raises(InputError, match=message):
        study(**given)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (PRICED, f"is worth ${by_hand():.2f}."),
        ("group,value,price_per_lb\ncod,both,90\n", "commercial predators alone"),
        ("group,value\ncod,commercial\n", "no predator is non-commercial"),
    ],
)
def test_the_report_copes_with_each_kind_of_answer(study, table, words):
    tables = study(table, willingness_to_pay={"$x_": 1})
    (sentences,) = findings("critical_value", tables).values()
    assert words in sentences[0]
    for figure in draw_figures("critical_value", tables).values():
        style.save(figure, {"png": io.BytesIO()})
    assert set(tables["critical_value_claims"].agrees) == {"not compared"}


def test_table_2_follows_from_the_backed_out_term(data, tmp_path):
    folder = data / "california_current"
    settings = CriticalValueSettings(
        target="mesopelagics", commercial_term=0.034, mortalities=[0.22, 0.62, 1.75, 1.1]
    )
    scope = {"dataset": folder.name, "published": {p.name: p for p in folder.iterdir()}}
    tables = run_plan("critical_value", settings, tmp_path, balance(read_base(folder)), **scope)
    predators, main = tables["critical_value_predators"], tables["critical_value"]
    assert len(predators) == 42
    assert predators.noncommercial_term.sum() == pytest.approx(0.039394, abs=1e-6)
    assert main.critical_value.dropna().round().tolist() == [16, 11, 32, 92, 57, 4, 4, 2]
    claims = tables["critical_value_claims"]
    assert claims[claims.agrees == "no"]["where"].tolist() == ["Table 2, iteration 5"]
    assert claims.set_index("claim").agrees["Critical value, baseline, $/lb"] == "not compared"
    assert (claims.tuned == "no").equals(claims["where"] == "Methods")


def test_table_2_follows_from_the_published_prices(data, tmp_path):
    folder = data / "california_current"
    settings = CriticalValueSettings(target="mesopelagics", **PAPERS)
    scope = {"dataset": folder.name, "published": {p.name: p for p in folder.iterdir()}}
    tables = run_plan("critical_value", settings, tmp_path, balance(read_base(folder)), **scope)
    main, claims = tables["critical_value"], tables["critical_value_claims"]
    assert main.critical_value[0] == pytest.approx(16.42, abs=0.01)
    assert main.critical_value.dropna().round().tolist() == [16, 11, 32, 92, 57, 17, 16, 4, 4, 2]
    assert not main.upper_bound.any()
    assert not main.assumptions.str.contains("calibrated|lanternfish|willingness").any()
    assert main.assumptions.str.contains("standard deviations").equals(main.scenario == 4)
    assert not claims.claim.duplicated().any()
    assert claims[claims.agrees == "no"]["where"].tolist() == ["Table 2, iteration 5"]
    assert claims.agrees.value_counts()["yes"] == 11
    assert claims[claims.tuned == "yes"].claim.str.contains("predator biomass").all()


def test_published_prices_count_the_share_that_is_sold(tmp_path):
    path = tmp_path / "prices.csv"
    path.write_text("group,mean ,stdev,b,a,biomass.share\ncod,2,0.5,1,1,0.5\nsquid ,1,1,1,1,1\n")
    prices = read_published_prices(path, WEB)
    found = [prices[level][WEB.index(name)] for name in ("cod", "squid") for level in prices]
    assert found == pytest.approx([1, 0.615, 1.385, 1, 0, 2.54])


@pytest.mark.parametrize("own", [{"commercial_term": 0.034}, {"predators": "own.csv"}])
def test_a_study_with_its_own_prices_reads_no_published_ones(own):
    files = {name: Path(name) for name in ("Predator_value.csv", "at.sea.price.xlsx")}
    settings = CriticalValueSettings(target="mesopelagics", **own)
    (summary,) = plan(settings, Scope(5, "california_current", files)).summaries
    assert "classes" in summary.files
    assert "prices" not in summary.files


def landed(**shares):
    """Land these shares of the groups' production."""
    landings = WEB.landings.copy()
    for name, share in shares.items():
        landings[WEB.index(name)] = [share * (WEB.biomass * WEB.pb)[WEB.index(name)], 0]
    return replace(WEB, landings=landings)


@pytest.mark.parametrize("share", [1e-6, 0.3])
def test_landings_do_not_make_a_mammal_commercial_unless_it_is_priced(study, share):
    tables = study("group,price_per_lb\ncod,2\n", landed(seal=share))
    eaten = SEAL_EATS + COD_EATS
    expected = (0.68 * eaten - 2 * COD_EATS * COD_B) / (SEAL_EATS * SEAL_B)
    assert tables["critical_value"].critical_value[0] == pytest.approx(expected)
    assert not tables["critical_value"].upper_bound.any()
    priced = study("group,price_per_lb\ncod,2\nseal,1\n", landed(seal=share))
    assert priced["critical_value_predators"].value.tolist() == ["commercial", "both"]


def test_a_trace_of_landings_does_not_make_a_fish_commercial(study):
    predators = study(None, landed(cod=1e-6))["critical_value_predators"].set_index("group")
    assert predators.value.tolist() == ["non-commercial"] * 2
    assert predators.basis.tolist() == ["only a trace is landed", "a bird or mammal"]


@pytest.mark.parametrize(
    ("model", "target", "count"),
    [("ecosense_ebs", "Pelagic forage fish", 10), ("ebs_aclim_72", "Capelin", 12)],
)
def test_bering_sea_birds_and_mammals_are_not_commercial(study, data, model, target, count):
    web = balance(read_web(data / model), warn=False)
    predators = study(None, web, target=target)["critical_value_predators"]
    assert predators[predators.bird_or_mammal].value.tolist() == ["non-commercial"] * count
    fished = predators[predators.group.str.contains("pollock|cod", case=False)]
    assert set(fished.value) == {"commercial"}


def test_a_population_is_the_sum_of_its_stages(study):
    stages = (LifeStage("smelt", 0, 11, 1, False), LifeStage("sprat", 12, 99, 1, True))
    web = replace(WEB, stanzas=(Stanza("small fry", stages, 0.3, 2 / 3, 0.2, 1, 0),))
    tables = study("group,value\nseal,non-commercial\n", web, target="Small fry")
    rows = [WEB.index("smelt"), WEB.index("sprat")]
    eaten, base = WEB.flows[rows].sum(axis=0), tables["critical_value"].iloc[0]
    assert base.target == "small fry"
    assert base.mortality == pytest.approx(eaten.sum() / 4.5)
    assert base.critical_value == pytest.approx(0.68 * eaten.sum() / (0.15 * 15 * 0.65 * SEAL_B))
    assert base.natural_mortality == pytest.approx(
        (eaten.sum() + (WEB.other_mortality * WEB.biomass)[rows].sum()) / 4.5
    )

    priced = study("group,price_per_lb\nsmall fry,3\n", web, target="krill")
    predators = priced["critical_value_predators"].set_index("group")
    assert predators.price_per_lb[["smelt", "sprat"]].tolist() == [3, 3]
    assert predators.basis["smelt"] == "another of its stages is landed"
    with pytest.raises(InputError, match="its stage 'smelt' has a row too"):
        study("group,price_per_lb\nsmall fry,3\nsmelt,2\n", web, target="krill")


def test_a_scenario_with_no_value_keeps_its_rows_and_says_why(study):
    tables = study(willingness_to_pay={"survey": 5})
    main, comparison = tables["critical_value"], tables["critical_value_comparison"]
    assert comparison.label.equals(main.label)
    unsolved = comparison[comparison.worth_more_in_water.isna()]
    assert unsolved.reason.tolist() == ["the study has only one food web"] * 2
    axes = draw_figures("critical_value", tables)["critical_value_scenarios"].axes[0]
    assert len(axes.get_yticks()) == len(main)
    ranges = tables["critical_value_ranges"].set_index("varied")
    assert ranges.cases.tolist() == [1, 0, 0, 2, 3, 6]
    assert ranges["mean"]["predator prices"] == pytest.approx(by_hand())


def test_the_papers_numbers_are_marked_in_a_study_of_another_stock(study):
    copied = study(**PAPERS, assumed={"price": None})
    for table in copied.values():
        for words in ("fishmeal price", "lanternfish", "California Current species", "costs"):
            assert table.assumptions.str.contains(words).all()
    assert copied["critical_value_claims"].our_value.str.startswith("not run").all()
    own = study(price=0.2, costs=[], mortalities=[1.1, 2], willingness_to_pay={"ours": 36})
    assert set(own["critical_value"].assumptions) == {""}


def test_findings_give_the_value_for_birds_and_mammals_alone(study):
    (sentences,) = findings("critical_value", study()).values()
    alone = (0.68 * (SEAL_EATS + COD_EATS) - 2 * COD_EATS * COD_B) / (SEAL_EATS * SEAL_B)
    assert sentences[1].endswith(f"would have to be worth ${alone:,.2f}.")


def test_many_values_of_willingness_to_pay_are_drawn_as_a_density(study):
    tables = study(willingness_to_pay={"a": 1, "b": 2, "c": 4, "d": 33})
    (legend,) = draw_figures("critical_value", tables)["critical_value_density"].legends
    labels = [text.get_text() for text in legend.get_texts()]
    assert labels[2:] == ["4 values of willingness to pay", "their mean: $10.00"]
