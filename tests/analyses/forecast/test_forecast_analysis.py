import io

import pandas as pd
import pytest
from helpers.inprocess import draw_figures, findings, run_plan

from forageflow.analyses.forecast import solve
from forageflow.analyses.forecast.checks import checks
from forageflow.analyses.forecast.claims import claims
from forageflow.analyses.forecast.origin import origin_marks
from forageflow.analyses.forecast.plan import plan
from forageflow.analyses.forecast.settings import ForecastSettings
from forageflow.analyses.shape import Scope
from forageflow.cli.main import main
from forageflow.errors import ForageflowWarning, InputError, SolverError
from forageflow.models.forecast.parameters import ANCHOVETA, Manager
from forageflow.report import style

OWN = ANCHOVETA[0].model_dump(mode="json") | {"name": "<b>x</b> $x_"}
DOUBLED = {"normal": 1.42, "shock": 1.64}
MORE = {"more": {"recruitment_factor": 2}}
SMALL = {
    "samples": 300,
    "logistic": {"growth": [1.0, 0.3], "sigma": [0, 0.5], "ramped": True},
    "age_structured": {"stocks": [OWN], "sigma": [0, 0.3], "sensitivities": MORE},
}
TINY = {
    "samples": 200,
    "logistic": {"growth": [0.3], "sigma": [0.5, 0], "sensitivities": {}},
    "age_structured": None,
}


def settings(given):
    return ForecastSettings.checked(given, "forecast")


def render(tables):
    figures = draw_figures("forecast", tables)
    for figure in figures.values():
        style.save(figure, {"png": io.BytesIO()})
    return figures


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    return run_plan("forecast", settings(SMALL), tmp_path_factory.mktemp("forecast"))


def test_every_cell_has_its_errors_and_passes_the_checks(tables):
    assert len(tables["forecast_logistic"]) == 5 * 4 * 3 + 4
    for name in ("forecast_logistic", "forecast_age_structured"):
        assert tables[name][["response_se", "forecast_value_se"]].ge(0).all(axis=None)
    assert tables["forecast_checks"].rows.tolist() == [64, 40, 40, 4, 26, 18, 12, 12, 0]
    assert not tables["forecast_checks"].violations.any()


@pytest.mark.parametrize(
    ("column", "value"), [("training_value", -1e-9), ("training_objective", 1e9), ("shortfall", -1)]
)
def test_the_checks_can_fail(tables, column, value):
    rows = tables["forecast_logistic"].copy()
    rows.loc[rows.index[(rows.policy == "escapement") & (rows.sigma == 0)][0], column] = value
    with pytest.warns(ForageflowWarning, match="A check fails on 1 rows"):
        assert checks({"logistic": rows}).violations.sum() == 1


def test_marks_follow_the_rows_that_rest_on_them(tables):
    rows = tables["forecast_logistic"]
    assert rows.assumptions.str.contains("assumed: initial stock").all()
    assert rows.assumptions.str.contains("risk aversion").equals(rows.scenario == "risk_averse")
    assert not rows.assumptions.str.contains("range of growth").any()


def test_the_papers_fisheries_are_named_wherever_their_numbers_show(tables):
    source = "borrowed from the fisheries of Miller et al. 2019"
    rows = tables["forecast_logistic"]
    assert rows.assumptions.str.contains(f"{source}: shock size, shock frequency").all()
    assert rows.assumptions.str.contains("the ramp").equals(rows.policy == "ramped")
    assert tables["forecast_age_structured"].assumptions.str.contains("anchoveta growth").all()
    assert all(source in said[-1] for said in findings("forecast", tables).values())
    assert not tables["forecast_claims"].rests_on.str.contains(source).any()


def test_an_own_stock_is_marked_for_the_anchoveta_values_that_it_kept():
    rates = {"recruitment": 0.9, "crowding": 1e-6, "natural_mortality": [0.9, 0.7]}
    sprat = {"name": "sprat", "period": 1, "normal": rates, "shock": rates, "shock_onset": 0.1}

    def marks(stock, **more):
        study = settings({"age_structured": {"stocks": [stock]}, "discount_factor": 0.9, **more})
        return origin_marks(study, study.age_structured.stocks[0], "flexible")

    assert marks(sprat)[0].endswith("2019: anchoveta growth, El Niño length")
    assert marks(sprat | {"weight_gain": [4, 1.5], "shock_persistence": 0.3}) == ()
    assert marks(sprat, assumed={"age_structured": None}) == ()


def test_higher_recruitment_is_the_stock_with_a_larger_alpha(tables):
    doubled = {key: OWN[key] | {"recruitment": alpha} for key, alpha in DOUBLED.items()}
    (stock,) = settings(own(**doubled)).age_structured.stocks
    (wanted,) = solve.cell_rows(stock, Manager(), ["constant_f"], 300, 0)
    cell = "recruitment_factor == 2 and policy == 'constant_f' and sigma == 0"
    assert tables["forecast_age_structured"].query(cell).response.item() == wanted["response"]


def judged(tables, name, change):
    rows = tables[f"forecast_{name}"]
    return claims(settings({}), {name: change(rows)}).set_index("claim")


def test_agreement_on_a_grid_that_was_chosen_to_agree_is_tuned(tables):
    table = judged(tables, "logistic", lambda rows: rows.replace({"growth": {1.0: 0.9}}))
    tuned = table[table.tuned == "yes"]
    assert tuned.paper_value.tolist() == ["+26%", "-63%", "from an increase to a cut"]
    assert tuned.rests_on.str.contains("calibrated").all()
    assert set(tables["forecast_claims"].tuned) == {"no"}


@pytest.mark.parametrize(("ramped", "verdict"), [(0.2, "yes"), (0.4, "no"), (0.0, "no")])
def test_the_ramp_must_lie_between_the_other_two(tables, ramped, verdict):
    responses = {"flexible": 0.3, "constant_f": 0.1, "ramped": ramped, "escapement": 0}
    table = judged(
        tables, "logistic", lambda r: r.assign(response=r.policy.map(responses), response_se=0.01)
    )
    assert table.agrees["Ramped rule: response"] == verdict


@pytest.mark.parametrize(("factor", "verdict"), [(2, "yes"), (1, "no")])
def test_the_cut_must_come_with_higher_recruitment(tables, factor, verdict):
    def cut(rows):
        return rows.assign(response=0.1 - (rows.recruitment_factor == factor), response_se=0.01)

    assert judged(tables, "age_structured", cut).agrees.iloc[-1] == verdict


def test_a_large_study_asks_for_the_memory_of_its_paths():
    needs = plan(settings({"samples": 800_000}), Scope(0, None)).needs
    assert needs.memory_mb > 4 * (800_000 * 101 * 3 * 4) / 1e6


def test_claims_are_judged_only_at_the_papers_inputs(tables):
    assert set(tables["forecast_claims"].agrees) == {"not compared"}
    rows = tables["forecast_logistic"]
    claim = "Flexible policy: deepest cut"
    for factor, verdict in ((1, "yes"), (2, "no")):
        scaled = {"logistic": rows.assign(response=factor * rows.response)}
        judged = claims(settings({}), scaled).set_index("claim")
        assert judged.agrees[claim] == verdict
    assert judged.our_value["Anchoveta: largest response"] == "not in this study"


def test_figures_and_findings_take_any_name(tables):
    figures = render(tables)
    assert len(figures) == 4
    hatched = sum(
        len(c.get_paths()) for a in figures["forecast_response"].axes[:4] for c in a.collections
    )
    assert hatched == len(
        tables["forecast_logistic"].query("scenario == 'base' and not identified")
    )
    assert OWN["name"] in findings("forecast", tables)["And in the age-structured fishery?"][0]


def test_a_cell_is_the_same_in_any_shard_or_grid(tables, tmp_path):
    given = TINY | {"samples": 300, "shard_size": 1}
    alone = run_plan("forecast", settings(given), tmp_path)["forecast_logistic"]
    among = tables["forecast_logistic"].query("scenario == 'base' and growth == 0.3")
    among = among[among.policy != "ramped"]
    alone, among = (rows.set_index(["policy", "sigma"]).sort_index() for rows in (alone, among))
    pd.testing.assert_frame_equal(alone, among, check_exact=True)


@pytest.mark.parametrize("failing", [{0.5}, {0.0, 0.5}])
def test_failed_cells_keep_their_rows(tmp_path, monkeypatch, failing):
    real = solve.forecast_responses

    def flaky(stock, manager, *rest):
        if manager.sigma in failing:
            raise SolverError("no answer")
        return real(stock, manager, *rest)

    monkeypatch.setattr(solve, "forecast_responses", flaky)
    tables = run_plan("forecast", settings(TINY), tmp_path)
    rows = tables["forecast_logistic"]
    assert (rows.status == "failed").equals(rows.sigma.isin(failing))
    assert set(tables["forecast_checks"].failed) == {3 * len(failing)}
    assert tables["forecast_claims"].our_value[0] == "some cells failed"
    assert len(render(tables)) == 3
    assert len(findings("forecast", tables)) == 1


def test_a_new_sensitivity_adds_one_batch_and_changes_no_other():
    added = {"logistic": {"sensitivities": {"good": {"accuracy": 0.9}}}}
    before, after = (plan(settings(given), Scope(0, None)).batches for given in ({}, added))
    assert [batch.name for batch in after if batch not in before] == ["logistic good"]
    assert len(after) == len(before) + 1


def test_a_partial_override_keeps_the_rest_and_round_trips():
    changes = {"large_shock": {"accuracy": 0.9}, "imperfect": None}
    study = settings({"logistic": {"sensitivities": changes}})
    assert study.logistic.sensitivities["large_shock"].shock_size == 0.4
    assert settings(study.model_dump(mode="json")) == study


def own(**changes):
    return {"age_structured": {"stocks": [OWN | changes]}}


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"logistic": {"shock_probability": 1.2}}, "shock_probability"),
        ({"logistic": {"sensitivities": {"x": {"accuracy": -0.1}}}}, "x.accuracy"),
        ({"logistic": {"sensitivities": {"base": {}}}}, "always run"),
        ({"logistic": {"growth": [0]}}, "growth.*cannot persist"),
        ({"logistic": {"growth": [2.4]}}, "(?s)large_shock.*cannot persist"),
        ({"logistic": {"sigma": [0.1, 0.1]}}, "more than once"),
        ({"logistic": None, "age_structured": None}, "no fishery"),
        ({"age_structured": {"stocks": [OWN, OWN]}}, "more than once"),
        ({"samples": 10**6}, "forecast.samples .* ages of 'anchoveta 1961-1970', 825,082"),
        ({"horizon": 2000, "samples": 200_000}, "forecast.samples .* horizon of 2000, 124,937"),
        (
            {"age_structured": {"sensitivities": {"x": {"recruitment_factor": 0.1}}}},
            "(?s)× 0.1.*persist",
        ),
        (own(shock_onset=1.5), "shock_onset"),
        (own(shock_persistence=True), "shock_persistence"),
        (own(weight_gain=[6.0]), "weight_gain .* has length 1"),
        (own(fished=[True, True]), "fished .* has length 2"),
        (own(fished=[False] * 3), "names no age"),
        (own(normal=OWN["normal"] | {"recruitment": 0.1}), "x_' cannot persist"),
        (own(shock=OWN["shock"] | {"recruitment": 0.01}, shock_onset=0.9), "cannot persist"),
    ],
)
def test_bad_settings_are_refused_by_name(given, words):
    with pytest.raises(InputError, match=words):
        plan(settings(given), Scope(0, None))


def test_the_command_gives_the_workflows_numbers(tables, capsys):
    assert (
        main(
            [
                "forecast",
                "--policy",
                "escapement",
                "--growth",
                "1",
                "--sigma",
                "0.5",
                "--samples",
                "300",
                "--csv",
            ]
        )
        == 0
    )
    shown = capsys.readouterr()
    (row,) = pd.read_csv(io.StringIO(shown.out)).itertuples()
    cell = "scenario == 'base' and policy == 'escapement' and growth == 1 and sigma == 0.5"
    (wanted,) = tables["forecast_logistic"].query(cell).itertuples()
    assert row.response == pytest.approx(wanted.response, rel=1e-12)
    assert row.forecast_value == pytest.approx(wanted.forecast_value, rel=1e-12)
    assert "assumed: initial stock" in shown.err
    assert "borrowed from the fisheries of Miller et al. 2019" in shown.err


def test_the_command_takes_a_stock_from_a_config(tables, tmp_path, capsys):
    path = tmp_path / "study.yaml"
    path.write_text(f'{{"forecast": {settings(SMALL).model_dump_json()}}}')
    arguments = ["--policy", "flexible", "--stock", OWN["name"], "--sigma", "0", "--csv"]
    assert main(["forecast", *arguments, "--config", str(path)]) == 0
    shown = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert shown.response[0] == pytest.approx(tables["forecast_age_structured"].response[0], 1e-12)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--growth 1 --sigma -0.1", "sigma"),
        ("--growth nan --sigma 0", "growth"),
        ("--growth 1 --sigma 0 --accuracy 2", "accuracy"),
        ("--growth 1 --sigma 0 --samples 0", "samples"),
        ("--growth 1 --sigma 0 --seed -1", "--seed"),
        ("--growth 1 --sigma 0 --recruitment-factor 2", "belongs to --stock"),
        ("--stock cod --sigma 0", "no stock named 'cod'"),
    ],
)
def test_the_command_names_a_bad_argument(arguments, words, capsys):
    assert main(["forecast", "--policy", "flexible", *arguments.split()]) == 2
    assert words in capsys.readouterr().err
