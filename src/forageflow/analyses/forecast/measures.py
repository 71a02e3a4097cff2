"""The sizes and patterns that the paper reports, measured on a fishery's table."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from forageflow.analyses.claims import NotInStudyError
from forageflow.analyses.forecast.settings import BASE
from forageflow.support.phrases import span

_SURE = 2
"""Standard errors by which a response must differ to count."""
_SETTINGS = {"accuracy", "risk_aversion", "shock_size", "recruitment_factor"}
MATCHED_GROWTH = 0.9
"""The growth rate at which our response is the paper's largest. The paper does not give it."""


@dataclass
class Results:
    """A fishery's table, which remembers the rows that a claim drew on."""

    table: pd.DataFrame | None
    used: list[pd.DataFrame] = field(default_factory=list)

    def rows(self, policy: str, **change: float) -> pd.DataFrame:
        """Return one policy's rows in the first scenario that differs from the base by `change`."""
        if self.table is None:
            raise NotInStudyError("not in this study")
        rows = self.table[self.table.policy == policy]
        base = self.table[self.table.scenario == BASE].iloc[0]
        for key in _SETTINGS & set(rows.columns):
            rows = rows[rows[key] == change.get(key, base[key])]
        if rows.empty:
            raise NotInStudyError("not in this study")
        rows = rows[rows.scenario == rows.scenario.iloc[0]].sort_values("sigma", kind="stable")
        if rows.response.isna().any():
            raise NotInStudyError("some cells failed")
        self.used.append(rows)
        return rows


Measure = Callable[[Results], tuple[str, bool]]
Size = Callable[[Results], tuple[str, float]]


def _known(rows: pd.DataFrame) -> pd.DataFrame:
    if not (rows.sigma == 0).any():
        raise NotInStudyError("not in this study")
    return rows[rows.sigma == 0]


def _place(row: pd.Series) -> str:
    stock = f"growth {row.growth:g}" if "growth" in row else row.stock
    return f"{stock}, σ {row.sigma:g}"


def _span(responses: pd.Series) -> str:
    return span(responses, "{:+z.0%}")


def _cuts(rows: pd.DataFrame) -> pd.Series:
    return rows.response < -_SURE * rows.response_se


def extreme(policy: str, column: str, least: bool = False) -> Size:
    """Measure the greatest or least of a column over the base grid."""

    def measure(results: Results) -> tuple[str, float]:
        rows = results.rows(policy)
        row = rows.loc[rows[column].idxmin() if least else rows[column].idxmax()]
        words = f"{row[column]:+.1%} ± {row[f'{column}_se']:.1%} at {_place(row)}"
        if "stock" in rows and row.sigma > 0 == rows.sigma.min():
            exact = _known(rows)[column]
            words += f" ({exact.min() if least else exact.max():+.1%} at σ 0)"
        return words, row[column]

    return measure


def response_at_matched_growth(results: Results) -> tuple[str, float]:
    """Measure the flexible response at σ = 0 and one growth rate, with the largest beside it."""
    rows = _known(results.rows("flexible"))
    matched, most = rows[rows.growth == MATCHED_GROWTH], rows.loc[rows.response.idxmax()]
    if matched.empty:
        raise NotInStudyError("not in this study")
    row = matched.iloc[0]
    words = f"{row.response:+.1%} ± {row.response_se:.1%} at growth {row.growth:g}"
    return f"{words} (but {most.response:+.0%} at growth {most.growth:g})", row.response


def increases_when_known(results: Results) -> tuple[str, bool]:
    """Whether the flexible quota rises before a shock when σ is 0."""
    rows = _known(results.rows("flexible"))
    return _span(rows.response), (rows.response > _SURE * rows.response_se).all()


def falls_with_uncertainty(results: Results) -> tuple[str, bool]:
    """Whether the flexible response is lower at the greatest σ than at the least."""
    by_growth = results.rows("flexible").groupby("growth").response
    first, last = by_growth.first(), by_growth.last()
    return f"from {_span(first)}, to {_span(last)}", (last < first).all()


def _cuts_sooner(rows: pd.DataFrame, others: pd.DataFrame) -> tuple[str, bool]:
    first, second = (
        part.sigma.where(_cuts(part), np.inf).groupby(part.growth).min() for part in (rows, others)
    )
    sooner, later = (first < second).sum(), (first > second).sum()
    return (
        f"sooner at {sooner} of {len(first)} growth rates, later at {later}",
        sooner and not later,
    )


def escapement_cuts_sooner(results: Results) -> tuple[str, bool]:
    """Whether the escapement policy starts to cut at a lower σ than the flexible one."""
    return _cuts_sooner(results.rows("escapement"), results.rows("flexible"))


def aversion_cuts_sooner(results: Results) -> tuple[str, bool]:
    """Whether a risk-averse manager starts to cut at a lower σ than a neutral one."""
    neutral = results.rows("flexible")
    return _cuts_sooner(results.rows("flexible", risk_aversion=0.5), neutral)


def constant_f_never_cuts(results: Results) -> tuple[str, bool]:
    """Whether the constant-F response comes near 0 and stays above it."""
    words, least = extreme("constant_f", "response", least=True)(results)
    return words, abs(least) <= 0.02 and not _cuts(results.rows("constant_f")).any()


def constant_f_gains_little(results: Results) -> tuple[str, bool]:
    """Whether a forecast adds under 0.5% under a constant F."""
    most = results.rows("constant_f").forecast_value.max()
    return f"{most:.3%}", most < 0.005


def worth_most_in_corner(results: Results) -> tuple[str, bool]:
    """Whether the forecast's value peaks at high growth and high σ."""
    places, high = [], []
    for policy in ("flexible", "escapement"):
        rows = results.rows(policy)
        best = rows.loc[rows.forecast_value.idxmax()]
        places.append(f"{policy} at {_place(best)}")
        high += [best[axis] > rows[axis].median() for axis in ("growth", "sigma")]
    return " and ".join(places), all(high)


def only_escapement_follows_noise(results: Results) -> tuple[str, bool]:
    """Whether a forecast with no skill moves the escapement quota alone."""
    cut = results.rows("escapement", accuracy=0.5).response
    others = pd.concat(results.rows(name, accuracy=0.5) for name in ("flexible", "constant_f"))
    words = f"escapement {_span(cut)}, the others {_span(others.response)}"
    return words, cut.min() < -0.05 and others.response.abs().max() <= 0.05


def large_shock_keeps_pattern(results: Results) -> tuple[str, bool]:
    """Whether a 40% shock also turns an increase into a cut."""
    rows = results.rows("flexible", shock_size=0.4)
    known = _known(rows).response
    least = rows.loc[rows.response.idxmin()]
    words = f"{_span(known)} when known, and down to {least.response:+.0%} at {_place(least)}"
    return words, (known > 0).all() and _cuts(rows).any()


def ramp_lies_between(results: Results) -> tuple[str, bool]:
    """Whether the ramped response is between the flexible and the constant-F ones."""
    ramp, *others = (
        results.rows(name).set_index(["growth", "sigma"])
        for name in ("ramped", "flexible", "constant_f")
    )
    gaps = pd.concat(
        [(ramp.response - o.response) / np.hypot(ramp.response_se, o.response_se) for o in others],
        axis=1,
    )
    inside = ~((gaps > _SURE).all(axis=1) | (gaps < -_SURE).all(axis=1))
    return f"{_span(ramp.response)}: between in {inside.sum()} of {len(ramp)} cells", inside.all()


def more_recruits_bring_a_cut(results: Results) -> tuple[str, bool]:
    """Whether the flexible quota is ever cut under the study's highest recruitment."""
    factor = 1 if results.table is None else results.table.recruitment_factor.max()
    if factor <= 1:
        raise NotInStudyError("not in this study")
    rows = results.rows("flexible", recruitment_factor=factor)
    return f"{_span(rows.response)} with recruitment × {factor:g}", _cuts(rows).any()


def turns_with_uncertainty(results: Results) -> tuple[str, bool]:
    """Whether some stock's response both rises and falls as σ grows."""
    turns = []
    for _, rows in results.rows("flexible").groupby("stock"):
        steps, noise = rows.response.diff(), np.hypot(rows.response_se, rows.response_se.shift())
        turns.append((steps > _SURE * noise).any() and (steps < -_SURE * noise).any())
    return f"not monotonic for {sum(turns)} of {len(turns)} stocks", any(turns)


def imperfect_is_smaller(results: Results) -> tuple[str, bool]:
    """Whether an imperfect forecast calls for a smaller increase than a perfect one."""
    perfect, imperfect = (
        results.rows("flexible", accuracy=accuracy).set_index(["stock", "sigma"]).response
        for accuracy in (1, 0.76)
    )
    holds = (imperfect > 0) & (imperfect < perfect)
    return f"{_span(imperfect)}: true in {holds.sum()} of {len(holds)} cells", holds.all()
