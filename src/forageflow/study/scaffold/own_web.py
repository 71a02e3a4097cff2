"""A first study for a user's own web: its config, and the table of values to fill in."""

import json
import textwrap
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from forageflow.analyses.tradeoffs.prices import BODY_MASS, PRICE, SOURCE
from forageflow.errors import ForageflowWarning, InputError
from forageflow.foodweb.roles import Roles, propose_roles
from forageflow.foodweb.web import FoodWeb
from forageflow.formats.locate import WebFiles
from forageflow.formats.pedigree import pedigrees_of, read_pedigree
from forageflow.study.config import WebSettings
from forageflow.study.web_files import balanced_web
from forageflow.study.web_inputs import web_inputs
from forageflow.support.spreadsheet import to_csv

_CONFIG = """\
# yaml-language-server: $schema=../workflow/schemas/config.schema.json
# Paths start at this file's folder. The groups below are proposals: check them.
title: {title}
seed: 1
out: results

web:
{web}

tradeoffs:
  forage: {forage}
  values: values.csv  # fill in prices and body masses for revenue and PEP
  draws: 4000
  guilds:{guilds}
  fleets:{fleets}

depletion:
  targets: {forage}
  harvest_rates: [0.25, 0.5]

# Remove the # before a section to run it too.
# agreement: {{}}
# critical_value: {{target: {first}, price: 0.68}}
"""
_FRESH = "  draws: {source: fresh, count: 100, shard_size: 50}"
_NO_PEDIGREE = """\
  # With no pedigree, this study varies the functional responses only. To vary the web too:
  # pedigree: web/pedigree.csv
  # draws: {count: 100}"""


def _quoted(value: str | Sequence[str]) -> str:
    """JSON is YAML, and its quotes keep any name as text."""
    return json.dumps(value, ensure_ascii=False)


def _lists(groups: Mapping[str, Sequence[str]]) -> str:
    lines = []
    for name, members in groups.items():
        lines.append(f"\n    {_quoted(name)}:")
        lines += [f"\n      - {_quoted(member)}" for member in members]
    return "".join(lines) or " {}"


def _with_pedigree(settings: WebSettings, web: FoodWeb) -> WebSettings:
    """Check the pedigree that was named. With none, take a sound one that goes with the model."""
    files = web_inputs(settings)
    if "pedigree" in files:
        read_pedigree(files["pedigree"], web)
        return settings
    found = pedigrees_of(WebFiles(**files))
    try:
        if len(found) > 1:
            raise InputError(f"It could be {' or '.join(path.name for path in found[:10])}.")
        for path in found:
            read_pedigree(path, web)
    except InputError as error:
        warnings.warn(
            "The study leaves out the pedigree that it found. To use one, put it right and "
            f"name it with --pedigree.\n{error}",
            ForageflowWarning,
            stacklevel=2,
        )
        return settings
    return settings.model_copy(update={"pedigree": next(iter(found), None)})


def _wanted_values(roles: Roles, landed: Mapping[str, bool]) -> tuple[list[str], list[str]]:
    predators = [name for members in roles.guilds.values() for name in members]
    targets = [name for members in roles.fleets.values() for name in members]
    priced = [*roles.forage, *targets, *(name for name in predators if landed[name])]
    warm = {*roles.guilds.get("seabirds", ()), *roles.guilds.get("mammals", ())}
    return list(dict.fromkeys(priced)), [n for n in predators if n in warm or not landed[n]]


def _copies(files: Mapping[str, Path]) -> dict[str, bytes]:
    if len({path.name for path in files.values()}) < len(set(files.values())):
        raise InputError("Two of the web's files have the same name. Rename one of them.")
    return {f"config/web/{path.name}": path.read_bytes() for path in files.values()}


def propose_study(settings: WebSettings) -> tuple[dict[str, bytes], list[str]]:
    """Return the files of the study's `config` folder, and what to tell the user about them."""
    web = balanced_web(web_inputs(settings), settings.rescale_diet)
    files = web_inputs(_with_pedigree(settings, web))
    roles = propose_roles(web)
    if not roles.forage:
        raise InputError(f"{files['model']} has no consumer that another eats, to take as forage.")
    keys = [key for key in files if key in WebSettings.model_fields]
    lines = [f"  {key}: {_quoted(f'web/{files[key].name}')}" for key in keys]
    lines += ["  rescale_diet: true"] * settings.rescale_diet
    config = _CONFIG.format(
        title=_quoted(f"Forage fish in {files['model'].stem}"),
        web="\n".join([*lines, _FRESH if "pedigree" in files else _NO_PEDIGREE]),
        forage=_quoted(roles.forage),
        first=_quoted(roles.forage[0]),
        guilds=_lists(roles.guilds),
        fleets=_lists(roles.fleets),
    )
    landed = dict(zip(web.names, web.landings.sum(axis=1) > 0, strict=True))
    priced, weighed = _wanted_values(roles, landed)
    groups = list(dict.fromkeys([*priced, *weighed]))
    values = pd.DataFrame({"group": groups, PRICE: None, BODY_MASS: None, SOURCE: None})
    notes = [
        "The web's files are copied to config/web/.",
        f"Proposed forage groups: {', '.join(roles.forage)}.",
        *(f"Proposed {guild}: {', '.join(members)}." for guild, members in roles.guilds.items()),
        f"Prices to fill in, in config/values.csv: {', '.join(priced)}.",
        f"Body masses to fill in there: {', '.join(weighed) or 'none'}.",
        f"Webs are drawn from the pedigree in {files['pedigree'].name}."
        if "pedigree" in files
        else "There is no pedigree, so the study varies the functional responses only.",
    ]
    made = {"config/config.yaml": config.encode(), "config/values.csv": to_csv(values).encode()}
    return {**made, **_copies(files)}, [
        textwrap.fill(n, 100, subsequent_indent="  ") for n in notes
    ]
