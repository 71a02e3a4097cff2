"""The pedigree that an Ecopath with Ecosim model holds: a level of confidence for each input."""

import warnings
from pathlib import Path

import numpy as np

from forageflow.errors import ForageflowWarning, InputError
from forageflow.foodweb.pedigree import SPREADS, Pedigree
from forageflow.foodweb.web import FoodWeb
from forageflow.formats.ewe_files import is_model_file
from forageflow.formats.ewe_grids.find import Grids, holds_grids
from forageflow.formats.ewe_grids.kinds import Saved
from forageflow.formats.ewe_grids.rows import NAME_HEADINGS, Rows
from forageflow.formats.ewe_model import ModelFile, named, open_model
from forageflow.formats.locate import WebFiles
from forageflow.formats.text import PathLike, read_start
from forageflow.support.names import name_key

VARIABLES = {
    "biomassareainput": "biomass",
    "biomass": "biomass",
    "pbinput": "pb",
    "qbinput": "qb",
    "dietcomp": "diet",
    "tcatchinput": "catch",
}
"""The field of a `Pedigree` that each `VarName` sets."""
PER_CV = 200
"""A confidence is two standard deviations, in per cent."""


def is_ewe_pedigree(path: PathLike) -> bool:
    """Say whether a file is a model file, or Ecopath's saved grid of pedigree levels."""
    return is_model_file(read_start(path)) or Saved(Path(path)).kind == "pedigree_grid"


def own_pedigrees(files: WebFiles) -> list[Path] | None:
    """Return a model's file or grid if it sets pedigree levels, and None for any other form."""
    if is_model_file(read_start(files.model)):
        try:
            with open_model(files.model) as model:
                return [files.model] if assigned_levels(model) else None
        except InputError:
            return [files.model]  # Reading it will say what is wrong.
    if holds_grids(files.model) and files.pedigree_grid:
        return [files.pedigree_grid] if sets_levels(Grids.named(files)) else []
    return None


def sets_levels(grids: Grids) -> bool:
    """Say whether saved grids have a pedigree in which any level is chosen."""
    for saved in grids.choices.get("pedigree_grid", []):
        rows = Rows(saved.grid(NAME_HEADINGS))
        if (rows.values(rows.columns) > 0).any():
            return True
    return False


def assigned_levels(model: ModelFile) -> dict[tuple[str, str], float]:
    """Return the confidence, in per cent, of each (group, input) that has been given one."""
    levels, table = model.table("Pedigree"), model.table("EcopathGroupPedigree")
    confidence = np.append(levels.numbers("Confidence", 0.0), np.nan)
    of_level = confidence[table.rows_in("LevelID", levels.ids("LevelID"))]
    own = table.numbers("Confidence", 0.0)
    rows = zip(
        named(table, "GroupID", model.groups),
        (VARIABLES.get(name_key(text), "") for text in table.texts("VarName")),
        np.where(own > 0, own, of_level).tolist(),
        strict=True,
    )
    return {(group, key): value for group, key, value in rows if group and key and value >= 0}


def read_ewe_pedigree(path: PathLike, web: FoodWeb) -> Pedigree:
    """Read a model file's pedigree, with CVs as in Ecosim. Inputs with no level are held fixed.

    Ecosim has no such rule for diets. Their Dirichlet multiplier is 1/CV², as in Rpath.
    """
    if not is_model_file(read_start(path)):
        raise InputError(
            f"{path} gives the numbers of pedigree levels, and no grid says how wide they are. "
            "Use the model's own file, or a table of CVs."
        )
    with open_model(Path(path), web) as model:
        levels = assigned_levels(model)
        if not any(levels.values()):
            raise InputError("It gives no input a pedigree level with a confidence above 0.")
    if unset := sum(value == 0 for value in levels.values()):
        warnings.warn(
            f"{path}: {unset} of the {len(levels)} inputs in its pedigree have a level whose "
            "confidence is 0. They are held fixed, so intervals may be too narrow.",
            ForageflowWarning,
            stacklevel=2,
        )
    cvs = {key: np.zeros(len(web.names)) for key in SPREADS}
    for (group, key), confidence in levels.items():
        cvs[key][web.index(group)] = confidence / PER_CV
    diet = cvs.pop("diet") * web.is_consumer
    multiplier = np.divide(1.0, diet**2, np.zeros_like(diet), where=diet > 0)
    fixed = np.full(len(web.names), np.nan)
    return Pedigree("koehn", diet=multiplier, ee_low=fixed, ee_high=fixed, **cvs)
