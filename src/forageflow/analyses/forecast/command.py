"""`forageflow forecast`: the best response to a forecast of a shock, and the forecast's value."""

import argparse

from forageflow.analyses.forecast.estimate import estimate_forecast_value
from forageflow.analyses.forecast.settings import PAPER_SAMPLES, ForecastSettings
from forageflow.cli.output import add_csv_argument, comma_separated, print_table
from forageflow.cli.study_section import add_config_argument, section_from
from forageflow.errors import InputError
from forageflow.models.forecast.parameters import ALL_POLICIES
from forageflow.support.marks import marks_of

_OPTIONS = (
    *("growth", "stock", "samples", "accuracy"),
    *("shock_size", "recruitment_factor", "risk_aversion"),
)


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


def run(args: argparse.Namespace) -> int:
    """Print one row for each stock, σ and policy."""
    settings, seed = section_from(args, "forecast", ForecastSettings)
    if args.seed is not None and args.seed < 0:
        raise InputError(f"--seed must not be below 0 (got {args.seed}).")
    if args.growth and args.recruitment_factor is not None:
        raise InputError("--recruitment-factor belongs to --stock, so it cannot go with --growth.")
    if not args.growth and args.shock_size is not None:
        raise InputError("--shock-size belongs to a logistic stock, so it cannot go with --stock.")
    table = estimate_forecast_value(
        args.policy,
        args.sigma,
        seed=seed if args.seed is None else args.seed,
        settings=settings,
        **{name: getattr(args, name) for name in _OPTIONS},
    )
    print_table(table.drop(columns="assumptions"), args, marks_of([table]))
    return 0
