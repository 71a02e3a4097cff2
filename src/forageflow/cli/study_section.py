"""`--config`, with which a one-question command takes its stock from a study."""

import argparse
from pathlib import Path
from typing import TypeVar

from forageflow.errors import InputError
from forageflow.support.settings import AnalysisSettings

T = TypeVar("T", bound=AnalysisSettings)


def add_config_argument(parser: argparse.ArgumentParser, name: str) -> None:
    """Add `--config`."""
    parser.add_argument("--config", help=f"take the stock from this study's `{name}` section")


def section_from(args: argparse.Namespace, name: str, kind: type[T]) -> tuple[T, int]:
    """Return a section and the seed, from the study that was named or else from the defaults."""
    if args.config is None:
        return kind(), 0
    # Only now, since a whole study's config is slow to import.
    from forageflow.bundle import find_config
    from forageflow.study.config_file import load_study

    study = load_study([find_config(args.config, Path.cwd())])
    section = getattr(study, name)
    if section is None:
        raise InputError(f"{args.config} has no `{name}` section.")
    return section, study.seed
