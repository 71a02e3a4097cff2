"""Where things are in a results folder."""

from pathlib import Path

# These two say that the folder's study is whole.
MANIFEST = "study.json"
REPORT = "report.html"

SNAKEMAKE_LOG = "logs/snakemake.log"


def data_folder(dataset: str) -> Path:
    """Return where a published data set is put in the results folder."""
    return Path("data", dataset)
