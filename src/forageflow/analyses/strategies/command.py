"""`forageflow strategies`: harvest rules in a closed loop, on one web."""

import argparse
from pathlib import Path

from forageflow.analyses.strategies import AXES
from forageflow.analyses.strategies.estimate import evaluate_strategies
from forageflow.analyses.strategies.report.findings import recommendation
from forageflow.analyses.strategies.settings import LoopSettings
from forageflow.cli.output import add_csv_argument, print_table
from forageflow.cli.setup_arguments import setup_from, setup_notes
from forageflow.cli.web_arguments import (
    add_forage_argument,
    add_setup_arguments,
    add_web_arguments,
    web_from,
)
from forageflow.foodweb.balance import balance
from forageflow.models.strategies.rules import FORMS, PRESETS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    add_web_arguments(parser)
    add_forage_argument(parser)
    add_setup_arguments(parser)
    add, forms = parser.add_argument, ", ".join([*PRESETS, *FORMS.values()])
    text = f"{forms} (default: the usual rules, and a search for better ones)"
    add("--rule", metavar="R", nargs="+", action="extend", help=text)
    add("--runs", metavar="N", type=int, help="runs of each rule (default: 100)")
    add("--years", metavar="N", type=int, help="the length of a run (default: 50)")
    text = "of the log of nature's factor (default: 0.6 on recruits, or 0.3 on production)"
    add("--variability", metavar="SD", type=float, help=text)
    add("--assessment-cv", metavar="CV", type=float, help="of the estimate (default: 0.3)")
    add("--values", metavar="FILE", type=Path, help="a table of prices, for each fleet's NPV")
    add("--seed", metavar="S", type=natural, default=0, help="of the random numbers (default: 0)")
    add_csv_argument(parser)


def natural(text: str) -> int:
    """Read a whole number that is not negative."""
    if (number := int(text)) < 0:
        raise ValueError(text)
    return number


def run(args: argparse.Namespace) -> int:
    """Print every measure of each rule, and which rule is recommended."""
    given = {
        "runs": args.runs,
        "years": args.years,
        "values": args.values,
        "search": [] if args.rule else None,
        "variability": None if args.variability is None else {"base": {"spread": args.variability}},
        "assessment": None if args.assessment_cv is None else {"cv": args.assessment_cv},
    }
    given = {key: value for key, value in given.items() if value is not None}
    marks = LoopSettings.checked(given | {"forage": args.forage}, "The arguments").loop_marks()
    web = web_from(args)
    setup = setup_from(args, web)
    found = evaluate_strategies(
        balance(web), args.forage, args.rule, setup=setup, seed=args.seed, **given
    )
    notes = [*setup_notes(setup), *marks]
    notes += [
        f"The unfished biomass of {row.stock} varies with a CV of {row.unfished_cv:.2f}."
        for row in found.stocks.itertuples()
    ]
    notes += recommendation(found.choices, found.frontier, found.stocks)
    print_table(found.measures.drop(columns=list(AXES)), args, notes)
    return 0
