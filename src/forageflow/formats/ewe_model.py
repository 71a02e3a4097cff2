"""An Ecopath with Ecosim model file, opened for what it holds beside its web."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

import numpy as np

from forageflow.errors import InputError
from forageflow.foodweb.checks import refuse
from forageflow.foodweb.web import FoodWeb
from forageflow.formats.ewe_files import Columns, model_tables
from forageflow.formats.ewe_table import EweTable
from forageflow.support.names import find_name, name_key


class ModelFile:
    """The tables of a model, with its IDs turned into the names that a web has for them."""

    def __init__(self, tables: dict[str, Columns], web: FoodWeb | None) -> None:
        self._tables = tables
        self._web = web
        self.faults: list[str] = []

    def table(self, name: str) -> EweTable:
        """Return a table, which has no rows if the file lacks it."""
        return EweTable(self._tables, name, self.faults)

    @cached_property
    def groups(self) -> dict[float, str]:
        """The name of each group, by its Ecopath ID."""
        return self._named("EcopathGroup", "Group", self._web.names if self._web else None)

    @cached_property
    def fleets(self) -> dict[float, str]:
        """The name of each fleet, by its Ecopath ID."""
        return self._named("EcopathFleet", "Fleet", self._web.fleets if self._web else None)

    def _named(self, name: str, kind: str, known: Sequence[str] | None) -> dict[float, str]:
        table = self.table(name)
        names = table.texts(f"{kind}Name")
        if known is not None:
            names = [known[find_name(own, known, f"{kind.lower()} in the web")] for own in names]
        return {key: names[row] for key, row in table.ids(f"{kind}ID").items()}

    def titles(self, name: str, kind: str) -> dict[float, str]:
        """Return the name of each scenario or data set by ID, in the order of Ecopath's lists."""
        table = self.table(name)
        names = table.texts(f"{kind}Name")
        return {key: names[row] for key, row in sorted(table.ids(f"{kind}ID").items())}

    @property
    def first_year(self) -> int | None:
        """The calendar year that the balanced web stands for, if the file says."""
        years = EweTable(self._tables, "EcopathModel", []).numbers("FirstYear", 0.0)
        return int(years[0]) if years.size and 1000 < years[0] < 3000 else None


@contextmanager
def open_model(path: Path, web: FoodWeb | None = None) -> Iterator[ModelFile]:
    """Open a model file. The faults met while it is open are raised together, under its name."""
    model = ModelFile(model_tables(path, everything=True), web)
    try:
        yield model
        refuse(dict.fromkeys(model.faults))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def named(table: EweTable, column: str, names: dict[float, str]) -> list[str]:
    """Return what each row's ID stands for, or "" where it stands for nothing."""
    return [names.get(key, "") for key in table.numbers(column, np.nan).tolist()]


def choose(which: str | int, names: Sequence[str], kind: str) -> int:
    """Return the position of the scenario or data set with this name, or this number from 1."""
    if not names:
        raise InputError(f"There is no {kind} in it.")
    text = str(which).strip()
    number = int(text) if text.isdecimal() and len(text) < 10 else 0
    found = [i for i, name in enumerate(names) if name == text] if isinstance(which, str) else []
    if 1 <= number <= len(names):
        if found and number - 1 not in found:
            raise InputError(
                f"{text!r} is the name of {kind} {found[0] + 1}, and the number of "
                f"{names[number - 1]!r}. Give {names[number - 1]!r} or {found[0] + 1}."
            )
        return number - 1
    found = found or [i for i, name in enumerate(names) if name_key(name) == name_key(text)]
    if len(found) == 1:
        return found[0]
    choices = ", ".join(f"{i} {name!r}" for i, name in enumerate(names[:30], start=1))
    trouble = f"More than one {kind} is called" if found else f"There is no {kind}"
    raise InputError(f"{trouble} {text!r}. Give one of these, by number or by name: {choices}.")
