"""Every kind of forcing, against closed forms and against SciPy."""

import io

import numpy as np
import pandas as pd
import pytest
from helpers.ecosim_oracle import Oracle
from helpers.ecosim_webs import lone_fish, small_draws

from forageflow.cli.main import main
from forageflow.errors import ForageflowWarning, InputError
from forageflow.foodweb.feeding import Feeding
from forageflow.foodweb.forcing import Forcing, Quota
from forageflow.formats.write import write_web
from forageflow.models.ecosim.simulate import simulate

LINEAR = {"feeding": Feeding(vulnerability=1), "tolerance": 1e-7}


def relax(x, mortality, duration, supply=1.0):
    """Solve x' = supply - mortality x."""
    return supply / mortality + (x - supply / mortality) * np.exp(-mortality * duration)


def by_month(mortality, supply=1.0):
    x, ends = 1.0, []
    for month, inflow in np.broadcast(mortality, supply):
        ends.append(x := relax(x, month, 1 / 12, inflow))
    return ends[11::12]


def test_added_fishing_counts_once():
    run = simulate(lone_fish(), Forcing(fishing={"Fish": 0.5}), 3, **LINEAR)
    ends = relax(1.0, 1.5, np.arange(4))
    assert run.relative_biomass[:, 0] == pytest.approx(ends[1:], abs=1e-7)
    mean_biomass = 2 * (1 - np.diff(ends)) / 1.5
    assert run.catch[:, 0] == pytest.approx(0.5 * mean_biomass, abs=1e-6)
    assert not run.shortfall.any()


def test_monthly_effort_is_not_read_as_yearly():
    effort = np.array([[0] * 9 + [8] * 3, [8] * 3 + [0] * 9])
    monthly = simulate(lone_fish(), Forcing(effort={"Boats": effort}), 2, **LINEAR)
    assert monthly.relative_biomass[:, 0] == pytest.approx(by_month(0.7 + 0.3 * effort), abs=1e-7)
    yearly = simulate(lone_fish(), Forcing(effort={"boats": [2, 2]}), 2, **LINEAR)
    assert yearly.relative_biomass[:, 0] == pytest.approx(relax(1, 1.3, np.r_[1, 2]), abs=1e-7)


@pytest.mark.parametrize("length", [3, 24, 36, 600])
def test_a_series_that_outlasts_the_run_must_say_whether_it_is_of_months(length):
    flat = np.arange(length) % 5.0
    for forcing in (Forcing(effort={"Boats": flat}), Forcing(quota={"Fish": Quota(flat)})):
        with pytest.raises(InputError, match=f"{length} values .* year 2.* months or years"):
            simulate(lone_fish(), forcing, 2)
    yearly = simulate(lone_fish(), Forcing(effort={"Boats": flat[:, None]}), 2, **LINEAR)
    first = relax(1, 0.7, 1)
    assert yearly.relative_biomass[:, 0] == pytest.approx([first, relax(first, 1, 1)], abs=1e-7)


def test_months_after_the_end_of_the_run_are_left_over():
    effort = (np.arange(36) % 5.0).reshape(3, 12)
    ours = simulate(lone_fish(), Forcing(effort={"Boats": effort}), 2, **LINEAR).relative_biomass
    assert ours[:, 0] == pytest.approx(by_month(0.7 + 0.3 * effort)[:2], abs=1e-7)


def test_the_command_runs_the_first_years_of_a_longer_file(tmp_path, capsys):
    write_web(lone_fish(), tmp_path / "web")
    (tmp_path / "f.csv").write_text("year,Fish\n1,0.5\n2,0\n3,4\n")
    options = ["--fish-series", str(tmp_path / "f.csv"), "--years", "2", "--vulnerability", "1"]
    assert main(["simulate", str(tmp_path / "web"), *options, "--csv"]) == 0
    ours = pd.read_csv(io.StringIO(capsys.readouterr().out))["relative_biomass"][::2]
    first = relax(1, 1.5, 1)
    assert ours.tolist() == pytest.approx([first, relax(first, 1, 1)], abs=1e-3)


def test_kinds_of_forcing_add_up_across_time_steps():
    fishing, catch = np.linspace(0, 1, 24).reshape(2, 12), np.linspace(0.05, 0, 24).reshape(2, 12)
    forcing = Forcing({"Fish": fishing}, {"Fish": catch}, {"Boats": [0.5, 2]})
    run = simulate(lone_fish(), forcing, 2, **LINEAR)
    expected = by_month(0.7 + 0.3 * np.array([[0.5], [2]]) + fishing, 1 - 12 * catch / 2)
    assert run.relative_biomass[:, 0] == pytest.approx(expected, abs=1e-7)


def test_a_yearly_catch_is_the_sum_of_its_months():
    yearly = simulate(lone_fish(), Forcing(catch={"Fish": 0.6}), 2, **LINEAR)
    monthly = simulate(lone_fish(), Forcing(catch={"Fish": np.full((2, 12), 0.05)}), 2, **LINEAR)
    assert yearly.relative_biomass[:, 0] == pytest.approx(relax(1, 1, np.r_[1, 2], 0.7), abs=1e-7)
    assert monthly.relative_biomass == pytest.approx(yearly.relative_biomass, abs=1e-7)
    assert np.r_[yearly.catch, monthly.catch] == pytest.approx(0.6, abs=1e-9)


def test_a_quota_follows_last_years_assessed_biomass():
    error = [9.0, 1.4, 0.6, 1.0]
    run = simulate(lone_fish(), Forcing(quota={"Fish": Quota(0.3, error=error)}), 4, **LINEAR)
    x, ends, catches = 1.0, [1.0], [0.0]
    for factor in error[1:]:
        catches.append(2 * 0.3 * factor * x)
        ends.append(x := relax(x, 1, 1, 1 - catches[-1] / 2))
    assert run.relative_biomass[:, 0] == pytest.approx(ends, abs=1e-7)
    assert run.catch[:, 0] == pytest.approx(catches, abs=1e-6)


def test_a_catch_that_is_not_met_is_reported():
    with pytest.warns(ForageflowWarning, match="'Fish' could not supply its catch in 2 of 3 years"):
        run = simulate(lone_fish(), Forcing(catch={"Fish": [0, 50, 50]}), 3, **LINEAR)
    # The catch is pursued at F = 5 + P/B throughout.
    ends = np.r_[1, relax(1.0, 7, np.r_[1, 2])]
    assert run.relative_biomass[:, 0] == pytest.approx(ends, abs=1e-7)
    assert run.catch[1:, 0] == pytest.approx(6 * 2 * (1 - np.diff(ends)) / 7, abs=1e-6)
    assert (run.catch + run.shortfall)[:, 0] == pytest.approx([0, 50, 50])


def test_a_pool_empties_without_discards_and_fills_again():
    run = simulate(lone_fish(), Forcing(effort={"Boats": [0] * 30 + [1] * 20}))
    assert run.relative_biomass[:3, 1] == pytest.approx(np.exp(-4 * np.r_[1, 2, 3]), rel=1e-3)
    assert run.relative_biomass[29, 1] < 1e-29
    oracle, start = Oracle(lone_fish()), np.array([run.relative_biomass[29, 0], 0.0])
    exact = oracle.advance(start, np.arange(1.0, 21))
    assert run.relative_biomass[30:] == pytest.approx(exact, abs=1e-3)


def test_all_forcing_together_on_a_web_with_every_feature():
    web = small_draws(1).web(0)
    effort, catch = np.array([[0.0, 3.0], [2.0, 0.5], [1.0, 1.0]]), 0.2 * web.biomass[4]
    forcing = Forcing({"G2": 0.4}, {"G4": catch}, {"Nets": effort[:, 0], "Lines": effort[:, 1]})
    oracle, x = Oracle(web), np.ones(12)
    for year, ours in enumerate(simulate(web, forcing, 3, tolerance=1e-6).relative_biomass):
        pressure = {"fishing": oracle.only("G2", 0.4), "catch": oracle.only("G4", catch)}
        (x,) = oracle.advance(x, [1.0], effort=effort[year], **pressure)
        assert ours == pytest.approx(x, abs=1e-6)


@pytest.mark.parametrize(
    ("forcing", "message"),
    [
        (Forcing(fishing={"Fsih": 0.1}), "no group named 'Fsih'. Did you mean 'Fish'"),
        (Forcing(effort={"Fish": 1}), "no fleet named 'Fish'"),
        (Forcing(fishing={"Fish": -0.1}), "added fishing of 'Fish' must be from 0 .* not -0.1"),
        (Forcing(catch={"Fish": [1, np.nan, 1]}), "catch of 'Fish' .* not nan"),
        (Forcing(catch={"Fish": "much"}), "catch of 'Fish' must be a number"),
        (Forcing(fishing={"Fish": [0.1, 0.1]}), "stops after year 2, but the run needs 3"),
        (Forcing(effort={"Boats": np.ones((12, 3))}), r"monthly series is \(years, 12\)"),
        (Forcing(fishing={"Fish": 0.1, "fish": 0.2}), "'Fish' is given twice"),
        (Forcing(quota={"Fish": 0.2}), "must be a Quota"),
        (Forcing(quota={"Fish": Quota(np.ones((3, 12)))}), "not monthly"),
        (Forcing(quota={"Fish": Quota(0.1, first_year=0)}), "year 1 or later"),
        (Forcing(quota={"Fish": Quota(0.1, error=np.ones((2, 3)))}), r"needs \(1, 3\)"),
    ],
)
def test_bad_forcing_is_refused_by_name(forcing, message):
    with pytest.raises(InputError, match=message):
        simulate(lone_fish(), forcing, 3)
