"""A data set of time series from the tables of a model file."""

import numpy as np

from forageflow.errors import InputError
from forageflow.foodweb.series import DataSet, SeriesKind, TimeSeries
from forageflow.formats.ewe_model import ModelFile, choose
from forageflow.formats.limits import MAX_SERIES, check_limit
from forageflow.formats.series_kinds import KNOWN, OF_EVERY_GROUP, OF_FLEET_AND_GROUP, left_out


def stored_data_set(model: ModelFile, which: str | int) -> DataSet:
    """Read the data set with this name, or this number from 1."""
    titles = model.titles("EcosimTimeSeriesDataset", "Dataset")
    key = list(titles)[choose(which, list(titles.values()), "data set of time series")]
    about = model.table("EcosimTimeSeriesDataset").where("DatasetID", key)
    length = about.numbers("NumPoints" if about.has("NumPoints") else "NumYears", np.nan)[0]
    if length < 0:
        raise InputError(f"The data set {titles[key]!r} has {length:g} points.")
    monthly = bool(about.numbers("DataInterval", 0.0)[0])
    table = model.table("EcosimTimeSeries").where("DatasetID", key)
    check_limit(f"The data set {titles[key]!r}", len(table), MAX_SERIES, "series")
    groups = _targets(model, "Group", "GroupID", model.groups)
    fleets = _targets(model, "Fleet", "FleetID", model.fleets)
    caught = _targets(model, "Fleet", "GroupID", model.groups | {0.0: "*"})
    weights, codes = table.numbers("WtType", 1.0), table.numbers("DatType").tolist()
    series, unmodelled = [], []
    ids = table.numbers("TimeSeriesID").tolist()
    for row, (own, name) in enumerate(zip(ids, table.texts("DatName"), strict=True)):
        if codes[row] not in KNOWN or codes[row] == SeriesKind.FORCING:
            unmodelled.append(left_out(name, codes[row]))
            continue
        kind = SeriesKind(int(codes[row]))
        target = {"group": groups.get(own, "")}
        if kind == SeriesKind.EFFORT or (kind in OF_EVERY_GROUP and caught.get(own) == "*"):
            target = {"fleet": fleets.get(own, "")}
        elif kind in OF_FLEET_AND_GROUP:
            target = {"fleet": fleets.get(own, ""), "group": caught.get(own, "").strip("*")}
        if not all(target.values()):
            unmodelled.append(f"the series {name!r}, whose group or fleet is not in the model")
            continue
        values = table.points("TimeValues", row)[: None if np.isnan(length) else int(length)]
        group, fleet = target.get("group"), target.get("fleet")
        weight = float(weights[row])
        series.append(TimeSeries(name, kind, values, group, fleet, weight=weight, monthly=monthly))
    first_year = int(about.numbers("FirstYear", 1.0)[0])
    return DataSet(titles[key], first_year, tuple(series), tuple(unmodelled))


def _targets(model: ModelFile, kind: str, column: str, names: dict[float, str]) -> dict[float, str]:
    table = model.table(f"EcosimTimeSeries{kind}")
    found = [names.get(key, "") for key in table.numbers(column, 0.0).tolist()]
    return dict(zip(table.numbers("TimeSeriesID").tolist(), found, strict=True))
