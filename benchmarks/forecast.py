"""One cell of the forecast maps, beside NumPy with Nelder–Mead on the same 100,000 paths."""

import numpy as np
from harness import Ratio, cpu_seconds, show
from scipy.optimize import minimize

from forageflow.models.forecast.fishery import Fishery
from forageflow.models.forecast.fitting import Fitter
from forageflow.models.forecast.parameters import POLICIES, LogisticStock, Manager
from forageflow.models.forecast.paths import Paths, draw_paths, standard_error
from forageflow.support.arrays import Floats

STOCK, MANAGER = LogisticStock(growth=0.6), Manager(sigma=0.2)
SAMPLES = 100_000
Rules = dict[tuple[str, bool], Floats]


class NumpyFishery:
    """The same model in double precision, vectorised across paths, in units of K."""

    def __init__(self, paths: Paths) -> None:
        def by_period(blocks: np.ndarray) -> Floats:
            rows = blocks.swapaxes(0, 1).reshape(blocks.shape[1], -1)
            return np.ascontiguousarray(rows[:, : paths.count], float)

        self.uncrowded = 1 + STOCK.growth * (1 - STOCK.shock_size * by_period(paths.shocks))
        self.forecasts, self.errors = by_period(paths.forecasts), by_period(paths.errors)

    def harvest(self, rule: Floats) -> float:
        """Return the mean discounted harvest of the rule [φ, γ, λ]."""
        intercept, slope, response = rule
        stock, total = np.full(SAMPLES, STOCK.initial_stock), 0.0
        for period, (forecast, error) in enumerate(zip(self.forecasts, self.errors, strict=True)):
            stock *= self.uncrowded[period] - STOCK.growth * stock
            quota = np.maximum(intercept + slope * error * stock, 0)
            quota *= 1 + max(response, -1) * forecast
            np.minimum(quota, stock, out=quota)
            stock -= quota
            total += MANAGER.discount_factor**period * quota.mean()
        return total

    def nelder_mead(self, policy: str, responds: bool) -> Floats:
        """Search from near the best rule of a steady world, with SciPy's default tolerances."""
        share = STOCK.growth / (2 + STOCK.growth)
        start, free = {
            "flexible": ([-0.2, 0.6, 0.0], [0, 1]),
            "escapement": ([-0.45, 1.0, 0.0], [0]),
            "constant_f": ([0.0, share, 0.0], [1]),
        }[policy]
        rule, free = np.array(start), free + [2] * responds

        def loss(point: Floats) -> float:
            rule[free] = point
            return -STOCK.carrying_capacity * self.harvest(rule)

        simplex = rule[free] + np.vstack([np.zeros(len(free)), 0.1 * np.eye(len(free))])
        options = {"initial_simplex": simplex}
        rule[free] = minimize(loss, simplex[0], method="Nelder-Mead", options=options).x
        return rule


def measure() -> list[Ratio]:
    """Time the six searches of one cell, and compare what they reach."""
    paths = draw_paths(STOCK, MANAGER, SAMPLES, (0,))
    baseline, ours, theirs = NumpyFishery(paths), Rules(), Rules()
    searches = [(policy, responds) for policy in POLICIES for responds in (True, False)]

    def compiled() -> None:
        fitter = Fitter(Fishery(STOCK, MANAGER), paths)
        ours.update({search: fitter.fit(*search).rule for search in searches})

    def plain() -> None:
        theirs.update({search: baseline.nelder_mead(*search) for search in searches})

    seconds, baseline_seconds = cpu_seconds(compiled), cpu_seconds(plain, repeats=1)
    leads = [baseline.harvest(ours[key]) / baseline.harvest(theirs[key]) - 1 for key in searches]
    totals = Fishery(STOCK, MANAGER).totals(np.array(list(ours.values())), paths)
    errors = np.array(leads) / [standard_error(row) / row.mean() for row in totals]
    work = (
        f"forecast, one cell of {SAMPLES:,} paths (objectives less the baseline's: "
        f"{min(leads):+.1e} to {max(leads):+.1e} of them, "
        f"at worst {errors.min():+.3f} standard errors)"
    )
    return [Ratio(work, seconds, "NumPy with Nelder-Mead", baseline_seconds, target=20)]


if __name__ == "__main__":
    show(measure())
