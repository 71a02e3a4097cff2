"""`forageflow forecast`: the best response to a forecast of a shock, and the forecast's value."""

import argparse
from itertools import chain, product
from typing import Any

import pandas as pd

from forageflow.analyses.forecast.origin import origin_marks
from forageflow.analyses.forecast.scenarios import marks
from forageflow.analyses.forecast.settings import (
    BASE,
    PAPER_SAMPLES,
    AgeStructuredSensitivity,
    ForecastSettings,
)
from forageflow.analyses.forecast.solve import cell_rows
from forageflow.cli.output import add_csv_argument, comma_separated, print_table
from forageflow.cli.study_section import add_config_argument, section_from
from forageflow.errors import InputError
from forageflow.models.forecast.parameters import (
    ALL_POLICIES,
    Horizon,
    LogisticHabitat,
    LogisticStock,
    Manager,
    Stock,
)
from forageflow.support.names import find_name

_RESULTS = [
    *("response", "forecast_value", "response_se", "forecast_value_se"),
    *("response_low", "response_high", "identified", "training_value"),
]
_REPLACED = ("logistic.growth", "logistic.sigma", "age_structured.sigma")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    names, numbers = comma_separated(str), comma_separated(float)
    parser.add_argument(
        "--policy", required=True, type=names, metavar="P[,P]", help=", ".join(ALL_POLICIES)
    )
    stock = parser.add_mutually_exclusive_group(required=True)
    stock.add_argument("--growth", type=numbers, metavar="R[,R]", help="of a logistic stock")
    stock.add_argument(
        "--stock", metavar="NAME", help="an age-structured stock, such as 'anchoveta 1992-2009'"
    )
    parser.add_argument(
        "--sigma",
        required=True,
        type=numbers,
        metavar="S[,S]",
        help="the standard deviation of the stock estimate, as a share of the stock",
    )
    for flag, kind, metavar, words in (
        ("--samples", int, "N", f"sample paths (default: {PAPER_SAMPLES})"),
        ("--accuracy", float, "A", "the probability that the forecast is right (default: 1)"),
        ("--shock-size", float, "W", "what a shock takes from a logistic stock (default: 0.1)"),
        ("--recruitment-factor", float, "X", "multiplies the recruitment of --stock (default: 1)"),
        ("--risk-aversion", float, "RHO", "utility is harvest^(1 - RHO) (default: 0)"),
        ("--seed", int, "S", "of the sample paths (default: 0, or the study's)"),
    ):
        parser.add_argument(flag, type=kind, metavar=metavar, help=words)
    add_config_argument(parser, "forecast")
    add_csv_argument(parser)


def _given(args: argparse.Namespace, *keys: str) -> dict[str, Any]:
    return {key: getattr(args, key) for key in keys if getattr(args, key) is not None}


def _stocks(args: argparse.Namespace, settings: ForecastSettings) -> list[Stock]:
    if args.growth and args.recruitment_factor is not None:
        raise InputError("--recruitment-factor belongs to --stock, so it cannot go with --growth.")
    if args.growth and settings.logistic:
        habitat = settings.logistic.model_dump(include=set(LogisticHabitat.model_fields))
        habitat |= _given(args, "shock_size")
        return [LogisticStock.checked(habitat | {"growth": r}, "The stock") for r in args.growth]
    if args.growth or not settings.age_structured:
        raise InputError(f"{args.config} leaves that kind of fishery out of `forecast`.")
    if args.shock_size is not None:
        raise InputError("--shock-size belongs to a logistic stock, so it cannot go with --stock.")
    stocks = settings.age_structured.stocks
    stock = stocks[find_name(args.stock, [stock.name for stock in stocks], "stock")]
    change = AgeStructuredSensitivity.checked(_given(args, "recruitment_factor"), "The stock")
    return [stock.with_recruitment(change.recruitment_factor)]


def run(args: argparse.Namespace) -> int:
    """Print one row for each stock, σ and policy."""
    settings, seed = section_from(args, "forecast", ForecastSettings)
    sizes = {"samples": settings.samples, "seed": seed} | _given(args, "samples", "seed")
    if sizes["seed"] < 0:
        raise InputError(f"--seed must not be below 0 (got {args.seed}).")
    outlook = settings.model_dump(include=set(Horizon.model_fields))
    outlook |= _given(args, "accuracy", "risk_aversion")
    managers = [Manager.checked(outlook | {"sigma": s}, "The manager") for s in args.sigma]
    stocks = _stocks(args, settings)
    table = pd.DataFrame(
        row
        for stock, manager in product(stocks, managers)
        for row in cell_rows(stock, manager, args.policy, **sizes)
    )
    fishery, label = ("logistic", "growth") if args.growth else ("age_structured", "stock")
    origins = [origin_marks(settings, *case) for case in product(stocks, args.policy)]
    notes = list(dict.fromkeys(chain(*origins, marks(settings, fishery, BASE, without=_REPLACED))))
    if not table.identified.all():
        notes.append("where the response is not identified, any from low to high does as well")
    if (table.forecast_value < 0).any():
        notes.append("a negative value on fresh paths means that the gain is lost in the noise")
    print_table(table[["policy", label, "sigma", *_RESULTS]], args, notes)
    return 0
