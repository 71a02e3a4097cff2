"""Get a published data set."""

from pathlib import Path

from forageflow.pipeline.context import Context
from forageflow.study.published.retrieve import mirror_of, retrieve
from forageflow.study.published.sources import SOURCES, checksums


def run(context: Context) -> None:
    """Copy it from the mirror, or else download it."""
    name = context.job.settings["dataset"]
    folder = Path(context.job.outputs["folder"]).resolve()
    retrieve(SOURCES[name], checksums(name), folder, mirror_of(name))
