"""Writing a food web as Rpath's CSV tables."""

import csv
import io
import math
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from forageflow.errors import ForageflowWarning, InputError
from forageflow.foodweb.balance import balance
from forageflow.foodweb.web import FoodWeb
from forageflow.formats.rpath_diet import IMPORT
from forageflow.formats.rpath_groups import COLUMNS, DETRITUS, FLEET, HEADINGS, OPTIONAL
from forageflow.formats.table import ESCAPED
from forageflow.formats.text import PathLike
from forageflow.support.arrays import Floats
from forageflow.support.atomic import atomic_write
from forageflow.support.names import name_key
from forageflow.support.spreadsheet import as_text

Row = Sequence[object]


def write_web(web: FoodWeb, folder: PathLike, *, overwrite: bool = False) -> list[Path]:
    """Write `groups.csv`, `diet.csv` and any stanza tables into a folder, and return their paths.

    Living groups come before detritus, as Rpath requires. `read_web(folder)` gives the web back.
    """
    order = np.argsort(web.is_detritus, kind="stable").tolist()
    tables = {
        "groups.csv": list(_groups(web, order)),
        "diet.csv": list(_diet(web, order)),
        "stanzas.csv": list(_stages(web, order)) if web.stanzas else [],
        "stanza_groups.csv": list(_populations(web)) if web.stanzas else [],
    }
    paths = {Path(folder, name): rows for name, rows in tables.items()}
    if not overwrite and (taken := [path.name for path in paths if path.exists()]):
        raise InputError(
            f"{folder} already holds {', '.join(taken)}. Choose another folder, or use --force."
        )
    for path, rows in paths.items():
        if rows:
            with atomic_write(path) as file:
                file.write(_csv(rows).encode())
        else:  # Stanza tables of an earlier web would be read as part of this one.
            path.unlink(missing_ok=True)
    if web.immigration.any() or web.emigration_rate.any():
        warnings.warn(
            "Rpath has no migration, so BioAcc in groups.csv includes net emigration. That gives "
            "Rpath the same balance, but not the same dynamics. forageflow reads the migration "
            "back from the last columns.",
            ForageflowWarning,
            stacklevel=2,
        )
    return [path for path, rows in paths.items() if rows]


def _csv(rows: Iterable[Row]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, float):
        return "NA" if math.isnan(value) else repr(float(value)).removesuffix(".0")
    return f"'{value}" if isinstance(value, str) and ESCAPED.match(value) else as_text(value)


def _optional_columns(web: FoodWeb) -> dict[str, Floats]:
    """Return those of the columns that Rpath lacks which hold anything."""
    biomass = np.nan_to_num(web.biomass)
    if web.emigration_rate.any():
        with suppress(InputError):  # A web that cannot be solved may still be written, to mend it.
            biomass = balance(web, warn=False).biomass
    net_emigration = web.emigration_rate * biomass - web.immigration
    columns = (web.immigration, web.emigration_rate, web.accumulation_rate, net_emigration)
    return {name: values for name, values in zip(OPTIONAL, columns, strict=True) if values.any()}


def _groups(web: FoodWeb, order: list[int]) -> Iterator[Row]:
    reserved = {name_key(heading) for heading in (*HEADINGS, *OPTIONAL)}
    optional = _optional_columns(web)

    def heading(owner: str, kind: str) -> str:
        return f"{owner}.{kind}" if name_key(owner) in reserved else owner

    yield [
        "Group",
        *COLUMNS,
        *(heading(web.names[i], "fate") for i in np.flatnonzero(web.is_detritus)),
        *(heading(fleet, "landings") for fleet in web.fleets),
        *(f"{fleet}.disc" for fleet in web.fleets),
        *optional,
    ]
    values = np.column_stack(
        [
            np.where(web.is_detritus, DETRITUS, web.producer_share),
            *(web.biomass, web.pb, web.qb, web.ee, web.prod_cons),
            *(web.accumulation + optional.get(OPTIONAL[-1], 0.0), web.unassimilated),
            np.where(web.is_detritus, web.detritus_input, np.nan),
            *(web.detritus_fate, web.landings, web.discards, *optional.values()),
        ]
    )
    for i in order:
        yield [web.names[i], *values[i].tolist()]
    for fleet, fate in zip(web.fleets, web.discard_fate.tolist(), strict=True):
        after = [np.nan] * (2 * len(web.fleets) + len(optional))
        yield [fleet, FLEET, *[np.nan] * (len(COLUMNS) - 1), *fate, *after]


def _diet(web: FoodWeb, order: list[int]) -> Iterator[Row]:
    living = np.flatnonzero(web.is_living)
    eaten = web.diet_total
    yield ["Group", *(web.names[j] for j in living)]
    for i in order:
        yield [web.names[i], *(web.diet[i] / eaten)[living].tolist()]
    yield [IMPORT, *(web.diet_import / eaten)[living].tolist()]


def _stages(web: FoodWeb, order: list[int]) -> Iterator[Row]:
    yield ["StGroupNum", "StanzaNum", "GroupNum", "Group", "First", "Last", "Z", "Leading"]
    for number, stanza in enumerate(web.stanzas, start=1):
        for place, stage in enumerate(stanza.stages, start=1):
            ids = [number, place, order.index(web.index(stage.group)) + 1, stage.group]
            leading = "TRUE" if stage.leading else "FALSE"
            yield [*ids, stage.first_month, stage.last_month, stage.mortality, leading]


def _populations(web: FoodWeb) -> Iterator[Row]:
    yield ["StGroupNum", "StanzaGroup", "nstanzas", "VBGF_Ksp", "VBGF_d", "Wmat", "RecPower", "BAB"]
    for number, s in enumerate(web.stanzas, start=1):
        growth = [s.growth_rate, s.growth_exponent, s.maturity_weight]
        yield [number, s.name, len(s.stages), *growth, s.recruitment_power, s.accumulation_rate]
