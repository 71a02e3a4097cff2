"""Gathering the grids of one model, from a folder and its subfolders or from a workbook."""

import warnings
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from forageflow.errors import ForageflowWarning, InputError
from forageflow.formats.ewe_grids.kinds import (
    CATCH,
    MATRIX,
    SHAPES,
    TITLES,
    UNUSED,
    Saved,
    matrix_kind,
    shapes_kind,
)
from forageflow.formats.limits import MAX_FILES, check_limit
from forageflow.formats.locate import TABLE_SUFFIXES, WORKBOOK_SUFFIXES, WebFiles, files_in
from forageflow.formats.text import read_start
from forageflow.formats.workbook import is_workbook, read_sheets
from forageflow.support.names import name_key

BASIC = ("basic", "estimates")
"""The grids that list the groups, in order of preference."""
WEB_KINDS = (
    "diet",
    "detritus_fate",
    "other_production",
    "landings",
    "discards",
    "discard_mortality",
    "discard_fate",
)
DEPTH = 2
"""How many levels of subfolders are searched."""


def holds_grids(model: Path) -> bool:
    """Say whether a table is a grid of groups, or a workbook has one as a sheet."""
    return any(saved.kind in BASIC for saved in _within(model))


def basic_grids(folder: Path) -> list[Path]:
    """Return the grid of groups of each model in a folder: its inputs, or else its estimates."""
    found = [saved for saved in _tables(folder, DEPTH) if saved.kind in BASIC]
    inputs = [saved for saved in found if saved.kind == "basic"]
    names = {saved.model_name for saved in inputs}
    others = [s for s in found if s.model_name not in names and s.model_name and "" not in names]
    return [saved.path for saved in _as_text(inputs + others if inputs else found)]


@dataclass(frozen=True)
class Grids:
    """The grids of one model. Several of one kind are a fault only once that kind is wanted."""

    basic: Saved
    choices: dict[str, list[Saved]]

    @classmethod
    def found(cls, model: Path, given: Path) -> Self:
        """Gather the grids of `model`, in the folder that was `given` or else beside it."""
        sheets = _within(model)
        basic = _basic(sheets)
        if len(sheets) > 1 and any(sheet.kind in ("diet", MATRIX) for sheet in sheets):
            return cls(basic, _sorted(basic, sheets))
        beside = _tables(given, DEPTH) if given.is_dir() else _tables(model.parent, 0)
        own = _of_model(Saved(model), [saved for saved in beside if saved.path != model])
        return cls(basic, _sorted(basic, own) | _sorted(basic, sheets))

    @classmethod
    def named(cls, files: WebFiles) -> Self:
        """Take the grids that `files` names, and the other sheets of a workbook."""
        sheets = _within(files.model)
        paths = {kind: getattr(files, kind, None) for kind in TITLES}
        named = {kind: [Saved(path)] for kind, path in paths.items() if path}
        return cls(basic := _basic(sheets), _sorted(basic, sheets) | named)

    @property
    def name(self) -> str:
        """What the model is called."""
        path = self.basic.path
        return self.basic.model_name or (path.stem if self.basic.sheet else "grids")

    def get(self, kind: str) -> Saved | None:
        """Return the grid of this kind, if there is one."""
        found = self.choices.get(kind, [])
        if len(found) > 1:
            raise InputError(
                f"The {TITLES[kind]!r} grid of {self.basic.path.name} could be "
                f"{' or '.join(map(str, found[:10]))}. Move away those that are not meant."
            )
        return next(iter(found), None)

    def files(self, given: WebFiles) -> WebFiles:
        """Add the grids' files to those that were named."""
        for kind in WEB_KINDS:
            if not getattr(given, kind):
                self.get(kind)
        for saved in self.choices.get(CATCH, []):
            self.doubt(saved)
        for kind, found in self.choices.items():
            rivals = kind in TITLES and kind not in (*BASIC, *WEB_KINDS) and len(found) > 1
            if rivals and not found[0].sheet:
                warnings.warn(
                    f"The {TITLES[kind]!r} grid of {self.basic.path.name} could be "
                    f"{' or '.join(map(str, found[:10]))}, so none is used. Move away those "
                    "that are not meant.",
                    ForageflowWarning,
                    stacklevel=2,
                )
        paths = {
            kind: found[0].path
            for kind, found in self.choices.items()
            if kind in TITLES and kind not in BASIC and len(found) == 1 and not found[0].sheet
        }
        return replace(given, **{k: path for k, path in paths.items() if not getattr(given, k)})

    def doubt(self, saved: Saved) -> None:
        """Warn of a grid that has the layout of landings, and no name to say what it holds."""
        taken = self.choices.get("landings") == [saved]
        warnings.warn(
            f"{saved} could hold landings or discards, and is "
            f"{'taken as the landings' if taken else 'not used'}. To settle it, put one of those "
            "words in its name.",
            ForageflowWarning,
            stacklevel=2,
        )


def _within(model: Path) -> list[Saved]:
    if is_workbook(read_start(model)):
        return [Saved(model, sheet) for sheet in read_sheets(model)]
    return [Saved(model)]


def _basic(sheets: list[Saved]) -> Saved:
    found = next(filter(None, ([s for s in sheets if s.kind == kind] for kind in BASIC)))
    if len(found) > 1:
        raise InputError(
            f"{found[0].path} holds {len(found)} models, on the sheets "
            f"{' and '.join(repr(s.sheet) for s in found[:10])}. Hide those that are not meant."
        )
    return found[0]


def _tables(folder: Path, depth: int) -> list[Saved]:
    paths, folders = [], [folder]
    for _ in range(depth + 1):
        paths += [p for each in folders for p in files_in(each, TABLE_SUFFIXES | WORKBOOK_SUFFIXES)]
        if depth:
            check_limit(folder, len(paths), MAX_FILES, "tables")
            inside = (path for each in folders for path in sorted(each.glob("*/")))
            folders = [path for path in inside if not path.name.startswith((".", "__"))]
    return [Saved(path) for path in paths]


def _as_text(found: list[Saved]) -> list[Saved]:
    """Where a grid is there as text and as a workbook, keep the text."""
    return [saved for saved in found if saved.lines] or found


def _of_model(model: Saved, beside: list[Saved]) -> list[Saved]:
    """Leave out the grids of the other models in the same place."""
    own = name_key(model.model_name)
    rivals = [saved for saved in beside if saved.kind in BASIC]
    others = {name_key(saved.model_name) for saved in rivals} - {own}
    if not others - {""} and all(
        saved.kind != model.kind for saved in _as_text([model, *rivals])[1:]
    ):
        return beside
    if own in {name_key(saved.model_name) for saved in rivals if saved.kind == model.kind}:
        # Their names begin alike, so it is their ends that differ: "Diet composition 1980".
        return [saved for saved in beside if _ending(saved) == _ending(model)]
    return [saved for saved in beside if name_key(saved.model_name) == own]


def _ending(saved: Saved) -> str:
    title = name_key(TITLES.get(saved.kind, saved.kind))
    return name_key(saved.path.stem).rpartition(title or "\0")[2]


def _sorted(basic: Saved, grids: Iterable[Saved]) -> dict[str, list[Saved]]:
    """Sort grids by kind. One whose name says what it holds comes before one that is guessed."""
    kinds: dict[str, list[Saved]] = defaultdict(list)
    for saved in grids:
        kinds[saved.kind].append(saved)
    if len(kinds[CATCH]) == 1 and not kinds["landings"]:
        kinds["landings"] = kinds[CATCH]
    named = {kind for kind, found in kinds.items() if found}
    for saved in kinds.pop(MATRIX, []) + kinds.pop(SHAPES, []):
        is_matrix = saved.kind == MATRIX
        kind = matrix_kind(saved) if is_matrix else shapes_kind(saved, basic, kinds["landings"])
        kinds[UNUSED if kind in named else kind].append(saved)
    for kind in TITLES.keys() & kinds.keys():
        alike = [saved for saved in kinds[kind] if saved.model_name == basic.model_name != ""]
        chosen = _as_text(alike or kinds[kind])
        kinds[UNUSED] += [saved for saved in kinds[kind] if saved not in chosen]
        kinds[kind] = chosen
    return {kind: found for kind, found in kinds.items() if found}
