from dataclasses import replace

import numpy as np
import pytest
from helpers.ecosim_webs import staged_web
from helpers.equilibrium_model import NonlinearModel, budgets_of, example_web, random_exponents
from helpers.synthetic_web import synthetic_web
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.stats import beta

from forageflow.errors import InputError
from forageflow.foodweb.aggregate import aggregate
from forageflow.foodweb.balance import balance
from forageflow.formats.california_current import read_base
from forageflow.formats.read import read_web
from forageflow.models.equilibrium.budgets import Budgets, Network, merger
from forageflow.models.equilibrium.exponents import Exponents, beta_quantiles
from forageflow.models.equilibrium.jacobian import jacobian, solve_columns
from forageflow.models.equilibrium.responses import responses

pytestmark = pytest.mark.filterwarnings("ignore::forageflow.errors.ForageflowWarning")


def migrating_web():
    """Sardine and hake arrive at a third of their production, and hake and murres leave."""
    web = example_web()
    arrive, leave = np.isin(web.names, ["Sardine", "Hake"]), np.isin(web.names, ["Hake", "Murre"])
    return balance(
        replace(
            web,
            immigration=np.where(arrive, web.biomass * web.pb / 3, 0),
            emigration_rate=np.where(leave, web.pb / 4, 0),
            ee=np.where(web.is_living, np.nan, web.ee),
        )
    )


@pytest.fixture(
    scope="module", params=["example", "migrating", "synthetic", "california", "bering"]
)
def case(request):
    if request.param == "example":
        web, forage = example_web(), "Sardine"
    elif request.param == "migrating":
        web, forage = migrating_web(), "Sardine"
    elif request.param == "synthetic":
        web, forage = balance(synthetic_web(25)), "G12"
    elif request.param == "california":
        folder = request.getfixturevalue("data") / "california_current"
        web, forage = balance(read_base(folder)), "Sardine"
    else:
        folder = request.getfixturevalue("data") / "ecosense_ebs"
        web, forage = balance(read_web(folder)), "Pelagic forage fish"
    webs = budgets_of(web)
    exponents = random_exponents(webs.network)
    model = NonlinearModel(web, webs.network, exponents)
    return webs, exponents, model, webs.network.stock(web, forage)[1][0]


def test_the_balanced_web_is_an_equilibrium(case):
    model = case[2]
    accumulation = model.web.accumulation[model.living] / model.start
    assert model.growth(model.start) == pytest.approx(model.fishing + accumulation, abs=1e-9)


def test_jacobian_matches_finite_differences(case):
    webs, exponents, model, _ = case
    steps = 1e-5 * np.eye(model.start.size)
    slopes = [
        (model.growth(model.start * (1 + step)) - model.growth(model.start * (1 - step))) / 2e-5
        for step in steps
    ]
    assert jacobian(webs, exponents) == pytest.approx(np.transpose(slopes), rel=1e-6, abs=1e-8)


def test_responses_match_a_small_step_in_the_nonlinear_model(case):
    webs, exponents, model, forage = case
    (less, less_catch), (more, more_catch) = (model.settle(forage, step) for step in (-1e-4, 1e-4))
    extra = (more_catch - less_catch)[forage]
    change = np.log(more / less)
    found = responses(webs, exponents, [forage])
    close = {"rel": 1e-4, "abs": 1e-7}
    assert found.biomass_response[0] == pytest.approx((more - less) / extra, **close)
    assert found.catch_response[0] == pytest.approx((more_catch - less_catch) / extra, **close)
    assert found.elasticity[0] == pytest.approx(change * webs.catch[0, forage] / extra, **close)
    assert found.depletion_response[0] == pytest.approx(-change / change[forage], **close)
    assert found.extra_mortality[0, 0] == pytest.approx(2e-4 / extra, **close)


@given(groups=st.integers(6, 60), seed=st.integers(0, 99))
@example(groups=230, seed=0)
def test_columns_are_those_of_the_inverse(groups, seed):
    webs = budgets_of(balance(synthetic_web(groups, seed), warn=False))
    exponents, columns = random_exponents(webs.network, seed), np.array([3, 0])
    expected = np.linalg.inv(jacobian(webs, exponents))[:, columns].T
    assert solve_columns(webs, exponents, columns)[0] == pytest.approx(
        expected, rel=1e-8, abs=1e-11
    )


def test_lotka_volterra_needs_a_pivot_and_has_its_closed_form():
    """With no self-limitation, fishing the prey leaves it unchanged and only the predator pays."""
    graph = Network(("predator", "prey"), np.arange(2), np.array([1]), np.array([0]))
    row = lambda *values: np.array([values], dtype=float)  # noqa: E731
    webs = Budgets(graph, row(2, 10), row(0, 1), row(8), row(8, 0), row(1, 0), row(1, 0), row(0, 0))
    found = responses(webs, Exponents(row(1), row(0, 0)), [1])
    assert found.biomass_response[0] == pytest.approx([-2 / 8, 0])


def test_merging_equals_solving_the_aggregated_web():
    web, names = example_web(), ["Anchovy", "Herring", "Mackerel", "Sardine"]
    webs, whole = budgets_of(web), budgets_of(aggregate(web, names, "Anchovy"))
    members = [webs.network.stock(web, name)[1][0] for name in names]
    plan, exponents = merger(webs.network, members), random_exponents(webs.network)
    assert plan.network.names == whole.network.names
    inherited = Exponents(
        exponents.predator_dependence[:, plan.first_link],
        exponents.density_dependence[:, plan.first_group],
    )
    found, expected = responses(webs, exponents, members), responses(whole, inherited, members[:1])
    assert found.elasticity == pytest.approx(expected.elasticity[:, plan.group], rel=1e-9)
    assert found.catch_response[0, members].sum() == pytest.approx(1)


def test_the_stages_of_a_population_respond_as_the_one_group_that_they_add_up_to():
    web = staged_web()
    webs, whole = budgets_of(web), aggregate(web, ["Fish"], "Adult")
    graph, one = webs.network, budgets_of(whole).network
    assert (graph.names, one.names) == (("Adult", "Algae", "Young"), ("Adult", "Algae"))
    model = NonlinearModel(whole, one, Exponents(np.full((1, 1), 0.4), np.full((1, 2), 0.2)))
    (less, less_catch), (more, more_catch) = (model.settle(0, step) for step in (-1e-4, 1e-4))
    expected = (np.log(more / less) / (more_catch - less_catch)[0])[[0, 1, 0]]
    found = responses(webs, Exponents(np.full((1, 2), 0.4), np.full((1, 3), 0.2)), [0, 2])
    assert found.biomass_response[0] == pytest.approx(webs.biomass[0] * expected, rel=1e-5)
    assert found.catch_response[0].sum() == pytest.approx(1)


@pytest.mark.parametrize("groups", [20, 230])
def test_a_singular_jacobian_gives_no_number(groups):
    webs = budgets_of(balance(synthetic_web(groups)))
    webs = replace(webs, flows=0 * webs.flows, other_deaths=0 * webs.other_deaths)
    found = responses(webs, random_exponents(webs.network), [0])
    assert not np.isfinite(found.biomass_response).any()


def test_exponents_of_another_web_are_refused():
    other = random_exponents(budgets_of(balance(synthetic_web(8))).network)
    with pytest.raises(InputError, match="must match"):
        responses(budgets_of(example_web()), other, [0])


@pytest.mark.parametrize("shapes", [(5, 5), (2, 8), (1, 1), (0.1, 0.5), (1e4, 0.3), (20, 1e4)])
def test_beta_quantiles_match_scipy(shapes):
    levels = np.r_[0, 1e-12, 1 - 1e-12, np.random.default_rng(0).random(30_000)][None]
    assert abs(beta_quantiles(levels, *shapes) - beta.ppf(levels, *shapes)).max() < 1e-8
