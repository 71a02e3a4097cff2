"""Fifty-year Ecosim runs in an ensemble, beside SciPy and, where it is installed, Rpath.

Our time includes setting up each web and checking it against its twin. Rpath's is its run alone.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from harness import EXAMPLE, Ratio, california_current, cpu_seconds, show

from forageflow.foodweb.balance import balance
from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.forcing import Forcing, Quota
from forageflow.foodweb.sampler.sample import sample_webs
from forageflow.foodweb.web import FoodWeb
from forageflow.formats.california_current import read_base, read_published
from forageflow.formats.pedigree import read_pedigree
from forageflow.formats.read import read_web
from forageflow.formats.write import write_web
from forageflow.models.ecosim.simulate import simulate_draws

# The SciPy baseline is the independent implementation that the tests compare with.
sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from helpers.ecosim_oracle import Oracle

RATE, YEARS, ACCURACY = 0.25, 50, 1e-3
BASELINE_WEBS = 8
SCIPY_TOLERANCE = 1e-4
"""Loose, so that SciPy is asked for about the accuracy that we are."""

RPATH = """
given <- commandArgs(TRUE)
if (!requireNamespace("Rpath", quietly = TRUE)) quit()
inputs <- Rpath::read.rpath.params(given[1], given[2])
years <- seq_len(as.integer(given[5]))
scene <- Rpath::rsim.scenario(Rpath::rpath(inputs), inputs, years)
scene$fishing$ForcedFRate[, given[3]] <- as.numeric(given[4])
seconds <- Inf
for (trial in 1:7) {
  used <- system.time(run <- Rpath::rsim.run(scene, method = "AB", years = years))
  seconds <- min(seconds, used[["user.self"]] + used[["sys.self"]])
}
cat(seconds, tail(run$out_Biomass[, given[3]], 1) / scene$params$B_BaseRef[[given[3]]])
"""


def _study() -> tuple[FoodWeb, WebDraws, str]:
    if folder := california_current():
        return read_base(folder), read_published(folder), "mesopelagics"
    web = read_web(EXAMPLE / "groups.csv", EXAMPLE / "diet.csv")
    pedigree = read_pedigree(EXAMPLE / "pedigree.csv", web)
    return web, sample_webs(web, pedigree, 0, range(500)), "Mesopelagics"


def _rpath_seconds(web: FoodWeb, target: str) -> float | None:
    """Time Rpath's Adams-Bashforth run, its faster method, and check that it ran our scenario."""
    if not shutil.which("Rscript"):
        return None
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "time.R")
        script.write_text(RPATH)
        command = ["Rscript", script, *write_web(web, folder), target, str(RATE), str(YEARS)]
        printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    if not printed:
        return None
    seconds, left = map(float, printed.split()[-2:])
    expected = Oracle(balance(web)).fish(target, RATE, YEARS)[-1, web.index(target)]
    assert abs(left - expected) < 0.005, f"Rpath ends at {left}, and SciPy at {expected}"
    return seconds


def measure() -> list[Ratio]:
    """Time constant fishing and a noisy quota, once the accuracy has been checked."""
    web, draws, target = _study()
    constant = Forcing(fishing={target: RATE})
    errors = np.random.default_rng(0).uniform(0.5, 1.5, (len(draws), YEARS))
    quota = Forcing(quota={target: Quota(RATE, error=errors)})

    oracles = [Oracle(draws.web(row)) for row in range(BASELINE_WEBS)]
    exact = np.array([oracle.fish(target, RATE, YEARS) for oracle in oracles])
    run = simulate_draws(draws, constant, YEARS)
    assert not any(run.failures)
    assert np.abs(run.relative_biomass[:BASELINE_WEBS] - exact).max() < ACCURACY

    ours = cpu_seconds(lambda: simulate_draws(draws, constant, YEARS), 5) / len(draws)
    by_quota = cpu_seconds(lambda: simulate_draws(draws, quota, YEARS)) / len(draws)
    scipy = cpu_seconds(lambda: [o.fish(target, RATE, YEARS, SCIPY_TOLERANCE) for o in oracles])
    work = f"Ecosim, {YEARS} years of one of {len(draws)} webs of {len(web.names)} groups"
    ratios = [Ratio(work, ours, "SciPy's LSODA with an exact Jacobian", scipy / BASELINE_WEBS)]
    if rpath := _rpath_seconds(web, target):
        ratios += [
            Ratio(work, ours, "Rpath, Adams-Bashforth", rpath, target=100),
            Ratio(
                f"{work}, by quota with assessment error", by_quota, "Rpath at constant F", rpath
            ),
        ]
    return ratios


if __name__ == "__main__":
    show(measure())
