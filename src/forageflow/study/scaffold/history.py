"""What a new study takes from its model's scenarios and series, and how long it will run."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from forageflow.foodweb.run_limits import DEFAULT_VULNERABILITY
from forageflow.foodweb.series import DataSet
from forageflow.foodweb.web import BalancedWeb
from forageflow.formats.scenarios import read_scenario, scenario_names
from forageflow.formats.series import data_set_names, read_series
from forageflow.study.config import WebSettings
from forageflow.study.web_files import model_files

MOST_PARAMETERS = 15
_OVERHEAD_SECONDS, _SECONDS_A_LINK, _SECONDS_A_STAGE = 70.0, 0.025, 2.5
"""For a first run on two cores. The last two are for each stock, on the models that we tried."""
_LONG_SECONDS, _FEWER_DRAWS = 150.0, 40


@dataclass(frozen=True)
class History:
    """How a new study gets its dynamics."""

    keys: dict[str, Any]
    """For its `web` section."""
    fit: str
    """Its `fit` section, if it has one."""
    notes: list[str]


def _observations(data: DataSet) -> int:
    return sum(int((each.values > 0).sum()) for each in data.references if each.weight > 0)


def _series(
    files: Mapping[str, Path], web: BalancedWeb, given: WebSettings
) -> tuple[DataSet | None, str]:
    """Read the series that were named, or else the model's data set with most observations."""
    model = model_files(files)
    if which := given.series_files or given.series:
        return read_series(model, web, which, given.first_year), given.series or ""
    numbers = range(1, len(data_set_names(model)) + 1)
    found = [(read_series(model, web, number, given.first_year), str(number)) for number in numbers]
    return max(found, key=lambda each: _observations(each[0]), default=(None, ""))


def propose_history(files: Mapping[str, Path], web: BalancedWeb, given: WebSettings) -> History:
    """Take the first scenario and the fullest series, unless `given` names others."""
    model, notes, keys = model_files(files), [], dict[str, Any]()
    names, fitted = scenario_names(model), False
    if given.scenario or names:
        keys["scenario"] = given.scenario or "1"
        scenario = read_scenario(model, web, keys["scenario"])
        fitted = any(v != DEFAULT_VULNERABILITY for v in scenario.vulnerabilities.values())
        others = f", of the model's {len(names)}" * (len(names) > 1)
        notes.append(f"Ecosim runs follow the scenario {scenario.name!r}{others}.")
    data, number = _series(files, web, given)
    if data is not None:
        keys |= {"series": number} if number else {}
        keys |= given.model_dump(include={"first_year", "force_catches"}, exclude_defaults=True)
        last = data.first_year + data.years - 1
        notes.append(
            f"The history is the series {data.name!r}. The web is taken to be that of "
            f"{data.first_year} (see web.first_year), and 'today' is the end of {last}."
        )
    if data is not None and _observations(data):
        compared = [each for each in data.references if each.weight > 0 and (each.values > 0).any()]
        most = int(np.clip(len(compared) - 1, 1, MOST_PARAMETERS))
        notes.append(f"The {most} most sensitive vulnerabilities are fitted to those series.")
        return History(keys, f"fit:\n  max_parameters: {most}\n", notes)
    if fitted:
        notes.append("With no series to fit, the scenario's vulnerabilities are taken as exact.")
        return History(keys, "", notes)
    notes.append(
        "With neither observations nor fitted values, vulnerabilities are drawn from an assumed "
        "prior, from 1.1 to 8 in 95% of draws. To fit them, give --series."
    )
    prior = "fit:  # With no series to fit, each draw takes its vulnerabilities from a prior.\n"
    return History(keys, prior + "  prior_spread: 1\n", notes)


def propose_size(web: BalancedWeb, stocks: int, sampling_seconds: float) -> tuple[int, str]:
    """Choose how many draws get reference points, and say roughly how long the run will take."""
    stages = sum(len(stanza.stages) for stanza in web.stanzas)
    work = stocks * (_SECONDS_A_LINK * np.count_nonzero(web.diet) + _SECONDS_A_STAGE * stages)
    draws, work = (_FEWER_DRAWS, 0.7 * work) if work > _LONG_SECONDS else (100, work)
    minutes = max(round((_OVERHEAD_SECONDS + work + sampling_seconds / 2) / 60), 2)
    return draws, f"The first run should take about {minutes} minutes on two cores."
