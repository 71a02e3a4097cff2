"""What a model holds, and which parts of it are used."""

from collections import Counter
from collections.abc import Callable, Iterator, Sized
from dataclasses import dataclass, fields
from functools import partial
from pathlib import Path

from forageflow.errors import InputError
from forageflow.foodweb.scenario import GroupDynamics, Mediation, Scenario
from forageflow.foodweb.web import FoodWeb
from forageflow.formats.economy import read_economy
from forageflow.formats.ewe_grids.find import Grids
from forageflow.formats.ewe_grids.kinds import UNUSED
from forageflow.formats.ewe_model import open_model
from forageflow.formats.ewe_pedigree import assigned_levels, sets_levels
from forageflow.formats.pedigree import pedigrees_of
from forageflow.formats.scenarios import read_scenario, scenario_names
from forageflow.formats.series import data_set_names, read_series
from forageflow.formats.sources import Model, Source
from forageflow.formats.text import PathLike

NO = "no"


@dataclass(frozen=True)
class Content:
    """One part of a model, or one thing in it that is left out."""

    part: str
    name: str
    used: str
    """Yes, no, or how to have it used."""
    holds: str


def model_contents(model: Model, web: FoodWeb, folder: PathLike | None = None) -> list[Content]:
    """List what comes with the `web` of a `model`. A part that cannot be read says why.

    The tables in `folder`, or else beside the model, that are none of its grids are listed too.
    """
    source = Source(model)
    found = [Content("web", source.path.name, "yes", _web(web))]
    for number, name in enumerate(scenario_names(source.files), start=1):
        found += _tried(f"scenario {number}", name, partial(_scenario, source, web, number))
    try:
        data_sets = data_set_names(source.files)
    except InputError:
        data_sets = [""]
    for number, name in enumerate(data_sets, start=1):
        found += _tried(f"data set {number}", name, partial(_data_set, source, web, number))
    found += _tried("prices", "", partial(_economy, source, web))
    found += _tried("pedigree", "", partial(_pedigree, source, web))
    return found + _tried("other", "", partial(_other, source, Path(folder or source.path)))


def _tried(part: str, name: str, read: Callable[[], Iterator[tuple[str, str]]]) -> list[Content]:
    try:
        return [Content(part, name, used, holds) for used, holds in read()]
    except InputError as error:
        return [Content(part, name, NO, f"It cannot be read. {error}")]


def _count(things: int | Sized, what: str) -> str:
    """Count something, or return "" for none. A `what` such as "pool(s)" takes either form."""
    count = things if isinstance(things, int) else len(things)
    return f"{count} {what.replace('(s)', 's' * (count > 1))}" if count else ""


def _joined(*phrases: str) -> str:
    return ", ".join(filter(None, phrases))


def _web(web: FoodWeb) -> str:
    return _joined(
        _count(int(web.is_living.sum()), "living group(s)"),
        _count(int(web.is_detritus.sum()), "detritus pool(s)"),
        _count(int((web.diet > 0).sum()), "feeding link(s)"),
        _count(web.fleets, "fleet(s)"),
        _count(web.stanzas, "multi-stanza population(s)"),
    )


def _scenario(source: Source, web: FoodWeb, number: int) -> Iterator[tuple[str, str]]:
    scenario, usual = read_scenario(source.files, web, number), GroupDynamics()
    eaters = [own for name, own in scenario.groups.items() if web.is_consumer[web.index(name)]]
    changed = {
        key.name: sum(getattr(own, key.name) != key.default for own in eaters)
        for key in fields(usual)
    }
    mediated = sum(isinstance(each.shape, Mediation) for each in scenario.influences)
    fitted = sum(value != 2 for value in scenario.vulnerabilities.values())
    holds = _joined(
        _count(scenario.years or 0, "year(s)"),
        _count(fitted, "link(s) with a vulnerability other than 2") or "every vulnerability at 2",
        _count(changed["feeding_time_rate"], "group(s) with foraging time"),
        _count(changed["switching_power"], "group(s) with switching"),
        _count(changed["max_ration"], "group(s) with handling time"),
        "nutrient limits" * (scenario.free_nutrient_share < Scenario.free_nutrient_share),
        "nutrient forcing" * bool(scenario.nutrient_forcing),
        _count(scenario.effort, "fleet(s) with changing effort"),
        _count(scenario.fishing, "group(s) with forced F"),
        _count(len(scenario.influences) - mediated, "applied forcing shape(s)"),
        _count(mediated, "applied mediation shape(s)"),
        _count(scenario.eggs, "egg shape(s)"),
        _count(scenario.responses, "environmental response(s)"),
    )
    yield f"with --scenario {number}", holds
    yield from ((NO, phrase) for phrase in scenario.unmodelled)


def _data_set(source: Source, web: FoodWeb, number: int) -> Iterator[tuple[str, str]]:
    data = read_series(source.files, web, number)
    kinds = Counter(each.kind.name.lower().replace("_", " ") for each in data.series)
    listing = _joined(*(f"{count} of {kind}" for kind, count in kinds.items()))
    span = f"{len(data.series)} series for {data.first_year}-{data.first_year + data.years - 1}"
    yield f"with --series {number}", f"{span}: {listing}" if data.series else "no series"
    yield from ((NO, phrase) for phrase in data.unmodelled)


def _economy(source: Source, web: FoodWeb) -> Iterator[tuple[str, str]]:
    if not (source.is_file or source.grids):
        return
    economy = read_economy(source.files, web)
    if prices := economy.group_prices(web):
        unit = f", in {economy.currency}" if economy.currency else ""
        yield "by init", f"prices of {_count(prices, 'group(s)')}{unit}"
    else:
        yield NO, "no prices, or only Ecopath's default"
    if economy.costs:
        yield "in Python", f"costs of {_count(economy.costs, 'fleet(s)')}"
    if economy.non_market:
        yield "in Python", f"non-market values of {_count(economy.non_market, 'group(s)')}"


def _pedigree(source: Source, web: FoodWeb) -> Iterator[tuple[str, str]]:
    if source.is_file:
        with open_model(source.path, web) as stored:
            levels = list(assigned_levels(stored).values())
        if wide := sum(value > 0 for value in levels):
            yield "by init", f"levels for {_count(wide, 'input(s)')}"
        if unset := len(levels) - wide:
            yield NO, f"levels with a confidence of 0, for {_count(unset, 'input(s)')}"
    elif source.grids:
        if sets_levels(source.grids):
            yield NO, "numbers of levels, whose widths no grid gives"
    else:
        yield from (("by init", path.name) for path in pedigrees_of(source.files))


def _other(source: Source, folder: Path) -> Iterator[tuple[str, str]]:
    if source.is_file:
        with open_model(source.path) as stored:
            for module in ("Ecospace", "Ecotracer"):
                if count := len(stored.table(f"{module}Scenario")):
                    yield NO, _count(count, f"{module} scenario(s)")
    elif source.grids:
        for saved in Grids.found(source.path, folder).choices.get(UNUSED, []):
            if saved.path not in source.files.paths or saved.sheet:
                yield NO, f"the sheet {saved.sheet!r}" if saved.sheet else saved.path.name
