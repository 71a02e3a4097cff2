"""The arguments by which every command is given a food web."""

import argparse
import warnings
from pathlib import Path
from typing import Any

from forageflow.errors import ForageflowWarning, InputError
from forageflow.foodweb.scenario import Scenario
from forageflow.foodweb.series import DataSet
from forageflow.foodweb.web import FoodWeb
from forageflow.formats.locate import WebFiles
from forageflow.formats.read import read_web, web_files
from forageflow.formats.scenarios import read_scenario, warn_of_unused_scenarios
from forageflow.formats.series import read_series


def add_web_arguments(
    parser: argparse.ArgumentParser, option: str | None = None, optional: bool = False
) -> None:
    """Add `MODEL [--diet FILE] [--stanzas FILE --stanza-groups FILE] [--rescale-diet]`.

    With `option`, MODEL follows that flag, and is optional too.
    """
    destination: dict[str, Any] = {"dest": "model"} if option else {}
    destination |= {"nargs": "?"} if optional else {}
    parser.add_argument(
        option or "model",
        **destination,
        metavar="MODEL",
        type=Path,
        help="a table of groups, a folder of tables or grids, a workbook, .eiixml or .EwEmdb",
    )
    for flag, text in (
        ("--diet", "the diet table (default: the one that goes with MODEL)"),
        ("--stanzas", "the table of life stages"),
        ("--stanza-groups", "the table of multi-stanza populations"),
    ):
        parser.add_argument(flag, metavar="FILE", type=Path, help=text)
    parser.add_argument("--rescale-diet", action="store_true", help="scale each diet to sum to 1")


def add_forage_argument(parser: argparse.ArgumentParser) -> None:
    """Add `--forage`, for commands that manage stocks."""
    parser.add_argument(
        "--forage",
        metavar="NAME",
        action="append",
        required=True,
        help='a group, a population, or several joined by " + "; repeat it for more stocks',
    )


def web_from(args: argparse.Namespace) -> FoodWeb:
    """Read the web that the arguments name."""
    return read_web(
        args.model, args.diet, args.stanzas, args.stanza_groups, rescale_diet=args.rescale_diet
    )


def files_from(args: argparse.Namespace) -> WebFiles:
    """Find the model's files. `web_from` gives any warnings about them."""
    with warnings.catch_warnings(action="ignore", category=ForageflowWarning):
        return web_files(args.model, args.diet, args.stanzas, args.stanza_groups)


def add_scenario_arguments(parser: argparse.ArgumentParser, series: bool = True) -> None:
    """Add `--scenario` and, if `series`, `--series` with its options."""
    parser.add_argument(
        "--scenario", metavar="S", help="an Ecosim scenario of MODEL, by name or by number from 1"
    )
    if not series:
        return
    parser.add_argument(
        "--series",
        metavar="T",
        help="time series: a data set of MODEL, by name or number, or a table or folder of tables",
    )
    parser.add_argument(
        "--first-year", metavar="YEAR", type=int, help="start here, and not when --series do"
    )
    parser.add_argument(
        "--force-catches", action="store_true", help="take the catches of --series from the web"
    )


def add_setup_arguments(parser: argparse.ArgumentParser) -> None:
    """Add `--scenario`, `--series` with its options, and `--vulnerabilities`."""
    add_scenario_arguments(parser)
    parser.add_argument(
        "--vulnerabilities", metavar="FILE", type=Path, help="a table of V, such as `fit` writes"
    )


def scenario_from(args: argparse.Namespace, web: FoodWeb) -> Scenario | None:
    """Read the scenario that was asked for. If none was, warn of any that the model has."""
    if args.scenario is not None:
        return read_scenario(files_from(args), web, args.scenario)
    warn_of_unused_scenarios(files_from(args), "--scenario")
    return None


def series_from(args: argparse.Namespace, web: FoodWeb) -> DataSet | None:
    """Read the time series that were asked for."""
    if args.series is None:
        if args.first_year is not None or args.force_catches:
            raise InputError("--first-year and --force-catches apply to --series. Add it.")
        return None
    data = read_series(files_from(args), web, args.series, args.first_year)
    return data.with_forced_catches() if args.force_catches else data
