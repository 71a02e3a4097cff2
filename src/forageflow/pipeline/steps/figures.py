"""Draw figures from result tables."""

import importlib
from pathlib import Path

from forageflow.pipeline.context import Context
from forageflow.report.style import add_footer, save
from forageflow.support.atomic import atomic_write
from forageflow.support.marks import marks_of


def run(context: Context) -> None:
    """Store each figure as PNG and PDF, with its assumptions beneath it."""
    tables = context.tables()
    for name, (module, function, reads) in context.job.settings["figures"].items():
        frames = [tables[table].copy() for table in reads]
        marks = marks_of(frames)
        figure = getattr(importlib.import_module(module), function)(*frames)
        add_footer(figure, marks)
        paths = (Path(context.job.outputs[f"{name}_{kind}"]).resolve() for kind in ("png", "pdf"))
        with atomic_write(next(paths)) as png, atomic_write(next(paths)) as pdf:
            save(figure, {"png": png, "pdf": pdf})
