"""Rpath's table of basic inputs, fates and catches."""

import numpy as np

from forageflow.foodweb.web import FoodWeb
from forageflow.formats.limits import MAX_FLEETS, MAX_GROUPS, check_limit
from forageflow.formats.rpath_columns import Slot, assign_columns, further_columns
from forageflow.formats.table import Table
from forageflow.support.arrays import Floats
from forageflow.support.names import name_key

GROUP = ("Group", "GroupName", "Groups", "Name")
COLUMNS = {
    "Type": ("GroupType",),
    "Biomass": ("B",),
    "PB": ("ProdBiom",),
    "QB": ("ConsBiom",),
    "EE": ("EcotrophicEfficiency",),
    "ProdCons": ("PQ", "GE", "GCE"),
    "BioAcc": ("BA", "BiomAcc"),
    "Unassim": ("Unassimilated", "GS"),
    "DetInput": ("DetritusInput", "DtImports"),
}
"""The base columns after `Group`, each with its other names."""
HEADINGS = (*GROUP, *COLUMNS)
OPTIONAL = ("Immigration", "EmigRate", "BioAccRate", "MigrationInBioAcc")
"""Columns that Rpath lacks. The last is net emigration that `BioAcc` includes for Rpath's sake."""

UNKNOWN = -9999
DETRITUS, FLEET = 2, 3


def known(values: Floats) -> Floats:
    """Put NaN for the codes of an unknown, -1 and -9999."""
    return np.where((values == -1) | (values == UNKNOWN), np.nan, values)


def signed(values: Floats) -> Floats:
    """Put 0 for an empty cell or -9999, in a column where -1 is a value like any other."""
    return np.where(values == UNKNOWN, 0.0, np.nan_to_num(values))


def name_column(table: Table) -> int:
    """Return the column of group names, which R leaves unnamed when they are row names."""
    if table.find(*GROUP) is None and not table.header[0]:
        return 0
    return table.require(GROUP)[0]


def group_names(table: Table, column: int) -> list[str]:
    """Return the names in a column, noting a fault for one that is empty."""
    names = table.texts(column)
    for row, name in enumerate(names):
        if not name:
            table.fault("the group has no name.", row)
    return names


def read_groups(table: Table) -> tuple[FoodWeb, set[str]]:
    """Return the web without its diets, and the groups with a cell that could not be read."""
    check_limit(table.source, len(table), MAX_GROUPS + MAX_FLEETS, "groups and fleets")
    base = table.require(*((heading, *others) for heading, others in COLUMNS.items()))
    label = name_column(table)
    names = np.array(group_names(table, label), dtype=object)
    raw = dict(zip(COLUMNS, table.matrix(base).T, strict=True))
    kind = _types(table, raw["Type"], base[0])
    groups, fleets = kind != FLEET, kind == FLEET
    check_limit(table.source, groups.sum(), MAX_GROUPS, "groups")
    check_limit(table.source, fleets.sum(), MAX_FLEETS, "fleets")
    _refuse_repeats(table, list(names), list(fleets))
    pools = list(names[kind == DETRITUS])
    optional = _optional(table, [label, *base], pools, list(names[fleets]))
    used = [label, *base, *optional.values()]
    fate, landings, discards = _further(table, used, pools, list(names[fleets]))
    immigration, emigration_rate, accumulation_rate, included = (
        signed(table.numbers(optional[name]))[groups]
        if name in optional
        else np.zeros(groups.sum())
        for name in OPTIONAL
    )
    value = {heading: known(column[groups]) for heading, column in raw.items()}
    is_detritus = kind[groups] == DETRITUS
    web = FoodWeb(
        names=tuple(names[groups]),
        is_detritus=is_detritus,
        producer_share=np.where(is_detritus, 0.0, kind[groups]),
        biomass=value["Biomass"],
        pb=value["PB"],
        qb=value["QB"],
        ee=value["EE"],
        prod_cons=value["ProdCons"],
        accumulation=signed(raw["BioAcc"][groups]) - included,
        unassimilated=np.nan_to_num(value["Unassim"]),
        detritus_input=np.where(is_detritus, np.nan_to_num(value["DetInput"]), 0.0),
        diet=np.zeros((groups.sum(), groups.sum())),
        diet_import=np.zeros(groups.sum()),
        detritus_fate=fate[groups],
        fleets=tuple(names[fleets]),
        landings=landings[groups],
        discards=discards[groups],
        discard_fate=fate[fleets],
        immigration=immigration,
        emigration_rate=emigration_rate,
        accumulation_rate=accumulation_rate,
    )
    return web, {names[row] for row, _ in table.unreadable}


def _types(table: Table, kind: Floats, column: int) -> Floats:
    valid = ((kind >= 0) & (kind <= 1)) | (kind == DETRITUS) | (kind == FLEET)
    for row in np.flatnonzero(~valid).tolist():
        if (row, column) not in table.unreadable:
            table.fault(
                f"Type is {table.rows[row][column]!r}. It must be 0 for a consumer, 1 for a "
                "producer, a fraction for a mixotroph, 2 for detritus or 3 for a fleet.",
                row,
            )
    if not len(table):
        table.fault("there are no groups under the header.")
    if not (len(table) and valid.all()):
        table.check()
    return kind


def identity(name: str) -> str:
    """Return what two names may not share. `Cod <40` and `Cod >40` are different groups."""
    return name_key(name) + "".join(sign for sign in name if sign in "<>=+≤≥")


def _refuse_repeats(table: Table, names: list[str], is_fleet: list[bool]) -> None:
    first: dict[tuple[str, bool], int] = {}
    keys = zip(map(identity, names), is_fleet, strict=True)
    table.refuse_repeats([first.setdefault(key, row) for row, key in enumerate(keys)], names)
    if len(first) < len(names):
        table.check()


def _optional(table: Table, base: list[int], pools: list[str], fleets: list[str]) -> dict[str, int]:
    """Return the `OPTIONAL` columns that are there, but for one that a pool or a fleet needs."""
    owners = pools + fleets
    spare = len(further_columns(table, base, owners)) > len(pools) + 2 * len(fleets)
    taken = set() if spare else set(map(name_key, owners))
    found = {name: table.find(name) for name in OPTIONAL if name_key(name) not in taken}
    return {name: column for name, column in found.items() if column is not None}


def _further(table: Table, base: list[int], pools: list[str], fleets: list[str]) -> list[Floats]:
    """Return the fates, landings and discards of every row."""
    slots = [Slot("fate", pool) for pool in pools]
    slots += [Slot(kind, fleet) for kind in ("landings", "discards") for fleet in fleets]
    columns = further_columns(table, base, pools + fleets)
    if len(columns) != len(slots):
        found = ", ".join(repr(table.header[column]) for column in columns[:40]) or "none"
        table.fault(
            f"the rows list {len(pools)} detritus pool(s) and {len(fleets)} fleet(s), so "
            f"{len(slots)} columns must follow the ten base columns: a fate for each pool, then "
            f"landings for each fleet, then discards for each fleet. There are {len(columns)}: "
            f"{found}."
        )
        table.check()
    values = np.nan_to_num(known(table.matrix(assign_columns(table, columns, slots))))
    return np.split(values, [len(pools), len(pools) + len(fleets)], axis=1)
