"""Reference points, closed loops and plans on the California Current, beside Rpath."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
import psutil
from harness import EXAMPLE, Ratio, california_current, cpu_seconds, show, show_time
from rpath import has_rpath, run_rpath
from scipy.interpolate import CubicSpline

import forageflow as ff
from forageflow.analyses.reference_points.draws import shown_rates, solve_stock
from forageflow.analyses.reference_points.settings import ReferencePointsSettings
from forageflow.analyses.strategies.runs import Runs, World, base_facts
from forageflow.formats.california_current import read_base, read_published
from forageflow.models.ecosim.projection import Projection
from forageflow.models.ecosim.stock import Stock
from forageflow.models.reference_points.ladder import rungs
from forageflow.models.reference_points.settle import LEG, settle
from forageflow.models.strategies.parameters import Assessment, Nature
from forageflow.models.strategies.rules import parse_rule

STOCK, RATE, YEARS, DRAWS = "Anchovy", 0.3, 50, 48

_LADDER = """
used <- 0
left <- c()
for (k in seq_len(nrow(ladder))) {{
  scene <- new_scene(ladder$years[k])
  scene$params$FishQ[scene$params$spname[scene$params$FishFrom + 1] == "{stock}"] <- 0
  scene$fishing$ForcedFRate[, "{stock}"] <- ladder$rate[k]
  used <- used + seconds(run <- rsim.run(scene, "AB", seq_len(ladder$years[k])))
  left <- c(left, tail(run$out_Biomass[, "{stock}"], 1))
}}
answer(used, left)
"""
_LOOP = """
loop <- function() {{
  scene <- new_scene({years})
  scene$params$FishQ[scene$params$spname[scene$params$FishFrom + 1] == "{stock}"] <- 0
  scene$fishing$ForcedCatch[1, "{stock}"] <- {rate} * scene$params$B_BaseRef[["{stock}"]]
  place <- match("{stock}", scene$params$spname)
  seconds({{
    run <- rsim.run(scene, "AB", 1:2)
    for (year in 3:{years}) {{
      scene$fishing$ForcedCatch[year, "{stock}"] <- {rate} * run$end_state$Biomass[[place]]
      run <- rsim.step(scene, run, "AB", year)
    }}
    left <<- run$end_state$Biomass[[place]]
  }})
}}
answer(min(replicate(3, loop())), left)
"""


def _reference_points(entered: ff.FoodWeb, draws: ff.WebDraws) -> Ratio:
    settings, base = ReferencePointsSettings(forage=[STOCK]), Projection(ff.WebDraws.of(draws.base))
    stock, years = Stock(base, STOCK), []
    rates = rungs(base, stock)[0]
    for rate in rates:  # Rpath is given the years that each of our runs needs to settle.
        with patch.object(base, "run", wraps=base.run) as legs:
            settle(base, np.zeros(1, np.int64), [(stock, np.array([rate]))], settings.years)
        years.append(LEG * legs.call_count)
    ladder = {"ladder": pd.DataFrame({"rate": rates, "years": years})}
    seconds, *left = run_rpath(entered, _LADDER.format(stock=STOCK), ladder)
    fine = np.linspace(0, rates[-3], 5000)
    catch = fine * CubicSpline(rates[:-2], left[:-2])(fine)
    msy = ff.estimate_reference_points(draws.base, STOCK).points.set_index("point").loc["msy"]
    print(f"MSY is {msy['catch']:.5g} at F = {msy['fishing_mortality']:.4g}.", end=" ")
    print(f"Rpath gives {catch.max():.5g} at {fine[catch.argmax()]:.4g}.")
    assert abs(catch.max() / msy["catch"] - 1) < 0.005
    grid = shown_rates(base, STOCK, settings)
    ours = cpu_seconds(lambda: solve_stock(Projection(draws), STOCK, settings, grid)) / len(draws)
    return Ratio(
        "All points of one stock on one draw", ours, "Its ladder alone in Rpath", seconds, 100
    )


def _closed_loop(entered: ff.FoodWeb, draws: ff.WebDraws) -> Ratio:
    seconds, left = run_rpath(entered, _LOOP.format(stock=STOCK, rate=RATE, years=YEARS))
    base, rule = Projection(ff.WebDraws.of(draws.base)), parse_rule(f"constant:{RATE}")
    calm = World(0, [STOCK], [STOCK], Nature(spread=0), YEARS, "base", Assessment(cv=0))
    facts = base_facts(calm, base)
    quiet = Runs(calm, base, range(1), facts["spreads"])
    paths = quiet.scores([rule], quiet.twins(facts)[0])[0]["paths 0"]
    assert abs(paths[0, 1, -1] / (RATE * left) - 1) < 0.005
    world = World(0, [STOCK], [STOCK], Nature(), YEARS, "base")
    facts, cases = base_facts(world, base), range(len(draws))
    twins = Runs(world, Projection(draws), cases, facts["spreads"]).twins(facts)[0]
    ours = cpu_seconds(
        lambda: Runs(world, Projection(draws), cases, facts["spreads"]).scores([rule], twins)
    )
    return Ratio(
        "A noisy closed loop, scored", ours / 2 / len(draws), "Rpath by year", seconds, 100
    )


def _many_rules() -> None:
    rules = [f"hockey_stick:0.2:{top}:{f}M" for top in (0.5, 0.8) for f in np.arange(1, 11) / 10]
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder, "rules.yaml")
        config.write_text(
            "web: {dataset: california_current}\n"
            f"strategies: {{forage: [{STOCK}], rules: {rules}, search: [], runs: 1000}}\n"
        )
        command = [sys.executable, "-m", "forageflow", "run", config, "--cores", "2"]
        start, most = time.perf_counter(), 0
        run = psutil.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
        while run.poll() is None:
            most = max(most, _memory(run))
            time.sleep(1)
        assert not run.returncode
    show_time("A study of 20 rules and 1,000 runs, on 2 cores", time.perf_counter() - start, 120)
    print(f"    All its processes held at most {most / 2**30:.2f} GiB (aim 1.5 GiB)")


def _memory(run: psutil.Process) -> int:
    try:
        return sum(each.memory_full_info().pss for each in (run, *run.children(recursive=True)))
    except psutil.Error:
        return 0


def _plan(web: ff.BalancedWeb) -> None:
    stocks, values = (
        ["Anchovy", "Sardine", "Halibut"],
        EXAMPLE.parent / "california_current/values.csv",
    )
    for pattern in ("constant", "synchronous"):
        start = time.process_time()
        found = ff.optimize_web(web, stocks, values, regimes=[stocks], variability=[pattern])
        assert found.optima["status"][0] == "ok"
        show_time(f"One plan for three stocks, {pattern}", time.process_time() - start, 15)


def _ratios(folder: Path) -> Iterator[Ratio]:
    entered, draws = read_base(folder), read_published(folder).take(range(DRAWS))
    yield _reference_points(entered, draws)
    yield _closed_loop(entered, draws)


if __name__ == "__main__":
    if folder := california_current():
        show(_ratios(folder) if has_rpath() else ())
        _plan(ff.balance(read_base(folder)))
        _many_rules()
    else:
        print("These need the published data, in FORAGEFLOW_DATA.")
