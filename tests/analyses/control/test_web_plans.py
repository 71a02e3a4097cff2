"""The best plan on a web, against a closed form and a collocation of the tests' own."""

import io

import casadi
import numpy as np
import pandas as pd
import pytest
from helpers.ecosim_oracle import Oracle
from helpers.ecosim_webs import LOGISTIC_V, food_chain, logistic_fish, staged_web, varied
from helpers.equilibrium_model import EXAMPLE
from helpers.inprocess import draw_figures, findings, run_plan

from forageflow import Feeding, InputError, Scenario, Setup, optimize_web
from forageflow.analyses.control.settings import ControlSettings
from forageflow.cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::forageflow.errors.ForageflowWarning")

PRICES = {"Cod": 900.0, "Sprat": 400.0, "Smelt": 500.0}


def values(folder, prices=PRICES):
    rows = "".join(f"{name},{price}\n" for name, price in prices.items())
    (folder / "values.csv").write_text(f"group,price_per_tonne\n{rows}")
    return folder / "values.csv"


def test_a_logistic_stock_is_held_where_its_growth_matches_the_discount_rate(tmp_path):
    """With no costs, x = K (1 - δ/r)/2. The plan then holds it there to its end."""
    costs = {"margin": 0.9999, "quadratic_share": 1, "discount_rate": 0.1}
    given = {"costs": costs, "horizon": 30, "tail": 100, "setup": Setup(Feeding(LOGISTIC_V))}
    found = optimize_web(
        logistic_fish(), "Fish", values(tmp_path, {"Fish": 1}), knot_years=1, **given
    )
    paths = found.paths.pivot(index="year", columns="measure", values="value").loc[5:25]
    np.testing.assert_allclose(paths["biomass"], 2 * 0.8 * (1 - 0.1 / 0.8), rtol=0.01)
    np.testing.assert_allclose(paths["fishing_mortality"], 0.45, rtol=0.01)
    # The stock above that level is sold at once, and then 0.63 a year for ever.
    assert found.optima["npv"][0] == pytest.approx(0.6 + 0.63 / 0.1, rel=5e-3)


def collocation(web, horizon, tail, floor=0.0):
    """Return the best NPV for sprat and smelt by the trapezoid rule, with F free at every node."""
    own, step, program = Oracle(web), 1 / 6, casadi.Opti()
    x, f = casadi.SX.sym("x", 6), casadi.SX.sym("f", 2)
    prey = casadi.vertcat(x, 1)
    flows = casadi.DM(own.flows) * ((prey * 1000 / (999 + prey)) @ (2 * x / (1 + x)).T)
    food, dying = casadi.sum1(flows).T, own.leaving * web.biomass * x
    catch = casadi.vertcat(0, 0.2, f, 0, 0) * web.biomass * x
    change = own.efficiency * food - casadi.sum2(flows)[:6] - dying - catch
    change[5] += casadi.dot(dying + own.unassimilated * food, own.fate[:, 0])
    effort, today = f / np.array([0.2, 0.1]), np.array([400 * 0.8, 500 * 0.3])
    cost = 0.3 * (900 * 0.2 + casadi.dot(today, 0.8 * effort + 0.2 * effort**2))
    profit = casadi.dot(casadi.DM([0, *PRICES.values(), 0, 0]), catch) - cost
    model = casadi.Function("model", [x, f], [change / web.biomass, profit])
    free, steps = 6 * horizon, 6 * (horizon + tail)
    states, rates = program.variable(6, steps + 1), program.variable(2, free + 1)
    held = casadi.horzcat(rates[:, :free], casadi.repmat(rates[:, free], 1, steps - free))
    (early, first), (late, last) = (
        model.map(steps)(states[:, k : k + steps], held) for k in (0, 1)
    )
    program.subject_to(casadi.vec(states[:, 1:] - states[:, :-1] - step * (early + late) / 2) == 0)
    program.subject_to([states[:, 0] == 1, casadi.vec(rates) >= 0])
    program.subject_to(states[0, 6 : free + 1 : 6].T * web.biomass[0] >= floor)
    weights = np.exp(-0.04 * step * np.arange(steps + 1))
    npv = step * (first @ weights[:-1] + last @ weights[1:]) / 2
    program.minimize(-npv / 100)
    program.set_initial(states, 1)
    program.set_initial(rates, 0.15)
    program.solver("ipopt", {"print_time": False}, {"print_level": 0, "sb": "yes"})
    return program.solve().value(npv)


def test_the_plan_earns_what_a_collocation_does_with_and_without_a_floor(tmp_path):
    web, stocks = food_chain(), ["Sprat", "Smelt"]
    given = {"regimes": [stocks], "horizon": 20, "tail": 20, "protect": "Bird", "floors": [0.5]}
    found = optimize_web(
        web, stocks, values(tmp_path), knot_years=1, costs={"margin": 0.7}, **given
    )
    free, floored = found.optima.itertuples()
    assert free.npv == pytest.approx(collocation(web, 20, 20), rel=5e-3)
    assert free.npv_gain > 0.02 * free.npv
    path = found.paths.query("psi == 0.5 and measure == 'predator_biomass'")["value"].to_numpy()
    assert floored.npv == pytest.approx(collocation(web, 20, 20, 0.9999 * path), rel=5e-3)
    assert floored.npv < 0.98 * free.npv
    assert floored.predator_floor == pytest.approx((free.predator_final + free.predator_closed) / 2)
    assert path[int(floored.floor_from) - 1 :].min() >= floored.predator_floor * (1 - 1e-4)


def test_more_stocks_never_earn_less_and_a_floor_never_earns_more(tmp_path):
    given = {
        "protect": "Bird",
        "floors": [0.2, 0.6],
        "variability": ["constant", "antisynchronous"],
    }
    table = optimize_web(
        food_chain(), list(PRICES), values(tmp_path), horizon=20, tail=10, **given
    ).optima
    assert set(table["status"]) <= {"ok", "floor_infeasible"}
    for _, own in table.groupby("variability"):
        npv = own.pivot(index="regime", columns="psi", values="npv")
        assert (npv.diff(axis=1).fillna(0) <= 1e-6 * npv.max().max()).all().all()
        for small, large in ((a, b) for a in npv.index for b in npv.index):
            assert (
                not set(small.split("+")) < set(large.split("+")) or npv[0][small] <= npv[0][large]
            )


def test_a_floor_that_cannot_be_met_is_a_result(tmp_path):
    row = optimize_web(
        food_chain(), "Sprat", values(tmp_path), protect="Bird", floors=[3]
    ).optima.iloc[1]
    assert row["status"] == "floor_infeasible"
    assert np.isnan(row["npv"])
    assert row["predator_floor"] > row["predator_closed"]


def test_a_population_under_a_scenario_has_a_plan(tmp_path):
    prices = values(tmp_path, {"Fish": 100})
    row = optimize_web(staged_web(), "Fish", prices, setup=Setup(scenario=Scenario())).optima.iloc[
        0
    ]
    assert row["status"] == "ok"
    assert row["npv_present"] == pytest.approx(0.3 * 20 * (1 - np.exp(-0.04 * 70)) / 0.04, rel=0.02)
    assert row["npv_gain"] > 0


def test_a_managed_stock_needs_a_price(tmp_path):
    with pytest.raises(InputError, match=r"values\.csv has no price for Sprat"):
        optimize_web(food_chain(), "Sprat", values(tmp_path, {"Cod": 1}))


def test_a_study_solves_the_web_and_its_draws_and_not_the_papers_model(tmp_path):
    draws = varied(food_chain(), 3)
    web = {
        "manage": ["Sprat"],
        "values": values(tmp_path),
        "protect": "Bird",
        "horizon": 10,
        "draws": 3,
    }
    tables = run_plan("control", ControlSettings(web=web), tmp_path, draws.base, draws)
    assert set(tables) == {"plan_optima", "plan_paths", "plan_intervals"}
    npv = tables["plan_intervals"].query("measure == 'npv'")
    assert ((npv["q025"] < npv["q975"]) & (npv["draws"] == 3)).all()
    assert list(draw_figures("control", tables)) == ["plan_paths"]
    assert "Bird" in findings("control", tables)["Which plan earns most?"][0]


def test_the_command_prints_the_promised_columns(capsys):
    web = [str(EXAMPLE), "--manage", "Sardine,Halibut", "--values", str(EXAMPLE / "values.csv")]
    floor = ["--protect", "Pelican", "--psi", "0,0.2", "--set", "horizon=10", "--csv"]
    assert main(["optimize", *web, *floor]) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert {"regime", "psi", "npv", "predator_final", "predator_floor", "status"} <= set(table)
    assert list(table["regime"].unique()) == ["Sardine", "Halibut", "Sardine+Halibut"]
    assert (table["predator_final"] >= 0.9999 * table["predator_floor"]).all()
    assert main(["optimize", *web, "--regime", "Halibut+Sardine", "--csv"]) == 0
    assert len(capsys.readouterr().out.splitlines()) == 2
    assert main(["optimize", *web, "--psi", "0.2"]) == 2
    assert "--protect" in capsys.readouterr().err
