"""A forcing and the differences between runs, checked against a web."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from forageflow.errors import InputError
from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.forcing import LARGEST, MONTHS, Forcing, Quota, Variants
from forageflow.foodweb.run_limits import MOST_FACTOR
from forageflow.foodweb.stocks import find_stanza, find_stock
from forageflow.foodweb.web import BalancedWeb
from forageflow.models.ecosim import inputs as slot
from forageflow.models.ecosim.budget import stage_groups
from forageflow.support.arrays import Floats, Ints
from forageflow.support.names import find_name

_Inputs = Iterator[tuple[int, dict[int, Floats]]]


@dataclass(frozen=True, eq=False)
class Schedule:
    """What one call runs."""

    rows: Ints
    """The draw of each run."""
    vulnerabilities: Floats
    """(runs or 1, links)"""
    inputs: Mapping[tuple[int, int], Floats]
    """By slot and row: (runs, years, 12), where any axis may have length 1. Catch is a rate."""
    harvested: Ints
    """The groups with added fishing, a catch or a quota."""


def schedule(
    forcing: Forcing, variants: Variants, draws: WebDraws, usual: Floats, years: range
) -> Schedule:
    """Lay out some years, counted from 0. `usual` is V on each link."""
    web = draws.base
    rows = np.arange(len(draws)) if variants.rows is None else np.asarray(variants.rows)
    if rows.ndim != 1 or not rows.size or rows.dtype.kind not in "iu":
        raise InputError("`rows` must be a list of one or more whole numbers.")
    if rows.min() < 0 or rows.max() >= len(draws):
        raise InputError(f"`rows` must be from 0 to {len(draws) - 1}: there are {len(draws)} webs.")
    links = usual[None]
    if variants.vulnerabilities is not None:
        links = _numbers(variants.vulnerabilities, "Each vulnerability", 1, MOST_FACTOR)
        if links.shape != (wanted := (len(rows), len(usual))):
            raise InputError(f"The vulnerabilities have shape {links.shape}, and must be {wanted}.")
    inputs: dict[tuple[int, int], Floats] = {}
    for kind, found in (
        *_forced(forcing, web, years, len(rows)),
        *_varied(variants, web, (len(rows), len(years), MONTHS)),
    ):
        for row, values in found.items():
            inputs[kind, row] = inputs[kind, row] + values if (kind, row) in inputs else values
    harvested = sorted({row for kind, row in inputs if kind <= slot.QUOTA})
    for group in harvested:
        if not web.biomass[group] > 0:
            raise InputError(f"{web.names[group]!r} has no biomass to fish.")
    return Schedule(rows, np.ascontiguousarray(links), inputs, np.array(harvested, dtype=np.int64))


def _forced(forcing: Forcing, web: BalancedWeb, years: range, runs: int) -> _Inputs:
    def laid_out(given: Mapping[str, ArrayLike], what: str) -> dict[str, Floats]:
        found = {n: _series(each, f"The {what} of {n!r}", years.stop) for n, each in given.items()}
        return {name: values[None, years.start :] for name, values in found.items()}

    yield slot.ADDED_F, _by_group(web, laid_out(forcing.fishing, "added fishing"), "added fishing")
    catch = {name: each * each.shape[2] for name, each in laid_out(forcing.catch, "catch").items()}
    yield slot.ADDED_CATCH, _by_group(web, catch, "catch", divided=True)
    yield slot.EFFORT, _by_fleet(web, laid_out(forcing.effort, "effort"))
    shares = {
        name: _shares(quota, name, years.stop, runs)[:, years.start :, None]
        for name, quota in forcing.quota.items()
    }
    yield slot.QUOTA, _by_group(web, shares, "quota")


def _varied(variants: Variants, web: BalancedWeb, shape: tuple[int, int, int]) -> _Inputs:
    def laid_out(given: Mapping[str, ArrayLike], what: str) -> dict[str, Floats]:
        return {name: _by_run(v, f"The {what} of {name!r}", shape) for name, v in given.items()}

    for kind, given, what in (
        (slot.ADDED_F, variants.fishing, "added fishing"),
        (slot.ADDED_CATCH, variants.catch, "catch"),
        (slot.FIXED_F, variants.fixed_fishing, "fixed fishing"),
        (slot.FLEET_SCALE, variants.fleets, "fleets' factor"),
        (slot.PRODUCTION, variants.production, "production"),
        (slot.DEATHS, variants.mortality, "other mortality"),
    ):
        if not given:
            continue
        found = _by_group(web, laid_out(given, what), what, divided=kind == slot.ADDED_CATCH)
        for group in found if kind in (slot.PRODUCTION, slot.DEATHS) else ():
            if web.is_detritus[group]:
                raise InputError(f"{web.names[group]!r} is a pool, and has no {what} to vary.")
            if kind == slot.PRODUCTION and group in stage_groups(web):
                raise InputError(f"{web.names[group]!r} is a life stage. Vary its recruitment.")
        yield kind, found
    recruits = laid_out(variants.recruitment, "recruitment")
    by_stanza = {find_stanza(web, name): values for name, values in recruits.items()}
    if len(by_stanza) < len(recruits):
        raise InputError("The recruitment of one population is given twice.")
    yield slot.EGGS, by_stanza


def _by_run(given: ArrayLike, label: str, shape: tuple[int, int, int]) -> Floats:
    """Return values that broadcast to (runs, years, 12)."""
    values = _numbers(given, label)
    if values.shape != shape[: values.ndim]:
        raise InputError(
            f"{label} has shape {values.shape}. It must be {shape[:1]}, {shape[:2]} or {shape}."
        )
    return values.reshape(values.shape + (1,) * (3 - values.ndim))


def _by_group(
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


def _by_fleet(web: BalancedWeb, given: Mapping[str, Floats]) -> dict[int, Floats]:
    """Key efforts by position."""
    found: dict[int, Floats] = {}
    for name, values in given.items():
        if (fleet := find_name(name, web.fleets, "fleet")) in found:
            raise InputError(f"The effort of {web.fleets[fleet]!r} is given twice.")
        found[fleet] = values
    return found


def _numbers(given: ArrayLike, label: str, least: float = 0, most: float = LARGEST) -> Floats:
    try:
        values = np.array(given, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{label} must be a number, or a regular array of numbers.") from None
    wrong = ~((values >= least) & (values <= most))
    if wrong.any():
        raise InputError(f"{label} must be from {least:g} to {most:g}, not {values[wrong][0]:g}.")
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
