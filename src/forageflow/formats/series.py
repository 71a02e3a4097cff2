"""Reading time series: those that come with a model, or tables of them."""

import os
import warnings
from pathlib import Path

from forageflow.errors import ForageflowWarning, InputError
from forageflow.foodweb.series import DataSet
from forageflow.foodweb.web import FoodWeb
from forageflow.formats.ewe_files import is_model_file
from forageflow.formats.ewe_grids.groups import Groups
from forageflow.formats.ewe_model import choose, open_model
from forageflow.formats.ewe_series import stored_data_set
from forageflow.formats.limits import MAX_FILES, check_limit
from forageflow.formats.locate import TABLE_SUFFIXES, WORKBOOK_SUFFIXES, files_in
from forageflow.formats.series_tables import HEADINGS, Targets, table_data_set
from forageflow.formats.sources import Model, Source
from forageflow.formats.table import read_grid
from forageflow.formats.text import PathLike, read_start

DATA_SET = "data set of time series"


def data_set_names(model: Model) -> list[str]:
    """Name the data sets that come with a model, in order."""
    source = Source(model)
    if source.is_file:
        with open_model(source.path) as stored:
            return list(stored.titles("EcosimTimeSeriesDataset", "Dataset").values())
    return [source.grids.name] if source.grids and "series" in source.grids.choices else []


def read_series(
    model: Model, web: FoodWeb, which: str | int | PathLike = 1, first_year: int | None = None
) -> DataSet:
    """Read time series for the `web` of a `model`.

    `which` is the name of one of the model's data sets, or its number from 1. Or it is a path, as
    for `read_series_file`. A run starts in `first_year`, or else when the series do.
    """
    source = Source(model)
    names = data_set_names(source.files)
    if isinstance(which, int) or (isinstance(which, str) and not _is_path(which, names)):
        data = _own(source, web, which, names)
    else:
        data = _from_path(Path(which), _targets(web, source))
        if source.is_file and first_year is None:
            _doubt_start(source, data)
    return data if first_year is None else data.starting(first_year)


def _own(source: Source, web: FoodWeb, which: str | int, names: list[str]) -> DataSet:
    if not names:
        raise InputError(
            f"{source.path} comes with no time series, and there is no file {str(which)!r}."
        )
    if source.grids and (saved := source.grids.get("series")):
        try:
            choose(which, names, DATA_SET)
        except InputError as error:
            raise InputError(f"{source.path}: {error}") from None
        return table_data_set(saved.grid(HEADINGS), names[0], _targets(web, source))
    with open_model(source.path, web) as stored:
        return stored_data_set(stored, which)


def read_series_file(path: PathLike, web: FoodWeb) -> DataSet:
    """Read a table of time series, in one of Ecosim's layouts or Rpath's, or a folder of them.

    A group's number is its place in the web, from 1, and so is a fleet's.
    """
    return _from_path(Path(path), _targets(web, None))


def _is_path(text: str, names: list[str]) -> bool:
    """A data set comes before a file of the same name."""
    if text in names or (text.isdecimal() and names):
        return False
    return (
        os.access(text, os.F_OK) or Path(text).suffix.lower() in TABLE_SUFFIXES | WORKBOOK_SUFFIXES
    )


def _targets(web: FoodWeb, source: Source | None) -> Targets:
    groups = dict(enumerate(web.names, start=1))
    if source and source.grids:  # The web may lack some of the groups that the grids number.
        own = Groups(source.grids)
        pairs = zip(own.numbers, own.names, strict=True)
        groups = {number: name for number, name in pairs if number and name in web.names}
    return Targets(groups, dict(enumerate(web.fleets, start=1)))


def _from_path(path: Path, targets: Targets) -> DataSet:
    if not path.is_dir():
        if is_model_file(read_start(path)):
            raise InputError(
                f"{path} is a model. Give it as the model, and name one of its data sets."
            )
        return table_data_set(read_grid(path, HEADINGS), path.stem, targets)
    tables = files_in(path, TABLE_SUFFIXES | WORKBOOK_SUFFIXES)
    check_limit(path, len(tables), MAX_FILES, "tables")
    if not tables:
        raise InputError(f"{path} holds no table of time series.")
    parts = [_from_path(table, targets) for table in tables]
    first = min(part.first_year for part in parts)
    if max(part.first_year for part in parts) - first > 500:
        raise InputError(f"{path}: some tables count years from 1, and some by the calendar.")
    return DataSet(
        path.resolve().name,
        first,
        tuple(each for part in parts for each in part.starting(first).series),
        tuple(phrase for part in parts for phrase in part.unmodelled),
    )


def _doubt_start(source: Source, data: DataSet) -> None:
    with open_model(source.path) as stored:
        year = stored.first_year
    if year and data.first_year not in (0, 1, year):
        warnings.warn(
            f"The series {data.name!r} start in {data.first_year}, and so does the run, but the "
            f"model is of {year}. To start then, give --first-year {year}.",
            ForageflowWarning,
            stacklevel=2,
        )
