"""A forcing, checked against a web and laid out over the years of a run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from forageflow.errors import InputError
from forageflow.foodweb.forcing import LARGEST, MONTHS, Forcing, Quota
from forageflow.foodweb.stocks import find_stock
from forageflow.foodweb.web import BalancedWeb
from forageflow.support.arrays import Floats, Ints
from forageflow.support.names import find_name


@dataclass(frozen=True, eq=False)
class Schedule:
    """A forcing, checked against a web. Years count from 0, and a period is a year or a month."""

    harvested: Ints
    """The groups with added fishing, a catch or a quota."""
    fishing: Floats
    """(years, periods, harvested)"""
    catch: Floats
    """(years, periods, harvested), in t/km² a year."""
    effort: Floats
    """(years, periods, fleets)"""
    quota: Floats
    """(webs, years, harvested): the catch over the true biomass at the start of the year."""

    @property
    def periods(self) -> int:
        """How many stretches of constant forcing make up a year."""
        return self.effort.shape[1]


def schedule(forcing: Forcing, web: BalancedWeb, years: int, webs: int) -> Schedule:
    """Lay out years 1 to `years` of a forcing, for `webs` draws of `web`."""

    def laid_out(given: Mapping[str, ArrayLike], what: str) -> dict[str, Floats]:
        return {
            name: _series(each, f"The {what} of {name!r}", years) for name, each in given.items()
        }

    fishing = by_group(web, laid_out(forcing.fishing, "added fishing"), "added fishing")
    catch = by_group(web, laid_out(forcing.catch, "catch"), "catch", divided=True)
    effort = by_fleet(web, laid_out(forcing.effort, "effort"))
    shares = {name: _shares(quota, name, years, webs) for name, quota in forcing.quota.items()}
    quotas = by_group(web, shares, "quota")
    harvested = sorted({*fishing, *catch, *quotas})
    for group in harvested:
        if not web.biomass[group] > 0:
            raise InputError(f"{web.names[group]!r} has no biomass to fish.")
    widths = [series.shape[1] for kind in (fishing, catch, effort) for series in kind.values()]
    shape = (years, MONTHS if web.stanzas else max(widths, default=1))
    return Schedule(
        harvested=np.array(harvested, dtype=np.int64),
        fishing=_stack(fishing, harvested, shape, 0.0),
        catch=_stack({i: c * c.shape[1] for i, c in catch.items()}, harvested, shape, 0.0),
        effort=_stack(effort, range(len(web.fleets)), shape, 1.0),
        quota=_stack(quotas, harvested, (webs, years), 0.0),
    )


def _stack(
    given: Mapping[int, Floats], order: Sequence[int], shape: tuple[int, int], otherwise: float
) -> Floats:
    stacked = np.empty((*shape, len(order)))
    for column, position in enumerate(order):
        stacked[..., column] = given.get(position, otherwise)
    return stacked


def by_group(
    web: BalancedWeb, given: Mapping[str, Floats], what: str, *, divided: bool = False
) -> dict[int, Floats]:
    """Key values by position. A population's go to each stage, whole or `divided` by biomass."""
    found: dict[int, Floats] = {}
    for name, values in given.items():
        groups = list(find_stock(web, name)[1])
        for group in groups:
            if group in found:
                raise InputError(f"The {what} of {web.names[group]!r} is given twice.")
            found[group] = values
            if divided and len(groups) > 1:
                found[group] = values * (web.biomass[group] / web.biomass[groups].sum())
    return found


def by_fleet(web: BalancedWeb, given: Mapping[str, Floats]) -> dict[int, Floats]:
    """Key efforts by position."""
    found: dict[int, Floats] = {}
    for name, values in given.items():
        if (fleet := find_name(name, web.fleets, "fleet")) in found:
            raise InputError(f"The effort of {web.fleets[fleet]!r} is given twice.")
        found[fleet] = values
    return found


def _numbers(given: ArrayLike, label: str) -> Floats:
    try:
        values = np.array(given, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{label} must be a number, or a regular array of numbers.") from None
    wrong = ~((values >= 0) & (values <= LARGEST))
    if wrong.any():
        raise InputError(f"{label} must be from 0 to {LARGEST:g}, not {values[wrong][0]:g}.")
    return values


def _series(given: ArrayLike, label: str, years: int) -> Floats:
    """Return the values as (years, 1) or (years, 12)."""
    values = _numbers(given, label)
    if values.ndim == 0:
        return np.full((years, 1), values)
    if values.shape[1:] not in ((), (1,), (MONTHS,)):
        raise InputError(f"{label} has shape {values.shape}. A monthly series is (years, 12).")
    if len(values) < years:
        raise InputError(f"{label} stops after year {len(values)}, but the run needs {years}.")
    if values.ndim == 1 and len(values) > years:
        raise InputError(
            f"{label} has {len(values)} values for a run that ends in year {years}, so they could "
            "be months or years. Give months the shape (years, 12), and years the shape (years, 1)."
        )
    return values[:years].reshape(years, -1)


def _shares(quota: Quota, name: str, years: int, webs: int) -> Floats:
    """Return the catch over the true biomass, as (webs, years) or (1, years)."""
    if not isinstance(quota, Quota):
        raise InputError(f"The quota of {name!r} must be a Quota, such as Quota(0.25).")
    if not (isinstance(quota.first_year, Integral) and quota.first_year >= 1):
        raise InputError(f"The quota of {name!r} must start in year 1 or later.")
    rate = _series(quota.rate, f"The quota rate of {name!r}", years)
    if rate.shape[1] > 1:
        raise InputError(f"The quota of {name!r} is set once a year, so its rate is not monthly.")
    label = f"The assessment error of {name!r}"
    error = _numbers(quota.error, label)
    error = np.atleast_2d(error) if error.ndim else np.full((1, years), error)
    if error.ndim > 2 or len(error) not in (1, webs) or error.shape[1] < years:
        raise InputError(f"{label} has shape {error.shape}, but the run needs ({webs}, {years}).")
    return rate.T * error[:, :years] * (np.arange(1, years + 1) >= quota.first_year)
