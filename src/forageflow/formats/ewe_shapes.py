"""The shapes of a model file: forcing, egg production, effort, mediation and responses."""

from dataclasses import replace

import numpy as np

from forageflow.errors import InputError
from forageflow.foodweb.run_limits import MOST_YEARS
from forageflow.foodweb.scenario import MEDIATION_POINTS, Effect, Mediation, Response, Shape
from forageflow.formats.ewe_model import ModelFile
from forageflow.formats.ewe_table import EweTable
from forageflow.support.arrays import Floats

FORCING, EGGS, MEDIATION, EFFORT, RESPONSE = 8, 9, 10, 11, 99
"""Values of `ShapeType`."""
STORED_IN = {
    FORCING: "EcosimShapeTime",
    EGGS: "EcosimShapeEggProd",
    MEDIATION: "EcosimShapeMediation",
    EFFORT: "EcosimShapeFishRate",
    RESPONSE: "EcosimShapeMediation",
}


class Shapes:
    """Reads a shape when a scenario applies it. Most of those in a file are applied nowhere."""

    def __init__(self, model: ModelFile) -> None:
        self._model = model
        table = model.table("EcosimShape")
        ids = table.numbers("ShapeID").tolist()
        self.kinds = dict(zip(ids, table.numbers("ShapeType").tolist(), strict=True))
        """The `ShapeType` of each ID."""
        self._seasonal = dict(zip(ids, table.flags("IsSeasonal").tolist(), strict=True))
        listed = sorted(key for key in self.kinds if self.kinds[key] in (FORCING, EGGS))
        self._numbers = {key: number for number, key in enumerate(listed, start=1)}
        self._tables: dict[int, tuple[EweTable, dict[float, int]]] = {}
        self._read: dict[float, Shape] = {}

    def is_forcing(self, key: float) -> bool:
        """Say whether this is the ID of a forcing or an egg shape."""
        return key in self._numbers

    def monthly(self, key: float) -> Shape:
        """Return a forcing or egg shape, or else a fleet's effort."""
        if key not in self._read:
            kind = int(self.kinds[key]) if self.is_forcing(key) else EFFORT
            _, _, title, values = self._stored(key, kind)
            seasonal = self._seasonal.get(key, False)
            if kind == EGGS and not seasonal:  # Past its end, it repeats its first year.
                later = np.arange(len(values), 12 * MOST_YEARS) % min(12, len(values))
                values = np.concatenate([values, values[later]])
            self._read[key] = Shape(title, values, seasonal, self._numbers.get(key, 0))
        return self._read[key]

    def mediation(
        self, key: float, groups: dict[str, float], fleets: dict[str, float]
    ) -> Mediation:
        """Return a mediation shape, with the weights that a scenario gives it."""
        table, row, title, values = self._stored(key, MEDIATION)
        base = table.numbers("IMedBase", MEDIATION_POINTS / 3)[row]
        shape = Mediation(title, _curve(values), 1, groups, fleets)
        return replace(shape, base_point=int(np.clip(base, 1, MEDIATION_POINTS)))

    def response(self, key: float, group: str, driver: float, effect: Effect) -> Response:
        """Return a group's response to the forcing shape `driver`."""
        table, row, _, values = self._stored(key, RESPONSE)
        lowest, highest = table.numbers("XAxisMin", 0.0)[row], table.numbers("XAxisMax", 1.0)[row]
        return Response(
            group, self.monthly(driver), _curve(values), float(lowest), float(highest), effect
        )

    def _stored(self, key: float, kind: int) -> tuple[EweTable, int, str, Floats]:
        if kind not in self._tables:
            table = self._model.table(STORED_IN[kind])
            self._tables[kind] = table, table.ids("ShapeID")
        table, rows = self._tables[kind]
        if key not in rows:
            raise InputError(f"The scenario applies shape {key:g}, which {table.name} lacks.")
        title = (table.texts("Title")[rows[key]] if table.has("Title") else "") or f"shape {key:g}"
        values = table.points("zScale", rows[key])
        if np.isnan(values).any():
            self._model.faults.append(f"The shape {title!r} in {table.name} has unknown values.")
        return table, rows[key], title, np.nan_to_num(values) if values.size else np.ones(1)


def _curve(values: Floats) -> Floats:
    """Ecopath fills a short curve with ones."""
    return np.concatenate([values, np.ones(MEDIATION_POINTS)])[:MEDIATION_POINTS]
