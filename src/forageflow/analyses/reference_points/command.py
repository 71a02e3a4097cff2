"""`forageflow reference-points`: the fishing rates that matter for a stock and its predators."""

import argparse

from forageflow.analyses.reference_points.estimate import estimate_reference_points
from forageflow.analyses.reference_points.settings import ReferencePointsSettings
from forageflow.cli.output import add_csv_argument, comma_separated, print_table
from forageflow.cli.setup_arguments import setup_from, setup_notes
from forageflow.cli.web_arguments import (
    add_forage_argument,
    add_setup_arguments,
    add_web_arguments,
    web_from,
)
from forageflow.errors import InputError
from forageflow.foodweb.balance import balance

_SHOWN = (
    *("forage", "point", "weight", "fishing_mortality", "over_present", "relative_biomass"),
    *("relative_spawning_biomass", "catch", "reason"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    add_web_arguments(parser)
    add_forage_argument(parser)
    add_setup_arguments(parser)
    add = parser.add_argument
    add("--predator", metavar="NAME", help="find the highest F that keeps this predator at --level")
    add("--level", metavar="X", type=float, help="over its unfished biomass (default: 0.75)")
    add("--predator-f", metavar="F", type=float, help="the predator's own F (default: today's)")
    add("--weight", metavar="A[,A]", type=comma_separated(float), help="for social_value points")
    add("--years", metavar="N", type=int, help="the longest that a run may take to settle")
    add_csv_argument(parser)


def run(args: argparse.Namespace) -> int:
    """Print each point on the one web. A study gives their intervals."""
    target = {"name": args.predator, "level": args.level, "fishing_mortality": args.predator_f}
    target = {key: value for key, value in target.items() if value is not None}
    if target and args.predator is None:
        raise InputError("--level and --predator-f apply to --predator. Add it.")
    given = {"predators": [target] if target else [], "weights": args.weight, "years": args.years}
    given = {key: value for key, value in given.items() if value is not None}
    web = web_from(args)
    setup = setup_from(args, web)
    found = estimate_reference_points(balance(web), args.forage, setup=setup, **given)
    marks = ReferencePointsSettings(forage=args.forage).marks()
    notes = [*setup_notes(setup), *marks, "This is one web. A study gives intervals."]
    print_table(found.points[list(_SHOWN)], args, notes)
    return 0
