"""Sparse linear fits that admit an input only if chance would not have done as well.

Both fits use the risk inflation criterion: of `p` inputs, one enters when its squared t statistic
exceeds 2 ln p. All arrays have one row for each observation, and inputs are standardised.
"""

import numpy as np

from forageflow.support.arrays import Floats

_MOST_CANDIDATES = 2500
_MOST_TERMS = 40
_ROWS_PER_TERM = 8
_COLLINEAR = 1e-6


def _threshold(inputs: int) -> float:
    return max(2 * np.log(max(inputs, 1)), 4.0)


def fit_independent(products: Floats, variances: Floats, rows: int) -> Floats:
    """Return the (inputs, outputs) slopes on inputs known to be independent, one at a time.

    `products` is X'Y for centred outputs, whose variances are `variances`.
    """
    slopes = products / rows
    return np.where(rows * slopes**2 > _threshold(len(slopes)) * variances, slopes, 0.0)


def fit_correlated(inputs: Floats, outputs: Floats) -> Floats:
    """Return the (inputs, outputs) slopes of a forward selection for each output."""
    rows, count = inputs.shape
    slopes = np.zeros((count, outputs.shape[1]))
    most_terms = min(_MOST_TERMS, rows // _ROWS_PER_TERM)
    if not (count and most_terms):
        return slopes
    outputs = outputs - outputs.mean(axis=0)
    products, squares = inputs.T @ outputs, (outputs**2).sum(axis=0)
    best = (products**2 / np.where(squares > 0, squares, 1.0)).max(axis=1)
    candidates = np.sort(np.argsort(-best, kind="stable")[:_MOST_CANDIDATES])
    centred = inputs[:, candidates]
    centred -= centred.mean(axis=0)
    gram = centred.T @ centred
    for output, total in enumerate(squares):
        own = products[candidates, output]
        chosen = _select(gram, own, total, rows, most_terms, _threshold(count))
        slopes[candidates[chosen], output] = np.linalg.solve(gram[chosen][:, chosen], own[chosen])
    return slopes


def _select(
    gram: Floats, products: Floats, total: float, rows: int, most_terms: int, threshold: float
) -> list[int]:
    """Keep adding the input that most lowers the residual, until none is significant."""
    chosen: list[int] = []
    factor = np.empty((most_terms, len(gram)))
    spread, products, residual = gram.diagonal().copy(), products.copy(), total
    for step in range(most_terms):
        gains = products**2 / np.where(spread > _COLLINEAR * rows, spread, np.inf)
        best = int(gains.argmax())
        residual -= gains[best]
        if gains[best] * (rows - step - 2) <= threshold * max(residual, _COLLINEAR * total):
            break
        chosen.append(best)
        norm = np.sqrt(spread[best])
        factor[step] = (gram[best] - factor[:step, best] @ factor[:step]) / norm
        products -= factor[step] * (products[best] / norm)
        spread -= factor[step] ** 2
    return chosen
