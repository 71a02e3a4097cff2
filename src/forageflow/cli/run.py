"""`forageflow run`."""

import argparse
from pathlib import Path

from forageflow.bundle import bundled_studies, find_config
from forageflow.cli.counts import positive_integer
from forageflow.pipeline.launch import launch
from forageflow.pipeline.profiles import study_folder
from forageflow.study.config_file import load_study


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Describe the command."""
    parser.epilog = "Arguments after -- go to Snakemake, as in: forageflow run -- --profile slurm"
    parser.add_argument(
        "config",
        nargs="?",
        metavar="CONFIG",
        help=f"a config file, a study's folder, or one of {', '.join(bundled_studies())} "
        "(default: config/config.yaml here, or else example)",
    )
    parser.add_argument("--out", metavar="DIR", help="the results folder (default: the config's)")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change one setting, such as tradeoffs.draws=500",
    )
    parser.add_argument(
        "--only", action="append", metavar="ANALYSIS", help="run just this analysis"
    )
    parser.add_argument("--cores", type=positive_integer, metavar="N", help="default: all")
    parser.add_argument("--dry-run", action="store_true", help="say what would run, and why")
    parser.add_argument(
        "--verbose", action="store_true", help="show Snakemake's log in place of the progress"
    )


def run(args: argparse.Namespace) -> int:
    """Run the study."""
    overlay = {key: value for key in ("out", "only") if (value := getattr(args, key)) is not None}
    config = find_config(args.config, Path.cwd())
    study = load_study([config], args.set, overlay)
    launch(study, args.cores, args.dry_run, args.passed_on, study_folder(config), args.verbose)
    return 0
