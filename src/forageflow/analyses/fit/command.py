"""`forageflow fit`: fit a food web's dynamics to its time series."""

import argparse
from pathlib import Path

from forageflow.analyses.fit.estimate import fit_web
from forageflow.analyses.fit.settings import FitSettings
from forageflow.cli.counts import positive_integer
from forageflow.cli.output import add_csv_argument, print_table
from forageflow.cli.setup_arguments import setup_from
from forageflow.cli.web_arguments import add_setup_arguments, add_web_arguments, web_from
from forageflow.errors import InputError
from forageflow.foodweb.balance import balance


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    add_web_arguments(parser)
    add_setup_arguments(parser)
    add = parser.add_argument
    add("--estimate", choices=["none", "predators", "prey", "links"], help="default: predators")
    add("--start", choices=["given", "default"], help="the model's own V (default), or V = 2")
    for flag, key, text in (
        ("--predator", "predators", "estimate V for this predator, in place of --estimate"),
        ("--prey", "prey", "estimate V for this prey, in place of --estimate"),
        ("--mortality", "mortality", "also estimate this group's other mortality"),
    ):
        add(flag, dest=key, metavar="NAME", action="append", help=f"{text}; it may be repeated")
    add("--production-knots", metavar="N", type=int, help="also estimate primary production")
    add("--max-parameters", metavar="N", type=int, help="estimate only the N most sensitive V")
    add("--stepwise", action="store_true", help="keep the number of V with the lowest AICc")
    add("--starts", metavar="N", type=int, help="starting points of the search (default: 3)")
    add("--max-steps", metavar="N", type=int, help="the most steps of a search (default: 100)")
    add("--draws", metavar="N", type=positive_integer, help="take intervals from N refits")
    add("--seed", metavar="S", type=int, default=0, help="default: %(default)s")
    add("--write", metavar="DIR", type=Path, help="write the fitted V, for EwE and Rpath too")
    add_csv_argument(parser)


def run(args: argparse.Namespace) -> int:
    """Print each parameter with its 95% interval, and then the scores of the fit."""
    if args.series is None:
        raise InputError("A fit needs time series. Name them with --series.")
    web = web_from(args)
    setup = setup_from(args, web)
    assert setup.series is not None
    given = {k: v for k, v in vars(args).items() if k in FitSettings.model_fields and v is not None}
    fit = fit_web(
        balance(web),
        setup.series,
        scenario=setup.scenario,
        feeding=setup.feeding,
        seed=args.seed,
        **given,
    )
    notes = [f"wrote {path}" for path in (fit.write(args.write) if args.write else ())]
    if not args.draws and len(fit.parameters):
        notes.append("Intervals treat the model as linear near its best fit. --draws refits it.")
    print_table(fit.table, args, notes)
    return 0
