"""Sample one shard of fresh webs."""

import pyarrow as pa

from forageflow.errors import InputError, SolverError
from forageflow.foodweb.sampler.sample import Sampler
from forageflow.formats.california_current import read_sampler_inputs
from forageflow.formats.pedigree import read_pedigree
from forageflow.pipeline.context import Context
from forageflow.pipeline.dispatch import dispatch
from forageflow.pipeline.web_tables import draws_table
from forageflow.study.web_files import entered_web


def solve(inputs: tuple[Sampler, int], cases: range, _: None) -> pa.Table:
    """Sample the webs with these numbers. Analyses need them all, so none may fail."""
    sampler, seed = inputs
    try:
        return draws_table(sampler.sample(seed, cases).draws, cases)
    except SolverError as error:
        raise InputError(str(error)) from error


def run(context: Context) -> None:
    """Store the shard's webs."""
    files = context.files
    if "dataset" in files:
        web, pedigree = read_sampler_inputs(files["dataset"])
    else:
        web = entered_web(files, context.job.settings["rescale_diet"])
        pedigree = read_pedigree(files["pedigree"], web)
    table = dispatch(context, __name__, (Sampler(web, pedigree), context.job.seed))
    if "reason" in table.column_names:
        raise SolverError(f"A web could not be sampled: {table['reason'].drop_null()[0]}")
    context.write("shard", table)
