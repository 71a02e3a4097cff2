"""What should we measure next? The inputs behind the variance of each predator's elasticity."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from forageflow.analyses.inputs import Inputs
from forageflow.analyses.tradeoffs.draws import case_exponents
from forageflow.analyses.tradeoffs.roles import Roles, roles
from forageflow.analyses.tradeoffs.rows import in_study_order, with_caveats
from forageflow.analyses.tradeoffs.sample import Sample
from forageflow.analyses.tradeoffs.settings import BASE, RANKED_DRAWS, WEB_INPUTS
from forageflow.analyses.tradeoffs.variance import FEWEST_DRAWS, Attribution, Design
from forageflow.analyses.tradeoffs.web_inputs import Input, web_inputs
from forageflow.ensemble.store import column_matrix
from forageflow.models.equilibrium.exponents import exponent_count
from forageflow.support.arrays import Floats, Ints

KINDS = ("biomass", "rate", "catch", "diet", "functional_response")
_LEADERS = 10
_MOST_CELLS = 20_000_000
"""The size of the largest matrix held. A web with very many links is ranked on fewer draws."""
_OUTPUT_CELLS = 2_500_000
_LABELS = ["forage", "group", "guild", "measure"]
_INPUT_COLUMNS = [*_LABELS, "rank", "input", "kind", "share", "share_se", "correlation"]
_EXPLAINED_COLUMNS = [
    *(*_LABELS, "explained", "explained_se", *(f"{kind}_share" for kind in KINDS)),
    *("between_webs", "draws", "webs", "failed", "reason"),
]


def uncertainty(settings: Mapping[str, Any], inputs: Inputs) -> dict[str, pd.DataFrame]:
    """Rank the inputs for every predator and forage group, and say how much they explain."""
    study, sample = roles(inputs.web, settings), Sample.read(inputs.batches[BASE])
    of_webs = web_inputs(inputs.web) if WEB_INPUTS in inputs.batches else []
    named = {target: of_webs + _exponent_inputs(study, target) for target in study.targets}
    width = max(len(of_webs), exponent_count(study.network))
    cases = sample.cases[sample.cases < min(RANKED_DRAWS, _MOST_CELLS // width)]
    webs = sample.webs[: cases.size]
    counts = {"draws": cases.size, "webs": np.unique(webs).size, "failed": sample.failed}
    outputs = _outputs(sample, study, cases.size)
    if cases.size < FEWEST_DRAWS:
        reason = f"ranking the inputs takes at least {FEWEST_DRAWS} draws"
        return _tables([], [label | counts | {"reason": reason} for label, _ in outputs], study)
    design = _design(settings, inputs, study, cases, webs)
    kinds = np.array([KINDS.index(each.kind) for each in next(iter(named.values()))])
    ranked, explained = [], []
    while chunk := list(islice(outputs, max(1, _OUTPUT_CELLS // max(cases.size, kinds.size)))):
        found = design.attribute(np.column_stack([values for _, values in chunk]), _LEADERS)
        for (label, _), result in zip(chunk, found, strict=True):
            ranked += [label | row for row in _ranked(result, named[label["forage"]])]
            explained.append(label | counts | _explained(result, kinds))
    return _tables(ranked, explained, study)


def _tables(ranked: list[Any], explained: list[Any], study: Roles) -> dict[str, pd.DataFrame]:
    tables = {
        "tradeoffs_inputs": in_study_order(pd.DataFrame(ranked, columns=_INPUT_COLUMNS), study),
        "tradeoffs_explained": in_study_order(
            pd.DataFrame(explained, columns=_EXPLAINED_COLUMNS), study
        ),
    }
    return with_caveats(tables, study.web)


def _outputs(sample: Sample, study: Roles, draws: int) -> Iterator[tuple[dict[str, Any], Floats]]:
    """Yield each predator's labels and values. None is dropped, since the tails are clipped."""
    for outcome in sample.outcomes(study, None):
        if guild := study.guild_in(outcome.target, outcome.group):
            measure = study.headline(outcome.target)
            labels = (outcome.target, study.network.names[outcome.group], guild, measure)
            # The copy lets the later draws be freed.
            yield dict(zip(_LABELS, labels, strict=True)), outcome.kept(measure)[:draws].copy()


def _design(
    settings: Mapping[str, Any], inputs: Inputs, study: Roles, cases: Ints, webs: Ints
) -> Design:
    exponents = np.empty((cases.size, exponent_count(study.network)))
    for rows in np.array_split(np.arange(cases.size), FEWEST_DRAWS):
        span = range(int(cases[rows[0]]), int(cases[rows[-1]]) + 1)
        drawn = case_exponents(inputs.seed, study.network, settings["functional_response"], span)
        both = np.hstack([drawn.predator_dependence, drawn.density_dependence])
        exponents[rows] = both[cases[rows] - span.start]
    ids, web = np.unique(webs, return_inverse=True)
    if WEB_INPUTS not in inputs.batches:
        return Design(np.empty((ids.size, 0)), exponents, web)
    values = np.zeros((ids.size, len(web_inputs(inputs.web))))
    for table in inputs.batches[WEB_INPUTS].tables(["web", "inputs"]):
        recorded = table["web"].to_numpy()
        used = np.isin(recorded, ids)
        values[np.searchsorted(ids, recorded[used])] = column_matrix(table["inputs"])[used]
    return Design(values, exponents, web)


def _exponent_inputs(study: Roles, target: str) -> list[Input]:
    """Name the exponents. A merged group inherits those of its members, so it lends its name."""
    graph = study.network
    stock = {i: name for name, stages in graph.populations.items() for i in stages}
    merged = graph.with_all_stages(study.targets[target])
    if len({stock.get(i, i) for i in merged}) > 1:
        stock |= dict.fromkeys(merged, target)
    names = [stock.get(i, name) for i, name in enumerate(graph.names)]
    texts = [
        f"predator dependence of {names[j]} on {names[i]}"
        for i, j in zip(graph.prey, graph.predator, strict=True)
    ]
    texts += [f"density dependence of {name}" for name in names]
    return [Input("functional_response", text) for text in texts]


def _ranked(result: Attribution, named: Sequence[Input]) -> list[dict[str, Any]]:
    return [
        {
            "rank": rank + 1,
            "input": named[j].name,
            "kind": named[j].kind,
            "share": result.shares[j],
            "share_se": result.leader_errors[rank],
            "correlation": result.leader_correlations[rank],
        }
        for rank, j in enumerate(result.leaders)
    ]


def _explained(result: Attribution, kinds: Ints) -> dict[str, Any]:
    by_kind = np.bincount(kinds, result.shares, len(KINDS))
    return {
        "explained": result.shares.sum(),
        "explained_se": result.explained_se,
        **{f"{kind}_share": share for kind, share in zip(KINDS, by_kind, strict=True)},
        "between_webs": result.between_webs,
        "reason": "" if result.leaders.size else "no input stands out from chance in these draws",
    }
