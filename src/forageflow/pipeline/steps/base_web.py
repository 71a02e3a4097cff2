"""Read and balance the study's web."""

from forageflow.pipeline.context import Context
from forageflow.pipeline.web_tables import web_table
from forageflow.study.web_files import balanced_web


def run(context: Context) -> None:
    """Store the balanced web."""
    web = balanced_web(context.files, context.job.settings["rescale_diet"])
    context.write("web", web_table(web))
