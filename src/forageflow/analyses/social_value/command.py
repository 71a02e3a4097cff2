"""`forageflow social-value`: the best fishing rate for a conservation weight, or the inverse."""

import argparse

from forageflow.analyses.social_value.estimate import estimate_social_value
from forageflow.analyses.social_value.settings import SocialValueSettings
from forageflow.cli.output import add_csv_argument, comma_separated, print_table
from forageflow.cli.study_section import add_config_argument, section_from
from forageflow.models.social_value.value import BENEFITS, MEANS
from forageflow.support.marks import marks_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    given = parser.add_mutually_exclusive_group(required=True)
    for flag, metavar, words in (
        ("--weight", "A[,A]", "weights on conservation, from 0 to 1"),
        ("--fishing-mortality", "F[,F]", "find the weight that these rates imply"),
        ("--yield-loss", "L[,L]", "find the weight that giving up these shares of MSY implies"),
    ):
        given.add_argument(flag, type=comma_separated(float), metavar=metavar, help=words)
    parser.add_argument(
        "--mean", choices=MEANS, default="arithmetic", help="over predators (default: %(default)s)"
    )
    parser.add_argument(
        "--benefit", choices=BENEFITS, default="yield", help="to the fleet (default: %(default)s)"
    )
    add_config_argument(parser, "social_value")
    add_csv_argument(parser)


def run(args: argparse.Namespace) -> int:
    """Print one row for each value given."""
    settings, _ = section_from(args, "social_value", SocialValueSettings)
    table = estimate_social_value(
        args.weight,
        fishing_mortality=args.fishing_mortality,
        yield_loss=args.yield_loss,
        mean=args.mean,
        benefit=args.benefit,
        settings=settings,
    )
    print_table(table.drop(columns="assumptions"), args, marks_of([table]))
    return 0
