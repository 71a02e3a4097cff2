"""`forageflow archive`."""

import argparse
from pathlib import Path

from forageflow.pipeline.flow import Flow
from forageflow.study.archive.create import create_archive


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Describe the command."""
    parser.add_argument("folder", type=Path, metavar="DIR", help="the results folder of a study")
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="FILE", help="a .zip or a .tar.gz"
    )
    parser.add_argument(
        "--embed-data",
        action="store_true",
        help="include published data, and not just its source and checksums; "
        "make sure that you may pass it on",
    )


def run(args: argparse.Namespace) -> int:
    """Write the archive."""
    create_archive(
        args.folder.resolve(), args.output, lambda study: Flow(study).report.key, args.embed_data
    )
    print(f"The archive is {args.output}")
    return 0
