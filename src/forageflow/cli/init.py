"""`forageflow init`."""

import argparse
from pathlib import Path

from forageflow.cli.web_arguments import add_scenario_arguments, add_web_arguments
from forageflow.errors import InputError
from forageflow.study.config import WebSettings
from forageflow.study.scaffold.folder import bundled_configs, write_study
from forageflow.study.scaffold.own_web import propose_study

_WEB_OPTIONS = (
    "diet",
    "stanzas",
    "stanza_groups",
    "pedigree",
    "rescale_diet",
    "scenario",
    "series",
    "first_year",
    "force_catches",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Describe the command."""
    parser.add_argument("folder", type=Path, metavar="DIR", help="where to write the study")
    add_web_arguments(parser, option="--web")
    add_scenario_arguments(parser)
    parser.add_argument(
        "--pedigree",
        type=Path,
        metavar="FILE",
        help="the uncertainty of the web's inputs (default: the one that goes with MODEL)",
    )


def run(args: argparse.Namespace) -> int:
    """Write the bundled studies, or a study for the user's web."""
    given = {key: value for key in _WEB_OPTIONS if (value := getattr(args, key))}
    if args.model is not None:
        if args.series and not args.series.isdecimal() and Path(args.series).exists():
            given["series_files"] = given.pop("series")
        files, notes = propose_study(WebSettings.checked({"model": args.model, **given}, "--web"))
    elif given:
        raise InputError(f"--{next(iter(given)).replace('_', '-')} needs --web MODEL.")
    else:
        files, notes = bundled_configs(), []
    notes = [*notes, *write_study(args.folder, files)]
    config = args.folder / "config" / "config.yaml"
    print(*notes, f"Check {config}. Then, in {args.folder}: forageflow run", sep="\n")
    return 0
