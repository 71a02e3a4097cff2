"""`forageflow inspect`: show what a model holds, and which parts are used."""

import argparse
import textwrap
from itertools import groupby

import pandas as pd

from forageflow.cli.output import add_csv_argument, print_table
from forageflow.cli.web_arguments import add_web_arguments, files_from, web_from
from forageflow.formats.contents import NO, model_contents

WIDTH = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    add_web_arguments(parser)
    add_csv_argument(parser)


def run(args: argparse.Namespace) -> int:
    """Print a paragraph for each part of the model or, with `--csv`, a row for each line."""
    web = web_from(args)
    contents = model_contents(files_from(args), web, args.model)
    if args.csv:
        print_table(pd.DataFrame(contents), args)
        return 0
    for (part, name), lines in groupby(contents, lambda line: (line.part, line.name)):
        print(f"{part.capitalize()}: {name}" if name else part.capitalize())
        for line in lines:
            use = {NO: "Not used", "yes": "Used"}.get(line.used, f"Used {line.used}")
            text = f"{use}: {line.holds}"
            print(textwrap.fill(text, WIDTH, initial_indent="  ", subsequent_indent="    "))
    return 0
