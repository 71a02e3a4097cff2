"""Read and balance the study's web."""

from forageflow.formats.scenarios import warn_of_unused_scenarios
from forageflow.pipeline.context import Context
from forageflow.pipeline.web_tables import web_table
from forageflow.study.web_files import balanced_web, model_files


def run(context: Context) -> None:
    """Store the balanced web."""
    web = balanced_web(context.files, context.job.settings["rescale_diet"])
    if context.job.settings.get("unused_scenario") and "model" in context.files:
        warn_of_unused_scenarios(model_files(context.files), "`web.scenario`:")
    context.write("web", web_table(web))
