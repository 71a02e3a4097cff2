"""Trade-offs in one process, for a single question or a notebook."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.inputs import Inputs
from forageflow.analyses.tradeoffs.draws import SINGULAR
from forageflow.analyses.tradeoffs.roles import roles
from forageflow.analyses.tradeoffs.rows import ROW_COLUMNS, in_study_order, response_rows
from forageflow.analyses.tradeoffs.sample import Sample
from forageflow.analyses.tradeoffs.settings import TradeoffsSettings
from forageflow.analyses.tradeoffs.solve import prepare, solve_vectors
from forageflow.errors import InputError, SolverError
from forageflow.foodweb.balance import require_balanced
from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.web import BalancedWeb
from forageflow.support.arrays import Floats

_MOST_VALUES = 150_000_000
_BLOCK = 500
_ADJUSTABLE = ("aggregate", "guilds", "functional_response", "max_response", "draws")


def estimate_tradeoffs(
    webs: BalancedWeb | WebDraws, forage: str | Sequence[str], *, seed: int = 0, **settings: Any
) -> pd.DataFrame:
    """Summarise every living group's response to more catch of each forage group.

    `settings` are `draws`, `aggregate`, `guilds`, `functional_response` and `max_response`, as in
    the `tradeoffs` section of a config. Draws take the webs in turn. With the same seed the rows
    equal those of a study's `elasticities` and `tradeoffs_responses`.
    """
    if unused := sorted(set(settings) - set(_ADJUSTABLE)):
        raise InputError(f"{unused[0]!r} is not one of the settings {', '.join(_ADJUSTABLE)}.")
    if seed < 0:
        raise InputError(f"The seed must be 0 or more, not {seed}.")
    names = [forage] if isinstance(forage, str) else list(forage)
    given = TradeoffsSettings.checked({"forage": names, **settings}, "The settings").model_dump()
    if isinstance(webs, BalancedWeb):
        webs = WebDraws.stack(require_balanced(webs), [webs], [0])
    study, sample = roles(webs.base, given), _solve_all(webs, given, seed)
    rows = [
        row
        for outcome in sample.outcomes(study, given["max_response"])
        for row in response_rows(outcome, sample, study)
    ]
    return in_study_order(pd.DataFrame(rows, columns=list(ROW_COLUMNS)), study)


def _solve_all(webs: WebDraws, given: dict[str, Any], seed: int) -> Sample:
    context, count = prepare(given, Inputs(seed, webs.base)), given["draws"]
    assert context is not None
    most = _MOST_VALUES // (len(webs.base.names) * (2 + len(context.targets)))
    if count > most:
        raise InputError(
            f"One process holds at most {most:,} draws of this web, not {count:,}. "
            "A study (`forageflow run`) takes any number."
        )
    blocks, solved = [], []
    for start in range(0, count, _BLOCK):
        cases = range(start, min(start + _BLOCK, count))
        taken = webs if len(webs) == 1 else webs.take(np.array(cases) % len(webs))
        vectors, ok = solve_vectors(context, cases, taken)
        blocks.append({name: matrix[ok].T.copy() for name, matrix in vectors.items()})
        solved.append(np.array(cases)[ok])
    kept = np.concatenate(solved)
    if not kept.size:
        raise SolverError(f"No draw has an answer, because {SINGULAR}.")

    def elements(column: str) -> Iterator[Floats]:
        return map(np.concatenate, zip(*(block[column] for block in blocks), strict=True))

    return Sample(kept, webs.ids[kept % len(webs)], count - kept.size, elements)
