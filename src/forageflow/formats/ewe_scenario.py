"""An Ecosim scenario from the tables of a model file."""

import numpy as np

from forageflow.foodweb.scenario import Effect, Influence, Mediation, Response, Scenario, Shape
from forageflow.foodweb.web import FoodWeb
from forageflow.formats.ewe_grids.rows import listed
from forageflow.formats.ewe_model import ModelFile, choose, named
from forageflow.formats.ewe_shapes import MEDIATION, RESPONSE, Shapes
from forageflow.formats.ewe_table import EweTable
from forageflow.formats.group_dynamics import COLUMNS, group_dynamics

PRICE = 5
"""The one `FunctionType` that is no `Effect`."""
TARGETS = {115: Effect.SEARCH_RATE, 126: Effect.OTHER_MORTALITY}
"""What an environmental response acts on, by its `Target`."""
LEAST_FREE_NUTRIENT = 0.1
"""Ecosim raises a lower share to this."""


def stored_scenario(model: ModelFile, web: FoodWeb, which: str | int) -> Scenario:
    """Read the scenario with this name, or this number from 1."""
    titles = model.titles("EcosimScenario", "Scenario")
    key = list(titles)[choose(which, list(titles.values()), "Ecosim scenario")]
    return _Stored(model, web, key).scenario(titles[key])


class _Stored:
    """The rows of one scenario, and what has been found in them that no run models."""

    def __init__(self, model: ModelFile, web: FoodWeb, key: float) -> None:
        self.model, self.web, self.key = model, web, key
        self.shapes = Shapes(model)
        self.unmodelled: list[str] = []
        self.settings, self.info = self.rows("EcosimScenario"), self.rows("EcosimScenarioGroup")
        self.names = named(self.info, "EcopathGroupID", model.groups)
        self.groups = {own: self.names[row] for own, row in self.info.ids("GroupID").items()}
        """By the scenario's own IDs, which are not those of Ecopath."""

    def rows(self, name: str) -> EweTable:
        return self.model.table(name).where("ScenarioID", self.key)

    def setting(self, column: str, default: float = np.nan) -> float:
        return float(self.settings.numbers(column, default)[0])

    def scenario(self, name: str) -> Scenario:
        usual, years = Scenario(), self.setting("TotalTime", 0.0)
        columns = {key: self.info.numbers(own[0], np.nan) for key, own in COLUMNS.items()}
        nutrient = self.setting("NutForcingShapeID")
        free = self.setting("NutBaseFreeProp", usual.free_nutrient_share)
        if free >= 1:
            self.model.faults.append(f"NutBaseFreeProp is {free:g}. It must be below 1.")
        stanzas, stages = self.model.table("Stanza"), self.model.table("StanzaLifeStage")
        spawning = stages.numbers("SpawnProp", 1.0).tolist()
        spawners = zip(named(stages, "GroupID", self.model.groups), spawning, strict=True)
        fixed = zip(stanzas.texts("StanzaName"), stanzas.flags("FixedFecundity"), strict=True)
        self.note_settings()
        return Scenario(
            name=name,
            years=int(years) if years >= 1 else None,
            groups=group_dynamics(self.web, self.names, columns, self.model.faults.append),
            vulnerabilities=self.vulnerabilities(),
            free_nutrient_share=max(free, LEAST_FREE_NUTRIENT),
            nutrient_forcing=(
                self.shapes.monthly(nutrient) if self.shapes.is_forcing(nutrient) else None
            ),
            least_feeding_time=self.setting("ForagingTimeLowerLimit", usual.least_feeding_time),
            effort=self.effort(),
            eggs=self.eggs(),
            influences=self.influences(),
            responses=self.responses(),
            fixed_fecundity=tuple(stanza for stanza, chosen in fixed if chosen),
            spawning_share={stage: share for stage, share in spawners if stage and share != 1},
            live_discards=self.live_discards(),
            unmodelled=tuple(dict.fromkeys(self.unmodelled)),
        )

    def pairs(self, table: EweTable) -> list[tuple[str, str]]:
        prey, predators = named(table, "PreyID", self.groups), named(table, "PredID", self.groups)
        return list(zip(prey, predators, strict=True))

    def vulnerabilities(self) -> dict[tuple[str, str], float]:
        table, names = self.rows("EcosimScenarioForcingMatrix"), self.web.names
        links = {(names[i], names[j]) for i, j in np.argwhere(self.web.diet > 0)}
        given = zip(self.pairs(table), table.numbers("vulnerability").tolist(), strict=True)
        found = {link: value for link, value in given if link in links and not np.isnan(value)}
        # Old models have 0 on links that were added later, which balances nothing in Ecosim.
        if low := [repr(predator) for (_, predator), value in found.items() if value < 1]:
            self.unmodelled.append(
                f"{len(low)} vulnerabilities below 1, to {listed(list(dict.fromkeys(low)))} "
                "(they are run at 2)"
            )
        return {link: value for link, value in found.items() if value >= 1}

    def effort(self) -> dict[str, Shape]:
        table = self.rows("EcosimScenarioFleet")
        fleets = named(table, "EcopathFleetID", self.model.fleets)
        keys = table.numbers("FishRateShapeID", 0.0).tolist()
        stored = self.model.table("EcosimShapeFishRate").ids("ShapeID")
        shapes = {
            fleet: self.shapes.monthly(key)
            for fleet, key in zip(fleets, keys, strict=True)
            if fleet and key in stored
        }
        return {fleet: shape for fleet, shape in shapes.items() if (shape.values != 1).any()}

    def eggs(self) -> dict[str, Shape]:
        table = self.model.table("EcosimStanzaShape")
        stanzas = named(table, "StanzaID", self.model.titles("Stanza", "Stanza"))
        found = {}
        for stanza, eggs, hatchery in zip(
            stanzas,
            table.numbers("EggProdShapeID", 0.0).tolist(),
            table.numbers("HatchCodeShapeID", 0.0).tolist(),
            strict=True,
        ):
            if stanza and self.shapes.is_forcing(eggs):
                found[stanza] = self.shapes.monthly(eggs)
            if stanza and self.shapes.is_forcing(hatchery):
                self.unmodelled.append(f"hatchery stocking of {stanza!r}")
        return found

    def weights(self, kind: str, shape: float, names: dict[float, str]) -> dict[str, float]:
        table = self.rows(f"EcosimScenarioShapeMedWeights{kind}").where("ShapeID", shape)
        weights = table.numbers("MedWeights", 0.0).tolist()
        given = zip(named(table, f"{kind}ID", names), weights, strict=True)
        return {name: weight for name, weight in given if name and weight}

    def applied(self, key: float) -> Shape | Mediation | None:
        """Return a shape that can act on a link. Ecosim drops others, and unweighted mediation."""
        if self.shapes.is_forcing(key):
            return self.shapes.monthly(key)
        if self.shapes.kinds.get(key) != MEDIATION:
            return None
        groups = self.weights("Group", key, self.groups)
        fleets = self.weights("Fleet", key, self.model.fleets)
        return self.shapes.mediation(key, groups, fleets) if groups or fleets else None

    def influences(self) -> tuple[Influence, ...]:
        table, found = self.rows("EcosimScenarioPredPreyShape"), []
        keys, kinds = table.numbers("ShapeID", 0.0).tolist(), table.numbers("FunctionType", 1.0)
        shapes = {key: self.applied(key) for key in dict.fromkeys(keys)}
        for (prey, predator), key, kind in zip(self.pairs(table), keys, kinds, strict=True):
            shape = shapes[key]
            if shape is None or not (prey and predator):
                self.unmodelled.append(
                    f"shape {key:g}, which lacks its group, its curve or its mediating groups"
                )
            elif kind in list(Effect) and (kind < PRICE or prey == predator):
                found.append(Influence(shape, Effect(int(kind)), prey, predator))
            else:
                acts = "on prices" if kind == PRICE else f"as FunctionType {kind:g}"
                self.unmodelled.append(f"the shape {shape.name!r}, applied {acts}")
        return tuple(found)

    def responses(self) -> tuple[Response, ...]:
        table, found = self.rows("EcosimScenarioCapacityDrivers"), []
        for group, driver, key, target in zip(
            named(table, "GroupID", self.groups),
            table.numbers("DriverID", 0.0).tolist(),
            table.numbers("ResponseID", 0.0).tolist(),
            table.numbers("Target", min(TARGETS)).tolist(),
            strict=True,
        ):
            whole = self.shapes.is_forcing(driver) and self.shapes.kinds.get(key) == RESPONSE
            if group and whole and target in TARGETS:
                found.append(self.shapes.response(key, group, driver, TARGETS[int(target)]))
            else:
                self.unmodelled.append(
                    f"environmental response {key:g}, whose group, driver or target is unknown"
                )
        return tuple(found)

    def live_discards(self) -> dict[tuple[str, str], float]:
        catch = self.model.table("EcopathCatch")
        alive = catch.numbers("Discards", 0.0) * (1 - catch.numbers("DiscardMortality", 1.0))
        groups = named(catch, "GroupID", self.model.groups)
        rows = zip(groups, named(catch, "FleetID", self.model.fleets), alive.tolist(), strict=True)
        return {(group, fleet): flow for group, fleet, flow in rows if group and fleet and flow > 0}

    def note_settings(self) -> None:
        arenas = self.rows("EcosimScenarioArena")
        share = arenas.numbers("PeatArena", 0.0)
        own = arenas.numbers("PredID", 0.0) == arenas.numbers("PredSharedID", 0.0)
        grows = (self.model.table("EcopathGroup").numbers("vbK", 0.0) > 0).any()
        switches = {
            "variable P/Q (which Ecosim too turns off as it opens a file)": self.settings.flags(
                "UseVarPQ"
            )[0]
            and grows,
            "shared foraging arenas": ((share > 0) & ~(own & (share == 1))).any(),
            "prices that follow landings": len(self.rows("EcosimScenarioLandingsShape")),
            "salinity forcing": self.shapes.is_forcing(self.setting("SalinityForcingShapeID")),
            "temperature forcing": self.shapes.is_forcing(
                self.setting("TemperatureForcingShapeID")
            ),
            "a relaxation weight other than 0.5 for fast groups": self.setting("sorwt", 0.5) != 0.5,
        }
        self.unmodelled += [phrase for phrase, chosen in switches.items() if chosen]
