"""`forageflow tradeoffs`: how predators respond to more forage catch, at equilibrium."""

import argparse

import pandas as pd

from forageflow.analyses.tradeoffs.estimate import estimate_tradeoffs
from forageflow.analyses.tradeoffs.rows import SEE_DEPLETION
from forageflow.analyses.tradeoffs.settings import TradeoffsSettings
from forageflow.cli.output import add_csv_argument, print_table
from forageflow.cli.web_arguments import add_web_arguments, web_from
from forageflow.ensemble.quantiles import QUANTILE_COLUMNS
from forageflow.foodweb.balance import balance

_SHOWN = ["forage", "group", "measure", *QUANTILE_COLUMNS, "direction", "could_flip", "dropped"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    add_web_arguments(parser)
    parser.add_argument(
        "--forage",
        metavar="NAME",
        action="append",
        required=True,
        help="the group or multi-stanza population to fish harder; repeat it for several",
    )
    parser.add_argument(
        "--aggregate", action="store_true", help="also fish the forage groups as one merged group"
    )
    parser.add_argument(
        "--draws",
        metavar="N",
        type=int,
        default=TradeoffsSettings.model_fields["draws"].default,
        help="draws of the functional responses (default: %(default)s)",
    )
    parser.add_argument("--seed", metavar="S", type=int, default=0, help="default: %(default)s")
    add_csv_argument(parser)


def run(args: argparse.Namespace) -> int:
    """Print every living group's responses. The CSV also has their Monte Carlo errors.

    The depletion response is printed only for a forage group whose other rows point to it.
    """
    given = {"forage": args.forage, "draws": args.draws, "aggregate": args.aggregate}
    settings = TradeoffsSettings.checked(given, "The arguments")
    table = estimate_tradeoffs(balance(web_from(args)), seed=args.seed, **given)
    needed = table.loc[table["reason"].str.contains(SEE_DEPLETION), "forage"]
    table = table[(table["measure"] != "depletion_response") | table["forage"].isin(needed)]
    notes = [*settings.marks(), "only functional responses vary, on one food web", *_notes(table)]
    print_table(table if args.csv else table[_SHOWN], args, notes)
    return 0


def _notes(table: pd.DataFrame) -> list[str]:
    notes = []
    if failed := table["failed"].max():
        notes.append(f"{failed} draws had no answer and are left out")
    for reason, rows in table[table["reason"] != ""].groupby("reason", sort=False):
        groups = rows["group"].unique()
        notes.append(f"{groups[0] if len(groups) == 1 else f'{len(groups)} groups'}: {reason}")
    return notes
