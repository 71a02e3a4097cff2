"""`forageflow simulate`: run a food web forward under extra fishing."""

import argparse
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from forageflow.analyses.dynamics import assessment_errors, feeding_of
from forageflow.analyses.dynamics_settings import Dynamics
from forageflow.analyses.simulation_table import simulation_table
from forageflow.cli.output import add_csv_argument, print_table
from forageflow.cli.web_arguments import (
    add_scenario_arguments,
    add_web_arguments,
    scenario_from,
    series_from,
    web_from,
)
from forageflow.errors import ForageflowWarning, InputError
from forageflow.foodweb.balance import balance
from forageflow.foodweb.forcing import Forcing, Quota
from forageflow.foodweb.stocks import find_stock, populations
from forageflow.foodweb.web import BalancedWeb
from forageflow.formats.forcing import Series, read_series
from forageflow.models.ecosim.accumulation import accumulating
from forageflow.models.ecosim.simulate import simulate
from forageflow.support.marks import with_marks
from forageflow.support.names import find_name

KINDS = {
    "fish": ("NAME=RATE", "added fishing mortality, per year"),
    "catch": ("NAME=CATCH", "added catch, in t/km² a year (a month, in a monthly series)"),
    "effort": ("FLEET=FACTOR", "a fleet's effort, where 1 is unchanged"),
    "quota": ("NAME=SHARE", "a yearly catch of this share of last year's closing biomass"),
}
SETTINGS = {
    "years": ("N", "years to run (default: as long as any series or scenario, or else {})"),
    "quota_first_year": ("N", "the first year with a quota (default {}, or 1 for a series)"),
    "assessment_error": ("E", "quotas err by a uniform factor from 1-E to 1+E (default 0)"),
    "vulnerability": ("V", "V on every link that no table sets (default {:g})"),
    "handling": ("D", "the handling-time parameter D (default {:g})"),
    "tolerance": ("T", "the error allowed in relative biomass (default {:g})"),
}


def _assignment(text: str) -> tuple[str, float]:
    name, _, value = text.rpartition("=")
    try:
        if name:
            return name, float(value)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a name, '=' and a number, as in Sardine=0.2")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add_web_arguments(parser)
    add_scenario_arguments(parser)
    parser.add_argument("--monthly", action="store_true", help="print the end of every month")
    for kind, (metavar, text) in KINDS.items():
        parser.add_argument(
            f"--{kind}", metavar=metavar, type=_assignment, action="append", default=[], help=text
        )
        parser.add_argument(
            f"--{kind}-series", metavar="FILE", type=Path, help="the same, over time"
        )
    for key, (metavar, text) in SETTINGS.items():
        default = Dynamics.model_fields[key].default
        flag = f"--{key.replace('_', '-')}"
        parser.add_argument(flag, metavar=metavar, type=type(default), help=text.format(default))
    parser.add_argument("--vulnerabilities", metavar="FILE", type=Path, help="a table of V")
    parser.add_argument("--seed", metavar="S", type=int, default=0, help="for assessment errors")
    add_csv_argument(parser)


def run(args: argparse.Namespace) -> int:
    """Print every group's biomass at the end of each year."""
    web = balance(web_from(args))
    series = {
        kind: read_series(path, *_names(web, kind))
        for kind in KINDS
        if (path := getattr(args, f"{kind}_series"))
    }
    scenario, data = scenario_from(args, web), series_from(args, web)
    settings = _settings(args, series, data.years if data else scenario.years if scenario else None)
    first_year = min((each.first_year for each in series.values()), default=1)
    if data and first_year not in (1, data.first_year):
        raise InputError(f"--series start in {data.first_year}, but the others in {first_year}.")
    if scenario and args.vulnerability is not None:
        scenario = replace(scenario, vulnerabilities={})
    options: dict[str, Any] = {
        "feeding": feeding_of(settings, args.vulnerabilities, web),
        "tolerance": settings.tolerance,
        "scenario": scenario,
        "series": data,
        "monthly": args.monthly,
    }
    result = simulate(web, _forcing(args, web, series, settings), settings.years, **options)
    table = simulation_table(web, result, data.first_year if data else first_year)
    given = args.vulnerabilities or (scenario and scenario.vulnerabilities)
    notes = [] if given else [f"V = {settings.vulnerability:g} on every link."]
    if args.quota:
        notes.append(f"--quota starts in year {settings.quota_first_year} of the run.")
    if accumulating(web) or (
        (scenario or data) and any(getattr(args, k) or k in series for k in KINDS)
    ):
        with warnings.catch_warnings(action="ignore", category=ForageflowWarning):
            unforced = simulate(web, None, settings.years, **options)
        table["baseline"] = (unforced.monthly or unforced).relative_biomass.ravel()
        notes.append("`baseline` is relative biomass with nothing added: compare with it, not 1.")
    notes += [
        f"Only the first {settings.years} of the {each.years} years of --{kind}-series were run."
        for kind, each in series.items()
        if each.years > settings.years
    ]
    if result.unmodelled:
        table = with_marks(table, [f"leaves out {phrase}" for phrase in result.unmodelled])
    print_table(table, args, notes)
    return 0


def _names(web: BalancedWeb, kind: str) -> tuple[tuple[str, ...], str]:
    return (web.fleets, "fleet") if kind == "effort" else ((*web.names, *populations(web)), "group")


def _settings(args: argparse.Namespace, series: dict[str, Series], years: int | None) -> Dynamics:
    if len({each.first_year for each in series.values()}) > 1:
        starts = ", ".join(f"--{kind}-series in {each.first_year}" for kind, each in series.items())
        raise InputError(f"The series must start in the same year. They start: {starts}.")
    if args.seed < 0:
        raise InputError(f"--seed must be 0 or more, not {args.seed}.")
    if args.assessment_error and not (args.quota or args.quota_series):
        raise InputError("--assessment-error applies to quotas. Add --quota, or leave it out.")
    given: dict[str, Any] = {"assessment_error": 0.0}
    if series or years:
        given["years"] = max([years or 0, *(each.years for each in series.values())])
    given |= {key: value for key in SETTINGS if (value := getattr(args, key)) is not None}
    return Dynamics.checked(given, "The arguments")


def _forcing(
    args: argparse.Namespace, web: BalancedWeb, series: dict[str, Series], settings: Dynamics
) -> Forcing:
    values: dict[str, dict[str, Any]] = {}
    for kind in KINDS:
        columns = series[kind].values if kind in series else {}
        values[kind] = {name: each.reshape(len(each), -1) for name, each in columns.items()}
        for given, value in getattr(args, kind):
            if kind == "effort":
                name = web.fleets[find_name(given, web.fleets, "fleet")]
            else:
                name = find_stock(web, given)[0]
            if name in values[kind]:
                raise InputError(f"--{kind} is given twice for {name!r}.")
            values[kind][name] = value
    quotas = {}
    for name, rate in values["quota"].items():
        first = settings.quota_first_year if np.isscalar(rate) else args.quota_first_year or 1
        quotas[name] = Quota(rate, first, assessment_errors(settings, args.seed, name, range(1)))
    return Forcing(values["fish"], values["catch"], values["effort"], quotas)
