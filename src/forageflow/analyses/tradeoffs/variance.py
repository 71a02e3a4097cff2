"""Each input's share of the variance of outputs, judged on webs that the fit never saw.

An output is fitted as a sum of terms b_j x_j. On held-out draws the explained sum of squares is
Σ ŷ (2y − ŷ), so the share Σ b_j x_j (2y − ŷ) / Σ y² of each term adds up to the explained variance
exactly. For a linear output it tends to b_j cov(x_j, y) / var(y), which is Pratt's measure.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from forageflow.analyses.tradeoffs.regression import fit_correlated, fit_independent
from forageflow.support.arrays import Floats, Ints

FOLDS = 5
FEWEST_DRAWS = 50
TAIL = 0.01
"""Outputs are clipped to their quantiles at this level and its complement."""


@dataclass(frozen=True, eq=False)
class Attribution:
    """What explains one output. Inputs are numbered with the webs' first, then the draws'."""

    shares: Floats
    """Every input's share. They add up to the variance explained out of sample."""
    explained_se: float
    between_webs: float
    """The share of variance that lies between webs. NaN unless several webs have several draws."""
    leaders: Ints
    """The inputs with the greatest positive shares, greatest first."""
    leader_errors: Floats
    leader_correlations: Floats


class Design:
    """Inputs at two levels: correlated ones of each web, and independent ones of each draw.

    `web[k]` is the row of `web_inputs` that draw k used. Inputs are standardised in place.
    """

    def __init__(self, web_inputs: Floats, draw_inputs: Floats, web: Ints) -> None:
        self._x, self._z, self._web = _standardise(web_inputs), _standardise(draw_inputs), web
        self._by_web = csr_array((np.ones(web.size), (web, np.arange(web.size))))
        self._sizes = np.bincount(web)
        self._unit = web if len(web_inputs) > 1 else np.arange(web.size)
        self._fold = self._unit % FOLDS
        self._folds = [np.flatnonzero(self._fold == f) for f in np.unique(self._fold)]

    def attribute(self, outputs: Floats, leaders: int) -> Iterator[Attribution]:
        """Explain each column of (draws, outputs)."""
        y = _standardise(np.clip(outputs, *np.quantile(outputs, [TAIL, 1 - TAIL], axis=0)))
        slopes, credit = self._cross_fit(y)
        shares = np.zeros(slopes.shape[1:])
        for fold_slopes, held in zip(slopes, self._folds, strict=True):
            on_webs = self._x.T @ (self._by_web[:, held] @ credit[held])
            shares += fold_slopes * np.vstack([on_webs, self._z[held].T @ credit[held]]) / len(y)
        between = self._between_webs(y)
        for i, own in enumerate(shares.T):
            best = np.argsort(-own, kind="stable")[:leaders]
            best = best[own[best] > 0]
            columns = np.array([self._column(j) for j in best]).reshape(best.size, len(y))
            terms = slopes[:, best, i][self._fold].T * columns * credit[:, i]
            fitted = 2 * y[:, i] - credit[:, i]
            yield Attribution(
                shares=own,
                explained_se=self._error(fitted * credit[:, i], y[:, i]),
                between_webs=float(between[i]),
                leaders=best,
                leader_errors=np.array([self._error(term, y[:, i]) for term in terms]),
                leader_correlations=columns @ y[:, i] / len(y) / columns.std(axis=1),
            )

    def _cross_fit(self, y: Floats) -> tuple[Floats, Floats]:
        """Return the slopes fitted without each fold, and 2y − ŷ from the fit without each draw."""
        split = self._x.shape[1]
        slopes = np.zeros((len(self._folds), split + self._z.shape[1], y.shape[1]))
        credit, means = 2 * y, self._by_web @ y / self._sizes[:, None]
        products = self._z.T @ y
        for fold, held in zip(slopes, self._folds, strict=True):
            z, rows = self._z[held], len(y) - held.size
            variances = ((y**2).sum(axis=0) - (y[held] ** 2).sum(axis=0)) / rows
            fold[split:] = fit_independent(products - z.T @ y[held], variances, rows)
            seen = np.setdiff1d(np.arange(len(self._x)), self._web[held])
            fold[:split] = fit_correlated(self._x[seen], means[seen])
            credit[held] -= (self._x @ fold[:split])[self._web[held]] + z @ fold[split:]
        return slopes, credit

    def _column(self, j: int) -> Floats:
        split = self._x.shape[1]
        return self._x[self._web, j] if j < split else self._z[:, j - split]

    def _error(self, term: Floats, y: Floats) -> float:
        """Return the standard error of Σ term / Σ y², with webs as the independent units."""
        residuals = np.bincount(self._unit, term - term.mean() * y**2)
        return float(np.sqrt(residuals.var(ddof=1) * residuals.size) / y.size)

    def _between_webs(self, y: Floats) -> Floats:
        webs = len(self._x)
        if webs == 1 or len(y) < 2 * webs:
            return np.full(y.shape[1], np.nan)
        within = y - (self._by_web @ y / self._sizes[:, None])[self._web]
        return np.maximum(1 - (within**2).sum(axis=0) / (len(y) - webs), 0.0)


def _standardise(columns: Floats) -> Floats:
    """Centre and scale in place. A column that varies by rounding error alone becomes 0."""
    size = np.maximum(columns.max(axis=0), -columns.min(axis=0))
    columns -= columns.mean(axis=0)
    spread = np.sqrt(np.einsum("ij,ij->j", columns, columns) / len(columns))
    columns /= np.where(spread > 1e-9 * size, spread, np.inf)
    return columns
