"""The chance in each run: nature's factors, the errors of assessment, and the forecasts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import i0, ndtr

from forageflow.errors import InputError
from forageflow.foodweb.forcing import MONTHS
from forageflow.models.control.axes import VARIABILITY
from forageflow.models.strategies.parameters import Assessment, Nature
from forageflow.support.arrays import Bools, Floats, Ints

_NATURE, _ESTIMATE, _TAKE, _FORECAST = _KINDS = range(4)


@dataclass(frozen=True, eq=False)
class Luck:
    """Each is (runs, stocks, years). All rules meet the same."""

    factors: Floats
    estimate: Floats
    """Assessed over true biomass."""
    take: Floats
    """Catch over quota."""
    poor_forecast: Bools

    def of(self, runs: Ints) -> Self:
        """Return some runs, which may repeat."""
        return replace(self, **{name: values[runs] for name, values in vars(self).items()})


def cycle_factors(pattern: str, place: int, years: int) -> Floats:
    """Give each year's mean of a cycle of Sanchirico and Essington, scaled to a mean of 1."""
    cycle, k = VARIABILITY[pattern], place % 2
    time = (np.arange(years * MONTHS) + 0.5) / MONTHS
    wave = np.sin(2 * np.pi * time / cycle.periods[k] + np.radians(cycle.phases[k]))
    factors = np.exp(cycle.amplitudes[k] * wave) / i0(cycle.amplitudes[k])
    return factors.reshape(years, MONTHS).mean(axis=1)


def _persistent(normal: Floats, autocorrelation: float) -> Floats:
    """Make standard normal numbers a stationary AR(1) series along their last axis."""
    found, fresh = normal.copy(), np.sqrt(1 - autocorrelation**2)
    for year in range(1, normal.shape[-1]):
        found[..., year] = autocorrelation * found[..., year - 1] + fresh * normal[..., year]
    return found


def _lognormal(normal: Floats, spread: Floats | float) -> Floats:
    return np.exp(spread * normal - spread**2 / 2)


def _correlated(normal: Floats, correlation: float) -> Floats:
    """Give any two stocks the same correlation, by stretching their mean and what is left."""
    count = normal.shape[1]
    if count == 1 or not correlation:
        return normal
    if (common := 1 + (count - 1) * correlation) < -1e-12:
        raise InputError(
            f"{count} stocks cannot all have a correlation of {correlation:g} with one another. "
            f"The least is {-1 / (count - 1):.3g}."
        )
    mean = normal.mean(axis=1, keepdims=True)
    return np.sqrt(max(common, 0.0)) * mean + np.sqrt(1 - correlation) * (normal - mean)


def draw_luck(
    streams: Sequence[Callable[[str], np.random.Generator]],
    stocks: Sequence[str],
    spreads: Floats,
    nature: Nature,
    assessment: Assessment,
    years: int,
) -> Luck:
    """Draw a run from each of `streams`, which gives that run's generator for a stock."""
    normal = np.empty((len(_KINDS), len(streams), len(stocks), years))
    starts = np.empty((len(streams), len(stocks)))
    for run, stream in enumerate(streams):
        for k, name in enumerate(stocks):
            rng = stream(name)
            starts[run, k] = rng.random()
            normal[:, run, k] = rng.normal(size=(years, len(_KINDS))).T
    noise = _persistent(_correlated(normal[_NATURE], nature.correlation), nature.autocorrelation)
    factors = _lognormal(noise, spreads[:, None])
    for k, name in enumerate(stocks):
        if nature.cycles:
            factors[:, k] *= cycle_factors(nature.cycles, k, years)
        if series := nature.series.get(name):
            # All stocks start at the same place, which keeps any likeness between their series.
            places = (starts[:, :1] * len(series)).astype(np.int64) + np.arange(years)
            factors[:, k] *= (np.array(series) / np.mean(series))[places % len(series)]
    poor = factors < np.quantile(factors, assessment.poor_share, axis=2, keepdims=True)
    right = ndtr(normal[_FORECAST]) < assessment.forecast_accuracy
    error = _persistent(normal[_ESTIMATE], assessment.autocorrelation)
    return Luck(
        factors,
        _lognormal(error, np.sqrt(np.log1p(assessment.cv**2))),
        _lognormal(normal[_TAKE], np.sqrt(np.log1p(assessment.quota_cv**2))),
        poor == right,
    )
