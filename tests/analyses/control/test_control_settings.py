import pytest

from forageflow.analyses.control.plan import plan
from forageflow.analyses.control.settings import ControlSettings
from forageflow.analyses.shape import Scope
from forageflow.errors import InputError
from forageflow.models.control.parameters import Parameters

GROUPS = {"anchovy": "a", "sardine": "s", "halibut": "h", "pelican": "p"}


def checked(**given):
    return ControlSettings.checked(given, "control")


def batches(webs=0, **given):
    return {batch.name: batch for batch in plan(checked(**given), Scope(webs, None)).batches}


@pytest.mark.parametrize(
    ("given", "named"),
    [
        ({"parameters": {"anchovy": {"price": -1}}}, r"anchovy\.price.*-1"),
        ({"parameters": {"anchovy": {"price": True}}}, "'price' must be a number"),
        ({"parameters": {"sardine": {"pelican_diet_share": 0.5}}}, "pelican_diet_share.*1.144"),
        ({"parameters": {"sardine": {"halibut_diet_share": 1.2}}}, r"sardine\.halibut_diet_share"),
        ({"parameters": {"halibut": {"prise": 1}}}, "Did you mean 'price'"),
        ({"parameters": {"pelican": {"survival": {"shoulder": 0.99}}}}, "pelican.survival"),
        ({"parameters": {"hockey_stick": {"limit": 0.9}}}, "below target"),
        ({"parameters": {"discount_rate": 0.5}}, "discount_rate times horizon"),
        ({"regimes": ["A+X"]}, r"no regime named 'A\+X'.*A\+S\+H"),
        ({"regimes": ["A+S", "s + a"]}, "more than once"),
        ({"variability": ["synchronus"]}, "Did you mean 'synchronous'"),
        ({"variability": []}, "at least one"),
        ({"sensitivities": ["x"]}, "no sensitivity named 'x'.*fixed_breeding"),
        ({"extra_sensitivities": {"x": {"sardine.price": -3}}}, r"(?s)'x'.*sardine\.price"),
        ({"extra_sensitivities": {"x": {"sardine.prise": 3}}}, "'sardine.prise' is not a"),
        ({"extra_sensitivities": {"x": {"start": {"times": 2}}}}, "'start' takes a value"),
        ({"floors": [-0.1]}, "floors"),
        ({"floors": [True]}, "floors"),
        ({"reporting_window": 41}, "reporting_window"),
        ({"draws": {"groups": GROUPS, "sensitivities": ["x"]}}, "no sensitivity named 'x'"),
    ],
)
def test_bad_settings_are_refused_by_name(given, named):
    with pytest.raises(InputError, match=named):
        checked(**given)


def test_a_partial_override_keeps_the_other_defaults_and_round_trips():
    given = {"sardine": {"price": 300}, "pelican": {"breeding": {"height": 0.9}}}
    settings = checked(parameters=given, draws={"groups": GROUPS})
    dotted = {"sardine.price": 300, "pelican.breeding.height": 0.9}
    assert settings.parameters == Parameters().changed(dotted)
    assert settings.parameters_under("high_prices").sardine.price == 375
    assert ControlSettings.model_validate(settings.model_dump(mode="json")) == settings


def test_the_mark_names_what_is_still_the_papers():
    def marks(**given):
        return "; ".join(plan(checked(**given), Scope(0, None)).summaries[0].marks)

    assert "prices" in marks(parameters={"sardine": {"price": 300}})
    prices = {stock: {"price": 300} for stock in ("anchovy", "sardine", "halibut")}
    assert "2021: fishing costs, fish stocks" in marks(parameters=prices)
    assert "cycles" in marks()
    assert "cycles" not in marks(variability=["constant"])
    assert "borrowed" not in marks(assumed={"parameters": None})


def test_draws_name_the_groups_that_stand_in():
    groups = {
        "anchovy": "Capelin",
        "sardine": "Sardine",
        "halibut": "P. halibut",
        "pelican": "Auks",
    }
    drawn = plan(checked(draws={"groups": groups}), Scope(9, None)).summaries[1]
    assert drawn.marks[1].endswith("from Capelin for anchovy, Auks for pelican")


def test_the_default_grid_has_840_cases():
    sizes = [
        batch.size * len(batch.settings["regimes"]) * len(batch.settings["floors"])
        for batch in batches().values()
    ]
    assert sum(sizes) == 840


def test_only_new_work_gets_new_batches():
    before = batches(100, draws={"groups": GROUPS})
    extra = {"cheap": {"halibut": {"price": 5000}}}
    after = batches(500, draws={"groups": GROUPS}, extra_sensitivities=extra, reporting_window=20)
    assert after.keys() - before.keys() == {"grid cheap"}
    assert all(after[name].settings == batch.settings for name, batch in before.items())
    assert after["draws base / constant"].size == 500


def test_the_draw_axis_crosses_any_other_and_needs_webs():
    axis = {"groups": GROUPS, "webs": 30, "sensitivities": ["base", "low_stocks"]}
    drawn = [batch for batch in batches(100, draws=axis).values() if batch.web == "draws"]
    assert [batch.size for batch in drawn] == [30] * 8
    assert batches(0, draws=axis).keys() == batches(1, draws=axis).keys() == batches().keys()


@pytest.mark.parametrize(
    ("given", "published"),
    [
        ({}, ["base"]),
        ({"parameters": {"horizon": 150}}, []),
        ({"reporting_window": 20}, []),
        ({"reporting_window": Parameters().horizon - 5}, ["base"]),
    ],
)
def test_verdicts_need_a_sensitivity_that_is_run_and_reported_as_published(given, published):
    (grid,) = plan(checked(sensitivities=["base"], **given), Scope(0, None)).summaries
    assert grid.settings["published"]["sensitivities"] == published
