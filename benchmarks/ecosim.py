"""Fifty-year Ecosim runs, alone and in an ensemble, beside Rpath and SciPy.

Our time includes setting up each web and checking it against its twin. Rpath's is its run alone.
"""

from collections.abc import Iterator

import numpy as np
from harness import (
    EXAMPLE,
    Ratio,
    california_current,
    cpu_seconds,
    published,
    show,
    use_test_helpers,
)
from rpath import has_rpath, run_rpath

import forageflow as ff
from forageflow.formats.california_current import read_base, read_published

use_test_helpers()
from helpers.ecosim_oracle import Oracle  # noqa: E402
from helpers.ecosim_webs import varied  # noqa: E402
from helpers.published import menhaden  # noqa: E402

RATE, YEARS, ACCURACY = 0.25, 50, 1e-3
BASELINE_WEBS, ENSEMBLE = 8, 128
SCIPY_TOLERANCE = 1e-4
"""Loose, so that SciPy is asked for about the accuracy that we are."""
RPATH = "Rpath, Adams-Bashforth"

_SCRIPT = """
scene <- new_scene({years})
scene$fishing$ForcedFRate[, "{target}"] <- {rate}
best <- Inf
for (trial in 1:7) best <- min(best, seconds(run <- rsim.run(scene, "AB", 1:{years})))
answer(best, tail(run$out_Biomass[, "{target}"], 1) / scene$params$B_BaseRef[["{target}"]])
"""


def _rpath_seconds(web: ff.FoodWeb, target: str, within: float = 0.005) -> float:
    """Time Rpath's faster method, and check that it ends where we do without a scenario."""
    seconds, left = run_rpath(web, _SCRIPT.format(years=YEARS, target=target, rate=RATE))
    run = ff.simulate(ff.balance(web), ff.Forcing(fishing={target: RATE}), YEARS)
    ours = run.relative_biomass[-1, web.index(target)]
    assert abs(left - ours) < within * max(ours, 1), f"Rpath ends at {left}, and we at {ours}"
    return seconds


def _each(draws: ff.WebDraws, forcing: ff.Forcing) -> float:
    return cpu_seconds(lambda: ff.simulate_draws(draws, forcing, YEARS), 7) / len(draws)


def _without_stages() -> Iterator[Ratio]:
    if folder := california_current():
        web, draws, target = read_base(folder), read_published(folder), "mesopelagics"
    else:
        web, target = ff.read_web(EXAMPLE), "Mesopelagics"
        draws = ff.sample_webs(web, ff.read_pedigree(EXAMPLE / "pedigree.csv", web), 0, range(500))
    constant = ff.Forcing(fishing={target: RATE})
    errors = np.random.default_rng(0).uniform(0.5, 1.5, (len(draws), YEARS))
    oracles = [Oracle(draws.web(row)) for row in range(BASELINE_WEBS)]
    exact = np.array([oracle.fish(target, RATE, YEARS) for oracle in oracles])
    run = ff.simulate_draws(draws, constant, YEARS)
    assert not any(run.failures)
    assert np.abs(run.relative_biomass[:BASELINE_WEBS] - exact).max() < ACCURACY

    ours, work = _each(draws, constant), f"{len(web.names)} groups"
    scipy = cpu_seconds(lambda: [o.fish(target, RATE, YEARS, SCIPY_TOLERANCE) for o in oracles])
    yield Ratio(f"{work}, in an ensemble", ours, "SciPy's LSODA", scipy / BASELINE_WEBS)
    if has_rpath():
        rpath, quota = _rpath_seconds(web, target), {target: ff.Quota(RATE, error=errors)}
        yield Ratio(f"{work}, in an ensemble", ours, RPATH, rpath, 250)
        yield Ratio(
            f"{work}, by a noisy quota", _each(draws, ff.Forcing(quota=quota)), RPATH, rpath, 120
        )
        yield Ratio(
            f"{work}, one run", _each(ff.WebDraws.of(draws.base), constant), RPATH, rpath, 30
        )


def _with_stages() -> Iterator[Ratio]:
    if not ((folder := published("ebs_aclim_72")) and has_rpath()):
        return
    web, target = ff.read_web(folder), "W.pollock_Adu"
    forcing, one = ff.Forcing(fishing={target: RATE}), ff.WebDraws.of(ff.balance(web))
    draws = varied(web, ENSEMBLE, 0.002)
    usual, exact = (
        ff.simulate_draws(draws.take(range(8)), forcing, YEARS, tolerance=t)
        for t in (ACCURACY, 1e-7)
    )
    scale = np.maximum(exact.relative_biomass, 1)
    assert (np.abs(usual.relative_biomass - exact.relative_biomass) / scale).max() < ACCURACY
    rpath, work = _rpath_seconds(web, target), "The Bering Sea with life stages"
    yield Ratio(f"{work}, in an ensemble", _each(draws, forcing), RPATH, rpath, 30)
    yield Ratio(f"{work}, one run", _each(one, forcing), RPATH, rpath, 5)


def _scenario() -> Iterator[Ratio]:
    if not ((folder := published("nwacs_mice")) and has_rpath()):
        return
    web, scenario, series = menhaden(folder.parent)
    links = len(ff.Simulator(web, scenario=scenario).links)
    factors = np.random.default_rng(0).lognormal(0, 0.3, (ENSEMBLE, links))

    def ensemble() -> None:
        ready = ff.Simulator(web, scenario=scenario, series=series, history=series.years)
        variants = ff.Variants([0] * ENSEMBLE, 1 + (ready.vulnerabilities - 1) * factors)
        assert not any(ready.run(years=YEARS, variants=variants).failures)

    entered = ff.read_web(folder, None, folder / "stanzas.csv", folder / "stanza_groups.csv")
    rpath = _rpath_seconds(entered, "menhaden adult", within=0.02)
    yield Ratio(
        "The menhaden scenario, in an ensemble",
        cpu_seconds(ensemble, 7) / ENSEMBLE,
        RPATH,
        rpath,
        30,
    )


if __name__ == "__main__":
    for part in (_without_stages, _with_stages, _scenario):
        show(part())
