"""forageflow: what fishing forage fish costs their predators.

snakemake --cores 2                                             config/config.yaml
snakemake --cores 2 --configfile config/california_current.yaml another study
snakemake --profile slurm                                       on a cluster

Rules, in the order of the work     One job for each
-------------------------------     ----------------
retrieve, base_web, published_webs  study
fresh_webs                          block of webs
ANALYSIS_shard                      batch of the analysis x block of its cases
ANALYSIS_SUMMARY                    summary, which gathers the shards of its batches
draw_SUMMARY                        set of figures that rest on the same summaries
audit, reproduction, report         study

Each analysis lists its batches and summaries in its plan.py.
"""

from snakemake.utils import min_version

min_version("9.27")

if workflow.is_main_process:
    from forageflow.pipeline.invocation import open_invocation

    # The typed config is checked, and every job is planned, before any rule is read.
    invocation = open_invocation(workflow)
    plan = invocation.outline
else:
    from forageflow.pipeline.outline import saved_outline

    # A cluster job plans nothing. It reads its own part of the plan that the run saved.
    plan = saved_outline()


workdir: str(plan.out)


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/webs.smk"
include: "workflow/rules/shards.smk"
include: "workflow/rules/results.smk"


rule all:
    default_target: True
    input:
        rules.report.output,


onstart:
    invocation.start(workflow)


onsuccess:
    invocation.succeed()


onerror:
    invocation.fail()
