"""`forageflow verify`."""

import argparse
import tempfile
from pathlib import Path

from forageflow.cli.counts import positive_integer
from forageflow.study.archive.verify import check_archive, rerun_archive


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Describe the command."""
    parser.add_argument("archive", type=Path, metavar="FILE", help="an archive, packed or unpacked")
    parser.add_argument(
        "--rerun", action="store_true", help="also recompute and compare its tables"
    )
    parser.add_argument("--out", type=Path, metavar="DIR", help="keep the rerun's results here")
    parser.add_argument("--cores", type=positive_integer, metavar="N", help="default: all")


def run(args: argparse.Namespace) -> int:
    """Check the archive."""
    with tempfile.TemporaryDirectory(prefix="forageflow-") as scratch:
        folder, manifest = check_archive(args.archive, Path(scratch))
        print(f"All {len(manifest['files'])} files match their checksums.", flush=True)
        if args.rerun:
            from forageflow.pipeline.launch import launch  # slow to import

            out = (args.out or Path(scratch, "rerun")).resolve()
            found = rerun_archive(
                args.archive, folder, manifest, out, lambda study: launch(study, args.cores)
            )
            identical = sum(table.identical for table in found.tables.values())
            but = ", but for the remarks below" if found.notes else ""
            print(
                f"All {len(found.tables)} tables reproduce within their tolerances{but}, "
                f"and {identical} of them are identical.",
                *found.notes,
                sep="\n",
            )
    return 0
