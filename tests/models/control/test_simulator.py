import numpy as np
import pytest
from helpers.control_oracle import AREA, open_access, oracle

from forageflow.errors import InputError, SolverError
from forageflow.models.control.axes import BASELINES, VARIABILITY, regime_policy
from forageflow.models.control.integrator import STEPS_PER_YEAR, Trajectory
from forageflow.models.control.mesh import radau_mesh
from forageflow.models.control.outcomes import closures
from forageflow.models.control.parameters import Parameters
from forageflow.models.control.simulate import initial_state, simulate, unfished_sardine

CONSTANT, CYCLES = VARIABILITY["constant"], VARIABILITY["different_period"]
NO_PREDATION = {"anchovy.halibut_diet_share": 0, "sardine.halibut_diet_share": 0}


def guideline(biomass, recruitment):
    fraction = 0.0465824 + 0.06224328 * recruitment
    return min(200_000, 0.87 * max(0, biomass * AREA - 150_000) * fraction) / (biomass * AREA)


SARDINE = {
    "open_access": lambda biomass, _: open_access(biomass)[1],
    "harvest_guideline": guideline,
    "hockey_stick": lambda biomass, _: 0.3 * np.clip((biomass / 3.1788 - 0.4) / 0.4, 0, 1),
}


@pytest.mark.parametrize("name", SARDINE)
def test_baselines_match_an_independent_model_and_integrator(name):
    def fishing(_, biomass, recruitment):
        rates = open_access(biomass)
        rates[1] = SARDINE[name](biomass[1], recruitment[1])
        return rates

    parameters = Parameters(horizon=18, hockey_stick={"unfished_biomass": 3.1788 * AREA})
    run = simulate(parameters, CYCLES, BASELINES[name])
    expected = [*run.states[-1], run.npv, run.pelican_years]
    assert expected == pytest.approx(oracle(fishing, CYCLES, 18), rel=5e-4, abs=1e-8)


def test_the_integrator_has_order_four_across_the_lag():
    def final(steps):
        return simulate(Parameters(horizon=14), CYCLES, BASELINES["closed"], None, steps).states[-1]

    exact = final(192)
    ratio = np.abs(final(12) / exact - 1).max() / np.abs(final(24) / exact - 1).max()
    assert 12 < ratio < 22


def test_a_stiff_fishery_halves_the_step_and_an_impossible_one_is_an_error():
    parameters = Parameters(horizon=6, sardine={"price": 3000})
    run = simulate(parameters, CONSTANT, BASELINES["open_access"])
    fine = simulate(parameters, CONSTANT, BASELINES["open_access"], None, 3072)
    assert len(run.times) > 6 * STEPS_PER_YEAR + 1
    assert run.states[-1] == pytest.approx(fine.states[-1], rel=1e-3)
    with pytest.raises(SolverError, match="too fast"):
        simulate(Parameters(horizon=1, sardine={"price": 1e9}), CONSTANT, BASELINES["open_access"])


def test_the_unfished_start_is_the_closed_form_equilibrium_and_stays_put():
    parameters = Parameters(start="unfished").changed(NO_PREDATION)
    recruits = 8.75e9 / AREA
    sardine = (1e-5 * recruits + 0.215 * 0.22e-3 * recruits / 0.6) / 0.6
    assert initial_state(parameters)[[1, 4, 6]] == pytest.approx([sardine, recruits / 0.6, 100])
    assert unfished_sardine(parameters, CONSTANT) == pytest.approx(sardine)
    fish = simulate(Parameters(start="unfished"), CONSTANT, BASELINES["closed"]).states[:, :6]
    np.testing.assert_allclose(fish / fish[0], 1, rtol=1e-5)


def test_the_unfished_mean_under_cycles_follows_mean_recruitment():
    parameters = Parameters().changed(NO_PREDATION)
    ratio = unfished_sardine(parameters, CYCLES) / unfished_sardine(parameters, CONSTANT)
    assert ratio == pytest.approx(np.i0(2) / np.e, rel=1e-5)


def test_pelicans_that_ignore_prey_ignore_fishing():
    parameters = Parameters(pelican={"survival": {"shoulder": 0}, "breeding": {"shoulder": 0}})
    fished, closed = (simulate(parameters, CYCLES, BASELINES[n]) for n in ("open_access", "closed"))
    assert fished.pelican_years == pytest.approx(closed.pelican_years, rel=1e-6)


def test_a_planned_harvest_needs_a_plan():
    with pytest.raises(InputError, match="needs a plan"):
        simulate(Parameters(), CONSTANT, regime_policy("A"))


def test_closures_are_found_where_the_plan_has_them():
    def plan(times):
        return np.outer((times < 2) | (times > 5.5), [0.5, 0.5, 0.5])

    run = simulate(Parameters(horizon=8), CONSTANT, ("closed", "planned", "open_access"), plan)
    found = [closure[:3] for closure in closures(run) if closure.stock != "halibut"]
    assert found == [("anchovy", 0, 8), ("sardine", 2, 5.5)]


def test_the_fewest_pelicans_may_lie_between_steps():
    times = np.arange(5.0)
    run = Trajectory(times, (50 + (times[:, None] - 2.4) ** 2), np.zeros((5, 3)), np.zeros(3), 0)
    assert run.pelican_minimum == pytest.approx(50)


@pytest.mark.parametrize(("horizon", "lag", "intervals"), [(40, 4, 1), (7, 3, 2), (2, 4, 1)])
def test_the_mesh_is_exact_on_polynomials(horizon, lag, intervals):
    mesh = radau_mesh(horizon, lag, intervals)
    t, cubic = mesh.times, np.append(0, mesh.times) ** 3
    assert mesh.slope @ cubic == pytest.approx(3 * t**2)
    assert mesh.delay @ cubic == pytest.approx(np.maximum(t - lag, 0) ** 3)
    assert mesh.weights @ t**4 == pytest.approx(horizon**5 / 5)
