"""`forageflow social-value`: the best fishing rate for a conservation weight, or the inverse."""

import argparse

import numpy as np
import pandas as pd

from forageflow.analyses.social_value.outlook import certain_outlook, success_by_name
from forageflow.analyses.social_value.settings import SocialValueSettings
from forageflow.cli.output import add_csv_argument, comma_separated, print_table
from forageflow.cli.study_section import add_config_argument, section_from
from forageflow.errors import InputError
from forageflow.models.social_value.outcomes import BIOMASS, YIELD
from forageflow.models.social_value.value import BENEFITS, MEANS, SocialValue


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
    outlook = certain_outlook(settings)
    highest = settings.stock.max_fishing_mortality
    value = SocialValue(outlook.scores, highest, args.benefit, args.mean)
    if args.weight:
        weights, rates = np.array(args.weight), value.best_rate(args.weight)
    else:
        rates = np.array(args.fishing_mortality or value.rate_at_loss(args.yield_loss))
        weights = value.implied_weight(rates)
    scores = outlook.scores(rates)
    columns = {
        "weight": weights,
        "fishing_mortality": rates,
        "relative_yield": scores[YIELD],
        "relative_biomass": scores[BIOMASS],
    }
    success = success_by_name(settings, scores)
    for name in success.keys() & columns.keys():
        raise InputError(f"The predator {name!r} has the name of another column. Rename it.")
    costs = settings.marks("cost_share") if args.benefit == "profit" else ()
    notes = [*settings.marks("stock", "predators"), *costs, *outlook.notes]
    if np.isnan(weights).any():
        notes.append("the weight is empty where none would make that fishing rate the best")
    print_table(pd.DataFrame(columns | success), args, notes)
    return 0
