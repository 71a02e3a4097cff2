"""Finding the files that go together as one food web, by their names."""

import re
from dataclasses import dataclass, fields, replace
from pathlib import Path

from forageflow.errors import InputError
from forageflow.support.names import name_key

ROLES = {
    "stanza_groups": r"stanza.?groups?|stgroups",
    "stanzas": r"stanzas?(.?indiv(iduals?)?)?|stindiv",
    "pedigree": r"pedigree|(?<![a-z])ped(?![a-z])",
    "diet": r"diets?(.?(matrix|comp(osition)?))?",
    "parameters": r"parameters",
    "model": r"group.?info|groups?|base|model|(?<![a-z])mod(?![a-z])|params|basic.?inputs?",
}
"""The word in a file's name that says what it holds. The first to match counts."""

TABLE_SUFFIXES = {".csv", ".tsv", ".txt"}
WORKBOOK_SUFFIXES = {".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"}
EWE_SUFFIXES = {".eiixml", ".ewemdb", ".eweaccdb"}


@dataclass(frozen=True)
class WebFiles:
    """The files that hold one web. A workbook or an Ecopath with Ecosim file needs no others."""

    model: Path
    diet: Path | None = None
    stanzas: Path | None = None
    stanza_groups: Path | None = None
    parameters: Path | None = None
    """The third of Koehn's files, which holds the catches."""
    detritus_fate: Path | None = None
    """This and the rest are the grids that go with a `model` that Ecopath with Ecosim saved."""
    other_production: Path | None = None
    landings: Path | None = None
    discards: Path | None = None
    discard_mortality: Path | None = None
    discard_fate: Path | None = None
    fleets: Path | None = None
    prices: Path | None = None
    non_market: Path | None = None
    pedigree_grid: Path | None = None
    group_info: Path | None = None
    vulnerabilities: Path | None = None
    effort: Path | None = None
    fishing: Path | None = None
    forcing: Path | None = None
    eggs: Path | None = None
    mediation: Path | None = None
    catchability: Path | None = None
    series: Path | None = None

    @property
    def paths(self) -> list[Path]:
        """Every file that reading the web opens."""
        return [path for field in fields(self) if (path := getattr(self, field.name))]


def _role(path: Path) -> tuple[str, str]:
    """Return what a file's name says that it holds, and the rest of that name."""
    role, rest = _split(path)
    return role, "".join(filter(str.isalnum, name_key(rest)))


def _words(path: Path) -> set[str]:
    """Return the words of a file's name, but for the one that says what it holds."""
    return set(re.findall(r"[^\W_]+", _split(path)[1]))


def _split(path: Path) -> tuple[str, str]:
    stem = path.stem.casefold()
    for role, word in ROLES.items():
        if found := list(re.finditer(word, stem)):
            return role, f"{stem[: found[-1].start()]} {stem[found[-1].end() :]}"
    return "", stem


def files_in(folder: Path, suffixes: set[str]) -> list[Path]:
    """Return the visible files of a folder that have one of these suffixes."""
    visible = (path for path in folder.glob("*") if not path.name.startswith((".", "~$")))
    return sorted(path for path in visible if path.suffix.lower() in suffixes and path.is_file())


def _tables_beside(model: Path) -> dict[Path, tuple[str, str]]:
    tables = files_in(model.parent, TABLE_SUFFIXES | {model.suffix.lower()})
    return {path: _role(path) for path in tables if path.name != model.name}


def unclaimed(model: Path, role: str) -> list[Path]:
    """Return the tables beside `model` that have this role and are named after no other model."""
    roles = _tables_beside(model)
    others = {rest for kind, rest in roles.values() if kind in ("model", "")}
    return [path for path, (kind, rest) in roles.items() if kind == role and rest not in others]


def companions(model: Path, role: str) -> list[Path]:
    """Return the tables beside `model` that have this role and may be meant for it.

    They are those whose names differ from the model's only in the role. Failing that, they are all
    with that role if the folder holds no other model, and else those whose names fit no other.
    """
    roles = _tables_beside(model)
    twins = [path for path in roles if roles[path] == (role, _role(model)[1])]
    if twins:
        return [path for path in twins if path.suffix == model.suffix] or twins
    rivals = [_words(path) for path in roles if roles[path][0] == "model"]
    return [
        path
        for path in unclaimed(model, role)
        if not rivals
        or (_words(path) <= _words(model) and not any(_words(path) <= rival for rival in rivals))
    ]


def companion(model: Path, role: str, advice: str) -> Path:
    """Return the one table of `companions`, or refuse with `advice` on what to do."""
    found = companions(model, role)
    if len(found) != 1:
        choices = " or ".join(path.name for path in found[:10])
        trouble = f"could be {choices}" if found else "is not beside it under a matching name"
        raise InputError(f"{model}: its {role.replace('_', ' ')} table {trouble}. {advice}")
    return found[0]


def tables_of_groups(folder: Path) -> list[Path]:
    """Return the tables of a folder whose names say that they hold a model's groups."""
    return [path for path in files_in(folder, TABLE_SUFFIXES) if _role(path)[0] == "model"]


def only_model(folder: Path, found: list[Path]) -> Path:
    """Return the one model that was `found` in a folder."""
    if len(found) == 1:
        return found[0]
    if found:
        choices = ", ".join(str(path.relative_to(folder)) for path in found[:10])
        raise InputError(f"{folder} holds {len(found)} models: {choices}. Name one of those files.")
    raise InputError(
        f"{folder} holds no model. Name the table of groups, and the diet table with --diet."
    )


def with_companions(files: WebFiles) -> WebFiles:
    """Find the diet of a table of groups, and its stanza tables unless they are named."""
    model = files.model
    files = replace(files, diet=companion(model, "diet", "Name it with --diet."))
    if files.stanzas or not (companions(model, "stanzas") or companions(model, "stanza_groups")):
        return files
    advice = "Name the files with --diet, --stanzas and --stanza-groups."
    return replace(
        files,
        stanzas=companion(model, "stanzas", advice),
        stanza_groups=companion(model, "stanza_groups", advice),
    )
