"""`forageflow key-species`: how much the food web leans on each group."""

import argparse

from forageflow.analyses.reference_points.key_table import key_species
from forageflow.cli.output import add_csv_argument, print_table
from forageflow.cli.web_arguments import add_web_arguments, web_from
from forageflow.models.key_species import THRESHOLDS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    add_web_arguments(parser)
    add_csv_argument(parser)


def run(args: argparse.Namespace) -> int:
    """Print the indices of each group, and then of each whole population."""
    lines = ", ".join(f"{index} {line:g}" for index, line in THRESHOLDS.items())
    print_table(key_species(web_from(args)), args, [f"A stock is key above any of: {lines}."])
    return 0
