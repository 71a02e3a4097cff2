"""The five reported quantiles, their Monte Carlo errors, and the direction that they show.

Errors follow Woodruff's method. The share of values below a quantile is a mean, so its standard
error can allow for clusters of draws that share a web. The slope of the sample's quantile function
turns that error in the share into an error in the quantile.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from forageflow.support.arrays import Floats, Ints

LEVELS = np.array([0.025, 0.25, 0.5, 0.75, 0.975])
QUANTILE_COLUMNS = ("q025", "q25", "q50", "q75", "q975")
ERROR_COLUMNS = tuple(f"{name}_se" for name in QUANTILE_COLUMNS)
_CONFIDENCE = 0.95
_BEYOND = 1e100


@dataclass(frozen=True, eq=False)
class Quantiles:
    """What a sample says about one quantity."""

    values: Floats
    """The quantiles at `LEVELS`, interpolated as by `numpy.quantile`. NaN for an empty sample."""
    errors: Floats
    """Their standard errors. NaN where the sample is too small to expect a value beyond one."""
    count: int
    could_flip: bool
    """Whether more draws could change `direction`, judged at 95% confidence."""

    @property
    def direction(self) -> str:
        """`negative` or `positive` when the outer quantiles share that sign, else `ambiguous`."""
        if not self.count:
            return ""
        if self.values[-1] < 0:
            return "negative"
        return "positive" if self.values[0] > 0 else "ambiguous"

    def columns(self) -> dict[str, float]:
        """Give the quantiles and their errors under the names that tables use."""
        numbers = [*self.values.tolist(), *self.errors.tolist()]
        return dict(zip(QUANTILE_COLUMNS + ERROR_COLUMNS, numbers, strict=True))

    def direction_columns(self) -> dict[str, str | bool]:
        """Give the columns `direction` and `could_flip`."""
        return {"direction": self.direction, "could_flip": self.could_flip}


def quantiles(values: ArrayLike, webs: ArrayLike | None = None) -> Quantiles:
    """Summarise a sample, leaving out values that are not finite.

    `webs` holds the integer id of each value's web. With two or more webs the errors include the
    luck of which webs were drawn. With one web, or none given, the values count as independent.
    """
    sample = np.asarray(values, dtype=np.float64)
    clusters = None if webs is None else np.asarray(webs, dtype=np.int64)
    finite = np.isfinite(sample)
    if not finite.all():
        sample, clusters = sample[finite], None if clusters is None else clusters[finite]
    count = sample.size
    unknown = np.full(LEVELS.size, np.nan)
    if count < 2:
        return Quantiles(
            np.full(LEVELS.size, sample[0]) if count else unknown, unknown, count, True
        )
    ordered = np.sort(sample)
    estimates = _interpolate(ordered, LEVELS)
    share_errors, units = _share_errors(sample, estimates, clusters)
    reach = stdtrit(units - 1, (1 + _CONFIDENCE) / 2) * share_errors
    low, high = np.maximum(LEVELS - reach, 0.0), np.minimum(LEVELS + reach, 1.0)
    slopes = (_interpolate(ordered, high) - _interpolate(ordered, low)) / (high - low)
    resolved = count * np.minimum(LEVELS, 1 - LEVELS) >= 1
    # Each outer quantile changes sign when the share of values beyond zero passes its level.
    not_positive = np.searchsorted(ordered, 0.0, "right") / count
    negative = np.searchsorted(ordered, 0.0, "left") / count
    could_flip = (
        abs(not_positive - LEVELS[0]) <= reach[0] or abs(negative - LEVELS[-1]) <= reach[-1]
    )
    errors = np.where(resolved, share_errors * slopes, np.nan)
    return Quantiles(estimates, errors, count, bool(could_flip))


def censored(values: Floats, webs: ArrayLike | None = None) -> Quantiles:
    """Do as `quantiles` does, but count infinite values. A quantile that is one of them is NaN."""
    found = quantiles(np.clip(values, -_BEYOND, _BEYOND), webs)
    known = (np.where(np.abs(a) < _BEYOND**0.5, a, np.nan) for a in (found.values, found.errors))
    return Quantiles(next(known), next(known), found.count, found.could_flip)


def band(values: Floats) -> dict[str, float]:
    """Give just the median and the 95% range of the finite values, by their columns' names."""
    known = values[np.isfinite(values)]
    found = np.quantile(known, LEVELS[::2]) if known.size else [np.nan] * 3
    return dict(zip(QUANTILE_COLUMNS[::2], found, strict=True))


def _interpolate(ordered: Floats, levels: Floats) -> Floats:
    position = levels * (ordered.size - 1)
    below = np.minimum(position.astype(np.int64), ordered.size - 2)
    return ordered[below] + (position - below) * (ordered[below + 1] - ordered[below])


def _share_errors(sample: Floats, cuts: Floats, clusters: Ints | None) -> tuple[Floats, int]:
    """Return the error of the share of values below each cut, and how many units it rests on."""
    independent = LEVELS * (1 - LEVELS) / sample.size
    if clusters is None:
        return np.sqrt(independent), sample.size
    if clusters.min() < 0 or clusters.max() > 4 * sample.size:
        clusters = np.unique(clusters, return_inverse=True)[1]
    bins = cuts.size + 1
    cells = clusters * bins + sum((sample > cut).view(np.int8) for cut in cuts)
    counts = np.bincount(cells, minlength=(clusters.max() + 1) * bins).reshape(-1, bins)
    below = counts.cumsum(axis=1)
    below = below[below[:, -1] > 0]
    units = len(below)
    if units == 1:
        return np.sqrt(independent), sample.size
    residuals = below[:, :-1] - below[:, -1:] * (below[:, :-1].sum(axis=0) / sample.size)
    clustered = units / (units - 1) * (residuals**2).sum(axis=0) / sample.size**2
    # Sharing a web cannot add information, so a lower estimate is noise.
    return np.sqrt(np.maximum(clustered, independent)), units
