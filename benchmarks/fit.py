"""Fitting: the Bering Sea beside Nelder-Mead on Rpath, and the time of the menhaden fits."""

import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from harness import Ratio, cpu_seconds, published, show, show_time, use_test_helpers
from rpath import has_rpath, run_rpath

import forageflow as ff
from forageflow.analyses.fit.fitting import history_of
from forageflow.analyses.fit.settings import FitSettings
from forageflow.models.fit.estimate import Best, Effort, best_fit
from forageflow.models.fit.problem import History

use_test_helpers()
from helpers.published import menhaden  # noqa: E402

GROUPS = ["W.pollock_Adu", "Pandalidae"]
YEARS = 27
"""From 1991 to 2017, when the catches end."""

_SCRIPT = """
scene <- new_scene(max(catches$year))
columns <- match(catches$group, colnames(scene$fishing$ForcedCatch))
scene$fishing$ForcedCatch[cbind(catches$year, columns)] <- catches$catch
groups <- scene$params$spname
scene$params$FishQ[groups[scene$params$FishFrom + 1] %in% catches$group] <- 0
eater <- groups[scene$params$PreyTo + 1]
prey <- groups[scene$params$PreyFrom + 1]
places <- cbind(points$month + 2, match(points$group, groups))
runs <- 0
objective <- function(x) {
  own <- scene
  shift <- 0
  for (k in 1:2) {
    name <- parameters$group[k]
    shift <- shift + x[k] * (eater == name & prey != "Outside") + x[2 + k] * (prey == name)
    own$params$MzeroMort[name] <- own$params$MzeroMort[name] * exp(x[4 + k])
  }
  own$params$VV <- 1 + (own$params$VV - 1) * exp(shift)
  runs <<- runs + 1
  z <- log(points$value / rsim.run(own, "AB", seq_len(max(catches$year)))$out_Biomass[places])
  scale <- ave(z * points$precision, points$series) / ave(points$precision, points$series)
  total <- sum(points$precision * (z - scale * points$relative)^2) + sum((x / parameters$prior)^2)
  if (is.finite(total)) total else 1e12
}
used <- seconds(found <- optim(rep(0, 6), objective, method = "Nelder-Mead"))
answer(used, runs, found$value, objective(parameters$ours), found$par)
"""


def _cost(history: History, best: Best, shifts: np.ndarray) -> float:
    data = best.objective.standardised(history.points, history.errors(shifts[None])[0])
    return float(data @ data + ((shifts / history.parameters.prior) ** 2).sum())


def _bering_sea() -> Iterator[Ratio]:
    if not ((folder := published("ebs_aclim_72")) and has_rpath()):
        return
    entered = ff.read_web(folder)
    web, tables = ff.balance(entered), folder.with_name("ebs_aclim_72_series")
    series = ff.read_series(folder, web, tables, 1991).with_forced_catches()
    spreads = (None if each.spreads is None else each.spreads[:YEARS] for each in series.series)
    cut = (
        replace(each, values=each.values[:YEARS], spreads=next(spreads)) for each in series.series
    )
    series = replace(series, series=tuple(cut))
    setup = ff.Setup(series=series, from_history=True)
    settings = FitSettings(predators=GROUPS, prey=GROUPS, mortality=GROUPS)

    def fit() -> tuple[History, Best]:
        history = history_of(web, setup, settings)
        return history, best_fit(history, Effort(starts=1), np.random.default_rng(0))[0]

    history, best = fit()
    points, own = history.points, [series.series[k] for k in history.points.series]
    relative = [each.kind == ff.SeriesKind.RELATIVE_BIOMASS for each in own]
    seen = {"group": [each.group for each in own], "relative": np.array(relative) * 1}
    seen |= {key: getattr(points, key) for key in ("series", "month", "value")}
    catches = [
        (each.group, year, np.nan_to_num(catch))
        for each in series.drivers
        for year, catch in enumerate(each.values, 1)
    ]
    given = {
        "points": pd.DataFrame(seen | {"precision": best.objective.precision})[~points.forced],
        "catches": pd.DataFrame(catches, columns=["group", "year", "catch"]),
        "parameters": pd.DataFrame(
            {"group": GROUPS * 3, "prior": history.parameters.prior, "ours": best.solution.shifts}
        ),
    }
    seconds, runs, theirs, ours_there, *shifts = run_rpath(entered, _SCRIPT, given)
    ours, theirs_here = (_cost(history, best, x) for x in (best.solution.shifts, np.array(shifts)))
    print(f"Objective here: {ours:.6g} at our optimum, and {theirs_here:.6g} at Nelder-Mead's.")
    print(f"Objective in Rpath: {ours_there:.6g} at ours, and {theirs:.6g} at its own.")
    print(
        f"Sum of squares: {points.sum_of_squares(history.errors(np.zeros((1, 6)))[0]).item():.6g}",
        end="",
    )
    print(f" before, and {points.sum_of_squares(best.solution.errors).item():.6g} after.")
    assert ours <= theirs_here
    baseline = f"Nelder-Mead on Rpath, in {runs:.0f} runs"
    yield Ratio("The Bering Sea's six parameters", cpu_seconds(fit), baseline, seconds, 50)


def _menhaden() -> None:
    if not (folder := published("nwacs_mice")):
        return
    web, scenario, series = menhaden(folder.parent)
    once = cpu_seconds(lambda: ff.fit_web(web, series, scenario=scenario, start="default"))
    show_time("The menhaden fit from V = 2, with its forecast test", once, 2)
    with tempfile.TemporaryDirectory() as out:
        start = time.perf_counter()
        ff.run_study("menhaden", out=Path(out), only="fit", cores=2, progress=False)
        show_time(
            "The study of 100 fitted menhaden draws, on 2 cores", time.perf_counter() - start, 60
        )


if __name__ == "__main__":
    show(_bering_sea())
    _menhaden()
