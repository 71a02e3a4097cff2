"""Gather every paper's claims into one table."""

import pandas as pd

from forageflow.analyses.claims import claims_table
from forageflow.pipeline.context import Context
from forageflow.support.marks import with_marks


def run(context: Context) -> None:
    """Store `reproduction`."""
    tables = [with_marks(claims_table("", []), []), *context.tables().values()]
    context.write_table("reproduction", pd.concat(tables, ignore_index=True))
