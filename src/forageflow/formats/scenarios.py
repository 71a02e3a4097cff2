"""Reading the Ecosim scenarios that come with a model, from its file or its saved grids."""

import warnings

from forageflow.errors import ForageflowWarning, InputError
from forageflow.foodweb.scenario import Scenario
from forageflow.foodweb.web import FoodWeb
from forageflow.formats.ewe_files import model_tables
from forageflow.formats.ewe_grids.rows import listed
from forageflow.formats.ewe_grids.scenario import grid_scenario, has_scenario
from forageflow.formats.ewe_model import ModelFile, choose, open_model
from forageflow.formats.ewe_scenario import stored_scenario
from forageflow.formats.sources import Model, Source


def scenario_names(model: Model) -> list[str]:
    """Name a model's scenarios, in order. After `read_web`, no table is read a second time."""
    source = Source(model)
    if source.is_file:
        try:
            stored = ModelFile(model_tables(source.path), None)
            return list(stored.titles("EcosimScenario", "Scenario").values())
        except InputError:
            return ["(damaged)"]
    return [source.grids.name] if source.grids and has_scenario(source.grids) else []


def warn_of_unused_scenarios(model: Model, setting: str) -> None:
    """Say that a model has scenarios, if it does, and that `setting` would choose one."""
    source = Source(model)
    if names := scenario_names(source.files):
        warnings.warn(
            f"{source.path} comes with the Ecosim scenario{'s' * (len(names) > 1)} "
            f"{listed([repr(name) for name in names])}, whose vulnerabilities and other settings "
            f"are not used. To run the model as its authors did, give {setting} 1, or a name.",
            ForageflowWarning,
            stacklevel=2,
        )


def read_scenario(model: Model, web: FoodWeb, which: str | int = 1) -> Scenario:
    """Read the scenario with this name, or this number from 1, for the `web` of the same `model`.

    `model` is an `.eiixml` file, a database, or saved grids, which hold one scenario. What the
    scenario sets and no run models is listed in its `unmodelled`.
    """
    source = Source(model)
    if source.is_file:
        with open_model(source.path, web) as stored:
            return stored_scenario(stored, web, which)
    if not (source.grids and has_scenario(source.grids)):
        raise InputError(
            f"{source.path} has no Ecosim scenario. One comes in an .eiixml file or a database, "
            "or as grids such as 'Group info' and 'Vulnerabilities' in the model's folder."
        )
    try:
        choose(which, [source.grids.name], "Ecosim scenario")
    except InputError as error:
        raise InputError(f"{source.path}: {error}") from None
    return grid_scenario(source.grids, web)
