from dataclasses import replace
from functools import cache

import casadi as ca
import numpy as np
import pandas as pd
import psutil
import pytest
from helpers.control_oracle import open_access, oracle
from hypothesis import given, settings
from hypothesis import strategies as st

from forageflow.errors import InputError
from forageflow.models.control import attempt
from forageflow.models.control.axes import FLOORS, REGIMES, VARIABILITY, regime_policy
from forageflow.models.control.optimize import HarvestProblem
from forageflow.models.control.outcomes import closures, optimum_outcomes
from forageflow.models.control.parameters import Parameters
from forageflow.models.control.simulate import initial_state, simulate
from forageflow.models.control.transcription import Program

problem = cache(HarvestProblem)
SHORT = Parameters(horizon=12)


@pytest.mark.parametrize("regime", REGIMES)
def test_optima_match_the_authors_solutions(reference, regime):
    authors = pd.read_csv(reference / "optimal_control_authors.csv").query("regime == @regime")
    assert len(authors) == (2 if regime == "H" else 10)
    exact = regime in ("A", "S", "H", "A+S")
    for row in authors.itertuples():
        ours = optimum_outcomes(problem(regime, row.variability), row.psi)
        if exact:
            assert ours["npv"] == pytest.approx(row.npv, rel=5e-4)
        else:
            assert row.npv <= ours["npv"] <= 1.02 * row.npv
        close = 0.05 if exact else 1.6
        assert ours["pelican_final"] == pytest.approx(row.pelican_final, abs=close)
        assert ours["pelican_years"] == pytest.approx(
            row.pelican_years, rel=5e-4 if exact else 0.01
        )
        if row.psi:
            assert ours["pelican_floor"] == pytest.approx(row.pelican_minimum, abs=close)
            assert ours["pelican_minimum"] >= ours["pelican_floor"]


def test_paths_match_the_authors(reference):
    paths = pd.read_csv(reference / "optimal_control_authors_paths.csv")
    theirs = paths.query("variability == 'synchronous' and regime == 'A+S'")
    run = problem("A+S", "synchronous").solve().trajectory
    for column, ours in (("anchovy", run.biomass[:, 0]), ("pelican", run.pelicans)):
        assert len(theirs) > 30
        assert np.interp(theirs["year"], run.times, ours) == pytest.approx(theirs[column], rel=0.02)


def test_an_independent_integrator_confirms_value_and_floor():
    optimum = problem("S+H", "antisynchronous").solve(0.2)

    def fishing(time, biomass, _):
        return np.append(open_access(biomass)[0], optimum.plan(time)[1:])

    *_, pelicans, npv, years = oracle(fishing, VARIABILITY["antisynchronous"])
    assert npv == pytest.approx(optimum.trajectory.npv, rel=1e-4)
    assert years == pytest.approx(optimum.trajectory.pelican_years, rel=1e-4)
    assert pelicans == pytest.approx(optimum.floor, abs=0.01)


@pytest.mark.parametrize(("regime", "psi"), [("H", 0), ("S", 0.2), ("A+S+H", 0)])
def test_halving_the_step_barely_moves_npv(regime, psi):
    coarse = problem(regime, "different_period").solve(psi)
    fine = HarvestProblem(regime, "different_period", intervals_per_year=2).solve(psi)
    assert coarse.trajectory.npv == pytest.approx(fine.trajectory.npv, rel=3e-4)


def test_closures_do_not_depend_on_the_mesh():
    coarse, fine = (
        HarvestProblem("A+S+H", "synchronous", Parameters(horizon=20), intervals_per_year=count)
        for count in (1, 4)
    )
    ours, wanted = (
        np.array([closure[1:3] for closure in closures(each.solve().trajectory)])
        for each in (coarse, fine)
    )
    assert len(wanted) == 7
    assert ours == pytest.approx(wanted, abs=0.05)


def test_heavily_discounted_last_years_still_converge():
    """Once a plan is at rest, its last years are the same however far away they are."""
    short, long = (
        HarvestProblem("S+H", "constant", Parameters(discount_rate=0.2, horizon=years)).solve()
        for years in (30, 60)
    )
    last = np.linspace(-8, 0, 17)
    assert long.plan(60 + last) == pytest.approx(short.plan(30 + last), abs=1e-3)


def test_no_nudge_improves_an_optimum():
    best = problem("A+S+H", "antisynchronous")
    optimum, random = best.solve(), np.random.default_rng(1)
    for _ in range(8):
        centre, size = random.uniform(0, 40), random.normal(0, 0.05, 3)

        def nudged(times, centre=centre, size=size):
            bump = np.exp(-(((times - centre) / 3) ** 2))
            return np.maximum(optimum.plan(times) + np.outer(bump, size), 0)

        run = simulate(best.parameters, best.variability, regime_policy("A+S+H"), nudged)
        assert run.npv < optimum.trajectory.npv


def test_assembled_derivatives_equal_those_of_the_whole_program():
    parameters, random = Parameters(horizon=6), np.random.default_rng(0)
    program = Program(regime_policy("A+H"), True, 6, 4, 1)
    x, p, f, g = (program.problem[key] for key in "xpfg")
    point, weights = random.uniform(0.3, 1, x.numel()), random.normal(size=g.numel())
    numbers = program.numbers(parameters, VARIABILITY["synchronous"], initial_state(parameters), 9)
    hessian = ca.triu(ca.hessian(0.7 * f + ca.dot(ca.DM(weights), g), x)[0])
    whole = ca.Function("whole", [x, p], [ca.gradient(f, x), ca.jacobian(g, x), hessian])
    ours = (
        program.derivatives["grad_f"](point, numbers)[1],
        program.derivatives["jac_g"](point, numbers)[1],
        program.derivatives["hess_lag"](point, numbers, 0.7, weights),
    )
    for assembled, expected in zip(ours, whole(point, numbers), strict=True):
        np.testing.assert_allclose(assembled.full(), expected.full(), atol=1e-9)


@settings(max_examples=8)
@given(
    pattern=st.sampled_from(list(VARIABILITY)),
    rival=st.sampled_from(REGIMES[:-1]),
    discount_rate=st.floats(0, 0.2),
    price=st.floats(120, 400),
    scale=st.floats(0.3, 2),
)
def test_floors_cost_and_full_management_pays(pattern, rival, discount_rate, price, scale):
    changes = {"discount_rate": discount_rate, "sardine.price": price, "initial_fish_scale": scale}
    full, other = (HarvestProblem(r, pattern, SHORT.changed(changes)) for r in ("A+S+H", rival))
    optima = [full.solve(psi) for psi in FLOORS[:3]]
    assert "failed" not in [optimum.status for optimum in optima]
    met = [optimum for optimum in optima if optimum.status == "ok"]
    values = [optimum.trajectory.npv for optimum in met]
    assert values == sorted(values, reverse=True)
    assert all(optimum.trajectory.pelican_minimum >= optimum.floor for optimum in met)
    assert values[0] >= other.solve().trajectory.npv


def test_a_floor_holds_in_mid_course_too():
    parameters = Parameters().changed({"pelican.survival.shoulder": 0})
    optimum = HarvestProblem("A+S", "synchronous", parameters).solve(0.2)
    fine = simulate(parameters, VARIABILITY["synchronous"], regime_policy("A+S"), optimum.plan, 192)
    assert fine.pelicans[-1] > fine.pelicans.min() + 0.1
    assert fine.pelicans.min() == pytest.approx(optimum.floor, abs=0.01)
    assert fine.pelicans.min() >= optimum.floor


def test_floors_at_and_beyond_closure():
    sardine = problem("S", "constant")
    assert sardine.solve(1).trajectory.npv == 0
    for psi, reason in ((1.2, "most prey possible"), (9, "start below")):
        beyond = sardine.solve(psi)
        assert (beyond.status, beyond.trajectory) == ("floor_infeasible", None)
        assert reason in beyond.reason
    with pytest.raises(InputError, match="psi"):
        sardine.solve(float("nan"))


def test_halibut_has_no_gain_to_offer():
    outcomes = optimum_outcomes(problem("H", "constant"), 0.2)
    assert (outcomes["status"], outcomes["floor_binds"], outcomes["npv_loss"]) == ("ok", False, 0)
    assert np.isnan(outcomes["elasticity"])


def test_the_elasticity_is_that_of_the_authors_solutions():
    expected = (1 - 1199.74 / 1241.74) / (3192.55 / 3152.28 - 1)
    outcomes = optimum_outcomes(problem("S", "constant"), 0.2)
    assert outcomes["elasticity"] == pytest.approx(expected, rel=0.01)
    assert outcomes["effort_departure_time"] < outcomes["pelican_departure_time"]
    run = problem("S", "constant").solve().trajectory
    crossing = np.interp(outcomes["crossing_time"], run.times, run.pelicans)
    assert crossing == pytest.approx(outcomes["pelican_floor"], abs=0.06)


def test_a_worthless_stock_is_left_alone():
    optimum = HarvestProblem("A", "constant", SHORT.changed({"anchovy.price": 0})).solve()
    assert (optimum.status, optimum.trajectory.npv) == ("ok", 0)


def test_an_answer_does_not_depend_on_what_was_solved_before():
    first = HarvestProblem("A+H", "synchronous", SHORT).solve(0.2)
    HarvestProblem("A+H", "constant", SHORT.changed({"halibut.price": 900})).solve(0.1)
    again = HarvestProblem("A+H", "synchronous", SHORT)
    again.solve(0.17)
    assert np.array_equal(again.solve(0.2).trajectory.states, first.trajectory.states)


@pytest.mark.parametrize("fault", [{"status": "Restoration_Failed"}, {"objective": -1.0}])
def test_a_bad_solve_is_retried_and_then_recorded(monkeypatch, fault):
    real, spoiled = attempt.run_ipopt, {"cold"}

    def flaky(program, mode, *rest):
        run = real(program, mode, *rest)
        return replace(run, **fault) if mode in spoiled else run

    parameters = Parameters(horizon=3)
    expected = HarvestProblem("A", "constant", parameters).solve().trajectory.npv
    monkeypatch.setattr(attempt, "run_ipopt", flaky)
    retried = HarvestProblem("A", "constant", parameters).solve()
    assert (retried.status, retried.attempts) == ("ok", 2)
    assert retried.trajectory.npv == pytest.approx(expected, rel=1e-3)
    spoiled.add("careful")
    hopeless = HarvestProblem("A", "constant", parameters)
    for psi in (0, 0.1):
        outcomes = optimum_outcomes(hopeless, psi)
        assert outcomes["status"] == "failed"
        assert "Restoration_Failed" in outcomes["reason"] or "differs" in outcomes["reason"]
        assert "npv" not in outcomes


@pytest.mark.system
def test_memory_stays_flat_over_many_solves():
    def solve_many(prices):
        for price in prices:
            HarvestProblem("S", "constant", SHORT.changed({"sardine.price": price})).solve()
        return psutil.Process().memory_info().rss

    before = solve_many(range(200, 230))
    assert solve_many(range(230, 430)) - before < 4e6
