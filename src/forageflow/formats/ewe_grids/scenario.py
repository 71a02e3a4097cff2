"""An Ecosim scenario from saved grids."""

import warnings

import numpy as np

from forageflow.errors import ForageflowWarning
from forageflow.foodweb.balance import balance
from forageflow.foodweb.checks import refuse
from forageflow.foodweb.scenario import GroupDynamics, Scenario, Shape
from forageflow.foodweb.web import BalancedWeb, FoodWeb
from forageflow.formats.columns_in_time import TimeColumns
from forageflow.formats.ewe_grids.find import Grids
from forageflow.formats.ewe_grids.groups import Groups
from forageflow.formats.ewe_grids.kinds import TITLES
from forageflow.formats.ewe_grids.rows import listed
from forageflow.formats.group_dynamics import COLUMNS, group_dynamics
from forageflow.formats.rpath_groups import UNKNOWN
from forageflow.formats.table import Table
from forageflow.formats.vulnerabilities import CORNER, saved_vulnerabilities
from forageflow.support.arrays import Floats

SCENARIO_KINDS = ("group_info", "vulnerabilities", "effort", "fishing")
"""Any of these grids makes a scenario."""
SAME_RATE = 1e-4
"""Grids hold seven digits, and Ecopath works in single precision."""


def has_scenario(grids: Grids) -> bool:
    """Say whether any of Ecosim's grids is among them."""
    return any(kind in grids.choices for kind in SCENARIO_KINDS)


def grid_scenario(grids: Grids, web: FoodWeb) -> Scenario:
    """Read the scenario. What no grid gives has the defaults of `Scenario`."""
    groups = Groups(grids)
    effort = _shapes(grids, "effort", web.fleets)
    fishing = _shapes(grids, "fishing", tuple(groups.names))
    months = max((len(shape.values) for shape in (effort | fishing).values()), default=0)
    saved = grids.get("vulnerabilities")
    links = saved_vulnerabilities(saved.grid([CORNER]), web, groups.names) if saved else {}
    scenario = Scenario(
        name=grids.name,
        years=months // 12 or None,
        groups=_dynamics(groups, web),
        vulnerabilities=links,
        effort={fleet: shape for fleet, shape in effort.items() if (shape.values != 1).any()},
        fishing=_forced(fishing, effort, web),
        live_discards=_live_discards(groups, web),
        unmodelled=_unmodelled(grids),
    )
    refuse(groups.faults)
    return scenario


def _dynamics(groups: Groups, web: FoodWeb) -> dict[str, GroupDynamics]:
    rows = groups.open("group_info")
    if rows is None:
        return {}
    known = {rows.column(own[1]) for own in COLUMNS.values()}
    for column in set(rows.columns) - known:
        rows.table.fault(f"{rows.table.header[column]!r} is no column of Ecosim's group info.")
    values = groups.columns(rows, {key: own[1] for key, own in COLUMNS.items()})
    listed_here = set(groups.positions(rows).tolist())
    absent = [n for i, n in enumerate(groups.names) if i not in listed_here and n in web.names]
    if lacking := [repr(name) for name in absent if web.is_consumer[web.index(name)]]:
        rows.table.fault(f"there is no row for {listed(lacking)}.")
    names = [name if name in web.names else "" for name in groups.names]
    given = [k for k, own in COLUMNS.items() if k != "max_relative_pb" and rows.column(own[1])]
    blank = [
        f"{COLUMNS[key][0]} of {name!r}"
        for key in given
        for name, value in zip(names, values[key], strict=True)
        if name and np.isnan(value) and web.is_consumer[web.index(name)]
    ]
    if blank and not rows.table.faults:
        warnings.warn(
            f"{rows.table.source}: an empty cell leaves the default for {listed(blank)}.",
            ForageflowWarning,
            stacklevel=2,
        )
    return group_dynamics(web, names, values, rows.table.fault)


def _shapes(grids: Grids, kind: str, known: tuple[str, ...]) -> dict[str, Shape]:
    """Return the monthly values under the name of each group or fleet."""
    saved = grids.get(kind)
    if saved is None:
        return {}
    columns = TimeColumns(saved.grid(["Name"]))
    table = columns.table
    own = [i for i, name in enumerate(columns.names) if name in known or not _is_all(name)]
    what = "fleet" if kind == "effort" else "group"
    positions = table.match([columns.names[i] for i in own], known, what)
    table.refuse_repeated_columns(positions, known)
    _, monthly, values = columns.values(monthly_steps=True)
    for i in own:
        if not (values[:, i] >= 0).all():
            table.fault(f"{columns.names[i]!r} needs a number, 0 or more, for every time step.")
    table.check()
    values = values if monthly else np.repeat(values, 12, axis=0)
    return {known[p]: Shape(known[p], values[:, i]) for i, p in zip(own, positions, strict=True)}


def _is_all(name: str) -> bool:
    return name.casefold() in ("all fleets", "combined gears", "combined fleets")


def _forced(fishing: dict[str, Shape], effort: dict[str, Shape], web: FoodWeb) -> dict[str, Shape]:
    """Keep the F of the groups that their fleets' effort does not explain. The grid lists all."""
    if not fishing:
        return {}
    biomass = (web if isinstance(web, BalancedWeb) else balance(web)).biomass
    months = len(next(iter(fishing.values())).values)
    efforts = np.ones((len(web.fleets), months))
    for fleet, shape in effort.items():
        efforts[web.fleets.index(fleet)] = shape.over(months)
    caught = (web.landings + web.discards) @ efforts
    return {
        name: fishing[name]
        for i, name in enumerate(web.names)
        if name in fishing
        and web.is_living[i]
        and not np.allclose(fishing[name].values, caught[i] / biomass[i], SAME_RATE, 0)
    }


def _live_discards(groups: Groups, web: FoodWeb) -> dict[tuple[str, str], float]:
    rows, dying = groups.open("discards"), groups.open("discard_mortality")
    if rows is None or dying is None:
        return {}
    alive = groups.by_fleet(rows, web.fleets) * (1 - groups.by_fleet(dying, web.fleets))
    return {(groups.names[i], web.fleets[f]): float(alive[i, f]) for i, f in np.argwhere(alive > 0)}


def _unmodelled(grids: Grids) -> tuple[str, ...]:
    found = [
        f"{lost}, since there is no {TITLES[kind]!r} grid"
        for kind, lost in (
            ("group_info", "its feeding times, switching and handling"),
            ("vulnerabilities", "its vulnerabilities"),
        )
        if kind not in grids.choices
    ]
    for kind, what in (("forcing", "forcing"), ("eggs", "egg production")):
        for saved in grids.choices.get(kind, []):
            columns = TimeColumns(saved.grid(["Name"]))
            values = columns.values(monthly_steps=True)[2]
            columns.table.check()
            acting = (np.nan_to_num(values, nan=1.0) != 1).any(axis=0)
            if names := [repr(columns.names[i]) for i in np.flatnonzero(acting)]:
                found.append(f"the {what} shapes {listed(names)} (no grid says where they apply)")
    if "mediation" in grids.choices:
        found.append("mediation shapes (no grid says where they apply)")
    for saved in grids.choices.get("catchability", []):
        table = Table(saved.grid(["Timestep"]), ["Timestep"], keep_numbers=True)
        if _changes(table.matrix(range(1, len(table.header)))):
            found.append("catchability that changes over time")
        table.check()
    return tuple(dict.fromkeys(found))


def _changes(values: Floats) -> bool:
    known = np.nan_to_num(values, nan=UNKNOWN)
    return bool((known != known[:1]).any())
