"""A food web from saved grids, by way of the tables that a model file would hold."""

import re
import warnings
from dataclasses import replace

import numpy as np

from forageflow.errors import ForageflowWarning, InputError
from forageflow.foodweb.checks import refuse
from forageflow.foodweb.stanzas import stanza_faults
from forageflow.foodweb.web import FoodWeb
from forageflow.formats.ewe import ewe_web
from forageflow.formats.ewe_files import Columns
from forageflow.formats.ewe_grids.find import Grids
from forageflow.formats.ewe_grids.groups import Groups, fleet_columns, total_column
from forageflow.formats.ewe_grids.rows import Rows, listed
from forageflow.formats.ewe_stanzas import restated_stages
from forageflow.formats.rpath import located
from forageflow.formats.rpath_diet import ROUNDING, TOTAL_KEYS
from forageflow.formats.rpath_groups import DETRITUS
from forageflow.formats.rpath_stanzas import read_stanzas
from forageflow.formats.table import Table
from forageflow.support.arrays import Bools, Floats
from forageflow.support.names import name_key

BASIC = {
    "Area": "hab(itat)?area",
    "InHabitat": "biomassinhab",
    "Biomass": "biomass(?!inhab|acc)",
    "Mortality": "totalmortality|z(year)?$",
    "ProdBiom": "productionbiomass",
    "ConsBiom": "consumptionbiomass",
    "EcoEfficiency": "ecotrophic|ee$",
    "OtherMort": "othermortality",
    "ProdCons": "productionconsumption",
    "Unassim": "unassim",
    "DtImports": "detritusimport",
}
"""How the heading of each column starts, by its name in a model file."""
OTHER_PRODUCTION = {
    "Immigration": "immigration",
    "Emigration": "emigration(?!rate)",
    "EmigRate": "emig(ration)?rate",
    "BiomAcc": "biom(ass)?acc(?!.*rate)",
    "BiomAccRate": "barate|biom(ass)?acc.*rate",
}
USUAL_UNASSIMILATED = 0.2
"""What Ecopath gives a new consumer."""


def grid_web(grids: Grids, stanzas: tuple[Table, Table] | None, rescale_diet: bool) -> FoodWeb:
    """Build the web. What no grid gives, and had to be assumed, is said in warnings."""
    model = _Model(grids)
    web = ewe_web(model.tables(), str(grids.basic), rescale_diet)
    if stanzas:
        web = replace(web, stanzas=read_stanzas(*stanzas, web))
        refuse(located(stanzas[0].source, stanza_faults(web)))
    linked = {stage.group for stanza in web.stanzas for stage in stanza.stages}
    model.note(
        model.staged & model.kept & ~np.isin(model.names, list(linked)),
        "no grid gives the ages of life stages, so they are separate groups whose P/B is their "
        "total mortality. To link them, give --stanzas and --stanza-groups.",
    )
    model.note(
        np.isin(model.names, np.array(web.names)[restated_stages(web)]),
        "a life stage's biomass and QB follow from the stanza tables, and differ from those of "
        "the grid. Check the ages and growth against the model's.",
    )
    for note in (*model.notes, *_unit_notes(model.groups.basic)):
        warnings.warn(f"{grids.basic}: {note}", ForageflowWarning, stacklevel=2)
    return web


def _unit_notes(basic: Rows) -> list[str]:
    """Say so if the heading of biomass names a unit that is not t/km², or the same as g/m²."""
    column = basic.column(BASIC["InHabitat"])
    unit = re.search(r"\((.+)\)$", "" if column is None else basic.table.header[column])
    if unit is None or re.match(r"(t|mt|tonnes?|tons?)km|gm", name_key(unit[1])):
        return []
    return [
        f"biomass is in {unit[1]!r}. It is used as it stands, so read that unit wherever results "
        "say t/km², and scale sums of money alike."
    ]


class _Model:
    """The numbers of a model's grids, and the notes that reading them has turned up."""

    def __init__(self, grids: Grids) -> None:
        self.groups = groups = Groups(grids)
        self.names = groups.names
        self.notes: list[str] = []
        diet = groups.open("diet")
        if diet is None:
            raise InputError(
                f"{grids.basic} has no 'Diet composition' grid with it, and a web needs one. "
                "Name it with --diet, or give the folder that holds all the grids."
            )
        self.diet = np.nan_to_num(groups.by_predator(diet))
        self.inputs = self.basic_inputs()
        self.staged = (self.inputs["Mortality"] > 0) & ~(self.inputs["ProdBiom"] > 0)
        self.fleets, self.landings, self.discards = self.catches()
        self.fates = groups.open("detritus_fate")
        self.kind, self.kept = self.kinds()

    def note(self, chosen: Bools, text: str) -> None:
        if chosen.any():
            names = [repr(self.names[i]) for i in np.flatnonzero(chosen)]
            self.notes.append(f"{text} This bears on {listed(names)}.")

    def basic_inputs(self) -> dict[str, Floats]:
        basic, other = self.groups.basic, self.groups.open("other_production")
        inputs = {key: basic.under(text) for key, text in (BASIC | OTHER_PRODUCTION).items()}
        if basic.column(BASIC["InHabitat"]) is None and basic.column(BASIC["Biomass"]) is None:
            basic.table.fault("there is no column 'Biomass in habitat area'.")
        if basic.column(BASIC["EcoEfficiency"]) is None:
            basic.table.fault("there is no column 'Ecotrophic Efficiency'.")
        for key in BASIC:
            for i in np.flatnonzero((inputs[key] < 0) & (inputs[key] != -1)):
                heading = basic.table.header[basic.column(BASIC[key]) or 0]
                basic.table.fault(f"{heading!r} cannot be {inputs[key][i]:g}.", basic.rows[i])
        for i in np.flatnonzero((inputs["Area"] > 1) | (inputs["Area"] == 0)):
            if inputs["InHabitat"][i] > 0:
                basic.table.fault("the habitat area must be above 0, and 1 at most.", basic.rows[i])
        whole = inputs["InHabitat"] * np.where(inputs["Area"] > 0, inputs["Area"], 1.0)
        inputs["Biomass"] = np.where(np.isnan(inputs["Biomass"]), whole, inputs["Biomass"])
        # Ecopath takes one of the two. People who fill in both give a rate as other mortality.
        inputs["OtherMort"][inputs["EcoEfficiency"] >= 0] = np.nan
        return inputs | (self.groups.columns(other, OTHER_PRODUCTION) if other else {})

    def catches(self) -> tuple[list[str], Floats, Floats]:
        landed, discarded = self.groups.open("landings"), self.groups.open("discards")
        if landed is None:
            self.notes.append("there is no 'Landings' grid, so nothing is landed.")
        names = [name for rows in (landed, discarded) if rows for name in fleet_columns(rows)]
        fleets = list(fleet_columns(landed)) if landed else []
        fleets += [n for n in names[len(fleets) :] if name_key(n) not in map(name_key, fleets)]
        if landed and (extra := fleets[len(fleet_columns(landed)) :]):
            self.notes.append(
                f"'Landings' has no column for {listed(list(map(repr, extra)))} of 'Discards', so "
                "each is a fleet that lands nothing."
            )
        return fleets, self.catch(landed, fleets), self.catch(discarded, fleets)

    def catch(self, rows: Rows | None, fleets: list[str]) -> Floats:
        if rows is None:
            return np.zeros((len(self.names), len(fleets)))
        if (total := total_column(rows)) is not None:
            summed = np.nansum(rows.values(list(fleet_columns(rows).values())), axis=1)
            stated = rows.values([total])[:, 0]
            if (off := np.abs(stated - summed) > 5 * ROUNDING * stated).any():
                names = [repr(rows.names[row]) for row in np.flatnonzero(off)]
                warnings.warn(
                    f"{rows.table.source}: the fleets do not add up to the total for "
                    f"{listed(names)}. The fleets' own values are used.",
                    ForageflowWarning,
                    stacklevel=2,
                )
        return np.nan_to_num(self.groups.by_fleet(rows, fleets))

    def pool_columns(self, rows: Rows) -> dict[int, int]:
        """Return the column of each pool, in a grid of fates."""
        header, closing = rows.table.header, {"export", *TOTAL_KEYS}
        columns = [column for column in rows.columns if name_key(header[column]) not in closing]
        pools = rows.table.match([header[column] for column in columns], self.names, "pool")
        rows.table.refuse_repeated_columns(pools, self.names)
        return {pool: c for pool, c in zip(pools.tolist(), columns, strict=True) if pool >= 0}

    def kinds(self) -> tuple[Floats, Bools]:
        """Return each group's type, which no grid gives, and whether it is part of the web."""
        inputs = self.inputs
        produces = (inputs["ProdBiom"] > 0) | self.staged
        eats = self.diet.any(axis=0) | (inputs["ConsBiom"] > 0)
        pools = ~produces & ~eats
        detritus = np.array(["detrit" in name_key(name) for name in self.names])
        if self.fates:
            detritus = np.isin(np.arange(len(pools)), list(self.pool_columns(self.fates)))
            pools = detritus | (pools & np.isnan(inputs["EcoEfficiency"]))
        taken = self.diet[:-1].any(axis=1) | (self.landings + self.discards).any(axis=1)
        blank = np.isnan(inputs["Biomass"]) & ~produces & ~(inputs["ConsBiom"] > 0)
        absent = (blank | (inputs["Biomass"] == 0)) & ~taken & ~(pools & detritus)
        self.note(
            absent, "a group with no biomass, which is neither eaten nor caught, is left out."
        )
        return np.where(pools, DETRITUS, np.where(eats, 0.0, 1.0)), ~absent

    def detritus_fate(self) -> Floats:
        """Return (groups, groups), in which only the pools have columns."""
        fate = np.zeros((len(self.names), len(self.names)))
        pools = np.flatnonzero((self.kind == DETRITUS) & self.kept)
        if self.fates:
            columns = self.pool_columns(self.fates)
            values = self.fates.values(list(columns.values()))
            shares = self.groups.spread(self.groups.positions(self.fates), values)
            fate[:, list(columns)] = np.nan_to_num(shares)
        elif pools.size:
            pool = next((i for i in pools if "detrit" in name_key(self.names[i])), pools[0])
            fate[self.kind != DETRITUS, pool] = 1
            if pools.size > 1:
                self.notes.append(
                    f"there is no 'Detritus fate' grid, so all waste enters {self.names[pool]!r}."
                )
        return fate

    def discard_fate(self, detritus_fate: Floats) -> Floats:
        """Return (fleets, groups). Papers may list fleets after the groups, with their fates."""
        fate = np.zeros((len(self.fleets), len(self.names)))
        if self.fleets and self.discards.any() and (rows := self.groups.open("discard_fate")):
            columns, fleets = self.pool_columns(rows), rows.positions(self.fleets, kind="fleet")
            values = np.nan_to_num(rows.values(list(columns.values())))
            fate[np.ix_(fleets[fleets >= 0], np.array([*columns], dtype=np.int64))] = values[
                fleets >= 0
            ]
            return fate
        for place, fleet in enumerate(map(name_key, self.fleets)):
            own = [
                i for i in np.flatnonzero(~self.kept) if name_key(self.names[i]).startswith(fleet)
            ]
            if len(own) == 1 and self.fates:
                fate[place] = detritus_fate[own[0]]
        several = ((self.kind == DETRITUS) & self.kept).sum() > 1
        if several and (self.discards.any(axis=0) & ~fate.any(axis=1)).any():
            self.notes.append("there is no 'Discard fate' grid, so discards leave the web.")
        return fate

    def group_columns(self) -> dict[str, Floats]:
        inputs = dict(self.inputs, Type=self.kind, ImpVar=self.diet[-1])
        inputs["ProdBiom"] = np.where(self.staged, inputs["Mortality"], inputs["ProdBiom"])
        for key in ("BiomAcc", "BiomAccRate"):  # A stage's is its stanza's, and not in the balance.
            inputs[key] = np.where(self.staged, 0.0, inputs[key])
        lacking = (self.kind == 0) & np.isnan(inputs["Unassim"])
        inputs["Unassim"] = np.where(lacking, USUAL_UNASSIMILATED, inputs["Unassim"])
        self.note(
            lacking & self.kept,
            f"where no unassimilated share is given, it is Ecopath's usual {USUAL_UNASSIMILATED}.",
        )
        return {key: values[self.kept] for key, values in inputs.items()}

    def tables(self) -> dict[str, Columns]:
        """Return the model as a file would hold it. A group's or a fleet's ID is its position."""
        fate, kept = self.detritus_fate(), self.kept
        discard_fate = self.discard_fate(fate) * kept
        dying = np.ones_like(self.discards)
        if self.discards.any() and (rows := self.groups.open("discard_mortality")):
            dying = np.nan_to_num(self.groups.by_fleet(rows, self.fleets), nan=1.0)
        refuse(self.groups.faults)
        both = np.outer(kept, kept)
        ids = np.flatnonzero(kept)
        return {
            "ecopathgroup": _table(GroupID=ids, **self.group_columns())
            | {"groupname": [self.names[i] for i in ids]},
            "ecopathfleet": _table(FleetID=np.arange(len(self.fleets)))
            | {"fleetname": self.fleets},
            "ecopathdietcomp": _pairs(
                "PreyID", "PredID", Diet=self.diet[:-1] * both, DetritusFate=fate.T * both
            ),
            "ecopathcatch": _pairs(
                "GroupID",
                "FleetID",
                Landing=self.landings,
                Discards=self.discards,
                DiscardMortality=dying * (self.discards != 0),
            ),
            "ecopathdiscardfate": _pairs("FleetID", "GroupID", DiscardFate=discard_fate),
        }


def _table(**columns: np.ndarray) -> Columns:
    return {key.lower(): list(map(repr, values.tolist())) for key, values in columns.items()}


def _pairs(row: str, column: str, **matrices: Floats) -> Columns:
    """Return a table with a row for each pair that has a value in any of the matrices."""
    rows, columns = np.nonzero(np.any([matrix != 0 for matrix in matrices.values()], axis=0))
    values = {key: matrix[rows, columns] for key, matrix in matrices.items()}
    return _table(**{row: rows, column: columns}, **values)
