"""What the one-question commands share: list arguments and the printed table."""

import argparse
import sys
from collections.abc import Callable, Iterable
from typing import TypeVar

import pandas as pd

from forageflow.support.spreadsheet import to_csv

T = TypeVar("T")


def comma_separated(kind: Callable[[str], T]) -> Callable[[str], list[T]]:
    """Make an argparse type for a list such as `0,0.1,0.2`."""

    def comma_separated_list(text: str) -> list[T]:
        return [kind(item.strip()) for item in text.split(",")]

    return comma_separated_list


def add_csv_argument(parser: argparse.ArgumentParser) -> None:
    """Add `--csv`."""
    parser.add_argument("--csv", action="store_true", help="print plain CSV at full precision")


def print_table(table: pd.DataFrame, args: argparse.Namespace, notes: Iterable[str] = ()) -> None:
    """Print a table on standard output, and notes such as its assumptions on standard error."""
    if args.csv:
        sys.stdout.write(to_csv(table))
    else:
        print(table.to_string(index=False, na_rep="", float_format=lambda value: f"{value:.6g}"))
    sys.stdout.flush()
    for note in notes:
        print(f"note: {note}", file=sys.stderr)
