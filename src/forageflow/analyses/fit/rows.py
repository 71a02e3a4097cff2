"""How the best fit is kept in its shard."""

import numpy as np

from forageflow.analyses.fit.fitting import BestFit
from forageflow.ensemble.shards import Shards
from forageflow.errors import SolverError
from forageflow.models.fit.estimate import Best
from forageflow.models.fit.noise import Noise
from forageflow.models.fit.problem import Objective, Solution
from forageflow.support.arrays import Floats


def stored(fit: BestFit) -> dict[str, Floats]:
    """Lay a fit out as vectors."""
    solution, objective = fit.best.solution, fit.best.objective
    return {
        "shifts": solution.shifts,
        "errors": solution.errors,
        "ending": np.array([solution.cost, solution.converged]),
        "free": objective.free * 1.0,
        "precision": objective.precision,
        **vars(fit.best.noise),
        "doubt": fit.doubt.ravel(),
        "forecast": fit.forecast.ravel(),
    }


def read_best(shards: Shards) -> BestFit:
    """Undo `stored`."""
    rows = shards.frame()
    if rows.empty:
        raise SolverError(f"The fit failed: {shards.failures()['reason'][0]}")
    row = rows.iloc[0]
    solution = Solution(row["shifts"], row["errors"], row["ending"][0], bool(row["ending"][1]))
    objective = Objective(row["free"].astype(np.int64), row["precision"])
    best = Best(solution, objective, Noise(row["size"], row["correlation"]))
    return BestFit(best, row["doubt"].reshape(3, -1), row["forecast"].reshape(2, -1))
