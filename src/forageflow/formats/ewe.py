"""A food web from the tables of an Ecopath with Ecosim model, read as that program does."""

import warnings
from dataclasses import replace
from itertools import chain

import numpy as np

from forageflow.errors import ForageflowWarning, InputError
from forageflow.foodweb.checks import diet_faults, group_faults, refuse
from forageflow.foodweb.stanzas import stanza_faults
from forageflow.foodweb.web import FoodWeb
from forageflow.formats.ewe_balance import settled
from forageflow.formats.ewe_files import Columns
from forageflow.formats.ewe_stanzas import restated_stages, with_ewe_stanzas
from forageflow.formats.ewe_table import EweTable
from forageflow.formats.ewe_units import unit_notes
from forageflow.formats.rpath_diet import with_diet
from forageflow.formats.rpath_groups import DETRITUS, identity
from forageflow.support.arrays import Bools, Floats


def ewe_web(tables: dict[str, Columns], source: str, rescale_diet: bool) -> FoodWeb:
    """Build the web. What had to be restated to fit it is said in warnings."""
    if not {"ecopathgroup", "ecopathdietcomp"} <= tables.keys():
        raise InputError(
            f"{source} has no EcopathGroup and EcopathDietComp tables, so it is not a model of "
            "Ecopath with Ecosim 6. Open an older model in version 6 and save it."
        )
    model = _Model(tables)
    try:
        web = model.web(rescale_diet)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    for note in model.notes:
        warnings.warn(f"{source}: {note}", ForageflowWarning, stacklevel=2)
    return web


class _Model:
    """The tables of one model, and the faults and notes that reading them has turned up."""

    def __init__(self, tables: dict[str, Columns]) -> None:
        self.tables = tables
        self.faults: list[str] = []
        self.notes: list[str] = []
        self.groups, self.fleets = self.table("EcopathGroup"), self.table("EcopathFleet")

    def table(self, name: str) -> EweTable:
        return EweTable(self.tables, name, self.faults)

    def note(self, web: FoodWeb, chosen: Bools, text: str) -> None:
        if chosen.any():
            names = [repr(web.names[i]) for i in np.flatnonzero(chosen)]
            more = f" and {len(names) - 10} more" if len(names) > 10 else ""
            self.notes.append(f"{text} This bears on {', '.join(names[:10])}{more}.")

    def web(self, rescale_diet: bool) -> FoodWeb:
        web = self.with_catches(self.with_diets(self.basic_inputs(), rescale_diet))
        stanzas, stages = self.table("Stanza"), self.table("StanzaLifeStage")
        web = with_ewe_stanzas(web, self.groups, stanzas, stages)
        refuse(self.faults)
        refuse(f.text for f in chain(group_faults(web), diet_faults(web), stanza_faults(web)))
        self.note(
            web,
            restated_stages(web),
            "a life stage's biomass and QB follow from its stanza, and differ from those that the "
            "file stores. Ecopath with Ecosim will show another balance.",
        )
        self.notes += unit_notes(self.table("EcopathModel"))
        web, leaving = self.with_migration(web)
        web, notes = settled(web, leaving)
        self.notes += notes
        return web

    def names(self, table: EweTable, column: str) -> tuple[str, ...]:
        names, seen = table.texts(column), set()
        for name in names:
            if not name or identity(name) in seen:
                self.faults.append(f"The {column} {name!r} is empty or repeated. Rename it.")
            seen.add(identity(name))
        return tuple(names)

    def given(self, column: str, default: float | None = None) -> Floats:
        values = self.groups.numbers(column, default)
        return np.where(values < 0, np.nan, values)

    def basic_inputs(self) -> FoodWeb:
        kind, n, f = self.groups.numbers("Type"), len(self.groups), len(self.fleets)
        pools, other_mortality = kind == DETRITUS, self.given("OtherMort", np.nan)
        ee = np.where(other_mortality > 0, 1 - other_mortality, self.given("EcoEfficiency"))
        biomass = self.given("Biomass")
        return FoodWeb(
            names=self.names(self.groups, "GroupName"),
            is_detritus=pools,
            producer_share=np.where(pools, 0.0, kind),
            biomass=np.where(biomass > 0, biomass, np.nan),
            pb=np.where(pools, np.nan, self.given("ProdBiom")),
            qb=self.given("ConsBiom"),
            ee=np.where(pools, np.nan, ee),
            prod_cons=self.given("ProdCons", np.nan),
            accumulation=np.zeros(n),
            unassimilated=np.nan_to_num(self.given("Unassim")),
            detritus_input=np.where(pools, np.nan_to_num(self.given("DtImports", 0.0)), 0.0),
            diet=np.zeros((n, n)),
            diet_import=np.zeros(n),
            detritus_fate=np.zeros((n, pools.sum())),
            fleets=self.names(self.fleets, "FleetName"),
            landings=np.zeros((n, f)),
            discards=np.zeros((n, f)),
            discard_fate=np.zeros((f, pools.sum())),
        )

    def with_diets(self, web: FoodWeb, rescale: bool) -> FoodWeb:
        table, ids, n = self.table("EcopathDietComp"), self.groups.ids("GroupID"), len(web.names)
        prey, predator = table.rows_in("PreyID", ids), table.rows_in("PredID", ids)
        diet = table.matrix(table.numbers("Diet", 0.0), prey, predator, (n, n))
        fate = table.matrix(table.numbers("DetritusFate", 0.0), predator, prey, (n, n))
        # A group that was turned into a producer or a pool keeps a diet that Ecopath ignores.
        shares = np.vstack([diet, self.groups.numbers("ImpVar", 0.0)]) * web.is_consumer
        self.note(
            web,
            web.is_consumer & (web.producer_share > 0),
            "as in Rpath, a mixotroph eats only the share of its QB that it does not produce. "
            "Ecopath with Ecosim may show a higher EE for its prey.",
        )
        return replace(with_diet(web, shares, rescale), detritus_fate=fate[:, web.is_detritus])

    def with_catches(self, web: FoodWeb) -> FoodWeb:
        group_ids, fleet_ids = self.groups.ids("GroupID"), self.fleets.ids("FleetID")

        def spread(table: EweTable, values: Floats) -> Floats:
            places = table.rows_in("GroupID", group_ids), table.rows_in("FleetID", fleet_ids)
            return table.matrix(values, *places, (len(web.names), len(web.fleets)))

        catch, fates = self.table("EcopathCatch"), self.table("EcopathDiscardFate")
        thrown_back = catch.numbers("Discards", 0.0)
        dead = spread(catch, thrown_back * catch.numbers("DiscardMortality", 1.0))
        self.note(
            web,
            (dead != spread(catch, thrown_back)).any(axis=1),
            "only the discards that die count, by each fleet's discard mortality.",
        )
        fate = spread(fates, fates.numbers("DiscardFate", 0.0))[web.is_detritus].T
        discarding = dead.any(axis=0)
        if fate.shape[1] == 1 and discarding.any() and not fate[discarding].any():
            fate[:] = 1.0  # Ecopath fills in the only choice before it balances.
        return replace(
            web,
            landings=spread(catch, catch.numbers("Landing", 0.0)),
            discards=dead,
            discard_fate=fate,
        )

    def with_migration(self, web: FoodWeb) -> tuple[FoodWeb, Floats]:
        """Add accumulation and migration, and return the emigration that is given as a flow."""
        stages = [stage.group for stanza in web.stanzas for stage in stanza.stages]
        staged = np.array([name in stages for name in web.names])
        growth, growth_rate, leaving, leaving_rate, arriving = (
            self.groups.numbers(column, 0.0) * web.is_living
            for column in ("BiomAcc", "BiomAccRate", "Emigration", "EmigRate", "Immigration")
        )
        refuse(self.faults)
        # A rate counts only where its flow is not given. A stage's growth is its stanza's BAB,
        # which Ecopath keeps out of the balance. A negative flow is one in the other direction.
        rate = leaving_rate.clip(min=0) * (leaving == 0)
        arriving, leaving = (
            flow.clip(min=0) - other.clip(max=0)
            for flow, other in ((arriving, leaving), (leaving, arriving))
        )
        web = replace(
            web,
            accumulation=growth * ~staged,
            accumulation_rate=growth_rate * (growth == 0) * ~staged,
            immigration=arriving,
            emigration_rate=rate,
        )
        return web, leaving
