"""A first study for a user's own web: its config, and the table of values to fill in."""

import json
import textwrap
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path

from forageflow.errors import ForageflowWarning, InputError
from forageflow.foodweb.pedigree import Pedigree
from forageflow.foodweb.roles import propose_roles
from forageflow.foodweb.web import FoodWeb
from forageflow.formats.pedigree import pedigrees_of, read_pedigree
from forageflow.study.config import WebSettings
from forageflow.study.scaffold.history import propose_history, propose_size
from forageflow.study.scaffold.values import propose_values
from forageflow.study.web_files import balanced_web, entered_web, model_files
from forageflow.study.web_inputs import ecosim_inputs, web_inputs
from forageflow.support.spreadsheet import to_csv

_CONFIG = """\
# yaml-language-server: $schema=../workflow/schemas/config.schema.json
# Paths start at this file's folder. The groups below are proposals: check them.
title: {title}
seed: 1
out: results

web:
{web}

{fit}reference_points:
  forage: {forage}
  draws: {points}
  # predators: [{{name: YOUR_PREDATOR, level: 0.75}}]  # keep it at 75% of its unfished level

strategies:
  forage: {forage}
  risk: {{fall: 0.4, chance: 0.1}}  # no predator may have over a 10% chance of a 40% fall
  # values: values.csv  # with prices filled in, this adds each fleet's NPV

tradeoffs:
  forage: {forage}
  values: values.csv  # fill in prices and body masses for revenue and PEP
  draws: 4000
  max_response: null  # keep every draw: a large predator stock can lose over a tonne for a tonne
  guilds:{guilds}
  fleets:{fleets}

depletion:
  targets: {forage}
  harvest_rates: [0.25, 0.5]

# Remove the # before a section to run it too.
# agreement: {{}}
# control: {{web: {{manage: [{first}], values: values.csv}}}}  # the plan that earns most
# critical_value: {{target: {first}, price: YOUR_PRICE}}  # what it sells for, in dollars a pound
"""
_NO_PEDIGREE = """\
  # With no pedigree, this study varies the functional responses only. To vary the web too:
  # pedigree: web/pedigree.csv
  # draws: {count: 100}"""
_FOUND = ("diet", "stanzas", "stanza_groups", "pedigree")
_COUNTS = (100, 50, 20, 10)
"""The numbers of webs to propose from."""
_SAMPLING_SECONDS, _SHARD_SECONDS = 300.0, 60.0
"""The processor time that drawing all the webs should take at most, and drawing one job's."""


def _quoted(value: object) -> str:
    """JSON is YAML, and its quotes keep any name as text."""
    return json.dumps(value, ensure_ascii=False)


def _lists(groups: Mapping[str, Sequence[str]]) -> str:
    lines = []
    for name, members in groups.items():
        lines.append(f"\n    {_quoted(name)}:")
        lines += [f"\n      - {_quoted(member)}" for member in members]
    return "".join(lines) or " {}"


def _warn(text: str) -> None:
    warnings.warn(text, ForageflowWarning, stacklevel=3)


def _seconds_per_web(web: FoodWeb, pedigree: Pedigree) -> float:
    # The sampler brings in Numba, which a study with no pedigree need not wait for.
    from forageflow.foodweb.sampler.sample import Sampler

    return Sampler(web, pedigree).seconds_per_web


def _pedigree(files: Mapping[str, Path], web: FoodWeb) -> tuple[Path, float] | None:
    """Give the pedigree to use, and the seconds that one web takes to draw from it.

    That is the one that was named, or else a sound one that goes with the model.
    """
    if "pedigree" in files:
        pedigree = read_pedigree(files["pedigree"], web)
        try:
            return files["pedigree"], _seconds_per_web(web, pedigree)
        except InputError as error:
            _warn(f"The study will not run until its copy of the pedigree is mended. {error}")
            return files["pedigree"], 0.0
    found = pedigrees_of(model_files(files))
    if not found:
        return None
    try:
        if len(found) > 1:
            raise InputError(f"It could be {' or '.join(path.name for path in found[:10])}.")
        pedigree = read_pedigree(found[0], web)
        if pedigree.is_placeholder(web):
            raise InputError(
                f"{found[0].name} is a placeholder: every spread is 1, which is how Rpath fills a "
                "pedigree that nobody has set. Every input would be drawn ±100%."
            )
        return found[0], _seconds_per_web(web, pedigree)
    except InputError as error:
        _warn(
            "The study leaves out the pedigree that it found. To use one, put it right and "
            f"name it with --pedigree.\n{error}"
        )
        return None


def _draws(seconds_per_web: float) -> str:
    """Write the `draws` line, with as many webs as a first run can wait for."""
    fitting = (count for count in _COUNTS if count * seconds_per_web <= _SAMPLING_SECONDS)
    count = next(fitting, _COUNTS[-1])
    shard = max(1, int(_SHARD_SECONDS / max(seconds_per_web, _SHARD_SECONDS / 50)))
    if count < _COUNTS[0]:
        _warn(
            f"Few webs drawn from this pedigree balance, so each takes about {seconds_per_web:.0f} "
            f"s of processor time. The study draws {count} (about "
            f"{count * seconds_per_web / 60:.0f} minutes), which is too few for intervals to cite. "
            "Raise web.draws.count for a final run, or narrow the pedigree."
        )
    return f"  draws: {{source: fresh, count: {count}, shard_size: {min(shard, count)}}}"


def _copies(files: Mapping[str, Path]) -> dict[str, bytes]:
    if len({path.name for path in files.values()}) < len(set(files.values())):
        raise InputError("Two of the web's files have the same name. Rename one of them.")
    return {f"config/web/{path.name}": path.read_bytes() for path in files.values()}


def _series_copies(settings: WebSettings) -> dict[str, bytes]:
    """Keep tables of series apart from the web's files, among which they could be mistaken."""
    tables = (path for key, path in ecosim_inputs(settings).items() if key.startswith("series "))
    return {f"config/series/{path.name}": path.read_bytes() for path in tables}


def propose_study(settings: WebSettings) -> tuple[dict[str, bytes], list[str]]:
    """Return the files of the study's `config` folder, and what to tell the user about them."""
    files = web_inputs(settings)
    web = balanced_web(files, settings.rescale_diet)
    roles = propose_roles(web)
    if not roles.forage:
        raise InputError(f"{files['model']} has no consumer that another eats, to take as forage.")
    draws, sampling = _NO_PEDIGREE, 0.0
    with warnings.catch_warnings():  # reading the web has given its warnings once already
        warnings.simplefilter("ignore", ForageflowWarning)
        entered = entered_web(files, settings.rescale_diet)
    if pedigree := _pedigree(files, entered):
        files = web_inputs(settings.model_copy(update={"pedigree": pedigree[0]}))
        draws, sampling = _draws(pedigree[1]), min(_COUNTS[0] * pedigree[1], _SAMPLING_SECONDS)
    history, series = propose_history(files, web, settings), _series_copies(settings)
    keys = [key for key in files if key in settings.files or key in _FOUND]
    lines = [f"  {key}: {_quoted(f'web/{files[key].name}')}" for key in keys]
    lines += ["  rescale_diet: true"] * settings.rescale_diet
    lines += [f"  {key}: {_quoted(value)}" for key, value in history.keys.items()]
    if series:
        place = "series" if len(series) > 1 else next(iter(series)).removeprefix("config/")
        lines.append(f"  series_files: {_quoted(place)}")
    points, run_time = propose_size(web, len(roles.forage), sampling)
    config = _CONFIG.format(
        title=_quoted(f"Forage fish in {files['model'].stem}"),
        web="\n".join([*lines, draws]),
        points=points,
        fit=history.fit and history.fit + "\n",
        forage=_quoted(roles.forage),
        first=_quoted(roles.forage[0]),
        guilds=_lists(roles.guilds),
        fleets=_lists(roles.fleets),
    )
    values, wanted = propose_values(model_files(files), roles, web)
    notes = [
        "The web's files are copied to config/web/.",
        f"Proposed forage groups: {', '.join(roles.forage)}.",
        *(f"Proposed {guild}: {', '.join(members)}." for guild, members in roles.guilds.items()),
        *wanted,
        f"Webs are drawn from the pedigree in {files['pedigree'].name}."
        if "pedigree" in files
        else "There is no pedigree, so the study varies the functional responses only.",
        *history.notes,
        "Harvest rules meet assumed natural variation, and an assessment with a CV of 0.3.",
        run_time,
    ]
    made = {"config/config.yaml": config.encode(), "config/values.csv": to_csv(values).encode()}
    return {**made, **_copies(files), **series}, [
        textwrap.fill(n, 100, subsequent_indent="  ") for n in notes
    ]
