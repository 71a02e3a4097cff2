"""The three files of Koehn et al. (2016): group info, diet matrix and parameters.

They spell many names differently but list the groups in one order. Rows are paired by that order
only once the numbers that the files share have shown it to be the same.
"""

import hashlib
import re

import numpy as np

from forageflow.errors import InputError
from forageflow.foodweb.checks import diet_faults, group_faults, refuse
from forageflow.foodweb.pedigree import Pedigree
from forageflow.foodweb.web import FoodWeb
from forageflow.formats.limits import MAX_GROUPS, check_limit
from forageflow.formats.locate import WebFiles, companion
from forageflow.formats.rpath import located
from forageflow.formats.rpath_diet import with_diet
from forageflow.formats.rpath_groups import group_names, known, signed
from forageflow.formats.table import Table, read_table
from forageflow.formats.text import read_start
from forageflow.support.arrays import Floats
from forageflow.support.names import name_key

GROUP_HEADINGS = ("GroupName", "GroupType", "Biomass", "PB", "QB", "EE", "GCE", "BA", "Import")
PARAMETER_HEADINGS = ("Groups", "density", "PB", "QB", "EE", "Yield")
DIET_HEADINGS = ("Prey\\Predator", "pedigree", "pedigree_mult")
TYPES = ("consumer", "producer", "nonliving")
FLEET = "Fleet1"
UNASSIMILATED = 0.2
"""The files have no such column. This is Ecopath's default, and the published Rpath version's."""

KOEHN = {
    "biomass": ("biomass_cv", "CV_bio", "B_CV"),
    "pb": ("pb_cv",),
    "qb": ("qb_cv",),
    "catch": ("catch_cv", "Y_CV", "yield_cv"),
    "diet": ("diet_multiplier", "pedigree_mult"),
}
"""The headings of each spread of a pedigree in this convention."""

EE_BOUNDS = ("ee_low", "ee_high")

CONSUMER_EE = (0.5, 0.9)
PRODUCER_EE = (0.25, 0.75)
"""Koehn et al. (2016) draw an EE that is an input from these ranges. Their files do not say so."""
PUBLISHED = "366821b38123aad5"
"""The `_fingerprint` of their California Current web, the only one that is given those ranges."""


def is_koehn(start: bytes) -> bool:
    """Tell the group info or the parameters by headings that no Rpath table has."""
    return _has_headings(start, b"grouptype", b"gce", b"import") or _is_parameters(start)


def _is_parameters(start: bytes) -> bool:
    return _has_headings(start, b"density", b"yield")


def _has_headings(start: bytes, *headings: bytes) -> bool:
    lines = re.sub(rb"[\0_ ]", b"", start).lower().splitlines()
    return any(set(headings) <= set(re.findall(rb"[a-z]+", line)) for line in lines)


def koehn_files(named: WebFiles) -> WebFiles:
    """Find all three files from the group info or the parameters."""
    if named.stanzas:
        raise InputError(f"{named.model} is in Koehn's form, which has no stanzas.")
    advice = "Koehn's form needs NAME_groupinfo, NAME_dietmatrix and NAME_parameters in one folder."
    if _is_parameters(read_start(named.model)):
        groups, parameters = companion(named.model, "model", advice), named.model
    else:
        groups, parameters = named.model, companion(named.model, "parameters", advice)
    return WebFiles(groups, named.diet or companion(groups, "diet", advice), parameters=parameters)


def read_koehn(files: WebFiles, rescale_diet: bool = False) -> tuple[FoodWeb, Pedigree]:
    """Read the web and its pedigree from the result of `koehn_files`."""
    headings = (GROUP_HEADINGS, DIET_HEADINGS, PARAMETER_HEADINGS)
    groups, diet, parameters = map(read_table, files.paths, headings)
    web = _web(groups, diet, parameters, rescale_diet)
    return web, _pedigree(diet, parameters, web)


def _fingerprint(web: FoodWeb) -> str:
    """Digest the groups and the EEs that are entered, so that a web with an EE edited differs."""
    rows = sorted(f"{name_key(name)} {ee:.3f}" for name, ee in zip(web.names, web.ee, strict=True))
    return hashlib.sha256("\n".join(rows).encode()).hexdigest()[:16]


def _ee_range(parameters: Table, web: FoodWeb) -> tuple[Floats, Floats]:
    """Return the bounds in the parameters, or else the published ones, or else NaN."""
    if any(parameters.find(heading) is not None for heading in EE_BOUNDS):
        low, high = known(parameters.matrix(parameters.require(*EE_BOUNDS))).T
        return low, high
    low, high = np.where(web.is_consumer[:, None], CONSUMER_EE, PRODUCER_EE).T
    fixed = web.is_detritus | np.isnan(web.ee) | (_fingerprint(web) != PUBLISHED)
    return np.where(fixed, np.nan, low), np.where(fixed, np.nan, high)


def _web(groups: Table, diet: Table, parameters: Table, rescale_diet: bool) -> FoodWeb:
    """Build the web, with the names of the group info and the yields as one fleet's landings."""
    check_limit(groups.source, len(groups), MAX_GROUPS, "groups")
    label, kind, *columns = groups.require(*GROUP_HEADINGS)
    names = group_names(groups, label)
    groups.refuse_repeats([names.index(name) for name in names], names)
    types = groups.positions(kind, TYPES, "group type")
    values = groups.matrix(columns)
    biomass, pb, qb, ee, prod_cons, _, imported = known(values).T
    if not (types == 2).any():
        groups.fault("there is no nonLiving group to receive waste.")
    groups.check()
    pools = np.flatnonzero(types == 2)
    web = FoodWeb(
        names=tuple(names),
        is_detritus=types == 2,
        producer_share=(types == 1).astype(float),
        biomass=biomass,
        pb=pb,
        qb=qb,
        ee=ee,
        prod_cons=np.where(prod_cons > 0, prod_cons, np.nan),
        accumulation=signed(values[:, 5]),
        unassimilated=np.where(types == 0, UNASSIMILATED, 0.0),
        detritus_input=np.zeros(len(names)),
        diet=np.zeros((len(names), len(names))),
        diet_import=imported,
        detritus_fate=np.outer(types != 2, pools == pools[0]),
        fleets=(FLEET,),
        landings=_yields(parameters, names, known(values[:, :4]))[:, None],
        discards=np.zeros((len(names), 1)),
        discard_fate=np.outer([1.0], pools == pools[0]),
    )
    web = with_diet(web, _shares(diet, web), rescale_diet, diet.source)
    refuse(located(groups.source, group_faults(web)) + located(diet.source, diet_faults(web)))
    return web


def _yields(table: Table, names: list[str], shared: Floats) -> Floats:
    _, *columns = table.require(*PARAMETER_HEADINGS)
    values = known(table.matrix(columns))
    if len(table) != len(names):
        table.fault(f"there are {len(table)} groups, and the group info has {len(names)}.")
    table.check()
    same = np.isclose(values[:, :4], shared, rtol=1e-4, atol=0, equal_nan=True).all(axis=1)
    for row in np.flatnonzero(~same).tolist():
        table.fault(
            f"density, PB, QB and EE are not those of {names[row]!r}, the same row of the group "
            "info. The two files must have one order and the same values.",
            row,
        )
    table.check()
    return np.nan_to_num(values[:, 4])


def _shares(table: Table, web: FoodWeb) -> Floats:
    n = len(web.names)
    if len(table) != n + 1 or len(table.header) <= n:
        table.fault(f"the {n} groups need {n} predator columns, {n} prey rows and an import row.")
        table.check()
    shares = signed(table.matrix(range(1, n + 1)))
    keys = [name_key(name) for name in web.names]
    for row, label in enumerate(table.texts(0)[:n]):
        key = name_key(label)
        if key != name_key(table.header[row + 1]) or (key in keys and key != keys[row]):
            table.fault(f"this row and its column must be those of {web.names[row]!r}.", row)
    for j in np.flatnonzero(np.abs(shares[n] - np.nan_to_num(web.diet_import)) > 1e-6):
        table.fault(
            f"column {table.header[j + 1]!r} does not have the Import of {web.names[j]!r}, the "
            "same row of the group info. The two files must have one order and the same values."
        )
    table.check()
    return shares


def _pedigree(diet: Table, parameters: Table, web: FoodWeb) -> Pedigree:
    spreads = {}
    for name, headings in KOEHN.items():
        table = diet if name == "diet" else parameters
        spreads[name] = np.nan_to_num(table.numbers(*table.require(headings)))[: len(web.names)]
    low, high = _ee_range(parameters, web)
    refuse(diet.faults + parameters.faults)
    return Pedigree("koehn", ee_low=low, ee_high=high, **spreads)
